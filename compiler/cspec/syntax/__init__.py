"""Turns the text of a source into a syntax tree, and lays a source out in the canonical way."""
