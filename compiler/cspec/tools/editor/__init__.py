"""The language server gives editors findings, completion, hover text and definitions.

`server` speaks the protocol, and the other modules work out its answers.
"""
