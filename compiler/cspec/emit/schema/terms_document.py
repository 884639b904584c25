"""A version's resolved terms as a JSON document. Figures are strings, so that none is rounded."""

from collections.abc import Callable, Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from cspec.diagnostics.source import SourceFile
from cspec.emit.rendering import MARK
from cspec.emit.schema.json_text import Json
from cspec.model import phrases
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression, Literal, Name
from cspec.model.figures import Price, Quantity, Quotation, decimal_text
from cspec.model.product import Product
from cspec.model.values import Limit, Parameter, Reference, Share
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.vocabulary.names import WEEKDAYS
from cspec.vocabulary.rows import ValueType

CONTRACT_DATES = ("opening", "near_month_start", "tender_start", "expiry")


def _text(value: Fraction | None) -> str | None:
    return None if value is None else decimal_text(value)


def _day(day: date | None) -> str | None:
    return None if day in (None, date.min, date.max) else str(day)


def _months(first: str, last: str) -> Json:
    return {"first_month": first, "last_month": None if last == LAST_MONTH else last}


def _quotation(quotation: Quotation) -> Json:
    per = quotation.per
    return {"currency": quotation.currency, "per": _text(per.amount), "unit": per.unit.symbol}


def _date_rule(rule: Expression) -> Json:
    if isinstance(rule, Literal):
        return {"date": str(rule.value)}
    if isinstance(rule, Name):
        return {"name": rule.name}
    return {
        "operation": rule.operation,
        "operand": _date_rule(rule.operand),
        "number": rule.number,
        "unit": rule.unit,
    }


def _parameter(parameter: Parameter) -> Json:
    def plain(record: Any) -> Json:
        return {k: _text(v) if isinstance(v, Fraction) else v for k, v in record._asdict().items()}

    return plain(parameter) | {
        "unit": parameter.unit.symbol,
        "adjustments": [plain(adjustment) for adjustment in parameter.adjustments],
        "slabs": [plain(slab) for slab in parameter.slabs],
    }


def _note_part(part: str | Reference) -> Json:
    if isinstance(part, str):
        return {"text": part}
    return {"document": part.document, "dated": _day(part.dated)}


class TermsDocument:
    def __init__(self, version: Version, file_names: Mapping[SourceFile, str]) -> None:
        self._version = version
        self._file_names = file_names
        self._wording = Wording(version)
        self._by_type: dict[ValueType, Callable[[Any], object]] = {
            ValueType.NUMBER: _text,
            ValueType.QUANTITY: self._goods,
            ValueType.QUOTATION: _quotation,
            ValueType.DATE: _day,
            ValueType.HOURS: lambda sessions: [
                {
                    "weekday": WEEKDAYS[weekday],
                    "opens": phrases.clock_text(opens),
                    "closes": phrases.clock_text(closes),
                }
                for weekday, opens, closes in sessions
            ],
            ValueType.DATE_RULE: _date_rule,
            ValueType.PARAMETER: _parameter,
            ValueType.CENTRE: lambda c: {"is_basis": c.is_basis, "radius": self._plain(c.radius)},
            ValueType.BANDS: lambda bands: [
                {"percent": _text(percent), "wait_seconds": wait} for percent, wait in bands
            ],
            ValueType.LIMIT: self._limit,
            ValueType.AVERAGE: lambda average: average._asdict(),
            ValueType.NOTE: lambda parts: [_note_part(part) for part in parts],
        }

    def _plain(self, value: object) -> object:
        if isinstance(value, Quantity):
            return {"amount": _text(value.amount), "unit": value.unit.symbol}
        if isinstance(value, Price):
            quotation = self._version.quotation
            amount = {"amount": _text(self._version.amount(value))}
            return amount | (_quotation(quotation) if quotation else {})
        return value

    def _goods(self, quantity: Quantity) -> Json:
        return {"amount": _text(self._version.amount(quantity)), "unit": str(self._version.unit)}

    def _limit(self, limit: Limit) -> Json:
        terms = [
            {"fraction": str(t.fraction), "of": t.of} if isinstance(t, Share) else self._goods(t)
            for t in limit.terms
        ]
        return {"takes": "higher" if limit.takes_higher else "lower", "terms": terms}

    def _value(self, clause: Clause) -> object:
        if clause.is_block:
            return None
        if clause.row.type is ValueType.CENTRE_NAMES:
            return self._version.centres_accepting(clause)
        if clause.row.type is ValueType.APPLIES:
            rules = self._version.applies
            return [
                _months(*r[:2]) | {"from": _day(r.start), "until": _day(r.until)} for r in rules
            ]
        return self._by_type.get(clause.row.type, self._plain)(clause.value)

    def _clause(self, clause: Clause) -> Json:
        readings = {"assumptions": clause.assumptions, "misprints": clause.misprints}
        return {
            "name": clause.name,
            "heading": self._wording.heading(clause),
            "type": clause.row.type.value,
            "value": self._value(clause),
            "text": self._wording.text(clause),
            "source": {
                "circular": clause.origin.circular,
                "annexure": clause.origin.annexure,
                "file": self._file_names[clause.span.file],
                "line": clause.span.line,
            },
            **{name: texts for name, texts in readings.items() if texts},
        }

    def _contracts(self, product: Product) -> list[Json]:
        contracts = []
        for month, period in product.periods_under(self._version):
            contract: Json = {
                "month": month,
                "from": _day(period.start),
                "until": _day(period.until),
            }
            for name in CONTRACT_DATES:
                try:
                    contract[name] = _day(product.date_under(month, period, name))
                except (CalendarNotCovered, NotSpecified):
                    contract[name] = None
            contracts.append(contract)
        return contracts

    def document(self, product: Product) -> Json:
        version = self._version

        def name_of(other: Version | None) -> Json | None:
            return (
                {"circular": other.origin.circular, "annexure": other.origin.annexure}
                if other
                else None
            )

        return {
            "$schema": "../../terms.schema.json",
            "$comment": MARK,
            "exchange": version.exchange.code,
            "ticker": version.ticker,
            "kind": version.kind,
            "circular": version.origin.circular,
            "annexure": version.origin.annexure,
            "dated": _day(version.origin.dated),
            "amends": name_of(version.parent),
            "futures": name_of(version.futures),
            "clauses": {key: self._clause(clause) for key, clause in version.clauses.items()},
            "location_premiums": [
                {
                    "months": [_months(*pair) for pair in table.months],
                    "assumptions": table.heading.assumptions,
                    "centres": {c.name: self._clause(c) for c in table.clauses.values()},
                }
                for table in version.premiums_in_force
            ],
            "contracts": self._contracts(product),
        }
