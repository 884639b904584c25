"""A contract's centres, varieties and quality."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from .arguments import choice
from .assays import AssayKeys
from .contract_base import ContractBase, unspecified
from .exact import ZERO


class Premiums(NamedTuple):
    """A table of premiums by centre or by variety, and the ranges of months that it is for."""

    clause: str
    months: Sequence[tuple[str, str]]
    by_name: Mapping[str, Decimal]

    @property
    def block(self) -> str:
        """The name of the block, which is the first word of the clause."""
        return self.clause.split()[0]


class Variety(NamedTuple):
    """A variety, and the centres at which it is accepted."""

    name: str
    at: Sequence[str]


class GoodsRules(ContractBase):
    """The members of a contract that speak of its goods: centres, varieties and quality."""

    basis_centre: str = unspecified("centres")
    centres: tuple[str, ...] = unspecified("centres")
    _VARIETIES: tuple[Variety, ...] = unspecified("varieties")
    _LOCATION_PREMIUMS: tuple[Premiums, ...] = ()
    _VARIETY_PREMIUMS: tuple[Premiums, ...] = ()
    _VARIETIES_ARE_AT_PAR: bool = True
    _DELIVERY_FORMULA: str
    _ASSAY: AssayKeys = unspecified("quality")

    def location_premium(self, centre: str) -> Decimal:
        """Return the signed price that a centre adds to the price at the basis centre."""
        name = choice(centre, self.centres, "centre")
        return ZERO if name == self.basis_centre else self._premium("location", name)

    def variety_premium(self, variety: str) -> Decimal:
        """Return the signed price that a variety adds. It is zero if no month prices a variety."""
        name = choice(variety, dict(self._VARIETIES), "variety")
        return ZERO if self._VARIETIES_ARE_AT_PAR else self._premium("variety", name)

    def _premium(self, kind: str, name: str) -> Decimal:
        table = self._premiums.get(f"{kind}_premiums")
        if table is None or name not in table.by_name:
            error = self._lacks(f"the {kind} premium of {name} for this month")
            error._cause_argument = "centre" if kind == "location" else "variety"
            raise error
        return table.by_name[name]

    @cached_property
    def _premiums(self) -> Mapping[str, Premiums]:
        """The tables for this month, by their block: `location_premiums` or `variety_premiums`."""
        return {
            table.block: table
            for table in (*self._LOCATION_PREMIUMS, *self._VARIETY_PREMIUMS)
            if any(first <= self.month <= last for first, last in table.months)
        }

    @property
    def measured_keys(self) -> tuple[str, ...]:
        """The keys that an assay must hold."""
        return self._ASSAY.measured

    @property
    def free_from_keys(self) -> tuple[str, ...]:
        """The keys that an assay may hold."""
        return self._ASSAY.free_from
