"""Makes the one schema that every `terms.json` follows."""

from cspec.emit.rendering import MARK
from cspec.emit.schema.common import DIALECT
from cspec.emit.schema.json_text import Json
from cspec.emit.schema.terms_document import CONTRACT_DATES
from cspec.rules.types import Sort
from cspec.vocabulary.names import WEEKDAYS
from cspec.vocabulary.rows import CONTRACTS, PREMIUM_BLOCKS, ValueType
from cspec.vocabulary.table import ROWS

_TEXT = {"type": "string"}
_FLAG = {"type": "boolean"}
_WHOLE = {"type": "integer"}


def _ref(name: str) -> Json:
    return {"$ref": f"#/$defs/{name.replace(' ', '_')}"}


def _record(optional: Json | None = None, /, **required: Json) -> Json:
    """Describe an object that has the `required` keys, may have the `optional`, and no others."""
    properties = required | (optional or {})
    closed = {"required": list(required), "additionalProperties": False}
    return {"type": "object", "properties": properties, **closed}


def _list(item: Json) -> Json:
    return {"type": "array", "items": item}


def _any(*schemas: Json) -> Json:
    return {"anyOf": list(schemas)}


def _or_null(schema: Json) -> Json:
    return _any(schema, {"type": "null"})


def _expression() -> Json:
    """Describe what `expression_json` writes."""
    exact = {"type": "string", "pattern": r"^-?\d+([./]\d+)?$"}
    operations = [
        *("+", "-", "×", "divided by", "of", "negate", "higher", "lower", "average", "round"),
        *("<", "<=", "=", ">=", ">", "in", "in months", "not", "and", "or", "when", "count"),
    ]
    details = {
        "highest": _WHOLE,
        "lowest": _WHOLE,
        "mode": {"enum": ["nearest", "up", "down"]},
        "months": _list(_WHOLE),
        "unit": _TEXT,
    }
    return {
        "description": (
            "Operands are in the order written, but those of `when` are the condition, the value "
            "if it holds, and the value otherwise. A figure whose decimals would never end in the "
            "contract's units keeps its own."
        ),
        **_any(
            _record(name=_TEXT),
            _record(date=_ref("day")),
            _record(number=exact),
            _record({"currency": _TEXT, "per": _ref("decimal"), "unit": _TEXT}, amount=exact),
            _record(
                operation={"enum": ["nth", "add", "roll"]},
                operand=_ref("expression"),
                number=_WHOLE,
                unit=_TEXT,
            ),
            _record(details, operation={"enum": operations}, operands=_list(_ref("expression"))),
        ),
    }


