"""Makes a job of an author's formula, whose names may be any that a column of ours has."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache

from cspec.desk.fields import NAMING, ON, Field, Kind
from cspec.desk.jobs import Answer, Given, Job
from cspec.desk.output import own_headings
from cspec.desk.sheets.headings import folded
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
    "percent": Kind.PERCENT,
    "quantity": Kind.QUANTITY,
    "price": Kind.PRICE,
    "money": Kind.MONEY,
    "date": Kind.MOMENT,
    "yes or no": Kind.FLAG,
    "one of": Kind.TEXT,
}


def formula_names(catalogue: Catalogue) -> list[str]:
    versions = (terms for product in catalogue.products for terms in product.timeline.term_sets)
    return sorted({c.name for version in versions for c in version.clauses.of_row(FORMULA)})


def formula_job(name: str, rules: Rules) -> Job:
    key = FORMULA.named(name)
    stated = {terms: terms.clauses[key].value for terms in rules.term_sets if key in terms.clauses}
    steps = list(dict.fromkeys(step.name for each in stated.values() for step in each.steps))

    @cache
    def stated_for(contract: Contract) -> tuple[str, set[str]]:
        clause = rules.version_of(contract).clauses[key]
        return clause.name, {step.name for step in clause.value.steps}

    def ask(contract: Contract, given: Given) -> Answer:
        spelling, own = stated_for(contract)
        result = getattr(contract.formulas, spelling)(**given)
        return None, tuple(_plain(getattr(result, s)) if s in own else None for s in steps)

    # As aliases, the names of our columns give way to the formula's own.
    on, *naming = (f._replace(spellings=(), aliases=f.spellings + f.aliases) for f in (ON, *NAMING))
    own = {version: tuple(_fields(version, each)) for version, each in stated.items()}
    return Job((), _step_headings(steps), ask, on=on, naming=tuple(naming), formula=name, own=own)


def _fields(version: Version, formula: formulas.Formula) -> Iterator[Field]:
    ports, names = (
        Working(version, formula).ports(formula.given),
        {folded(g.name) for g in formula.given},
    )
    for given, port in zip(formula.given, ports, strict=True):
        marked, label = f"input_{given.name}", given.label or ""
        yield Field(
            given.name,
            _KINDS[given.type],
            (marked, given.name, *[label] * (folded(label) not in {"", *names})),
            is_required=True,
            unit=PERCENT if given.type == "percent" else None,
            currency=port.type.unit.strip() if given.type == "money" else "",
            choices=given.choices,
            marked=marked,
        )


def _plain(value: object) -> object:
    return format(value, "f") if isinstance(value, Decimal) else value


def _step_headings(steps: Sequence[str]) -> tuple[str, ...]:
    ours = own_headings(Job((), (), None))
    taken = {*ours, *steps}
    return tuple(unused_name(f"step_{step}", taken) if step in ours else step for step in steps)
