"""Writes a set of terms as `terms.json`. Figures are strings, so that none is rounded."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from fractions import Fraction

from cspec.diagnostics.source import SourceFile
from cspec.emit.rendering import MARK
from cspec.emit.schema.expressions import expression_json, formula_json, quotation_json
from cspec.emit.schema.json_text import Json, Written
from cspec.model import keys, phrases
from cspec.model.clauses import Clause
from cspec.model.exchange import provisional_years
from cspec.model.expressions import Expression
from cspec.model.figures import Multiplier, Price, Quantity, Quotation, decimal_text
from cspec.model.formulas import Formula
from cspec.model.limits import PlainLimit, plain_limit
from cspec.model.overlay_wording import condition_text, set_by
from cspec.model.overlays import Directive, WhenBlock
from cspec.model.product import Product
from cspec.model.sharing import shared
from cspec.model.values import Average, Band, Centre, Parameter, Pricing, Reference, Session
from cspec.model.version import AS_ANNOUNCED, Version
from cspec.model.wording import Wording
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.runtime.schedule import Applies, Period
from cspec.runtime.sessions import DAY, SpecialDay
from cspec.vocabulary.names import WEEKDAYS
from cspec.vocabulary.rows import PREMIUM_BLOCKS, ValueType

CONTRACT_DATES = ("opening", "near_month_start", "tender_start", "expiry")


def _text(value: Fraction | None) -> str | None:
    return None if value is None else decimal_text(value)


def _day(day: date | None) -> str | None:
    return None if day in (None, date.min, date.max) else str(day)


def _months(first: str, last: str) -> Json:
    return {"first_month": first, "last_month": None if last == LAST_MONTH else last}


def _stated(**items: object) -> Json:
    """Return the items that are not empty. The others are left out of a document."""
    return {key: item for key, item in items.items() if item}


def _parameter(parameter: Parameter, as_json: Callable[[object], object]) -> Json:
    return {
        "unit": parameter.unit.symbol,
        "basis": _text(parameter.basis),
        "minimum": _text(parameter.minimum),
        "maximum": _text(parameter.maximum),
        "part_of": parameter.part_of,
        "adjustments": [
            {
                "kind": adjustment.kind,
                "side": adjustment.side,
                "rate": _text(adjustment.rate),
                "step": _text(adjustment.step),
                "rounds_up": adjustment.rounds_up,
            }
            for adjustment in parameter.adjustments
        ],
        "slabs": [
            {
                "low": _text(slab.low),
                "includes_low": slab.includes_low,
                "high": _text(slab.high),
                "includes_high": slab.includes_high,
                "points": _text(slab.points),
                **_stated(differential=as_json(slab.differential), pricing=as_json(slab.pricing)),
            }
            for slab in parameter.slabs
        ],
        **_stated(pricings=as_json(parameter.pricings), equals=as_json(parameter.equals)),
    }


def _session(session: Session) -> Json:
    if session.follows_trading_day:
        return {
            "weekday": WEEKDAYS[session.weekday],
            "opens": phrases.clock_text(session.opens % DAY),
            "opens_the_trading_day_before": True,
            "closes": phrases.clock_text(session.closes % DAY or DAY),
        }
    return {
        "weekday": WEEKDAYS[session.weekday],
        "opens": phrases.clock_text(session.opens + DAY if session.opens < 0 else session.opens),
        **({"opens_the_day_before": True} if session.opens < 0 else {}),
        "closes": phrases.clock_text(session.closes),
    }


def _stretch(start: int, end: int) -> Json:
    return {
        "from": phrases.clock_text(start % DAY),
        **_stated(from_the_day_before=start < 0),
        "until": phrases.clock_text(end),
    }


def _special_day(day: SpecialDay) -> Json:
    """Write a special day. `closed until` has no start, since it shuts any night before too."""
    closed = [
        {"from": None, "until": phrases.clock_text(end)} if start == -DAY else _stretch(start, end)
        for start, end in day.closed
    ]
    return {"open": [_stretch(*hours) for hours in day.open], "closed": closed}


def _applies(rules: Sequence[Applies]) -> list[Json]:
    return [
        _months(rule.first_month, rule.last_month)
        | {"from": _day(rule.start), "until": _day(rule.until)}
        for rule in rules
    ]


def _directive(directive: Directive) -> Json:
    origin = directive.origin
    return {
        "circular": origin.circular,
        "name": origin.annexure,
        "issuer": origin.issuer or None,
        "dated": _day(origin.dated),
        "applies": _applies(directive.applies),
    }


def _overlays(terms: Version | None, prefix: str = "") -> Json:
    """Return the conditions and directives of some terms. A key with an empty list is left out."""
    if terms is None:
        return {}
    found = {
        "conditions": [
            condition_text(w, terms) for w in terms.overlays if isinstance(w, WhenBlock)
        ],
        "directives": [_directive(each) for each in terms.directives],
    }
    return {prefix + key: items for key, items in found.items() if items}


class TermsDocuments:
    """Writes the documents of many sets of terms, and shares their common blocks."""

    def __init__(self, file_names: Mapping[SourceFile, str]) -> None:
        self._file_names = file_names

    def _block(self, terms: Version, block: str) -> dict[str, Written]:
        document = _Document(terms, self._file_names)
        return {c.key: Written(document.clause(c), 2) for c in terms.clauses.of_block(block)}

    def _premiums(self, terms: Version) -> dict[str, Written]:
        document = _Document(terms, self._file_names)
        blocks = (b for b in PREMIUM_BLOCKS if b == "location_premiums" or terms.tables_of(b))
        return {block: Written(document.premiums(block), 1) for block in blocks}

    def of(self, terms: Version, product: Product) -> Json:
        """Return the document of one set of terms."""
        written: dict[str, Written] = {}
        for block in terms.clauses.blocks:
            written |= shared(self._block, terms, block)
        return {
            "$schema": "../../terms.schema.json",
            "$comment": MARK,
            "exchange": terms.exchange.code,
            "ticker": terms.ticker,
            "kind": terms.kind,
            "circular": terms.origin.circular,
            "annexure": terms.origin.annexure,
            "dated": _day(terms.origin.dated),
            "amends": _name_of(terms.parent),
            "futures": _name_of(terms.futures),
            **_stated(
                like=terms.like and {"ticker": terms.like.ticker, **(_name_of(terms.like) or {})},
                second_hand=terms.second_hand,
                provisional_years=_provisional_years(product),
            ),
            **_overlays(terms),
            **_overlays(terms.futures, "futures_"),
            "clauses": {key: written[key] for key, _ in terms.clauses.items()},
            **shared(self._premiums, terms),
            "contracts": _contracts(product, terms),
        }


def _name_of(other: Version | None) -> Json | None:
    return {"circular": other.origin.circular, "annexure": other.origin.annexure} if other else None


def _provisional_years(product: Product) -> list[Json]:
    """Return the holiday lists that are not final: the exchange's, then those of calendars."""
    exchange = product.exchange
    calendars = {exchange.code: exchange.as_calendar, **exchange.calendars}
    return [
        {"calendar": name, "year": year, "reason": calendar.holidays[year].provisional}
        for name, calendar in calendars.items()
        for year in sorted(provisional_years(calendar.holidays))
    ]


