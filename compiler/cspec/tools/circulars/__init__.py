"""Reads an exchange's circular: its annexures, their rows, and the terms in them."""
