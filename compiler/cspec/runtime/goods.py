"""A contract's centres, varieties and quality."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, cast

from . import breaches
from .arguments import choice, mapping
from .assays import Assay, AssayKeys, Readings
from .breaches import Breach
from .contract_base import ContractBase, unspecified
from .errors import InvalidInput
from .exact import ZERO, tidy
from .verdicts import Assessment, Verdict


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
            raise self._lacks(f"the {kind} premium of {name} for this month")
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

    def assess(
        self, assay: Assay, *, centre: str | None = None, variety: str | None = None
    ) -> Assessment:
        """Judge a lot, and price it if it is accepted."""
        if type(assay) is not dict:
            assay = cast(Assay, mapping(assay))
        keys = self._ASSAY
        readings = keys.readings(assay)
        broken = self._check_lot(readings)
        if len(assay) == len(readings) and centre is None and variety is None:
            unchecked = self._unchecked_by_readings
        else:
            broken += keys.found(assay) + self._check_variety(centre, variety)
            unchecked = keys.unasked(assay) + self._unnamed(variety)
        if broken:
            return Assessment(self, broken, unchecked)
        adjustment, deduction, differential = self._price_lot(readings)[:3]
        return Assessment(self, broken, unchecked, tidy(adjustment), tidy(deduction), differential)

    @cached_property
    def _unchecked_by_readings(self) -> tuple[str, ...]:
        """The rules that go unchecked when a lot is given nothing but its readings."""
        return self._ASSAY.free_from + self._unnamed(None)

    def _unnamed(self, variety: str | None) -> tuple[str, ...]:
        """Return `variety` as an unchecked rule, if the terms list varieties and none is given."""
        return ("variety",) if variety is None and "varieties" in self._CLAUSES else ()

    def check_outbound(self, certificate: Assay, retest: Assay) -> Verdict:
        """Judge a retest against the warehouse certificate."""
        if "outbound_tolerance" not in self._CLAUSES:
            raise self._lacks("outbound_tolerance")
        certificate, retest = cast(Assay, mapping(certificate)), cast(Assay, mapping(retest))
        before, after = self._read(certificate, "certificate"), self._read(retest, "retest")
        broken = self._check_own_limits(after) + self._ASSAY.found(retest)
        return Verdict(
            self, broken + self._check_changes(before, after), self._ASSAY.unasked(retest)
        )

    def _read(self, assay: Assay, name: str) -> Readings:
        """Return the readings of the certificate or the retest. An error says which it was."""
        try:
            self._ASSAY.require_keys(assay)
        except InvalidInput as error:
            raise InvalidInput(f"in the {name}, {error}", name) from None
        try:
            self.assess(assay)
        except InvalidInput as error:
            argument = name if error.argument is None else f"{name}.{error.argument}"
            raise InvalidInput(f"in the {name}, {error}", argument) from None
        return self._ASSAY.readings(assay)

    def _check_variety(self, centre: str | None, variety: str | None) -> list[Breach]:
        """Return a breach if the variety is not accepted at the centre."""
        place = None if centre is None else choice(centre, self.centres, "centre")
        if variety is None:
            return []
        varieties = dict(self._VARIETIES)
        name = choice(variety, varieties, "variety")
        accepted = varieties[name]
        if place is None and accepted:
            if len(accepted) < len(self.centres):
                raise InvalidInput(
                    f"{name} is accepted only at {', '.join(accepted)}: give centre", "centre"
                )
            return []
        return [] if place in accepted else [breaches.variety_refused(name, place)]
