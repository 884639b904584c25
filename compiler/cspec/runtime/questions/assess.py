"""The question about a lot: does it meet the quality limits, and how is it priced?"""

from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from .. import breaches
from ..arguments import choice, mapping
from ..assays import Assay, Readings, is_found
from ..breaches import Breach
from ..declaration import Answer, Given, Ground, Input, Output, Question, ValueKind
from ..delivery import _points_by_key
from ..errors import InvalidInput
from ..exact import tidy
from ..goods import GoodsRules
from ..verdicts import Assessment

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome
    from ..columns.numbers import NumberColumn
    from ..columns.objects import ObjectColumn

ASSAY = Input("assay", ValueKind.ASSAY, "A lot's assay, or its certificate.", is_needed=True)
CENTRE = Input(
    "centre",
    ValueKind.PLACE,
    "The delivery centre.",
    check=lambda contract, name: choice(name, contract.centres, "centre"),
)
VARIETY = Input(
    "variety",
    ValueKind.NAME,
    "The lot's variety.",
    sample="desi",
    check=lambda contract, name: choice(name, dict(contract._VARIETIES), "variety"),
)
GROUNDS = (
    Ground(ASSAY.name, "quality.{key}"),
    Ground(CENTRE.name, "centres.{centre}"),
    Ground(VARIETY.name, "varieties.{variety}"),
)


class LotRules(GoodsRules):
    """The method of a contract that judges a lot."""

    def assess(
        self, assay: Assay, *, centre: str | None = None, variety: str | None = None
    ) -> Assessment:
        """Judge a lot, and price it if it is accepted."""
        if type(assay) is not dict:
            assay = cast(Assay, mapping(assay))
        keys = self._ASSAY
        readings = keys.readings(assay)
        try:
            broken = self._check_lot(readings)
        except InvalidInput as error:
            raise self._with_its_cause(error, readings) from None
        if len(assay) == len(readings) and centre is None and variety is None:
            unchecked = self._unchecked_by_readings
        else:
            broken += keys.found(assay) + self._check_variety(centre, variety)
            unchecked = keys.unasked(assay) + self._unnamed(variety)
        if broken:
            return Assessment(self, broken, unchecked)
        try:
            adjustment, deduction, differential, *_by_key = self._price_lot(readings)
        except InvalidInput as error:
            raise self._with_its_cause(error, readings) from None
        return Assessment(self, broken, unchecked, tidy(adjustment), tidy(deduction), differential)

    def _points_of(self, assay: Assay) -> list[dict[str, Decimal]]:
        """Return an accepted lot's adjustments, deductions and differentials, each by assay key."""
        _, _, _, *by_key = self._price_lot(self._ASSAY.readings(assay))
        return _points_by_key(self, by_key)

    def _with_its_cause(self, error: InvalidInput, readings: Readings) -> InvalidInput:
        """Add the readings to an error that names none, such as a division by zero."""
        if error.argument is not None:
            return error
        pairs = zip(self._ASSAY.measured, readings, strict=True)
        stated = ", ".join(f"{key} {reading}" for key, reading in pairs)
        return InvalidInput(f"{error} in an expression of quality, with {stated}", ASSAY.name)

    @cached_property
    def _unchecked_by_readings(self) -> tuple[str, ...]:
        """The rules that go unchecked when a lot is given nothing but its readings."""
        return self._ASSAY.free_from + self._unnamed(None)

    def _unnamed(self, variety: str | None) -> tuple[str, ...]:
        """Return `variety` as an unchecked rule, if the terms list varieties and none is given."""
        return ("variety",) if variety is None and "varieties" in self._CLAUSES else ()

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


def _ask(contract: LotRules, given: Given) -> Answer:
    lot = contract.assess(**given)
    return Answer(lot, (lot.price_adjustment, lot.weight_deduction, lot.price_differential))


class PointColumns(NamedTuple):
    """What the quality of many lots does to their price and weight."""

    price_adjustment: "NumberColumn"
    weight_deduction: "NumberColumn"
    price_differential: "NumberColumn"


def _is_none(value: object) -> bool:
    return value is None


def _found_or_none(value: object, key: str) -> bool | None:
    return None if value is None else is_found(value, key)


def read_free_from(inputs: "Inputs", assay: Input) -> dict[str, Any]:
    """Read, for each thing that a lot must be free from, whether each row found it."""
    keys = inputs.rows.terms._ASSAY.free_from
    return {key: inputs.read(inputs.key_of(assay, key), _found_or_none, key) for key in keys}


def judge_free_from(inputs: "Inputs", assay: Input, outcome: "Outcome") -> None:
    rows = inputs.rows
    for key, found in read_free_from(inputs, assay).items():
        rows.check(key, found.flag(), breaches.not_free_from, rows.term(key))
        outcome.note_unchecked(key, found.flag(_is_none))


def judge_variety(centre: "ObjectColumn", variety: "ObjectColumn", outcome: "Outcome") -> None:
    rows, terms = outcome.rows, outcome.rows.terms
    found = rows.apply(lambda *names: tuple(terms._check_variety(*names)), centre, variety)
    rows.take_breaches(found)
    for name in terms._unnamed(None):
        outcome.note_unchecked(name, variety.flag(_is_none))


def judge_assay(inputs: "Inputs", outcome: "Outcome") -> PointColumns:
    rows, readings = inputs.rows, inputs.readings(ASSAY)
    rows.judge("_check_lot", readings)
    adjustment, deduction, differential, *_by_key = rows.outputs("_price_lot", readings)
    judge_free_from(inputs, ASSAY, outcome)
    return PointColumns(adjustment, deduction, differential)


def _in_columns(inputs: "Inputs") -> "Outcome":
    outcome = inputs.outcome()
    points = judge_assay(inputs, outcome)
    judge_variety(inputs.objects(CENTRE), inputs.objects(VARIETY), outcome)
    outcome.show(inputs.rows.is_ok(), **points._asdict())
    return outcome


QUESTION = Question(
    "assess",
    "Judge a lot's quality, and give its premium or discount.",
    inputs=(ASSAY, CENTRE, VARIETY),
    outputs=(
        Output("price_adjustment", ValueKind.PERCENT, "The premium or discount.", is_signed=True),
        Output("weight_deduction", ValueKind.PERCENT, "What comes off the weight.", is_signed=True),
        Output(
            "price_differential", ValueKind.PRICE, "What the slabs in money add.", is_signed=True
        ),
    ),
    verdict="lot",
    grounds=GROUNDS,
    ask=_ask,
    in_columns=_in_columns,
)
