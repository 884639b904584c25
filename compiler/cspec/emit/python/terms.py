"""Members for figures, centres, orders, price limits and settlement."""

from datetime import date
from fractions import Fraction

from cspec.emit.python import literals
from cspec.emit.python.literals import bracketed, decimal, string, strings
from cspec.emit.python.members import Members
from cspec.emit.rendering import packaged_text
from cspec.model.clauses import Clause
from cspec.model.figures import Price, Quantity
from cspec.model.phrases import per_text
from cspec.model.values import Band
from cspec.model.version import PremiumTable
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.schedule import Applies
from cspec.vocabulary.names import WEEKDAYS
from cspec.vocabulary.table import rows_in

_ROUNDINGS = {
    "inward": ("round_up", "round_down"),
    "outward": ("round_down", "round_up"),
    "nearest": ("round_half_up", "round_half_up"),
}


def _applies(rule: Applies) -> str:
    arguments = strings([rule.first_month] if rule.last_month == LAST_MONTH else rule[:2])
    arguments += [f"start={literals.day(rule.start)}"] if rule.start > date.min else []
    arguments += [f"until={literals.day(rule.until)}"] if rule.until < date.max else []
    return f"Applies({', '.join(arguments)})"


def add_scope(members: Members) -> None:
    version = members.version
    rules = [_applies(rule) for rule in version.applies]
    members.several("_APPLIES", "Applies", rules, members.clauses["applies"])
    if version.cycle:
        source = filter(None, [members.clauses.get("months")])
        members.several("_CYCLE", "int", [str(number) for number in version.cycle], *source)


def _is_declared(key: str) -> bool:
    """Whether the base classes have a member for the clause. Importing them would be slower."""
    sources = (packaged_text("cspec.runtime", name) for name in ("contract_base.py", "options.py"))
    return any(f"unspecified({string(key)})" in source for source in sources)


def add_figures(members: Members) -> None:
    """Each plain clause that the vocabulary gives an attribute."""
    version = members.version
    members.start_group()
    for row in rows_in(version.kind).values():
        clause = members.clauses.get(row.key)
        if row.attribute and clause is not None:
            is_figure = isinstance(clause.value, Quantity | Price | Fraction)
            code = decimal(version.amount(clause.value)) if is_figure else None
            members.constant(row.attribute, code or literals.long_string(clause.value, 70), clause)
        elif row.attribute and not _is_declared(row.key):
            members.constant(row.attribute, f"unspecified({string(row.key)})")

    members.start_group()
    unit, quotation = version.unit, version.quotation
    if unit is not None:
        members.constant("quantity_unit", string(unit.symbol))
    if quotation is not None:
        members.constant("currency", string(quotation.currency))
        members.constant("price_unit", string(f"{quotation.currency}/{per_text(quotation)}"))
    if unit is not None and quotation is not None:
        quotes = 1 / quotation.per.in_units_of(unit)
        members.constant("_QUOTES_PER_UNIT", f"({quotes.numerator}, {quotes.denominator})")


def _premiums(members: Members, table: PremiumTable) -> str:
    figures = [
        f"{string(clause.name)}: {decimal(members.version.amount(clause.value))}"
        for clause in table.clauses.values()
    ]
    months = [bracketed("(", strings(pair), ")") for pair in table.months]
    arguments = [
        f"clause={string(premiums_key(table))}",
        bracketed("months=[", months, "]", depth=3),
        bracketed("by_centre={", figures, "}", depth=99),
    ]
    return bracketed("Premiums(", arguments, ")", depth=2)


def premiums_key(table: PremiumTable) -> str:
    return f"location_premiums {table.months[0][0]}"


def add_centres(members: Members) -> None:
    version = members.version
    members.start_group()
    if version.centres:
        members.constant("basis_centre", string(version.centres[0].name), version.centres[0])
        names = strings(centre.name for centre in version.centres)
        members.several("centres", "str", names, *version.centres[1:])
    if varieties := members.clauses.of_row("varieties.<name>"):
        accepted = [
            bracketed("at=[", strings(version.centres_accepting(v)), "]", 3) for v in varieties
        ]
        items = [
            bracketed("Variety(", [string(variety.name), centres], ")", depth=2)
            for variety, centres in zip(varieties, accepted, strict=True)
        ]
        members.several("_VARIETIES", "Variety", items, members.clauses["varieties"], *varieties)
    if tables := version.premiums_in_force:
        items = [_premiums(members, table) for table in tables]
        members.several("_PREMIUMS", "Premiums", items, *(table.heading for table in tables))


def _time(minutes: int) -> str:
    return "None" if minutes == 24 * 60 else f"time({minutes // 60}, {minutes % 60})"


def _band(band: Band) -> str:
    seconds = band.wait_seconds
    wait = f"seconds={seconds}" if seconds % 60 else f"minutes={seconds // 60}"
    return f"Band({decimal(band.percent)}{f', wait=timedelta({wait})' if seconds else ''})"


def add_orders(members: Members) -> None:
    clauses = members.clauses
    members.start_group()
    if hours := clauses.get("hours"):
        days_by_times: dict[str, list[str]] = {}
        for weekday, opens, closes in hours.value:
            times = f"{_time(opens)}, {_time(closes)}"
            days_by_times.setdefault(times, []).append(WEEKDAYS[weekday].upper())
        sessions = [
            bracketed("Session(", [bracketed("(", days, ")"), times], ")", depth=2)
            for times, days in days_by_times.items()
        ]
        members.several("_SESSIONS", "Session", sessions, hours)
    for key, name in ("bands", "_BANDS"), ("after_limit_close", "_BANDS_AFTER_LIMIT_CLOSE"):
        if bands := clauses.get(f"price_limit.{key}"):
            members.several(name, "Band", [_band(band) for band in bands.value], bands)
    if wait := clauses.get("price_limit.during_wait"):
        members.constant("_HALTS_DURING_WAIT", str(wait.value == "trading halts"), wait)
    if rounding := clauses.get("price_limit.round"):
        lower, upper = _ROUNDINGS[rounding.value]
        source = members.cite(rounding, depth=2)
        members.method("_round_limits", "round_limits", source=source, lower=lower, upper=upper)
    if stated := [key for key in ("tick", "trading_unit", "max_order") if key in clauses]:
        members.method("_check_size", "check_size", stated=stated)


def add_settlement(members: Members) -> None:
    average = members.clauses.get("final_settlement.price")
    if average is None:
        return
    inside: list[Clause] = [c for c in members.clauses.values() if c.is_inside("final_settlement")]
    days, first_available = average.value
    step = members.clauses.value("final_settlement.round")
    required = members.clauses.value("final_settlement.requires") or ()
    members.method(
        "final_settlement_price",
        "final_settlement_price",
        source=members.cite(*inside, depth=2),
        days=days,
        first_available=first_available or len(days),
        required=required if first_available else days,
        nearest=decimal(members.version.amount(step)) if step else "None",
    )
