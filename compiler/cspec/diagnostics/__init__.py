"""Defines findings and their codes, and renders them for people and for programs."""
