"""Proof-reads a source against its circular, for what either has and the other lacks.

The entry point is `annexures.audit`.
"""
