"""Describes the interface of a set of terms: all that a program which calls them can rely on.

An interface is a set of named parts, each with its unit. It holds no limit, rate or date, since a
program goes on working when one of those changes.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cspec.diff.differences import meaning
from cspec.model import keys, months
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression, names_in
from cspec.model.figures import Quantity
from cspec.model.formulas import Formula, Given
from cspec.model.phrases import price_unit, quantity_text
from cspec.model.product import Catalogue
from cspec.model.version import Version
from cspec.rules.formulas import Working
from cspec.rules.margins import MarginWorking
from cspec.rules.types import Sort
from cspec.runtime.settlement import spot_day_text
from cspec.vocabulary.rows import PREMIUM_BLOCKS
from cspec.vocabulary.table import standard_dates
from cspec.vocabulary.units import PERCENT, UNITS, Unit

# Without one of these, or of the clauses that are attributes, some call raises `NotSpecified`.
_ASKED_FOR = (
    *("quality", "centres", "varieties", "outbound_tolerance", "symbol", "strikes"),
    *("price_limit.bands", "final_settlement.price"),
    *("position_limits.member", "position_limits.client"),
    *("position_limits.near_month.member", "position_limits.near_month.client"),
    *("exercise.itm", "exercise.ctm", "exercise.otm"),
    *("exercise.close_to_money", "exercise.assignment"),
)


class Measure(NamedTuple):
    """A measure is the unit or the type of a value, in words and as a size."""

    text: str
    size: object
    """Two sizes are equal if a number means the same in both, as in Rs/quintal and Rs/100 kg."""


class Part(NamedTuple):
    """A part is one thing that a program can pass to a contract, or read from it."""

    key: str
    """The key is dotted, as a clause's is, and is unique in its interface."""
    noun: str
    """What sort of thing it is, such as `assay key`."""
    name: str = ""
    measure: Measure | None = None
    within: str = ""
    """The key of the part that it belongs to, as a step belongs to its formula."""
    needed_by: tuple[str, ...] = ()
    """If the caller must give it, these are the keys of the parts whose calls need it."""
    may_go: bool = False
    """Whether a program goes on working when the part is removed."""
    label: str = ""
    content: object = None
    """What it says, apart from its name. With the label, this finds a part that was renamed."""
    repeats_unit: bool = False
    """Whether its measure only repeats the contract's unit of quantities."""

    @property
    def text(self) -> str:
        return f"{self.noun} '{self.name}'" if self.name else self.noun


Interface = Mapping[str, Part]
CONTRACT = "contract"
"""The key of the part that every interface has."""


class Interfaces:
    """Gives the interface of any terms in one catalogue, and works each out only once."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._futures = {
            (each.exchange.code, each.ticker): each
            for each in catalogue.products
            if each.kind == "futures"
        }
        self._known: dict[Version, Interface] = {}

    def of(self, terms: Version, month: str | None = None) -> Interface:
        """Return the interface of some terms. With a month, it includes that month's premiums."""
        if terms not in self._known:
            families = (
                *(_units, self._book, _terms, _assay, _goods),
                *(_interest, _spots, _margins, _formulas),
            )
            self._known[terms] = {part.key: part for each in families for part in each(terms)}
        premiums = _premiums(terms, month) if month else ()
        return {**self._known[terms], **{part.key: part for part in premiums}}

    def _book(self, terms: Version) -> Iterator[Part]:
        """Yield the unit of a book's verdict, which is that of the first ticker that it counts."""
        first, *_ = terms.clauses.value(keys.COUNTS) or [terms.ticker]
        other = self._futures.get((terms.exchange.code, first)) if first != terms.ticker else None
        if unit := other.versions[-1].unit if other else terms.unit:
            noun, is_own = "unit of a book's verdict", unit == terms.unit
            yield Part(keys.COUNTS, noun, "", _of_unit(unit), may_go=True, repeats_unit=is_own)


