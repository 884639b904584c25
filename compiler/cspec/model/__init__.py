"""Resolved, frozen contracts: all that an emitter sees."""
