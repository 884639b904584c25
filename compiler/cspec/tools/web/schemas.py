"""Describes the API's requests and answers as JSON Schemas, from the questions' declarations."""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from cspec.runtime.declaration import Input, ValueKind
from cspec.runtime.holdings import KINDS
from cspec.runtime.questions import book, positions, trade
from cspec.tools.desk.fields import CellKind, Field
from cspec.tools.desk.jobs import Job
from cspec.tools.web import trades
from cspec.tools.web.bodies import MOST_ROWS

Schema: TypeAlias = dict[str, Any]


def reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def list_of(item: Schema, **limits: int) -> Schema:
    return {"type": "array", "items": item, **limits}


def _object(properties: Mapping[str, Schema], required: Collection[str] | None = None) -> Schema:
    """Describe an object. Without `required`, it always has all its properties."""
    needed = list(properties if required is None else required)
    return {"type": "object", "properties": dict(properties), "required": needed}


def _or_null(schema: Schema) -> Schema:
    return schema | {"type": [schema["type"], "null"]}


def _described(schema: Schema, description: str) -> Schema:
    return schema | {"description": description} if description else schema


TEXT: Schema = {"type": "string"}
DATE = TEXT | {"format": "date"}
KIND = TEXT | {"enum": list(KINDS)}
_FLAG: Schema = {"type": "boolean"}
_TEXTS = list_of(TEXT)
_DECIMAL = TEXT | {"format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?(E[-+][0-9]+)?$"}
_FIGURE = reference("Figure")
_MOMENT = TEXT | {"examples": ["2021-03-15", "2021-03-15T10:30:00+05:30"]}
_VERDICT = {
    "ok": _described(_FLAG, "Whether it could be judged, and breaks no rule."),
    "violations": list_of(reference("Violation")),
    "unchecked": _described(_TEXTS, "The rules that could not be checked with what was given."),
}
_OF_CELLS = {
    CellKind.TEXT: TEXT,
    CellKind.MOMENT: _MOMENT,
    CellKind.MOMENTS: TEXT | {"examples": ["11:00 11:40"]},
    CellKind.FLAG: _FLAG,
    CellKind.FINDING: {"type": ["boolean", "number", "string"]},
}
_OF_OUTPUTS = {ValueKind.FLAG: _FLAG, ValueKind.DATE: DATE, ValueKind.DATES: list_of(DATE)}
_HELP = {
    "ticker": trades.TICKER.help,
    "month": trades.MONTH.help,
    "kind": "`futures` or `options`.",
    "trading_symbol": "The exchange's symbol of the contract, in place of `ticker` and `month`.",
    "right": "`CE` for a call, or `PE` for a put.",
    "strike": trade.STRIKE.help,
    "exchange": "The exchange, where two have the ticker.",
    "on": "The day whose terms apply.",
    "unit": "The unit of the quantities, if it is not the contract's.",
    "price_unit": "The unit of the prices, if it is not the contract's.",
    "time": "The time of day, if `at` is a date alone.",
}


def _of_field(field: Field) -> Schema:
    if field.choices:
        return TEXT | {"enum": list(field.choices)}
    return _OF_CELLS.get(field.kind, _FIGURE)


def _own_fields(job: Job) -> dict[str, Schema]:
    """Describe the assay keys or the formula's inputs, of all the contracts together."""
    taken = {field.name for field in job.common}
    forms: dict[str, list[Schema]] = {}
    for field in (field for fields in job.own.values() for field in fields):
        is_clear = field.name not in taken and len(job.assays) < 2
        found = forms.setdefault(field.name if is_clear else field.marked, [])
        if _of_field(field) not in found:
            found.append(_of_field(field))
    note = "Only for the contracts whose terms name it."
    return {
        name: _described({"anyOf": found} if found[1:] else found[0], note)
        for name, found in forms.items()
    }


def row_schema(job: Job) -> Schema:
    """Describe one row of a request to a job."""
    helps = _HELP | {each.name: each.help for each in job.question.inputs}
    common = {f.name: _described(_of_field(f), helps.get(f.name, "")) for f in job.common}
    needed = [f.name for f in job.arguments if f.is_required and not f.may_be_empty]
    row = _object(common | _own_fields(job), needed) | {"additionalProperties": True}
    return _described(row, "A row names its contract. Keys that are no field pass through.")


