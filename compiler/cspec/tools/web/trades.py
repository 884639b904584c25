"""Turns the JSON object of `POST /v1/trade` into a call of the package's `check_trade`."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from http import HTTPStatus
from typing import Any

from cspec.diagnostics.finding import suggest
from cspec.runtime.declaration import Input, ValueKind
from cspec.runtime.errors import InvalidInput, NoSuchContract, NotInForce, SpecError
from cspec.runtime.questions import book, trade
from cspec.tools.desk.columns import LEFT_OUT
from cspec.tools.desk.readers.table import JsonCell
from cspec.tools.evaluation.rules import LoadedRules
from cspec.tools.web.bodies import check_length
from cspec.tools.web.refusals import Refusal, bad_field

TICKER = Input("ticker", ValueKind.NAME, "The ticker, or `EXCHANGE:TICKER`.", is_needed=True)
MONTH = Input("month", ValueKind.TEXT, "The contract month, such as `2027-02`.", is_needed=True)
INPUTS = (TICKER, MONTH, *trade.QUESTION.inputs)
OPTIONS_SUFFIX = " options"
"""JSON has no pairs as keys, so `"GOLD options"` stands for `("GOLD", "options")`."""
_DEEPEST = 3
_UNREADABLE = HTTPStatus.UNPROCESSABLE_ENTITY


def _plain(value: object, field: str, depth: int = 0) -> Any:
    """Return a JSON value with its numbers as Decimals, and without the keys that are null."""
    if depth > _DEEPEST:
        raise bad_field(field, "it is nested too deep")
    if isinstance(value, list):
        check_length(value)
        return [_plain(each, field, depth + 1) for each in value]
    if isinstance(value, dict):
        return {k: _plain(each, field, depth + 1) for k, each in value.items() if each is not None}
    try:
        return Decimal(value) if isinstance(value, JsonCell) else value
    except InvalidOperation:
        raise bad_field(field, "a number in it is too large or too small") from None


def _market_key(key: str) -> str | tuple[str, str]:
    return (key.removesuffix(OPTIONS_SUFFIX), "options") if key.endswith(OPTIONS_SUFFIX) else key


def _arguments(body: Mapping[str, object]) -> dict[str, Any]:
    names = [each.name for each in INPUTS]
    for name in (name for name in body if name not in names):
        raise bad_field(name, f"a trade has no such field; {suggest(name, names, 'leave it out')}")
    given = {name: _plain(value, name) for name, value in body.items() if value is not None}
    for each in (each for each in INPUTS if each.is_needed and each.name not in given):
        raise bad_field(each.name, LEFT_OUT)
    for name in (each.name for each in book.MARKET_FIGURES):
        if isinstance(given.get(name), dict):
            given[name] = {_market_key(key): figure for key, figure in given[name].items()}
    holdings = given.get(trade.HOLDINGS.name)
    for holding in holdings if isinstance(holdings, list) else ():
        if isinstance(holding, dict) and isinstance(holding.get("account"), Decimal):
            holding["account"] = str(holding["account"])
    return given


def judge_trade(rules: LoadedRules, body: object) -> dict[str, Any]:
    """Return the verdict on a trade as plain JSON values, or raise `Refusal`."""
    if not isinstance(body, dict):
        raise Refusal(_UNREADABLE, "the body must be one JSON object")
    given = _arguments(body)
    if not isinstance(ticker := given.pop(TICKER.name), str):
        raise bad_field(TICKER.name, "it must be text")
    try:
        product, *_ = rules.catalogue.named(ticker)
    except NoSuchContract as error:
        raise bad_field(TICKER.name, error) from None
    try:
        verdict = rules.package(product.exchange).check_trade(product.ticker, **given)
        return dict(verdict.as_dict())
    except SpecError as error:
        field = _field_at_fault(error)
        raise (bad_field(field, error) if field else Refusal(_UNREADABLE, str(error))) from None


def _field_at_fault(error: SpecError) -> str | None:
    if isinstance(error, InvalidInput):
        return error.argument
    if isinstance(error, NoSuchContract | NotInForce) and not error._cause_argument:
        return MONTH.name if isinstance(error, NoSuchContract) else trade.AT.name
    return error._cause_argument
