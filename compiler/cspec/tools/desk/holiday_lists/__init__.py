"""Makes `holidays` blocks from the `holidays` package, a table or an iCalendar file."""