def _of_unit(unit: Unit) -> Measure:
    """Return the measure of a unit. An author's own is worded with its size, which can change."""
    text = unit.symbol or "plain number"
    same_kind = (each for each in UNITS if each.dimension == unit.dimension and each.size == 1)
    if unit not in UNITS and (base := next(same_kind, None)):
        text += f" ({quantity_text(Quantity(unit.size, base))})"
    return Measure(text, (unit.dimension, unit.size))


def _measures(terms: Version) -> dict[Sort, Measure]:
    """Return the units of a contract's quantities, prices and money, where it has them."""
    found = {}
    if terms.unit:
        found[Sort.QUANTITY] = _of_unit(terms.unit)
    if quotation := terms.quotation:
        text, in_goods = price_unit(quotation), terms.for_goods(quotation)
        if in_goods is not quotation:
            text += f" (a lot is {quantity_text(terms.clauses[keys.TRADING_UNIT].value)})"
        elif quotation.per.unit not in UNITS:
            text += _of_unit(quotation.per.unit).text.removeprefix(quotation.per.unit.symbol)
        found[Sort.PRICE] = Measure(text, in_goods)
    if terms.currency:
        found[Sort.MONEY] = Measure(terms.currency, terms.currency)
    return found


def _units(terms: Version) -> Iterator[Part]:
    measures = _measures(terms)
    for sort, key, noun in (
        (Sort.QUANTITY, "quantity_unit", "unit of quantities"),
        (Sort.PRICE, "price_unit", "unit of prices"),
        (Sort.MONEY, "currency", "currency of amounts"),
    ):
        if sort in measures:
            yield Part(key, noun, measure=measures[sort])


def _terms(terms: Version) -> Iterator[Part]:
    """Yield the terms and the dates that a program can ask for."""
    yield Part(CONTRACT, "contract")
    for clause in terms.clauses.values():
        if clause.row.key == keys.DATE_RULE:
            label, rule = clause.heading, clause.value
            yield Part(f"dates.{clause.name}", "date", clause.name, label=label, content=rule)
        elif clause.row.block == "dates" and clause.name in standard_dates():
            yield Part(clause.key, "date", clause.name)
        elif clause.row.attribute or clause.key in _ASKED_FOR:
            yield Part(clause.key, "term", clause.key)


def _assay(terms: Version) -> Iterator[Part]:
    """Yield the keys of an assay, and the computed parameters, which are only codes."""
    for name in terms.free_from:
        # A figure for one of these is read as a percentage.
        label, measure = name.replace("_", " "), _of_unit(PERCENT)
        part = Part(f"quality.{name}", "assay key", name, measure, "quality")
        yield part._replace(label=label, content=keys.FREE_FROM)
    for clause in terms.parameters:
        part = Part(f"quality.{clause.name}", "assay key", clause.name, within="quality")
        part = part._replace(
            measure=_of_unit(clause.value.unit),
            label=clause.heading,
            content=meaning(clause, terms),
        )
        if clause.value.equals:
            key, noun = f"computed.{clause.name}", "computed parameter"
            yield part._replace(key=key, noun=noun, may_go=True)
        else:
            # Where there are centres and no quality, a delivery takes an empty assay.
            yield part._replace(needed_by=("quality", "centres"))


def _goods(terms: Version) -> Iterator[Part]:
    """Yield the centres and the varieties, and the arguments that some of them make necessary."""
    for centre in terms.centres:
        yield Part(centre.key, "centre", centre.name, within="centres")
    for variety in terms.clauses.of_row(keys.VARIETY):
        yield Part(variety.key, "variety", variety.name, within="varieties")
        if 0 < len(terms.centres_accepting(variety)) < len(terms.centres):
            yield _argument("centre", variety.key, needed_by=variety.key)
    if terms.tables_of("variety_premiums"):
        yield _argument("variety", "centres", needed_by="centres")


def _argument(name: str, within: str, needed_by: str) -> Part:
    """Return the part for an argument that is optional under other terms."""
    key = f"{within}:{name}"
    return Part(key, "argument", name, within=within, needed_by=(needed_by,), may_go=True)


