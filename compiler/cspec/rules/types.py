"""Defines the types of expressions, and what a version's literals and names stand for."""

from collections.abc import Collection, Mapping
from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import Money, Price, Quantity, Quotation, decimal_places
from cspec.model.phrases import kind_of, price_unit, unit_suffix
from cspec.model.version import Version
from cspec.rules import form
from cspec.rules.building import date_of
from cspec.vocabulary.rows import Row, ValueType
from cspec.vocabulary.table import rows_in, standard_dates
from cspec.vocabulary.units import DAY, Unit

_FIGURE_ROWS = (
    *(ValueType.NUMBER, ValueType.QUANTITY, ValueType.PERCENT),
    *(ValueType.VARIATION, ValueType.DAYS, ValueType.PRICE),
)


class Sort(StrEnum):
    """A sort is the type of an expression, in the words with which an input declares it."""

    NUMBER = "number"
    PERCENT = "percent"
    QUANTITY = "quantity"
    PRICE = "price"
    MONEY = "money"
    DATE = "date"
    MONTH = "month"
    FLAG = "yes or no"
    CHOICE = "one of"

    @property
    def noun(self) -> str:
        return {Sort.MONEY: "money", Sort.CHOICE: "a choice"}.get(self, f"a {self}")


SCALES = (Sort.NUMBER, Sort.PERCENT)
FIGURES = (*SCALES, Sort.QUANTITY, Sort.PRICE, Sort.MONEY)
TIMES = (Sort.DATE, Sort.MONTH)


class Typed(NamedTuple):
    """Holds a lowered expression together with its type."""

    node: form.Node
    sort: Sort
    factors: int = 1
    """The most figures that were multiplied to make it, which bounds its digits."""
    choices: tuple[str, ...] = ()
    unit: str = ""
    """For a number that is a reading of an assay, the unit that it is counted in."""


class DependsOn(Mistake):
    """A mistake that rests on the clause of this key. It is not reported if that was misread."""

    def __init__(self, key: str, mistake: Mistake, owner: Version | None = None) -> None:
        super().__init__(*mistake.finding)
        self.key = key
        self.owner = owner


class UnknownName(Mistake):
    """The mistake of a name that stands for nothing."""

    def __init__(self, name: str, span: Span, hint: str) -> None:
        message = f"{quoted(name)} is not a name that can be used here"
        super().__init__(Code.UNKNOWN_REFERENCE, message, span, hint=hint)
        self.name = name


def constant(value: Fraction, sort: Sort = Sort.NUMBER) -> Typed:
    """Lower a number. One whose decimals never end becomes a quotient."""
    if decimal_places(value) is not None:
        return Typed(form.Literal(value), sort)
    above, below = (form.Literal(Fraction(n)) for n in value.as_integer_ratio())
    return Typed(form.Quantize(above, below, None), sort)


