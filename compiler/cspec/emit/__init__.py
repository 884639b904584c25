"""The back ends, which turn a catalogue into Python, JSON Schemas and Markdown pages.

`outputs.emit_all` is the entry point. Nothing here writes an output file.
"""