def _premiums(terms: Version, month: str) -> Iterator[Part]:
    """Yield a part for each centre and variety whose premium is known in a month."""
    priced = {
        clause.key
        for table in terms.premium_tables
        if months.holds(table.months, month)
        for clause in table.clauses.values()
    }
    varieties = terms.clauses.of_row(keys.VARIETY)
    at_par = [*terms.centres[:1], *([] if terms.tables_of("variety_premiums") else varieties)]
    for block, of_block in PREMIUM_BLOCKS.items():
        for clause in terms.clauses.of_block(of_block):
            key = f"{block}.{clause.name.casefold()}"
            if key in priced or any(clause is each for each in at_par):
                yield Part(key, "premium", within=clause.key)


def _interest(terms: Version) -> Iterator[Part]:
    """Yield the figures of open interest that each position limit needs."""
    for who in "member", "client":
        overall, near = keys.OVERALL_LIMIT.named(who), keys.NEAR_MONTH_LIMIT.named(who)
        of_overall, of_near = (_names(terms.clauses.get(key)) for key in (overall, near))
        if "overall_limit" in of_near:
            of_near += of_overall
        for name in "open_interest", "near_month_open_interest":
            # A book is judged even where no limit is stated, so a new limit can break its caller.
            if name in of_overall:
                yield _argument(name, overall, needed_by=CONTRACT)
            if name in of_near:
                yield _argument(name, near, needed_by=near if name in of_overall else CONTRACT)


def _names(limit: Clause[Expression] | None) -> list[str]:
    return names_in(limit.value) if limit else []


def _spots(terms: Version) -> Iterator[Part]:
    """Yield the spot prices without which there is no settlement price."""
    if average := terms.clauses.value(keys.SETTLEMENT_PRICE):
        required = terms.clauses.value(keys.SETTLEMENT_REQUIRES) or ()
        for day in required if average.first_available else average.days:
            part = _argument(spot_day_text(day), keys.SETTLEMENT_PRICE, keys.SETTLEMENT_PRICE)
            yield part._replace(noun="spot price")


def _margins(terms: Version) -> Iterator[Part]:
    """Yield the margin, and each of its lines, which is a percent or a sum of money."""
    is_stated = keys.MIN_INITIAL_MARGIN in terms.clauses or terms.clauses.of_row(keys.MARGIN)
    if not (is_stated and terms.quotes_per_unit):
        return
    yield Part("margins", "margin")
    working = MarginWorking(terms)
    for step, _ in working.steps:
        sort = working.own[step.name].sort
        measure = Measure(sort.value, sort)
        part = Part(f"margins.{step.name}", "line", step.name, measure, "margins")
        yield part._replace(may_go=True, label=step.heading, content=step.expression)


def _formulas(terms: Version) -> Iterator[Part]:
    for clause in terms.clauses.of_row(keys.FORMULA):
        key, content = f"formula.{clause.name}", meaning(clause, terms)
        yield Part(key, "formula", clause.name, label=clause.heading, content=content)
        yield from _lines(terms, clause.value, key)


def _lines(terms: Version, formula: Formula, within: str) -> Iterator[Part]:
    """Yield a formula's inputs with their choices, and its steps."""
    typed, measures = Working(terms, formula).own, _measures(terms)
    # A step has no type only in terms that never hold, which `cspec diff TICKER` can compare.
    for line in (each for each in formula.lines if each.name in typed):
        sort = typed[line.name].sort
        measure = Measure("choice" if sort is Sort.CHOICE else sort.value, sort)
        if unit := measures.get(sort):
            measure = Measure(f"{sort} in {unit.text}", (sort, unit.size))
        noun = "input" if isinstance(line, Given) else "step"
        part = Part(f"{within}:{noun}.{line.name}", noun, line.name, measure, within)
        part = part._replace(label=line.heading)
        if isinstance(line, Given):
            yield part._replace(needed_by=(within,), content=line.type_text)
            for choice in line.choices:
                yield Part(f"{part.key}.{choice.casefold()}", "choice", choice, within=part.key)
        else:
            yield part._replace(content=line.expression)