def _own_date_names(product: Product) -> list[str]:
    """Return the keys of `own_dates`.

    A labelled `tender_end` is among them, since stored documents have it there.
    """
    stated = (clause for terms in product.datings for clause in terms.clauses.of_block("dates"))
    own = (c for c in stated if c.row.key_form or (c.name == "tender_end" and c.label))
    return list(dict.fromkeys(clause.name for clause in own))


def _contracts(product: Product, terms: Version) -> list[Json]:
    """Return each contract that some terms govern."""
    has_tender_end = any("dates.tender_end" in each.clauses for each in product.datings)
    standard = [*CONTRACT_DATES, *(["tender_end"] if has_tender_end else [])]
    own = _own_date_names(product)
    final = product.without_provisional_years if _provisional_years(product) else None
    contracts = []
    for month, period in product.timeline.under(terms):
        # Its dates are the same on every day of a period, and are remembered by that.
        [whole] = (p for p in product.schedule.periods(month) if p.start <= period.until <= p.until)
        days = {name: _date(product, month, whole, name) for name in (*standard, *own)}
        provisional = [
            name
            for name, day in days.items()
            if day and final and not _date(final, month, whole, name)
        ]
        contracts.append(
            {"month": month, "from": _day(period.start), "until": _day(period.until)}
            | {name: days[name] for name in standard}
            | _stated(
                own_dates={name: days[name] for name in own},
                futures_month=keys.UNDERLYING in terms.clauses and whole.futures_month,
                provisional=provisional,
            )
        )
    return contracts


def _date(product: Product, month: str, period: Period, name: str) -> str | None:
    try:
        return _day(product.date_under(month, period, name))
    except (CalendarNotCovered, NotSpecified):
        return None


