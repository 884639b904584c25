"""Finds what differs between two versions, or between two states of the sources."""