def _value_schemas() -> dict[ValueType, Json]:
    """Describe the `value` of a clause, for each type of value."""
    decimal, day, month = _ref("decimal"), _ref("day"), _ref("month")
    quantity, maybe = _record(amount=decimal, unit=_TEXT), _or_null(decimal)
    money = {"currency": _TEXT, "per": decimal}  # An index has neither.
    price = _record(money, amount=decimal, unit=_TEXT)
    clock = {"type": "string", "pattern": r"^\d\d:\d\d$"}
    overnight = {"opens_the_day_before": _FLAG, "opens_the_trading_day_before": _FLAG}
    session = _record(overnight, weekday={"enum": WEEKDAYS}, opens=clock, closes=clock)
    stretch = _record({"from_the_day_before": _FLAG}, **{"from": _or_null(clock)}, until=clock)
    pricing = _record(kind={"enum": ["premium", "discount"]}, expression=_ref("expression"))
    spot_day = {"description": "Trading days before expiry, or a key of `dates`."}
    spot_days = _list(spot_day | _any(_WHOLE, _TEXT))
    adjustment = _record(
        kind={"enum": ["premium", "discount", "weight discount"]},
        side={"enum": ["above", "below"]},
        rate=decimal,
        step=maybe,
        rounds_up=_FLAG,
    )
    slab = _record(
        {"differential": price, "pricing": pricing},
        low=maybe,
        includes_low=_FLAG,
        high=maybe,
        includes_high=_FLAG,
        points=decimal,
    )
    readings = {"assumptions": _list(_TEXT), "misprints": _list(_TEXT)}
    line = {"name": _TEXT, "heading": _TEXT}
    types = {"enum": [sort.value for sort in Sort if sort is not Sort.MONTH]}
    dates = {"from": _or_null(day), "until": _or_null(day)}
    return {
        ValueType.BLOCK: {"type": "null"},
        ValueType.TEXT: _TEXT,
        ValueType.CHOICE: _TEXT,
        ValueType.NUMBER: decimal,
        ValueType.QUANTITY: quantity,
        ValueType.PERCENT: quantity,
        ValueType.VARIATION: quantity,
        ValueType.DAYS: quantity,
        ValueType.TOLERANCE: _or_null(quantity),
        ValueType.PRICE: price,
        ValueType.ROUNDING: price,
        ValueType.PREMIUM: _record(money | {"unit": _TEXT}, amount=decimal),
        ValueType.QUOTATION: _record(money, unit=_TEXT),
        ValueType.MULTIPLIER: price,
        ValueType.DATE: day,
        ValueType.HOURS: _list(session),
        ValueType.APPLIES: _list(_record(first_month=month, last_month=_or_null(month), **dates)),
        ValueType.MONTH_CYCLE: _list({"type": "integer", "minimum": 1, "maximum": 12}),
        ValueType.CONTRACT_MONTHS: _list(month),
        ValueType.DATE_RULE: _any(_ref("expression"), _record(announced={"const": True})),
        ValueType.MARGIN: _ref("expression"),
        ValueType.UNDERLYING: _record(first_futures_from=_ref("expression")),
        ValueType.SPECIAL_DAY: _record(open=_list(stretch), closed=_list(stretch)),
        ValueType.PARAMETER: _record(
            {"pricings": _list(pricing), "equals": _ref("expression")},
            unit=_TEXT,
            basis=maybe,
            minimum=maybe,
            maximum=maybe,
            part_of=_or_null(_TEXT),
            adjustments=_list(adjustment),
            slabs=_list(slab),
        ),
        ValueType.ASSAY_KEYS: _list(_TEXT),
        ValueType.CENTRE: _record(is_basis=_FLAG, radius=_or_null(quantity)),
        ValueType.CENTRE_NAMES: _list(_TEXT),
        ValueType.TICKERS: _list(_TEXT),
        ValueType.BANDS: _list(_record({"price": price}, percent=maybe, wait_seconds=_WHOLE)),
        ValueType.LIMIT: _any(
            _record(
                takes={"enum": ["higher", "lower"]},
                terms=_list(_any(quantity, _record(fraction=_TEXT, of=_TEXT))),
            ),
            _ref("expression"),
        ),
        ValueType.AVERAGE: _record(days=spot_days, first_available=_or_null(_WHOLE)),
        ValueType.SPOT_DAYS: spot_days,
        ValueType.NOTE: _list(
            _any(_record(text=_TEXT), _record(document=_TEXT, dated=_or_null(day)))
        ),
        ValueType.LADDER: _list(_WHOLE),
        ValueType.STRIKE_COUNT: _WHOLE,
        ValueType.FORMULA: _record(
            given=_list(_record(readings, **line, type=types, choices=_list(_TEXT))),
            steps=_list(_record(readings, **line, expression=_ref("expression"), text=_TEXT)),
        ),
    }


def _clause_of(value_type: ValueType) -> Json:
    """Describe a whole clause whose value has a given type."""
    value = _ref(f"{value_type} value")
    properties = {"type": {"const": value_type.value}, "value": value}
    return {**_ref("clause"), "type": "object", "properties": properties}


