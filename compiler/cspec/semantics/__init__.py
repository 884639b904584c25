"""Syntax tree to model: names, types, amendments, then the checks."""
