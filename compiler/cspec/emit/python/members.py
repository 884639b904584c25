"""The members of one version's class: its data as the runtime's own records, and its rules."""

from collections.abc import Callable, Iterable, Iterator
from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from cspec.emit.python.layout import Code, Imported, call, row
from cspec.emit.python.literals import class_of, from_runtime, keywords, literal, weekday
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import Multiplier, Price, Quantity, decimal_text
from cspec.model.overlays import PremiumTable
from cspec.model.phrases import price_unit
from cspec.model.sharing import shared
from cspec.model.values import Band
from cspec.model.values import Session as StatedSession
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules import formulas
from cspec.rules.conditions import condition_rules
from cspec.rules.form import NamedFigure, Port, Rule
from cspec.rules.lowering import FAMILIES, judges_lots_as_futures
from cspec.rules.margins import margin_entries
from cspec.rules.money import delivery_formula
from cspec.rules.positions import limits_with_a_floor
from cspec.rules.quality import priced_keys
from cspec.runtime import bands, citations
from cspec.runtime.assays import AssayKeys
from cspec.runtime.contract import Contract, Futures
from cspec.runtime.formulas import Formula
from cspec.runtime.goods import Premiums, Variety
from cspec.runtime.margins import MarginEntry
from cspec.runtime.options import Options
from cspec.runtime.schedule import Applies
from cspec.runtime.sessions import DAY, Session
from cspec.runtime.settlement import SpotDays
from cspec.runtime.units import QuantityUnit
from cspec.vocabulary.rows import PREMIUM_BLOCKS
from cspec.vocabulary.table import rows_in
from cspec.vocabulary.units import PERCENT

BASES: dict[str, type[Contract]] = {"futures": Futures, "options": Options}
_BEFORE_THE_RULES = ("scope", "figures", "units", "options", "centres")


class Datum(NamedTuple):
    """A member of a generated class that is a value, with the comment above it."""

    name: str
    value: object
    notes: tuple[str, ...] = ()
    item_type: type | None = None
    """A tuple is annotated, so that an amendment can change its length."""

    def assignment(self) -> Code:
        kind = self.item_type
        item = kind and (kind.__name__ if kind.__module__ == "builtins" else class_of(kind))
        target = row(f"{self.name}: tuple[", item, ", ...]") if item else self.name
        return row(target, " = ", literal(self.value))


Member = Datum | Rule


def premiums_key(table: PremiumTable) -> str:
    return f"{table.block} {table.months[0][0]}"


def _read_only(mapping: object) -> Code:
    return call(Imported("types", "MappingProxyType"), literal(mapping))


def _decimal(figure: Fraction) -> Decimal:
    return Decimal(decimal_text(figure))


def _time(minutes: int) -> time:
    return time(*divmod(minutes, 60))


def _session(times: StatedSession, weekdays: list[Code]) -> Code:
    flags = keywords(opens_the_day_before=True) if times.opens < 0 else []
    if times.follows_trading_day:
        flags = keywords(opens_the_trading_day_before=True)
    closes = None if times.closes == DAY else _time(times.closes % DAY)
    opens = _time(times.opens % DAY)
    return call(
        class_of(Session), literal(tuple(weekdays)), literal(opens), literal(closes), *flags
    )


def member_groups(version: Version) -> list[list[Member]]:
    """Return a class's members in groups, in the order in which they are printed."""
    groups = {name: shared(_group, version, name) for name in (*_BEFORE_THE_RULES, *FAMILIES)}
    if holding := [when for when in version.whens if when in version.overlays]:
        rules = shared(condition_rules, version)
        names = tuple(rules[when].name for when in holding)
        groups["conditions"] = [Datum("_HOLDING", names, item_type=str), *groups["conditions"]]
    return list(groups.values())


def _group(version: Version, name: str) -> list[Member]:
    rules = list(FAMILIES[name](version)) if name in FAMILIES else []
    own = (Datum(r.name, r.value, r.notes) if isinstance(r, NamedFigure) else r for r in rules)
    return [*_Data(version, rules).of_group(name), *own]


