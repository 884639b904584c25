"""Answers for people with spreadsheets, from the generated code."""
