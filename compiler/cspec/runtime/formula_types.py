"""The formulas, as type checkers see them. A package with formulas has their signatures here."""

from .formulas import FormulaLookup


class Formulas(FormulaLookup):
    """A contract's formulas. This package has none."""
