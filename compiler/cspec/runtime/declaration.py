"""The form in which a question is declared.

Each file of `questions/` fills in one `Question`. The fields of `cspec run`, the functions of
`tables` and the keys of `example` blocks are all made from those declarations.
"""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from math import inf
from typing import Any, NamedTuple, Protocol, TypeAlias

from .arguments import SMALLEST, not_negative, number, positive, whole
from .verdicts import Verdict

Given: TypeAlias = dict[str, Any]
"""The inputs of one question, by name. An input that was left out has no entry."""


class ValueKind(StrEnum):
    """What an input or an output holds. The kind of a figure also fixes its unit."""

    PRICE = "price"
    """A figure in the contract's `price_unit`."""
    QUANTITY = "quantity"
    """A figure in the contract's `quantity_unit`."""
    MONEY = "money"
    """A figure in the contract's `currency`."""
    PERCENT = "percent"
    """A figure in points, so that 4 is 4%."""
    NUMBER = "number"
    FLAG = "flag"
    NAME = "name"
    PLACE = "place"
    """The name of a delivery centre, which may be several words."""
    TEXT = "text"
    DATE = "date"
    DATES = "dates"
    MOMENT = "moment"
    """A date, with or without a time of day."""
    MOMENTS = "moments"
    ASSAY = "assay"
    """A lot's readings, under the keys that the contract's author chose."""
    FORMULA_INPUTS = "formula inputs"
    """A formula's inputs, under the names that its author chose."""
    SPOTS = "spots"
    """Spot prices, by date."""

    NAMES = "names"
    PRICE_RANGE = "price range"
    """A lower and an upper price."""
    HOLDINGS = "holdings"
    """A list of positions, each with the contract that it is in."""
    VERDICT = "verdict"

    @property
    def is_figure(self) -> bool:
        return self in ("price", "quantity", "money", "percent", "number")

    @property
    def is_bundle(self) -> bool:
        """Whether it is a mapping that a table gives in one column for each key."""
        return self in (ValueKind.ASSAY, ValueKind.FORMULA_INPUTS)


class Bounds(NamedTuple):
    """The figures that an input allows."""

    read: Callable[[object, str], Decimal]
    """Checks one argument, given with its name."""
    least: float
    """The same lower bound, for a whole column."""


ANY_SIGN = Bounds(number, -inf)
NOT_NEGATIVE = Bounds(not_negative, 0)
ABOVE_ZERO = Bounds(positive, float(SMALLEST))
FROM_ONE = Bounds(lambda value, name: Decimal(whole(value, name, least=1)), 1)


class Input(NamedTuple):
    """One thing that a question must be told, or may be told.

    Two names also choose the contract's terms: `on` is the day asked about, and `at` the time.
    """

    name: str
    kind: ValueKind
    help: str
    is_needed: bool = False
    bounds: Bounds = ANY_SIGN
    choices: tuple[str, ...] = ()
    sample: str = ""
    """A value as a source writes it, for the docs. Without it, the kind supplies one."""
    may_be_empty: bool = False
    """Whether a needed column may have empty cells."""
    check: Callable[[Any, Any], object] | None = None
    """Raises `InvalidInput` for a value that one contract cannot take, such as a centre."""

    def read(self, value: object) -> Decimal:
        """Return an argument as a figure within the bounds, or raise `InvalidInput`."""
        return self.bounds.read(value, self.name)

    def read_if_given(self, value: object) -> Decimal | None:
        return None if value is None else self.bounds.read(value, self.name)


class Output(NamedTuple):
    """One value that a question answers with, beside its verdict."""

    name: str
    kind: ValueKind
    help: str
    is_signed: bool = False
    """Whether the figure can be zero or less."""
    in_examples: bool = True
    """Whether an `example` block can expect it under this name."""


class Answer(NamedTuple):
    """What a question gives for one row."""

    verdict: Verdict | None
    """None for a question that judges nothing."""
    figures: tuple[object, ...]
    """A value, or None, for each output."""


class Ground(NamedTuple):
    """A clause that an input is judged by, or that an output comes from, where it is stated."""

    name: str
    """The input or the output. It is empty for a clause that bears on no single one."""
    clause: str
    """The clause's key. An input's name in braces stands for its value, `{key}` for an assay's."""
    rule: str = ""
    """The name under which a verdict lists the rule, if the clause was not applied."""


