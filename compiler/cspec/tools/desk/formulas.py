"""Makes a job of an author's formula, whose names may be any that a column of ours has."""

from collections.abc import Iterator

from cspec.emit.python.tables import formula_columns
from cspec.model import formulas
from cspec.model.keys import FORMULA
from cspec.model.product import Catalogue
from cspec.model.version import Version
from cspec.rules.formulas import Working
from cspec.runtime.questions import formula_question, step_headings
from cspec.tools.desk.fields import NAMING, ON, CellKind, Field
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.readers.headings import folded
from cspec.tools.evaluation.rules import LoadedRules
from cspec.vocabulary.units import PERCENT

_KINDS = {
    "number": CellKind.COUNT,
    "percent": CellKind.PERCENT,
    "quantity": CellKind.QUANTITY,
    "price": CellKind.PRICE,
    "money": CellKind.MONEY,
    "date": CellKind.MOMENT,
    "yes or no": CellKind.FLAG,
    "one of": CellKind.TEXT,
}


def formula_names(catalogue: Catalogue) -> list[str]:
    versions = (terms for product in catalogue.products for terms in product.timeline.term_sets)
    return sorted({c.name for version in versions for c in version.clauses.of_row(FORMULA)})


def formula_job(name: str, rules: LoadedRules) -> Job:
    key = FORMULA.named(name)
    stated = {terms: terms.clauses[key].value for terms in rules.term_sets if key in terms.clauses}
    _, steps = formula_columns(stated)[name.lower()]
    ask = formula_question(name, steps)
    # As aliases, the names of our columns give way to the formula's own.
    on, *naming = (f._replace(spellings=(), aliases=f.spellings + f.aliases) for f in (ON, *NAMING))
    own = {version: tuple(_fields(version, each)) for version, each in stated.items()}
    return Job(
        (),
        step_headings(steps),
        ask,
        on=on,
        naming=tuple(naming),
        formula=name,
        steps=tuple(steps),
        own=own,
    )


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
