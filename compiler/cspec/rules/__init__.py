"""Defines the typed form of a rule, and lowers each family of clauses to it."""