def answer_schema(job: Job) -> Schema:
    """Describe a job's answer for one row, or for one group of rows."""
    figures = {
        each.name: _described(
            _or_null(_DECIMAL if each.kind.is_figure else _OF_OUTPUTS.get(each.kind, TEXT)),
            each.help,
        )
        for each in job.question.outputs
    }
    for each in job.question.outputs if job.formula else ():
        # A step is declared as text also where its kind differs from contract to contract.
        if each.kind is ValueKind.TEXT:
            figures[each.name]["type"] = ["string", "boolean", "null"]
    own = {
        "version": _described(_or_null(TEXT), "The circular and the annexure of the terms."),
        "error": _described(_or_null(TEXT), "Why this row of a list could not be judged."),
    }
    answer = _object(_VERDICT | figures | own) | {"additionalProperties": True}
    return _described(answer, "An answer also repeats the keys of its row.")


def _of_argument(declared: Input) -> Schema:
    name = TEXT | {"enum": list(declared.choices)} if declared.choices else TEXT
    if declared in book.MARKET_FIGURES:
        keys = f"A key is a ticker, or `TICKER{trades.OPTIONS_SUFFIX}`."
        by_ticker = {"type": "object", "additionalProperties": _FIGURE}
        return _described(by_ticker, f"{declared.help} {keys}")
    by_kind = {
        ValueKind.FLAG: _FLAG,
        ValueKind.MOMENT: _MOMENT,
        ValueKind.MOMENTS: list_of(_MOMENT),
        ValueKind.NAMES: list_of(name),
        ValueKind.PRICE_RANGE: list_of(_FIGURE, minItems=2, maxItems=2),
        ValueKind.HOLDINGS: list_of(reference("Holding"), maxItems=MOST_ROWS),
    }
    schema = _FIGURE if declared.kind.is_figure else by_kind.get(declared.kind, name)
    return _described(schema, declared.help)


def _arguments(*inputs: Input) -> Schema:
    needed = [each.name for each in inputs if each.is_needed]
    properties = {each.name: _of_argument(each) for each in inputs}
    return _object(properties, needed) | {"additionalProperties": False}


_NAMED = {"exchange": TEXT, "ticker": TEXT, "month": TEXT, "kind": KIND}
_DATES = {
    "dates": {"type": "object", "additionalProperties": _or_null(DATE)},
    "provisional": _described(_TEXTS, "The dates that rest on a provisional holiday list."),
}
_ORIGIN = {"circular": TEXT, "annexure": TEXT}
_CITED = _ORIGIN | {"file": TEXT, "line": {"type": "integer"}}
_CITED |= {"assumptions": _TEXTS, "misprints": _TEXTS}

FIXED: Mapping[str, Schema] = {
    "Figure": {
        "type": ["number", "string"],
        "description": "A number or a decimal string, read exactly, in the contract's own unit.",
    },
    "Violation": _object({"code": TEXT, "message": TEXT, "source": TEXT}),
    "Fault": _object({"field": TEXT, "cause": TEXT}),
    "Refusal": _object({"error": TEXT, "fields": list_of(reference("Fault"))}),
    "Holding": _arguments(
        *(trades.TICKER._replace(help="The ticker."), trades.MONTH, positions.POSITION),
        *(trade.KIND, trade.RIGHT, trade.STRIKE, book.ACCOUNT._replace(is_needed=False)),
    ),
    "Trade": _arguments(*trades.INPUTS),
    "TradeVerdict": _object(
        _VERDICT
        | {
            "unstated": _described(_TEXTS, "The rules that the contract does not state."),
            "margin": _described(_or_null(_DECIMAL), "The margin of this order alone."),
            "ignored": _described(_TEXTS, "The tickers of holdings that the sources lack."),
        }
    ),
    "ListedContract": _object(_NAMED | {"commodity": _or_null(TEXT)} | _DATES),
    "Term": _object({"clause": TEXT, "heading": TEXT, "value": TEXT, "text": TEXT} | _CITED),
    "Condition": _object({"text": TEXT} | _CITED),
    "Directive": _object({"issuer": _or_null(TEXT), "dated": TEXT} | _CITED),
    "Contract": _object(
        _NAMED
        | _DATES
        | {
            "version": _object(_ORIGIN),
            "terms": list_of(reference("Term")),
            "conditions": list_of(reference("Condition")),
            "directives": list_of(reference("Directive")),
            "underlying": _described(_or_null(TEXT), "The month of an option's futures."),
            "like": TEXT,
            "second_hand": _TEXTS,
            "notices": _TEXTS,
        }
    ),
}
"""The schemas that are the same whatever the sources are."""
