"""Carries cspec.lark into the wheel."""
