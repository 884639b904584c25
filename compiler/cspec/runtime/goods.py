"""A contract's centres, varieties and quality."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from . import breaches
from .arguments import choice
from .assays import Assay, AssayKeys, Readings
from .breaches import Breach
from .contract_base import ContractBase, unspecified
from .errors import InvalidInput
from .exact import ZERO
from .outbound import Retest
from .verdicts import Assessment, Verdict


class Premiums(NamedTuple):
    clause: str
    months: Sequence[tuple[str, str]]
    by_centre: Mapping[str, Decimal]


class Variety(NamedTuple):
    name: str
    at: Sequence[str]


class GoodsRules(ContractBase):
    basis_centre: str = unspecified("centres")
    centres: tuple[str, ...] = unspecified("centres")
    _VARIETIES: Sequence[Variety] = unspecified("varieties")
    _PREMIUMS: Sequence[Premiums] = ()
    _ASSAY: AssayKeys = unspecified("quality")

    def location_premium(self, centre: str) -> Decimal:
        """The signed price over the basis centre."""
        name = choice(centre, self.centres, "centre")
        if name == self.basis_centre:
            return ZERO
        if self._premiums is None or name not in self._premiums.by_centre:
            raise self._lacks(f"the location premium of {name} for this month")
        return self._premiums.by_centre[name]

    @cached_property
    def _premiums(self) -> Premiums | None:
        for table in self._PREMIUMS:
            if any(first <= self.month <= last for first, last in table.months):
                return table
        return None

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
        raise self._lacks("quality")

    def _price_adjustments(self, readings: Readings) -> dict[str, Decimal]:
        return {}

    def _weight_deductions(self, readings: Readings) -> dict[str, Decimal]:
        return {}

    def check_outbound(self, certificate: Assay, retest: Assay) -> Verdict:
        """Judge a retest against the warehouse certificate."""
        raise self._lacks("outbound_tolerance")

    def _retested(self, certificate: Assay, retest: Assay) -> Retest:
        assessments = []
        for name, assay in ("certificate", certificate), ("retest", retest):
            try:
                assessments.append(self.assess(assay))
            except InvalidInput as error:
                raise InvalidInput(f"in the {name}, {error}") from None
        return Retest(certificate, retest, assessments[-1]._broken)

    def _check_variety(self, centre: str | None, variety: str | None) -> list[Breach]:
        place = None if centre is None else choice(centre, self.centres, "centre")
        if variety is None:
            return []
        varieties = dict(self._VARIETIES)
        name = choice(variety, varieties, "variety")
        accepted = varieties[name]
        if place is None and accepted:
            if len(accepted) < len(self.centres):
                raise InvalidInput(f"{name} is accepted only at {', '.join(accepted)}: give centre")
            return []
        return [] if place in accepted else [breaches.variety_refused(name, place)]
