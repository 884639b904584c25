"""Makes a job of `cspec run` from a declared question, by adding the headings that people use."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from cspec.emit.python.tables import formula_columns
from cspec.model.formulas import Formula
from cspec.model.keys import FORMULA
from cspec.model.version import Version
from cspec.rules.formulas import Working
from cspec.runtime.declaration import Input, Question, ValueKind
from cspec.runtime.questions.formula import formula_question
from cspec.tools.desk.fields import (
    BESIDE,
    DATES,
    EXCHANGE,
    NAMING,
    NAMING_IN_A_LIST,
    ON,
    TIMES,
    CellKind,
    Field,
    assay_fields,
    is_clock,
    optional,
)
from cspec.tools.desk.readers.headings import folded
from cspec.vocabulary.units import PERCENT

_CELL_KINDS = {
    ValueKind.PRICE: CellKind.PRICE,
    ValueKind.QUANTITY: CellKind.QUANTITY,
    ValueKind.MONEY: CellKind.MONEY,
    ValueKind.PERCENT: CellKind.PERCENT,
    ValueKind.NUMBER: CellKind.COUNT,
    ValueKind.FLAG: CellKind.FLAG,
    ValueKind.DATE: CellKind.MOMENT,
    ValueKind.MOMENT: CellKind.MOMENT,
    ValueKind.MOMENTS: CellKind.MOMENTS,
}
_KINDS_OF_FORMULA_INPUTS = {"yes or no": ValueKind.FLAG, "one of": ValueKind.NAME}

_TIMES = f"timestamp, date time, order date time, order time, trade time, time, {TIMES}, order date"
_CLOSES = "previous close, prev close, previous closing price, previous close price, PrvsClsgPric"
_OTHER_HEADINGS = {
    "account": "client, client code, client id, ucc, account no",
    "at": f"{_TIMES}, {DATES}",
    "base_price": f"{_CLOSES}, prev closing price, reference price",
    "centre": "center, delivery centre, delivery center",
    "date": f"day, spot date, on, {DATES}",
    "lots": "no of lots",
    "on": f"as on, as of, {DATES}",
    "position": "net position, open position, net qty, net quantity",
    "side": "buy sell, b s, buy or sell, long short, long or short",
    "spot": "spots, spot price, spot rate, polled price, UndrlygPric, underlying price, price",
    "weight": "delivered weight, gross weight",
    "deliveries.price": "settlement price, rate",
    "master.expiry": (
        "expiry date, exp date, XpryDt, FininstrmActlXpryDt, SEM_EXPIRY_DATE, SM_EXPIRY_DATE, "
        "last trading day, last trading date"
    ),
    "master.lot_size": "SEM_LOT_UNITS, market lot, lot, board lot quantity, trading unit",
    "master.strike": "strike price, StrkPric, SEM_STRIKE_PRICE",
    "master.tick": "tick size, SEM_TICK_SIZE, price tick",
    "orders.price": "order price, limit price, rate, closing price, ClsPric",
    "orders.quantity": (
        "qty, order qty, order quantity, lots, no of lots, quantity traded today, TtlTradgVol"
    ),
}
"""What other programs call an input, in every job or in the one that is named before it."""

# These outputs were added after the job was released, so they stand where they move no column.
_AFTER_THE_MESSAGES = {"assess": 1}


class Job(NamedTuple):
    """A question, with the fields through which a table's columns feed it."""

    question: Question
    fields: tuple[Field, ...]
    """The inputs that every contract has, except `on`."""
    own: Mapping[Version, tuple[Field, ...]]
    """The fields that an author names: a version's assay keys, or its formula's inputs."""
    on: Field = ON
    naming: tuple[Field, ...] = NAMING

    @property
    def figures(self) -> Mapping[str, str]:
        """The type of each output's column, by heading."""
        return self.question.column_kinds

    @property
    def last(self) -> int:
        """How many of the outputs stand after the messages."""
        return _AFTER_THE_MESSAGES.get(self.question.name, 0) if not self.formula else 0

    @property
    def assays(self) -> list[str]:
        return [each.name for each in self.question.inputs if each.kind is ValueKind.ASSAY]

    @property
    def formula(self) -> str:
        """The name of the formula that it works out, if it works one out."""
        is_formula = any(each.kind is ValueKind.FORMULA_INPUTS for each in self.question.inputs)
        return self.question.name if is_formula else ""

    @property
    def arguments(self) -> tuple[Field, ...]:
        """The fields that the question itself is given. Some questions ask about the day `on`."""
        return (*self.fields, self.on) if self.on.is_required else self.fields

    @property
    def of_any_version(self) -> set[Field]:
        return {field for fields in self.own.values() for field in fields}

    @property
    def common(self) -> tuple[Field, ...]:
        """The fields that are the same for every contract."""
        if self.question.comparing:
            # A list's columns of units describe the contract, and not the cells beside them.
            return *self.naming, self.on, *self.fields
        kinds = {field.kind for field in (*self.fields, *self.of_any_version)} - {CellKind.MOMENT}
        kinds |= {CellKind.MOMENT for field in self.fields if field.name == "at"}
        return *self.naming, self.on, *self.fields, *(BESIDE[k] for k in BESIDE if k in kinds)


