"""Defines a version: one `futures` or `options` block, with all that it inherits."""

from collections.abc import Collection, Hashable, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from attrs import evolve, field, frozen

from cspec.diagnostics.source import Span
from cspec.model import keys, months
from cspec.model.clauses import Clause, Clauses, Origin
from cspec.model.exchange import Exchange
from cspec.model.expressions import DateStep, Expression, LiteralExpression, Name, parts_of
from cspec.model.figures import Multiplier, Price, Quantity, Quotation, index_price
from cspec.model.limits import PlainLimit, plain_limit
from cspec.model.months import MonthRanges
from cspec.model.overlays import Directive, Overlay, PremiumTable, Removal, WhenBlock
from cspec.model.values import ALL_CENTRES, Band, Centre, Parameter
from cspec.runtime.schedule import Applies
from cspec.runtime.sessions import SpecialDay
from cspec.vocabulary.rows import PREMIUM_BLOCKS, ValueType
from cspec.vocabulary.table import standard_dates
from cspec.vocabulary.units import DAY, GOODS_DIMENSIONS, LOT, Unit

T = TypeVar("T")

AS_ANNOUNCED = Name("announced expiry")
"""The value of the `dates.expiry` that stands for an `expiries` block. No source can write it."""


@frozen(eq=False, slots=False)
class Version:
    """A version holds the clauses of one annexure, with all that it inherits.

    With `overlays` merged in, the same class holds a set of terms. Options have one version for
    each version of the futures that they meet.
    """

    kind: str
    ticker: str
    exchange: Exchange
    origin: Origin
    span: Span
    applies: tuple[Applies, ...]
    clauses: Clauses
    premium_tables: tuple[PremiumTable, ...]
    """Each month is in at most one table of each block."""
    parent: "Version | None" = field(repr=False)
    removals: tuple[Removal, ...]
    lost_keys: frozenset[str]
    """The keys that a mistake kept from being read. An emitter never sees any."""
    assumptions: tuple[str, ...] = ()
    """These, `misprints` and `reason` are the annotations on the block as a whole."""
    misprints: tuple[str, ...] = ()
    reason: str = ""
    futures: "Version | None" = field(default=None, repr=False)
    whens: tuple[WhenBlock, ...] = ()
    """The version's `when` blocks, which include the inherited ones."""
    overlays: tuple[Overlay, ...] = ()
    """The overlays that are merged in: the `when` blocks that hold, then the directives in force.
    """
    merged_over: "Version | None" = field(default=None, repr=False)
    like: "Version | None" = field(default=None, repr=False)
    """The version that it inherits from without amending it, which may be another ticker's."""

    @property
    def base(self) -> "Version | None":
        """Return the version that it inherits from, by `amends` or by `like`."""
        return self.parent or self.like

    @property
    def second_hand(self) -> tuple[str, ...]:
        """Return where the circulars behind these terms were read, if not at first hand."""
        origins = [self.origin, *(clause.origin for clause in self.clauses.values())]
        origins += [directive.origin for directive in self.directives]
        return tuple(dict.fromkeys(each.second_hand for each in origins if each.second_hand))

    @property
    def plain(self) -> "Version":
        """Return the version with no overlay merged in. It need not be terms that ever hold."""
        return self.merged_over or self

    @property
    def directives(self) -> list[Directive]:
        return [overlay for overlay in self.overlays if isinstance(overlay, Directive)]

    @cached_property
    def all_overlays(self) -> tuple[Overlay, ...]:
        """Return the overlays that are merged in, and for options those of the futures too."""
        return tuple(
            dict.fromkeys((*self.overlays, *(self.futures.overlays if self.futures else ())))
        )

    @cached_property
    def overlays_by_block(self) -> dict[str, tuple[Overlay | None, ...]]:
        """Return the overlays that change each block: its own, then None, then the futures'."""
        found: dict[str, tuple[Overlay | None, ...]] = {}
        for overlay in self.overlays:
            for block in overlay.blocks:
                found[block] = (*found.get(block, ()), overlay)
        for block, theirs in self.futures.overlays_by_block.items() if self.futures else ():
            found[block] = (*found.get(block, ()), None, *theirs)
        return found

    @cached_property
    def shared_work(self) -> dict[Hashable, dict[tuple[str, ...], dict[Hashable, object]]]:
        """Return the store of `model.sharing`: results by work, blocks read, and their overlays."""
        return {}

    @cached_property
    def months(self) -> MonthRanges:
        """Return the contract months to which the version applies."""
        return months.merged((rule.first_month, rule.last_month) for rule in self.applies)

    @property
    def cycle(self) -> Collection[int]:
        """Return the months of the year that have a contract without needing a launch."""
        if self.announced_months is not None:
            return range(1, 13)
        launches = self.clauses.get("launches")
        if launches is not None and not launches.follows_futures:
            return ()
        stated = self.clauses.get(keys.MONTHS)
        return range(1, 13) if stated is None or stated.follows_futures else stated.value

    @property
    def announced_months(self) -> list[str] | None:
        """Return the months of its own `expiries`, or None if it has no such block."""
        heading = self.clauses.get("expiries")
        if heading is None or heading.follows_futures:
            return None
        return sorted(clause.name for clause in self.clauses.of_row(keys.ANNOUNCED_EXPIRY))

    @property
    def months_to_futures(self) -> int | None:
        """Return how many months ahead options seek their futures, if they state `underlying`."""
        rule = self.clauses.value(keys.UNDERLYING)
        if rule is None:
            return None
        return sum(part.number for part in parts_of(rule) if isinstance(part, DateStep))

    def expiry_clause(self, month: str) -> Clause:
        """Return the clause that decides when one month's contract expires."""
        moved = self.clauses.get(keys.MOVED_EXPIRY.named(month))
        announced = self.clauses.get(keys.ANNOUNCED_EXPIRY.named(month))
        return moved or announced or self.clauses["dates.expiry"]

    @property
    def special_days(self) -> dict[date, SpecialDay]:
        """Return the contract's own special days, each of which replaces the exchange's."""
        stated = self.clauses.of_row(keys.SPECIAL_DAY)
        return {date.fromisoformat(each.name): special_day_of(each) for each in stated}

    @property
    def has_nights(self) -> bool:
        """Return whether any trading can take place before the midnight of its trade date."""
        special = [*self.exchange.special_hours.values(), *self.special_days.values()]
        openings = [session.opens for session in self.clauses.value(keys.HOURS) or ()]
        openings += [opens for day in special for opens, _ in day.open]
        return any(opens < 0 for opens in openings)

    def states(self, clause: Clause) -> bool:
        """Return whether a clause is written in this version's own block, or a directive on it."""
        return clause.origin is self.origin or any(
            clause.origin is d.origin for d in self.directives
        )

    def follows_whole(self, block: str) -> bool:
        """Return whether options take a block from their futures with nothing changed."""
        heading = self.clauses.get(block)
        inside = self.clauses.of_block(block)
        if block in PREMIUM_BLOCKS and self.futures is not None:
            return heading is not None and self.tables_of(block) == self.futures.tables_of(block)
        return bool(heading and heading.follows_futures and all(c.follows_futures for c in inside))

    # Units

    @cached_property
    def goods(self) -> list[tuple[Clause, Quantity]]:
        """Return every quantity of the goods with its clause, the trading unit first."""
        found = []
        for clause in self.clauses.values():
            if clause.row.type is ValueType.QUANTITY and isinstance(clause.value, Quantity):
                found.append((clause, self.without_lots(clause.value)))
            elif (limit := self.limit_in_goods(clause.value)) and limit.fixed:
                found.append((clause, limit.fixed))
        return _with_first(keys.TRADING_UNIT, found)

    @cached_property
    def prices(self) -> list[tuple[Clause, Price]]:
        """Return every price with its clause, the tick first."""
        tables = [table.clauses for table in self.premium_tables]
        clauses = [clause for group in (self.clauses, *tables) for clause in group.values()]
        found = [(c, self.in_goods(p)) for c in clauses for p in _prices_in(c.value) if p.quotation]
        return _with_first(keys.TICK, found)

    @cached_property
    def unit(self) -> Unit | None:
        """Return the unit of the generated code's quantities, or None if there are none."""
        if isinstance(lot := self.clauses.value(keys.TRADING_UNIT), Quantity):
            return lot.unit
        if self.goods:
            _, first = self.goods[0]
            return first.unit
        limits = (c.value for c in self.clauses.values() if c.row.type is ValueType.LIMIT)
        parts = (p for limit in limits if isinstance(limit, Expression) for p in parts_of(limit))
        figures = (part.value for part in parts if isinstance(part, LiteralExpression))
        units = (figure.unit for figure in figures if isinstance(figure, Quantity))
        return next((unit for unit in units if unit.dimension in GOODS_DIMENSIONS), None)

    @cached_property
    def quotation(self) -> Quotation | None:
        """Return the unit of the generated code's prices, or None if there are none."""
        if stated := self.clauses.value(keys.QUOTED_IN):
            return stated
        return next((price.quotation for _, price in self.prices), None)

    @property
    def currency(self) -> str | None:
        multiplier = self.clauses.value(keys.MULTIPLIER)
        if isinstance(multiplier, Multiplier):
            return multiplier.money.currency
        return (self.quotation and self.quotation.currency) or None

    @property
    def quotes_per_unit(self) -> Fraction | None:
        """Return the factor from price times quantity to money: 10 for Rs/quintal and MT."""
        unit, quotation = self.unit, self.quotation
        if unit and quotation and quotation.currency:
            return 1 / self.without_lots(quotation.per).in_units_of(unit)
        multiplier, lot = self.clauses.value(keys.MULTIPLIER), self.clauses.value(keys.TRADING_UNIT)
        return self.amount(multiplier) / lot.amount if quotation and multiplier and lot else None

    def without_lots(self, quantity: Quantity) -> Quantity:
        """Return a number of lots as the goods in them. Any other quantity stays as it is."""
        lot = self.clauses.value(keys.TRADING_UNIT) if quantity.unit is LOT else None
        if not isinstance(lot, Quantity) or lot.unit is LOT:
            return quantity
        return Quantity(quantity.amount * lot.amount, lot.unit)

    def limit_in_goods(self, value: object) -> PlainLimit | None:
        """Return the parts of a plain position limit, with any lots turned into goods."""
        limit = plain_limit(value)
        if limit is None or limit.fixed is None:
            return limit
        return limit._replace(fixed=self.without_lots(limit.fixed))

    def in_goods(self, price: Price) -> Price:
        """Return a price for a lot as a price for the goods in a lot."""
        return Price(price.amount, price.quotation and self.for_goods(price.quotation))

    def for_goods(self, quotation: Quotation) -> Quotation:
        """Return a quotation by the lot as a quotation by the goods in a lot."""
        per = self.without_lots(quotation.per)
        return quotation if per is quotation.per else evolve(quotation, per=per)

    def understood(self, figure: Quantity | Price) -> Quantity | Price:
        """Return what a figure means here: lots are goods, and a level of the index is a price."""
        if isinstance(figure, Price):
            return self.in_goods(figure)
        index = self.quotation.per.unit if self.quotation and not self.quotation.currency else None
        is_level = index and index.dimension == figure.unit.dimension and figure.unit is not DAY
        return index_price(figure) if is_level else self.without_lots(figure)

    def amount(self, figure: Quantity | Price | Multiplier | Fraction) -> Fraction:
        """Return a figure as a bare number, in the units of the generated code."""
        if isinstance(figure, Fraction):
            return figure
        quotation = None if isinstance(figure, Quantity) else self.quotation
        if isinstance(figure, Multiplier):
            per = figure.per.in_units_of(quotation.per.unit) if quotation else figure.per.amount
            return figure.money.amount / per
        if isinstance(figure, Price):
            ours = quotation and self.for_goods(quotation)
            return self.in_goods(figure).quoted_in(ours) if ours else figure.amount
        figure = self.without_lots(figure)
        if self.unit is not None and figure.unit.dimension == self.unit.dimension:
            return figure.in_units_of(self.unit)
        return figure.amount

    # Blocks

    @property
    def dates(self) -> list[Clause[Expression]]:
        """Return the date rules: the standard ones in the vocabulary's order, then the author's."""
        standard = (self.clauses.get(keys.DATE_RULE.named(name)) for name in standard_dates())
        return [*filter(None, standard), *self.clauses.of_row(keys.DATE_RULE)]

    @property
    def parameters(self) -> Sequence[Clause[Parameter]]:
        return self.clauses.of_row(keys.PARAMETER)

    @property
    def measured(self) -> list[Clause[Parameter]]:
        """Return the parameters that an assay gives. The others are computed from these."""
        return [clause for clause in self.parameters if clause.value.equals is None]

    @property
    def free_from(self) -> tuple[str, ...]:
        return tuple(self.clauses.value(keys.FREE_FROM) or ())

    @cached_property
    def centres(self) -> list[Clause[Centre]]:
        """Return the delivery centres, with the basis centre first."""
        return sorted(self.clauses.of_row(keys.CENTRE), key=lambda c: not c.value.is_basis)

    def parameter_named(self, name: str) -> Clause[Parameter] | None:
        clause = self.clauses.get(keys.PARAMETER.named(name))
        return clause if clause and isinstance(clause.value, Parameter) else None

    def centre_named(self, name: str) -> Clause[Centre] | None:
        return self.clauses.get(keys.CENTRE.named(name))

    def centres_accepting(self, variety: Clause[tuple[str, ...] | str]) -> list[str]:
        """Return the names of the centres at which a variety may be delivered."""
        if variety.value == ALL_CENTRES:
            return [centre.name for centre in self.centres]
        named = {name.casefold() for name in variety.value}
        return [centre.name for centre in self.centres if centre.name.casefold() in named]

    def tables_of(self, block: str) -> list[PremiumTable]:
        """Return the premium tables of one block, such as `location_premiums`."""
        return [table for table in self.premium_tables if table.block == block]

    def priced_by(self, premium: Clause) -> Clause | None:
        """Return the centre or variety that a premium is for, or None if the version lacks it."""
        return self.clauses.get(f"{PREMIUM_BLOCKS[premium.row.block]}.{premium.name.casefold()}")

    def premiums_in_force(self, block: str) -> list[PremiumTable]:
        """Return a block's tables, cut down to this version's months and centres or varieties."""
        tables = []
        for table in self.tables_of(block):
            if shared := months.common(table.months, self.months):
                kept = {
                    key: clause._replace(name=priced.name)
                    for key, clause in table.clauses.items()
                    if (priced := self.priced_by(clause))
                }
                tables.append(PremiumTable(shared, table.heading, Clauses(kept)))
        return sorted(tables, key=lambda table: table.months)


def special_day_of(clause: Clause[SpecialDay]) -> SpecialDay:
    """Return a special day, with its label after its words."""
    day = clause.value
    return day._replace(text=f"{day.text} ({clause.label})") if clause.label else day


def _with_first(key: str, found: list[tuple[Clause, T]]) -> list[tuple[Clause, T]]:
    """Move the figure of one clause to the front, and keep the order of the others."""
    first = [(clause, figure) for clause, figure in found if clause.key == key]
    return first + [(clause, figure) for clause, figure in found if clause.key != key]


def _prices_in(value: object) -> list[Price]:
    """Return the prices in a clause's value, which include those of slabs and bands."""
    if isinstance(value, Parameter):
        return [slab.differential for slab in value.slabs if slab.differential]
    if type(value) is tuple:
        return [b.width for b in value if isinstance(b, Band) and isinstance(b.width, Price)]
    return [value] if isinstance(value, Price) else []
