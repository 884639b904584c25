"""One version of a ticker's terms, with all that it inherits."""

from collections.abc import Collection, Hashable, Sequence
from fractions import Fraction
from functools import cached_property

from attrs import evolve, field, frozen

from cspec.diagnostics.source import Span
from cspec.model import keys, months
from cspec.model.clauses import Clause, Clauses, Origin
from cspec.model.exchange import Exchange
from cspec.model.expressions import Expression, LiteralExpression, parts_of
from cspec.model.figures import Multiplier, Price, Quantity, Quotation, index_price
from cspec.model.months import MonthRanges
from cspec.model.overlays import Directive, Overlay, PremiumTable, Removal, WhenBlock
from cspec.model.values import ALL_CENTRES, Band, Centre, Limit, Parameter
from cspec.runtime.schedule import Applies
from cspec.vocabulary.rows import PREMIUM_BLOCKS, ValueType
from cspec.vocabulary.table import standard_dates
from cspec.vocabulary.units import DAY, GOODS_DIMENSIONS, LOT, Unit


@frozen(eq=False, slots=False)
class Version:
    """Options have one of these for each version of the futures that they meet."""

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
    doubts: frozenset[str]
    """Keys that a mistake kept from being read. Empty in whatever an emitter sees."""
    assumptions: tuple[str, ...] = ()
    """With `misprints` and `reason`: the annotations on the block as a whole."""
    misprints: tuple[str, ...] = ()
    reason: str = ""
    futures: "Version | None" = field(default=None, repr=False)
    whens: tuple[WhenBlock, ...] = ()
    """Its `when` blocks, the inherited ones too."""
    overlays: tuple[Overlay, ...] = ()
    """Those that are merged in: the `when` blocks that hold, then the directives in force."""
    merged_over: "Version | None" = field(default=None, repr=False)

    @property
    def plain(self) -> "Version":
        """As its annexure has it, with nothing merged in. It need not be terms that ever hold."""
        return self.merged_over or self

    @property
    def directives(self) -> list[Directive]:
        return [overlay for overlay in self.overlays if isinstance(overlay, Directive)]

    @cached_property
    def all_overlays(self) -> tuple[Overlay, ...]:
        """With those of the futures, for options."""
        return tuple(
            dict.fromkeys((*self.overlays, *(self.futures.overlays if self.futures else ())))
        )

    @cached_property
    def overlays_by_block(self) -> dict[str, tuple[Overlay | None, ...]]:
        """Its own, then None, then those of the futures."""
        found: dict[str, tuple[Overlay | None, ...]] = {}
        for overlay in self.overlays:
            for block in overlay.blocks:
                found[block] = (*found.get(block, ()), overlay)
        for block, theirs in self.futures.overlays_by_block.items() if self.futures else ():
            found[block] = (*found.get(block, ()), None, *theirs)
        return found

    @cached_property
    def shared_work(self) -> dict[Hashable, dict[tuple[str, ...], dict[Hashable, object]]]:
        """Results by the work, the blocks that it read, and the overlays on those."""
        return {}

    @cached_property
    def months(self) -> MonthRanges:
        return months.merged((rule.first_month, rule.last_month) for rule in self.applies)

    @property
    def cycle(self) -> Collection[int]:
        """The months of the year that have a contract without a launch."""
        launches = self.clauses.get("launches")
        if launches is not None and not launches.follows_futures:
            return ()
        stated = self.clauses.get(keys.MONTHS)
        return range(1, 13) if stated is None or stated.follows_futures else stated.value

    def states(self, clause: Clause) -> bool:
        """Whether the clause is written in this version's own block, or in a directive on it."""
        return clause.origin is self.origin or any(
            clause.origin is d.origin for d in self.directives
        )

    def follows_whole(self, block: str) -> bool:
        """Whether a block is the futures' own, with nothing changed."""
        heading = self.clauses.get(block)
        inside = self.clauses.of_block(block)
        if block in PREMIUM_BLOCKS and self.futures is not None:
            return heading is not None and self.tables_of(block) == self.futures.tables_of(block)
        return bool(heading and heading.follows_futures and all(c.follows_futures for c in inside))

    # Units

    @cached_property
    def goods(self) -> list[tuple[Clause, Quantity]]:
        """Every quantity of the goods, the trading unit first."""
        found = []
        for clause in self.clauses.values():
            if clause.row.type is ValueType.QUANTITY and isinstance(clause.value, Quantity):
                found.append((clause, self.without_lots(clause.value)))
            elif isinstance(clause.value, Limit) and clause.value.fixed:
                found.append((clause, self.without_lots(clause.value.fixed)))
        return sorted(found, key=lambda pair: pair[0].key != "trading_unit")

    @cached_property
    def prices(self) -> list[tuple[Clause, Price]]:
        """Every price, the tick first."""
        tables = [table.clauses for table in self.premium_tables]
        clauses = [clause for group in (self.clauses, *tables) for clause in group.values()]
        found = [(c, self.in_goods(p)) for c in clauses for p in _prices_in(c.value) if p.quotation]
        return sorted(found, key=lambda pair: pair[0].key != "tick")

    @cached_property
    def unit(self) -> Unit | None:
        """The unit of the generated code's quantities."""
        if isinstance(lot := self.clauses.value(keys.TRADING_UNIT), Quantity):
            return lot.unit
        if self.goods:
            return self.goods[0][1].unit
        limits = (c.value for c in self.clauses.values() if c.row.type is ValueType.LIMIT)
        parts = (p for limit in limits if isinstance(limit, Expression) for p in parts_of(limit))
        figures = (part.value for part in parts if isinstance(part, LiteralExpression))
        units = (figure.unit for figure in figures if isinstance(figure, Quantity))
        return next((unit for unit in units if unit.dimension in GOODS_DIMENSIONS), None)

    @cached_property
    def quotation(self) -> Quotation | None:
        """The unit of the generated code's prices."""
        stated = self.clauses.value(keys.QUOTED_IN)
        return stated or (self.prices[0][1].quotation if self.prices else None)

    @property
    def currency(self) -> str | None:
        multiplier = self.clauses.value(keys.MULTIPLIER)
        if isinstance(multiplier, Multiplier):
            return multiplier.money.currency
        return (self.quotation and self.quotation.currency) or None

    @property
    def quotes_per_unit(self) -> Fraction | None:
        """What turns a price times a quantity into money: 10 for Rs/quintal and MT."""
        unit, quotation = self.unit, self.quotation
        if unit and quotation and quotation.currency:
            return 1 / self.without_lots(quotation.per).in_units_of(unit)
        multiplier, lot = self.clauses.value(keys.MULTIPLIER), self.clauses.value(keys.TRADING_UNIT)
        return self.amount(multiplier) / lot.amount if quotation and multiplier and lot else None

    def without_lots(self, quantity: Quantity) -> Quantity:
        lot = self.clauses.value(keys.TRADING_UNIT) if quantity.unit is LOT else None
        if not isinstance(lot, Quantity) or lot.unit is LOT:
            return quantity
        return Quantity(quantity.amount * lot.amount, lot.unit)

    def in_goods(self, price: Price) -> Price:
        """A price for a lot, as one for the goods in a lot."""
        return Price(price.amount, price.quotation and self.for_goods(price.quotation))

    def for_goods(self, quotation: Quotation) -> Quotation:
        per = self.without_lots(quotation.per)
        return quotation if per is quotation.per else evolve(quotation, per=per)

    def understood(self, figure: Quantity | Price) -> Quantity | Price:
        """Lots are goods, and in a contract on an index, a level of it is a price."""
        if isinstance(figure, Price):
            return self.in_goods(figure)
        index = self.quotation.per.unit if self.quotation and not self.quotation.currency else None
        is_level = index and index.dimension == figure.unit.dimension and figure.unit is not DAY
        return index_price(figure) if is_level else self.without_lots(figure)

    def amount(self, figure: Quantity | Price | Multiplier | Fraction) -> Fraction:
        """A figure of this version as the generated code gives it."""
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
        """In the vocabulary's order, then the author's own."""
        standard = (self.clauses.get(keys.DATE_RULE.named(name)) for name in standard_dates())
        return [*filter(None, standard), *self.clauses.of_row(keys.DATE_RULE)]

    @property
    def parameters(self) -> Sequence[Clause[Parameter]]:
        return self.clauses.of_row(keys.PARAMETER)

    @property
    def free_from(self) -> tuple[str, ...]:
        return tuple(self.clauses.value(keys.FREE_FROM) or ())

    @cached_property
    def centres(self) -> list[Clause[Centre]]:
        """The basis first."""
        return sorted(self.clauses.of_row(keys.CENTRE), key=lambda c: not c.value.is_basis)

    def parameter_named(self, name: str) -> Clause[Parameter] | None:
        clause = self.clauses.get(keys.PARAMETER.named(name))
        return clause if clause and isinstance(clause.value, Parameter) else None

    def centre_named(self, name: str) -> Clause[Centre] | None:
        return self.clauses.get(keys.CENTRE.named(name))

    def centres_accepting(self, variety: Clause[tuple[str, ...] | str]) -> list[str]:
        if variety.value == ALL_CENTRES:
            return [centre.name for centre in self.centres]
        named = {name.casefold() for name in variety.value}
        return [centre.name for centre in self.centres if centre.name.casefold() in named]

    def tables_of(self, block: str) -> list[PremiumTable]:
        return [table for table in self.premium_tables if table.block == block]

    def priced_by(self, premium: Clause) -> Clause | None:
        """The centre or the variety, unless this version does not have it."""
        return self.clauses.get(f"{PREMIUM_BLOCKS[premium.row.block]}.{premium.name.casefold()}")

    def premiums_in_force(self, block: str) -> list[PremiumTable]:
        """The tables, cut down to this version's months, and to its centres or varieties."""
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


def _prices_in(value: object) -> list[Price]:
    if isinstance(value, Parameter):
        return [slab.differential for slab in value.slabs if slab.differential]
    if type(value) is tuple:
        return [b.width for b in value if isinstance(b, Band) and isinstance(b.width, Price)]
    return [value] if isinstance(value, Price) else []
