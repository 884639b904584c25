"""What the `tables` module of a package runs on: it takes a data frame, and asks about its rows."""
