"""Rules over whole columns, with Polars. A row that they cannot settle goes to the scalar rule."""