class Scope:
    """A scope holds the units of one version, and the names that one of its clauses may use."""

    def __init__(self, version: Version, own: Mapping[str, Typed] | None = None) -> None:
        self.version = version
        self.own = dict(own or {})
        self.named: dict[str, Clause] = {}
        """The version's clauses that were named."""
        self._currency = version.currency
        self._rows: dict[str, Row] = {}
        self._choices = {choice for typed in self.own.values() for choice in typed.choices}

    def with_dates(self) -> "Scope":
        """Add the names of the contract's months and dates to this scope, and return it."""
        self._rows |= {"launch_month": rows_in(self.version.kind)["launches"]}
        self._rows |= _date_rows(self.version)
        if self.version.kind == "options":
            theirs = _date_rows(self.version.futures or self.version)
            self._rows |= {f"futures_{name}": row for name, row in theirs.items()}
        self.own.setdefault("contract_month", Typed(form.Lookup("month"), Sort.MONTH))
        return self

    def with_figures(self) -> "Scope":
        """Add the names of the contract's figures, such as `tick`, to this scope, and return it."""
        rows = rows_in(self.version.kind)
        self._rows |= {name: row for name, row in rows.items() if row.type in _FIGURE_ROWS}
        return self

    # Names

    @property
    def names(self) -> Collection[str]:
        return [*self.own, *self._rows]

    def has(self, name: str) -> bool:
        return name in self.own or name in self._rows

    def _is_stated(self, name: str) -> bool:
        """Return whether one of `names` could be used as the version stands."""
        if name in self.own or name not in self._rows:
            return True
        owner = self.version.futures if name.startswith("futures_") else self.version
        return owner is None or _provides(owner, self._rows[name].key)

    def figure(self, name: str) -> Fraction | None:
        """Return the contract's figure that a name stands for, or None if it is not one."""
        clause = self.version.clauses.get(name)
        value = clause.value if clause and name not in self.own else None
        return (
            self.version.amount(value) if isinstance(value, Fraction | Quantity | Price) else None
        )

    def may_be_choice(self, name: str) -> bool:
        """Return whether a name is one of some input's choices, or else stands for nothing."""
        is_choice_itself = name in self.own and self.own[name].sort is Sort.CHOICE
        return not is_choice_itself and (name in self._choices or not self.has(name))

    def name(self, name: str, span: Span) -> Typed:
        """Lower a name. It raises a `Mistake` if the name stands for nothing here."""
        if name in self.own:
            return self.own[name]
        if name not in self._rows:
            hint = suggest(name, filter(self._is_stated, self.names))
            if name.lower() in ("yes", "no"):
                hint = "a yes or no is a condition as it stands: `urgent`, or `not urgent`"
            raise UnknownName(name, span, hint)
        row, of_futures = self._rows[name], name.startswith("futures_")
        if not of_futures:
            self._require(row.key, name, span, self.version)
        elif self.version.futures is not None:
            self._require(row.key, name, span, self.version.futures)
        if row.key == "launches":
            return Typed(form.Lookup("_launch_month"), Sort.MONTH)
        if row.type is ValueType.DATE_RULE:
            return Typed(date_of(row.name, of_futures=of_futures), Sort.DATE)
        value = self.version.clauses[row.key].value
        assert isinstance(value, Fraction | Quantity | Price)
        node = (
            form.Lookup(row.attribute)
            if row.attribute
            else form.Literal(self.version.amount(value))
        )
        return Typed(node, _sort_of(value))

    def _require(self, key: str, name: str, span: Span, owner: Version) -> None:
        """Note that a clause was named, or raise a mistake if its version does not have it."""
        if clause := owner.clauses.get(key):
            self.named[name] = clause
        elif not _provides(owner, key):
            whose = "this version" if owner is self.version else "the futures"
            message = f"this rule uses `{name}`, but there is no `{key}` in {whose}"
            block, _, own = key.rpartition(".")
            hint = f"add `{own}` to `{block}`" if block else f"add `{key}` to the contract"
            if key == "launches":
                hint = "add `launches`, or count back from `contract_month`"
            related = tuple(Label(r.span, "removed here") for r in owner.removals if r.key == key)
            mistake = Mistake(Code.UNKNOWN_REFERENCE, message, span, "", hint, related)
            raise DependsOn(key, mistake, owner)

    # Units

    def unit(self, span: Span) -> Unit:
        if self.version.unit is None:
            raise _needs("a quantity", "trading_unit", span)
        return self.version.unit

    def quotation(self, span: Span) -> Quotation:
        if self.version.quotation is None:
            raise _needs("a price", "quoted_in", span)
        return self.version.quotation

    def quotes_per_unit(self, span: Span) -> Fraction:
        """Return the factor from price times quantity to money: 10 for Rs/quintal and MT."""
        # Each of these raises if the version lacks the clause that it needs.
        self.quotation(span)
        self.unit(span)
        if (quotes := self.version.quotes_per_unit) is None:
            raise _needs("money from an index", "multiplier", span)
        return quotes

    def literal(self, value: Fraction | Quantity | Price | Money | date, span: Span) -> Typed:
        """Lower a literal to the contract's units. It raises a `Mistake` if it does not convert."""
        if isinstance(value, date):
            return Typed(form.Literal(value), Sort.DATE)
        if isinstance(value, Money):
            self._currency = self._currency or value.currency
            _same(value.currency, self._currency, "quoted_in", span)
            return constant(value.amount, Sort.MONEY)
        value = value if isinstance(value, Fraction) else self.version.understood(value)
        sort = _sort_of(value)
        if isinstance(value, Price):
            ours = self.version.for_goods(self.quotation(span))
            _same(kind_of(value.quotation or ours), kind_of(ours), "quoted_in", span)
        elif isinstance(value, Quantity) and sort is Sort.QUANTITY:
            _same(value.unit.dimension, self.unit(span).dimension, "trading_unit", span)
        return constant(self.version.amount(value), sort)

    def type_of(self, typed: Typed, span: Span) -> form.Type:
        """Return the type of an input or an output that holds this value."""
        if typed.sort is Sort.QUANTITY:
            return form.Type(form.Kind.DECIMAL, unit_suffix(self.unit(span)))
        if typed.sort is Sort.PRICE:
            return form.Type(form.Kind.DECIMAL, f" {price_unit(self.quotation(span))}")
        if typed.sort in FIGURES:
            units = {Sort.PERCENT: "%", Sort.MONEY: f" {self._currency or ''}".rstrip()}
            return form.Type(form.Kind.DECIMAL, units.get(typed.sort, ""))
        return form.Type(form.Kind[typed.sort.name], choices=typed.choices)


def _provides(version: Version, key: str) -> bool:
    """Return whether a version has a clause, or launches that can stand for its opening."""
    return key in version.clauses or (key == "dates.opening" and "launches" in version.clauses)


def _date_rows(version: Version) -> dict[str, Row]:
    """Return the row of each date that can be named, even an author's own that was misread."""
    rows = {name: row for name, row in standard_dates().items() if name != "pay_in"}
    own = [clause.name for clause in version.clauses.of_row(keys.DATE_RULE)]
    own += [key.removeprefix("dates.") for key in version.lost_keys if key.startswith("dates.")]
    own = [name for name in own if name not in ("?", "pay_in")]
    return rows | {n: rows["expiry"]._replace(key=keys.DATE_RULE.named(n)) for n in own}


def _sort_of(figure: Fraction | Quantity | Price) -> Sort:
    if isinstance(figure, Price):
        return Sort.PRICE
    # A period in days is a count, as `days after a up to b` is.
    if isinstance(figure, Fraction) or figure.unit is DAY:
        return Sort.NUMBER
    return Sort.PERCENT if figure.is_percent else Sort.QUANTITY


def _same(found: str, wanted: str, key: str, span: Span) -> None:
    """Raise a mistake unless a literal has the currency or dimension that the clause `key` sets."""
    if found != wanted:
        message = f"{quoted(span.text)} is in {found}, but this contract is in {wanted}"
        hint = "one does not convert to the other: correct whichever is wrong"
        raise DependsOn(key, Mistake(Code.WRONG_UNIT, message, span, hint=hint))


def _needs(what: str, key: str, span: Span) -> Mistake:
    """Return the mistake for a value whose unit is set by a clause that the version lacks."""
    message = f"{what} needs `{key}`, which this version does not have"
    hint = f"add `{key}`, which sets the unit"
    return DependsOn(key, Mistake(Code.MISSING_CLAUSE, message, span, hint=hint))
