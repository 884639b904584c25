"""Runs freshly generated code, so that no rule has a second implementation."""
