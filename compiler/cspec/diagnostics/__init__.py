"""Findings: one record, the catalogue of codes, and the renderers."""