class LookUp(NamedTuple):
    """A part of a question that an `example` block can ask alone, with fewer inputs."""

    output: Output
    inputs: tuple[Input, ...]
    ask: Callable[[Any, Given], object]


class GroupAnswer(NamedTuple):
    """What a question gives for a group of rows."""

    contract: Any
    """The contract under whose terms it was answered."""
    answer: Answer
    warnings: Sequence[str] = ()


class Group(Protocol):
    """The rows that make one answer, such as the holdings of one account."""

    def add(self, contract: Any, given: Given) -> None:
        """Take in a row, or raise `InvalidInput`."""

    def could_be_changed_by(self, months: Sequence[str], given: Given) -> bool:
        """Say whether a bad row might change the answer, from as much of it as could be read."""

    def answers(self) -> Sequence[GroupAnswer]:
        """Return the answer. Now and then the rows of a group turn out to make several."""


class Grouping(NamedTuple):
    """How the rows of a table gather into groups, for a question that answers once for each."""

    noun: str
    """What a summary calls one group."""
    key: Callable[[Any, Given], Hashable]
    """Gives the same value for all rows of a group, from a row's contract and its `by` inputs."""
    start: Callable[[Any, Given], Group]
    """Makes an empty group from the same two things."""
    used_up: tuple[Input, ...]
    """The inputs that differ from row to row, and so do not pass through to the output."""
    bad_row_cause: str
    """Why there is no answer when a bad row might belong to the group."""
    by: tuple[Input, ...] = ()
    named_by: tuple[str, ...] = ("ticker", "month")
    """The fields that are the same in all its rows, however they are written."""
    owner: Input | None = None
    """An input of `by` whose text, in any letter case, is the same throughout a group."""
    tickers: Callable[[Any], Collection[str]] = lambda contract: [contract.ticker.upper()]
    """Gives, in capitals, the tickers that can be in the group of a contract."""


class Sought(NamedTuple):
    """The contract that a row of a list names. The sources have its ticker, but may lack it."""

    name: str
    """The exchange, the ticker and the kind, in words."""
    kind: str
    month: str
    latest_version: tuple[str, str]
    """The circular and the annexure that a contract which is lacking is cited to."""
    is_stated: bool
    """Whether the sources have any contracts of this kind on the ticker."""
    announces_expiries: bool
    contract: Any = None


class Comparison(NamedTuple):
    """What a question gives for one row of a list of contracts."""

    answer: Answer
    differences: Sequence[str]
    """A line for a summary about each breach. Rows that differ in the same way share it."""


class Comparing(NamedTuple):
    """How a question compares a list of contracts, which it knows by expiry, with the sources."""

    expiry: Input
    month: Callable[[date, Mapping[str, date | None]], str]
    """Chooses a row's month, from its expiry and those of the launched months around that."""
    ask: Callable[[Sought, Given], Comparison]


@dataclass(frozen=True)
class Question:
    """Something that a user can ask of a contract.

    With `ask`, `grouping` or `comparing`, it is a job.
    """

    name: str
    """The name of its job."""
    help: str
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...] = ()
    verdict: str = ""
    """The key under which an `example` block expects its verdict, if it gives one."""
    ask: Callable[[Any, Given], Answer] | None = None
    """Answers for one contract and one row."""
    in_columns: Callable[[Any], Any] | None = None
    """Gives the same answers for the `Inputs` of many rows. Without it, rows go one by one."""
    grouping: Grouping | None = None
    look_ups: tuple[LookUp, ...] = ()
    comparing: Comparing | None = None
    grounds: tuple[Ground, ...] = ()
    """The clauses that an answer's working cites."""
    in_full: Callable[[Any, Given], object] | None = None
    """Gives the result with its lines, for a question whose `ask` keeps only the figures."""

    @property
    def plain_inputs(self) -> list[Input]:
        """The inputs that each take one column."""
        return [each for each in self.inputs if not each.kind.is_bundle]

    @property
    def bundles(self) -> list[Input]:
        return [each for each in self.inputs if each.kind.is_bundle]

    @property
    def column_kinds(self) -> Mapping[str, str]:
        """The type of each output's column: `decimal`, `flag`, `date` or `text`."""
        return {each.name: _column_kind(each.kind) for each in self.outputs}


def _column_kind(kind: ValueKind) -> str:
    if kind.is_figure:
        return "decimal"
    return kind.value if kind in (ValueKind.FLAG, ValueKind.DATE) else "text"
