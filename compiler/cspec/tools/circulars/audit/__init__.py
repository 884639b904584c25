"""Proof-reads a source against its circular, both ways."""
