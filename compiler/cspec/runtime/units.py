"""The unit in which a contract counts its quantities."""

from typing import NamedTuple


class QuantityUnit(NamedTuple):
    """A unit, which is `size / per` of the reference unit of its dimension."""

    symbol: str = ""
    dimension: str = ""
    size: int = 1
    per: int = 1