def terms_schema() -> Json:
    """Make the schema, with a property for each clause of the vocabulary."""
    fixed, chosen = {}, {}
    for row in (row for row in ROWS if set(row.scopes) <= set(CONTRACTS)):
        schema = {"description": row.help, **_ref(f"{row.type} clause")}
        if row.key_form is None:
            fixed[row.key] = {"title": row.heading, **schema}
        elif row.block not in PREMIUM_BLOCKS:
            siblings = "|".join(r.name for r in ROWS if r.block == row.block and r is not row)
            chosen[f"^{row.block}\\." + (f"(?!({siblings})$)" if siblings else "")] = schema
    values, day, month = _value_schemas(), _or_null(_ref("day")), _ref("month")
    version = _or_null(_record(circular=_TEXT, annexure=_TEXT))
    by_name = {"type": "object", "additionalProperties": _ref(f"{ValueType.PREMIUM} clause")}
    table = {
        "months": _list(_record(first_month=month, last_month=_or_null(month))),
        "assumptions": _list(_TEXT),
    }
    varieties = {"variety_premiums": _list(_record(**table, varieties=by_name))}
    dates = dict.fromkeys(("from", "until", *CONTRACT_DATES), day)
    of_contract = {
        "own_dates": {"type": "object", "additionalProperties": day},
        "tender_end": day,
        "futures_month": month,
        "provisional": _list(_TEXT),
    }
    provenance = {
        "like": _record(ticker=_TEXT, circular=_TEXT, annexure=_TEXT),
        "second_hand": _list(_TEXT),
        "provisional_years": _list(_record(calendar=_TEXT, year=_WHOLE, reason=_TEXT)),
    }
    overlays = {"conditions": _list(_TEXT), "directives": _list(_ref("directive"))}
    overlays |= {f"futures_{key}": schema for key, schema in overlays.items()}
    of_clause = {"condition": _TEXT, "directive": _ref("directive")}
    return {
        "$schema": DIALECT,
        "$comment": MARK,
        "title": "Resolved contract terms",
        "description": (
            "One version's terms with all that it inherits. Figures are decimal strings: "
            "quantities in the unit of trading_unit, prices in quoted_in. `contracts` has the "
            "months that it governs and their dates; null is unbounded, unstated or not covered."
        ),
        **_record(
            {"$schema": _TEXT, "$comment": _TEXT, **overlays, **varieties, **provenance},
            exchange=_TEXT,
            ticker=_TEXT,
            kind={"enum": CONTRACTS},
            circular=_TEXT,
            annexure=_TEXT,
            dated=day,
            amends=version,
            futures=version,
            clauses={
                "type": "object",
                "properties": fixed,
                "patternProperties": chosen,
                "required": ["applies", "dates.expiry"],
                "additionalProperties": False,
            },
            location_premiums=_list(_record(**table, centres=by_name)),
            contracts=_list(_record(of_contract, month=month, **dates)),
        ),
        "$defs": {
            "decimal": {"type": "string", "pattern": r"^-?\d+(\.\d+)?$"},
            "day": {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d$"},
            "month": {"type": "string", "pattern": r"^\d{4}-\d\d$"},
            "expression": _expression(),
            "directive": _record(
                circular=_TEXT,
                name=_TEXT,
                issuer=_or_null(_TEXT),
                dated=day,
                applies=values[ValueType.APPLIES],
            ),
            "clause": _record(
                {"assumptions": _list(_TEXT), "misprints": _list(_TEXT), **of_clause},
                name=_TEXT,
                heading=_TEXT,
                type=_TEXT,
                value={},
                text=_TEXT,
                source=_record(circular=_TEXT, annexure=_TEXT, file=_TEXT, line=_WHOLE),
            ),
            **{f"{kind}_clause".replace(" ", "_"): _clause_of(kind) for kind in values},
            **{f"{kind}_value".replace(" ", "_"): schema for kind, schema in values.items()},
        },
    }
