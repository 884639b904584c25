"""The typed rule form, and one lowering to it for each family of clauses."""