class _Document:
    """Writes the clauses of one set of terms as JSON."""

    def __init__(self, version: Version, file_names: Mapping[SourceFile, str]) -> None:
        self._version = version
        self._file_names = file_names
        self._wording = Wording(version)

    def _json(self, value: object) -> object:
        """Write a value by its class. Names are spelt out, so renaming a field changes none."""
        version = self._version
        match value:
            case Fraction():
                return _text(value)
            case date():
                return _day(value)
            case Quantity():
                return {"amount": _text(value.amount), "unit": value.unit.symbol}
            case Price():
                amount = {"amount": _text(version.amount(value))}
                return amount | (quotation_json(version.quotation) if version.quotation else {})
            case Quotation():
                return quotation_json(value)
            case Expression():
                limit = plain_limit(value)
                return self._limit(limit) if limit else expression_json(value, version)
            case Formula():
                return formula_json(value, version)
            case Parameter():
                return _parameter(value, self._json)
            case Pricing():
                kind = "discount" if value.is_discount else "premium"
                return {"kind": kind, "expression": self._json(value.expression)}
            case SpecialDay():
                return _special_day(value)
            case Session():
                return _session(value)
            case Centre():
                return {"is_basis": value.is_basis, "radius": self._json(value.radius)}
            case Band(Fraction() as percent, seconds):
                return {"percent": _text(percent), "wait_seconds": seconds}
            case Band(price, seconds):
                return {"percent": None, "wait_seconds": seconds, "price": self._json(price)}
            case Multiplier(money, per):
                return {"amount": _text(money.amount)} | quotation_json(
                    Quotation(money.currency, per)
                )
            case Average():
                return {"days": value.days, "first_available": value.first_available}
            case Reference():
                return {"document": value.document, "dated": _day(value.dated)}
            case tuple():
                return [self._json(item) for item in value]
        return value

    def _goods(self, quantity: Quantity) -> Json:
        return {"amount": _text(self._version.amount(quantity)), "unit": str(self._version.unit)}

    def _limit(self, limit: PlainLimit) -> Json:
        sides = [self._goods(limit.fixed)] if limit.fixed else []
        sides += [{"fraction": str(fraction), "of": whole} for fraction, whole in limit.shares]
        return {"takes": "higher" if limit.takes_higher else "lower", "terms": sides}

    def _value(self, clause: Clause) -> object:
        if clause.is_block:
            return None
        if clause.value is AS_ANNOUNCED:
            return {"announced": True}
        if clause.row.type is ValueType.UNDERLYING:
            return {"first_futures_from": self._json(clause.value)}
        if clause.row.type is ValueType.CENTRE_NAMES:
            return self._version.centres_accepting(
                self._version.clauses[keys.VARIETY.named(clause.name)]
            )
        if clause.row.type is ValueType.APPLIES:
            return _applies(self._version.applies)
        if clause.row.type is ValueType.QUANTITY:
            return self._goods(clause.holding(Quantity).value)
        if clause.row.type is ValueType.NOTE:
            parts = self._version.clauses[keys.NOTE.named(clause.name)].value
            return [{"text": p} if isinstance(p, str) else self._json(p) for p in parts]
        return self._json(clause.value)

    def clause(self, clause: Clause) -> Json:
        """Write one clause: its value, its words, and where it is stated."""
        readings = {"assumptions": clause.assumptions, "misprints": clause.misprints}
        return {
            "name": clause.name,
            "heading": self._wording.heading(clause),
            "type": clause.row.type.value,
            "value": self._value(clause),
            "text": self._wording.text(clause),
            "source": {
                "circular": clause.origin.circular,
                "annexure": clause.cited or clause.origin.annexure,
                "file": self._file_names[clause.span.file],
                "line": clause.span.line,
            },
            **{name: texts for name, texts in readings.items() if texts},
            **self._overlay(clause),
        }

    def _overlay(self, clause: Clause) -> Json:
        """Write the condition or directive that sets a clause, or nothing if the annexure does."""
        overlay = set_by(clause, self._version)
        if isinstance(overlay, WhenBlock):
            return {"condition": condition_text(overlay, self._version)}
        return {"directive": _directive(overlay)} if isinstance(overlay, Directive) else {}

    def premiums(self, block: str) -> list[Json]:
        """Write the premium tables of one block that are in force."""
        return [
            {
                "months": [_months(*pair) for pair in table.months],
                "assumptions": table.heading.assumptions,
                PREMIUM_BLOCKS[block]: {c.name: self.clause(c) for c in table.clauses.values()},
            }
            for table in self._version.premiums_in_force(block)
        ]
