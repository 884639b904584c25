"""Reads tables and their cells as people save them. Start at `formats.read_table`."""
