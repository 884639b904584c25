"""Makes a job of an author's formula, whose names may be any that a column of ours has."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache

from cspec.desk.fields import CONTRACT_KIND, MONTH, ON, TICKER, Field, Kind
from cspec.desk.jobs import Answer, Given, Job
from cspec.desk.output import own_headings
from cspec.desk.sheets.headings import Column, Headings, folded
from cspec.desk.sheets.units import read_mark
from cspec.diagnostics.finding import quoted
from cspec.evaluation.rules import Rules
from cspec.model import formulas
from cspec.model.identifiers import unused_name
from cspec.model.keys import FORMULA
from cspec.model.product import Catalogue
from cspec.model.version import Version
from cspec.rules.formulas import Working
from cspec.runtime.contract import Contract
from cspec.vocabulary.units import PERCENT

_KINDS = {
    "number": Kind.COUNT,
    "percent": Kind.READING,
    "quantity": Kind.QUANTITY,
    "price": Kind.PRICE,
    "money": Kind.MONEY,
    "date": Kind.MOMENT,
    "yes or no": Kind.FLAG,
    "one of": Kind.TEXT,
}
_NAMING = (TICKER, MONTH, CONTRACT_KIND._replace(spellings=("kind", "contract kind")), ON)


def formula_names(catalogue: Catalogue) -> list[str]:
    versions = (terms for product in catalogue.products for terms in product.timeline.term_sets)
    return sorted({c.name for version in versions for c in version.clauses.of_row(FORMULA)})


def formula_job(name: str, rules: Rules, headings: Sequence[str]) -> Job:
    key = FORMULA.named(name)
    stated = {
        version: version.clauses[key].value
        for product in rules.catalogue.products
        for version in product.timeline.term_sets
        if key in version.clauses
    }
    steps = list(dict.fromkeys(step.name for each in stated.values() for step in each.steps))
    columns = _Columns(headings, [given for each in stated.values() for given in each.given])

    @cache
    def stated_for(contract: Contract) -> tuple[str, set[str]]:
        clause = rules.version_of(contract).clauses[key]
        return clause.name, {step.name for step in clause.value.steps}

    def ask(contract: Contract, given: Given) -> Answer:
        spelling, own = stated_for(contract)
        result = getattr(contract.formulas, spelling)(**given)
        return None, tuple(_plain(getattr(result, s)) if s in own else None for s in steps)

    ticker, month, kind, on = columns.naming
    return Job(
        (),
        _step_headings(steps),
        ask,
        on=on,
        naming=(ticker, month, kind),
        formula=name,
        inputs={version: _fields(version, each, columns) for version, each in stated.items()},
        warnings=tuple(columns.warnings),
    )


def _fields(version: Version, formula: formulas.Formula, columns: "_Columns") -> tuple[Field, ...]:
    ports = Working(version, formula).ports(formula.given)
    return tuple(
        field._replace(currency=port.type.unit.strip()) if field.kind is Kind.MONEY else field
        for field, port in zip(columns.fields(formula.given), ports, strict=True)
    )


def _plain(value: object) -> object:
    return format(value, "f") if isinstance(value, Decimal) else value


def _step_headings(steps: Sequence[str]) -> tuple[str, ...]:
    ours = own_headings(Job((), (), None))
    taken = {*ours, *steps}
    return tuple(unused_name(f"step_{step}", taken) if step in ours else step for step in steps)


def _spellings(given: formulas.Given) -> tuple[str, ...]:
    return f"input_{given.name}", given.name, *[given.label or ""] * bool(folded(given.label or ""))


class _Columns:
    """Shares out a table's columns, so that none feeds two fields."""

    def __init__(self, headings: Sequence[str], inputs: Iterable[formulas.Given]) -> None:
        self._texts, self._headings = headings, Headings(headings)
        self.warnings: list[str] = []
        self._wanted: set[int] = set()
        for given in inputs:
            self._wanted |= next(filter(None, map(self._places, _spellings(given))), set())
        self.naming = [self._naming(field) for field in _NAMING]
        self._taken = {column.place for field in self.naming for column in field.columns or ()}

    def _places(self, spelling: str) -> set[int]:
        return self._headings.places([spelling])

    def _naming(self, field: Field) -> Field:
        """It gives way to an input, unless no contract could then be named."""
        column = self._headings.find(field.spellings, self._wanted)
        if column is None and field.is_required:
            column = self._headings.find(field.spellings)
        elif column is None and (lost := self._places(field.name)):
            self.warnings.append(
                f"the column {quoted(self._texts[min(lost)])} is read as the formula's input; "
                f"head the contract's `{field.name}` `{field.spellings[1]}`"
            )
        return field._replace(columns=(column,) if column else ())

    def _closeness(self, given: formulas.Given, spelling: str, place: int) -> tuple[int, ...]:
        """The least is the best. `rate_pct` is that input before it is `rate` in percent."""
        heading = self._texts[place].strip()
        return (
            folded(heading) != folded(spelling),
            -len(folded(spelling)) * (folded(heading) != folded(spelling)),
            heading != given.name and spelling != f"input_{given.name}",
            _spellings(given).index(spelling) == 2,
            heading != spelling,
        )

    def fields(self, inputs: Sequence[formulas.Given]) -> tuple[Field, ...]:
        names = {folded(given.name) for given in inputs}
        claims = [
            (given, spelling, place)
            for given in inputs
            for spelling in _spellings(given)
            if spelling == given.name or folded(spelling) not in names
            for place in sorted(self._places(spelling) - self._taken)
        ]
        spellings: dict[str, str] = {}
        owners: dict[int, str] = {}
        for given, spelling, place in sorted(claims, key=lambda claim: self._closeness(*claim)):
            if given.name not in spellings and place not in owners:
                spellings[given.name], owners[place] = spelling, given.name
        return tuple(self._field(given, spellings.get(given.name), owners) for given in inputs)

    def _field(self, given: formulas.Given, spelling: str | None, owners: dict[int, str]) -> Field:
        kind = _KINDS[given.type]
        others = self._taken | {place for place, name in owners.items() if name != given.name}
        column = self._headings.find([spelling], others) if spelling else None
        if column and spelling == given.label and kind in (Kind.PRICE, Kind.QUANTITY, Kind.MONEY):
            column = _with_unit_of_label(column)
        is_hidden = bool(self._places(given.name) & self._taken)
        return Field(
            given.name,
            kind,
            (f"input_{given.name}" if is_hidden else given.name,),
            is_required=True,
            unit=PERCENT if given.type == "percent" else None,
            choices=given.choices,
            columns=(column,) if column else (),
        )


def _with_unit_of_label(column: Column) -> Column:
    """Under the label `Weight (kg)`, figures are in kilograms."""
    bracket = re.search(r"[(\[]([^(\[)\]]+)[)\]]\s*$", column.heading)
    return column._replace(unit=bracket[1]) if bracket and read_mark(bracket[1]) else column
