"""Units, and the table of clauses."""
