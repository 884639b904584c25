"""Turns syntax trees into the model: it reads values, applies amendments, and runs the checks."""