class _Data:
    """Makes the values of each group of members, from a version's clauses."""

    def __init__(self, version: Version, rules: list[NamedFigure | Rule]) -> None:
        self._version = version
        self._clauses = version.clauses
        self._wording = Wording(version)
        self._rules = rules

    def of_group(self, name: str) -> Iterable[Datum]:
        groups: dict[str, Callable[[], Iterable[Datum]]] = {
            "scope": self._scope,
            "figures": self._figures,
            "units": self._units,
            "options": self._options,
            "centres": self._centres,
            "conditions": self._conditions,
            "orders": self._orders,
            "positions": self._counting,
            "margins": self._margins,
            "quality": self._assay,
            "delivery": self._delivery,
            "settlement": self._spot_days,
            "formulas": self._formulas,
        }
        return groups.get(name, tuple)()

    def _datum(
        self, name: str, value: object, *clauses: Clause | None, of: type | None = None
    ) -> Datum:
        return Datum(name, value, self._wording.notes(*filter(None, clauses)), of)

    def _scope(self) -> Iterator[Datum]:
        version = self._version
        yield Datum("ticker", version.ticker)
        yield Datum("version", citations.Version(version.origin.circular, version.origin.annexure))
        yield self._datum("_APPLIES", version.applies, self._clauses["applies"], of=Applies)
        if version.cycle:
            yield self._datum("_CYCLE", tuple(version.cycle), self._clauses.get("months"), of=int)
        if (announced := version.announced_months) is not None:
            yield Datum("_ANNOUNCED_MONTHS", tuple(announced), item_type=str)
        if underlying := self._clauses.get(keys.UNDERLYING):
            yield self._datum("_MONTHS_TO_FUTURES", version.months_to_futures, underlying)

    def _conditions(self) -> Iterator[Datum]:
        version = self._version
        pairs = zip(version.whens, self._rules, strict=True)
        names = {when: rule.name for when, rule in pairs}
        for constant, whens in (
            ("_CONDITIONS_ON_MONTH", [when for when in names if when.is_by_month]),
            ("_CONDITIONS_ON_DATE", [when for when in names if not when.is_by_month]),
        ):
            if whens:
                yield Datum(constant, tuple(names[when] for when in whens), item_type=str)

    def _figures(self) -> Iterator[Datum]:
        """Yield each plain clause to which the vocabulary gives an attribute."""
        version = self._version
        for each in (each for each in rows_in(version.kind).values() if each.attribute):
            if clause := self._clauses.get(each.key):
                value = clause.value
                if isinstance(value, Quantity | Price | Multiplier | Fraction):
                    value = version.amount(value)
                yield self._datum(each.attribute, value, clause)
            elif not hasattr(BASES[version.kind], each.attribute):
                unspecified = from_runtime("contract_base", "unspecified")
                yield Datum(each.attribute, call(unspecified, literal(each.key)))

    def _units(self) -> Iterator[Datum]:
        if unit := self._version.unit:
            yield Datum("quantity_unit", unit.symbol)
            yield Datum(
                "_UNIT", QuantityUnit(unit.symbol, unit.dimension, *unit.size.as_integer_ratio())
            )
        if quotation := self._version.quotation:
            if currency := self._version.currency:
                yield Datum("currency", currency)
            yield Datum("price_unit", price_unit(quotation))

    def _options(self) -> Iterator[Datum]:
        if symbol := self._clauses.get(keys.SYMBOL):
            yield self._datum("_SYMBOL_ENDING", symbol.value[-1], symbol)
        for key, name in {
            "strikes": "_STRIKES_BELOW_AND_ABOVE",
            "exercise.close_to_money": "_CLOSE_STRIKES_EACH_SIDE",
            **{f"exercise.{key}": f"_{key.upper()}_EXERCISED" for key in ("itm", "ctm", "otm")},
        }.items():
            if clause := self._clauses.get(key):
                yield self._datum(name, clause.value, clause)

    def _centres(self) -> Iterator[Datum]:
        version = self._version
        if centres := version.centres:
            yield self._datum("basis_centre", centres[0].name, centres[0])
            yield self._datum("centres", tuple(c.name for c in centres), *centres[1:], of=str)
        if varieties := self._clauses.of_row(keys.VARIETY):
            accepted = tuple(Variety(v.name, version.centres_accepting(v)) for v in varieties)
            heading = self._clauses["varieties"]
            yield self._datum("_VARIETIES", accepted, heading, *varieties, of=Variety)
        for block in (block for block in PREMIUM_BLOCKS if version.tables_of(block)):
            tables = version.premiums_in_force(block)
            premiums, headings = tuple(map(self._premiums, tables)), (t.heading for t in tables)
            if tables:
                yield self._datum(f"_{block.upper()}", premiums, *headings, of=Premiums)
            if block == "variety_premiums":
                yield Datum("_VARIETIES_ARE_AT_PAR", False)

    def _premiums(self, table: PremiumTable) -> Premiums:
        stated = (clause.holding(Price) for clause in table.clauses.values())
        figures = {clause.name: _decimal(self._version.amount(clause.value)) for clause in stated}
        return Premiums(premiums_key(table), list(table.months), figures)

    def _orders(self) -> Iterator[Datum]:
        if hours := self._clauses.get(keys.HOURS):
            days_by_times: dict[StatedSession, list[Code]] = {}
            for each in hours.value:
                days_by_times.setdefault(each._replace(weekday=0), []).append(weekday(each.weekday))
            sessions = tuple(_session(times, days) for times, days in days_by_times.items())
            yield self._datum("_SESSIONS", sessions, hours, of=Session)
        if special_days := self._version.special_days:
            read_only = _read_only(special_days)
            yield self._datum("_SPECIAL_DAYS", read_only, self._clauses["special_days"])
        for key in keys.BANDS, keys.BANDS_AFTER_LIMIT_CLOSE:
            if stated := self._clauses.get(key):
                name = "_BANDS" if key is keys.BANDS else "_BANDS_AFTER_LIMIT_CLOSE"
                yield self._datum(name, tuple(map(self._band, stated.value)), stated, of=bands.Band)
        if negative := self._clauses.get(keys.NEGATIVE_PRICES):
            yield self._datum("_ALLOWS_NEGATIVE_PRICES", negative.value == "allowed", negative)
        if wait := self._clauses.get(keys.DURING_WAIT):
            yield self._datum("_HALTS_DURING_WAIT", wait.value == "trading halts", wait)

    def _band(self, band: Band) -> bands.Band:
        width, wait = (
            _decimal(self._version.amount(band.width)),
            timedelta(seconds=band.wait_seconds),
        )
        return bands.Band(width, wait, is_price=isinstance(band.width, Price))

    def _counting(self) -> Iterator[Datum]:
        if counts := self._clauses.get(keys.COUNTS):
            yield self._datum("_COUNTS", counts.value, counts, of=str)
        if netting := self._clauses.get(keys.NETTING):
            yield self._datum("_NETS_ACROSS_MONTHS", netting.value == "across months", netting)
        if floors := limits_with_a_floor(self._version):
            yield Datum("_LIMITS_WITH_A_FLOOR", floors, item_type=str)

    def _margins(self) -> Iterator[Datum]:
        if entries := margin_entries(self._version):
            yield Datum("_MARGINS", entries, item_type=MarginEntry)

    def _assay(self) -> Iterator[Datum]:
        version = self._version
        if quality := self._clauses.get("quality"):
            assay = AssayKeys(
                measured=tuple(clause.name for clause in version.measured),
                free_from=version.free_from,
                not_in_percent=tuple(
                    c.name for c in version.measured if c.value.unit is not PERCENT
                ),
                priced=priced_keys(version, "adjustment"),
                weighed=priced_keys(version, "deduction"),
                priced_in_money=priced_keys(version, "differential"),
            )
            yield self._datum("_ASSAY", assay, quality, self._clauses.get(keys.FREE_FROM))
        if judges_lots_as_futures(version) and (block := self._clauses.get("outbound_tolerance")):
            yield self._datum("_OUTBOUND_AS_FUTURES", True, block)

    def _delivery(self) -> Iterator[Datum]:
        if self._rules:
            yield Datum("_DELIVERY_FORMULA", delivery_formula(self._version))

    def _spot_days(self) -> Iterator[Datum]:
        if average := self._clauses.value(keys.SETTLEMENT_PRICE):
            required = self._clauses.get(keys.SETTLEMENT_REQUIRES)
            stated = required.value if required else ()
            days = SpotDays(average.days, stated if average.first_available else average.days)
            yield self._datum("_SPOT_DAYS", days, self._clauses["final_settlement"], required)

    def _formulas(self) -> Iterator[Datum]:
        table, clauses = {}, self._clauses.of_row(keys.FORMULA)
        rules = [rule for rule in self._rules if isinstance(rule, Rule)]
        for clause, rule in zip(clauses, rules, strict=True):
            inputs = (port for port in rule.inputs if isinstance(port, Port))
            table[clause.name] = Formula(
                rule.name,
                given={port.name: port.type.choices or port.type.kind.value for port in inputs},
                steps=tuple(port.name for port in rule.outputs),
                assumptions=tuple(formulas.assumptions(self._version, clause)),
            )
        if table:
            yield Datum("_FORMULAS", _read_only(table))