def _field(question: Question, declared: Input) -> Field:
    name = declared.name
    aliases = _OTHER_HEADINGS.get(f"{question.name}.{name}", _OTHER_HEADINGS.get(name, ""))
    field = optional(name, _CELL_KINDS.get(declared.kind, CellKind.TEXT), aliases)._replace(
        is_required=declared.is_needed,
        may_be_empty=declared.may_be_empty,
        unit=PERCENT if declared.kind is ValueKind.PERCENT else None,
    )
    if declared.kind is ValueKind.MOMENT:
        # A column of bare times completes a column of dates, and cannot stand for it.
        return field._replace(fits=lambda cell: not is_clock(cell))
    return field


def question_job(question: Question, versions: Iterable[Version]) -> Job:
    """Make the job of a built-in question, for contracts under these terms."""
    fields = {each.name: _field(question, each) for each in question.plain_inputs}
    # Rows that make one answer share their terms, so only a day that groups them can pick those.
    on = fields.pop("on", ON._replace(spellings=(), aliases=()) if question.grouping else ON)
    own = {
        version: tuple(f for each in question.bundles for f in assay_fields(version, each.name))
        for version in versions
    }
    naming = NAMING_IN_A_LIST if question.comparing else NAMING
    return Job(question, tuple(fields.values()), own, on, naming)


def formula_names(versions: Iterable[Version]) -> list[str]:
    return sorted({c.name for version in versions for c in version.clauses.of_row(FORMULA)})


def formula_job(name: str, versions: Iterable[Version]) -> Job:
    """Make the job of an author's formula, whose inputs may have the names of our own columns."""
    key = FORMULA.named(name)
    stated = {terms: terms.clauses[key].value for terms in versions if key in terms.clauses}
    _, steps = formula_columns(stated)[name.lower()]
    # As aliases, the names of our columns give way to the formula's own.
    on, *naming = (f._replace(spellings=(), aliases=f.spellings + f.aliases) for f in (ON, *NAMING))
    own = {version: tuple(_formula_fields(version, each)) for version, each in stated.items()}
    if any(field.name == EXCHANGE.name for fields in own.values() for field in fields):
        naming = [field for field in naming if field.name != EXCHANGE.name]
    return Job(formula_question(name, steps), (), own, on, tuple(naming))


def _formula_fields(version: Version, formula: Formula) -> Iterator[Field]:
    ports = Working(version, formula).ports(formula.given)
    names = {folded(given.name) for given in formula.given}
    for given, port in zip(formula.given, ports, strict=True):
        kind = _KINDS_OF_FORMULA_INPUTS.get(given.type) or ValueKind(given.type)
        spellings = [f"input_{given.name}", given.name]
        if given.label and folded(given.label) not in {"", *names}:
            spellings.append(given.label)
        yield Field(
            given.name,
            _CELL_KINDS.get(kind, CellKind.TEXT),
            tuple(spellings),
            is_required=True,
            unit=PERCENT if kind is ValueKind.PERCENT else None,
            currency=port.type.unit.strip() if kind is ValueKind.MONEY else "",
            choices=given.choices,
            marked=spellings[0],
        )
