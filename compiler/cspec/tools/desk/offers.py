"""Finds what a contract offers a job: whether it can answer, and in what units and choices."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from itertools import product

from cspec.model.keys import VARIETY
from cspec.model.phrases import sentence, unit_suffix
from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.declaration import Given, Grouping, Input, Question, ValueKind
from cspec.runtime.errors import InvalidInput, NotSpecified, SpecError
from cspec.runtime.series import nearest_in_life
from cspec.tools.desk.fields import CellKind, Field

_TRIAL_FIGURE = Decimal(1)
_TRIAL_DAYS = 100


def unit_of(field: Field, contract: Contract) -> str:
    """Name the unit that a contract takes a field's figures in. It is empty if there is none."""
    with suppress(NotSpecified):
        if field.kind is CellKind.PRICE:
            return contract.price_unit
        if field.kind is CellKind.QUANTITY:
            return contract.quantity_unit
        if field.kind is CellKind.MONEY:
            return field.currency or contract.currency
    is_answer = field.kind in (CellKind.FLAG, CellKind.FINDING)
    return "" if is_answer else unit_suffix(field.unit).strip()


def worded(names: Sequence[str]) -> dict[str, str]:
    """Return each name with the words that a person reads for it."""
    return {name: sentence(name.replace("_", " ")) for name in names}


def choices_of(declared: Input, terms: Version) -> Mapping[str, str] | None:
    """Return the names that an input can be, or None if it is not one of a list."""
    if declared.choices:
        return worded(declared.choices)
    if declared.kind is ValueKind.PLACE:
        return {centre.name: centre.name for centre in terms.centres}
    if declared.name == "variety":
        varieties = terms.clauses.of_row(VARIETY)
        return {each.name: each.label or worded([each.name])[each.name] for each in varieties}
    return None


class Trial:
    """Finds out what a contract can answer by asking it, so that no form or sheet repeats a rule.

    The inputs are stand-ins and the answers are thrown away. Only `NotSpecified` counts as a no.
    """

    def __init__(self, question: Question, contract: Contract, terms: Version) -> None:
        self._question, self._contract, self._terms = question, contract, terms
        self._needed = [each for each in question.inputs if each.is_needed or each.kind.is_bundle]

    def can_answer(self) -> bool:
        return any(map(self._is_stated, self._cases(self._needed)))

    def refusal(self) -> str:
        """Say why the contract cannot answer. The text is empty if it can."""
        causes = list(map(self._refusal, self._cases(self._needed)))
        if not causes:
            lacking = (each.name for each in self._needed if not self._stand_ins(each))
            return f"{self._contract} does not state any {' or '.join(lacking)}"
        return causes[0] if all(causes) else ""

    def can_take(self, declared: Input) -> bool:
        return declared.is_needed or any(
            map(self._is_stated, self._cases([*self._needed, declared]))
        )

    def _cases(self, inputs: Sequence[Input]) -> Iterator[Given]:
        names = [each.name for each in inputs]
        for values in product(*map(self._stand_ins, inputs)):
            yield dict(zip(names, values, strict=True))

    def _stand_ins(self, declared: Input) -> Sequence[object]:
        if (choices := choices_of(declared, self._terms)) is not None:
            return list(choices)
        if declared.kind is ValueKind.ASSAY:
            return [{clause.name: Decimal(0) for clause in self._terms.measured}]
        if declared.kind in (ValueKind.DATE, ValueKind.MOMENT):
            with suppress(SpecError):
                return [nearest_in_life(self._contract, self._contract._on)]
        if declared.kind is ValueKind.TEXT:
            return [declared.name]
        return [_TRIAL_FIGURE if declared.kind.is_figure else None]

    def _is_stated(self, given: Given) -> bool:
        return not self._refusal(given)

    def _refusal(self, given: Given) -> str:
        try:
            if self._question.grouping:
                self._ask_of_group(self._question.grouping, given)
            elif self._question.ask:
                self._question.ask(self._contract, given)
        except SpecError as error:
            return str(error) if isinstance(error, NotSpecified) else ""
        return ""

    def _ask_of_group(self, grouping: Grouping, given: Given) -> None:
        """Ask about a group. If its rows differ by date, it gets one for each day up to expiry."""
        group = grouping.start(self._contract, given)
        dates = [each.name for each in grouping.used_up if each.kind is ValueKind.DATE]
        for back in range(_TRIAL_DAYS if dates else 1):
            days = {name: nearest_in_life(self._contract, None) - timedelta(back) for name in dates}
            with suppress(InvalidInput):
                group.add(self._contract, given | days | {"right": "", "strike": None})
        group.answers()
