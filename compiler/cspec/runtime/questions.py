"""What each job asks of a contract for one row, and the figures that it gives."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any, NamedTuple, TypeAlias

from .contract import Contract
from .days import add_days
from .errors import InvalidInput, NotSpecified
from .names import unused_name
from .verdicts import Verdict

Answer: TypeAlias = tuple[Verdict | None, tuple[object, ...]]
Given: TypeAlias = dict[str, Any]
_OWN_HEADINGS = ("ok", "violations", "version", "error", "messages", "unchecked")


class Question(NamedTuple):
    ask: Callable[[Contract, Given], Answer]
    figures: Mapping[str, str]
    """The kind of each."""
    needs: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()


def _assess(contract: Contract, given: Given) -> Answer:
    lot = contract.assess(**given)
    return lot, (lot.price_adjustment, lot.weight_deduction, lot.price_differential)


def _order(contract: Contract, given: Given) -> Answer:
    of_band = {n: given.pop(n) for n in ("base_price", "hits", "after_limit_close") if n in given}
    if "base_price" not in of_band or "price_limit.bands" not in contract._CLAUSES:
        if any(of_band.values()) and "base_price" not in of_band:
            raise InvalidInput("base_price is needed to judge the price band")
        return contract.check_order(**given), (None,) * 4
    at = given.get("at")
    hits = [_on_day(contract, hit, at) for hit in of_band.pop("hits", ())]
    band = contract.price_band(**of_band, at=at, hits=hits)
    return contract.check_order(**given, band=band), (
        band.lower,
        band.upper,
        band.percent,
        band.halted,
    )


def _on_day(contract: Contract, hit: date | time, at: date | None) -> date:
    if isinstance(hit, date):
        return hit
    if not isinstance(at, datetime):
        raise InvalidInput("at needs a date and a time where there are hits")
    # It is in exchange time, and in an overnight session may lie across midnight.
    today = contract._EXCHANGE.day(at, "at")
    times = [datetime.combine(add_days(today, n), hit) for n in (0, -1, 1)]
    day = contract.trade_date(at)
    return next((each for each in times if contract.trade_date(each) == day), times[0])


def _position(contract: Contract, given: Given) -> Answer:
    verdict = contract.check_position(**given)
    who, interest, near_month = given["participant"], given.get("open_interest"), None
    # Before the near month a row need not give what that limit depends on.
    with suppress(InvalidInput, NotSpecified):
        near_month = contract.near_month_limit(
            who,
            open_interest=interest,
            near_month_open_interest=given.get("near_month_open_interest"),
        )
    return verdict, (contract.position_limit(who, open_interest=interest), near_month)


def _delivery(contract: Contract, given: Given) -> Answer:
    delivery = contract.delivery_value(**given)
    return delivery, (delivery.net_weight, delivery.unit_price, delivery.amount)


def _outbound(contract: Contract, given: Given) -> Answer:
    return contract.check_outbound(**given), ()


def _decimals(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "decimal")


QUESTIONS = {
    "assess": Question(
        _assess,
        _decimals("price_adjustment", "weight_deduction", "price_differential"),
        takes=("centre", "variety"),
    ),
    "orders": Question(
        _order,
        _decimals("lower", "upper", "percent") | {"halted": "flag"},
        needs=("price", "quantity"),
        takes=("at", "base_price", "hits", "after_limit_close", "reduces"),
    ),
    "positions": Question(
        _position,
        _decimals("position_limit", "near_month_limit"),
        needs=("on", "participant", "position"),
        takes=("near_month_position", "open_interest", "near_month_open_interest", "hedge_limit"),
    ),
    "deliveries": Question(
        _delivery,
        _decimals("net_weight", "unit_price", "amount"),
        needs=("price", "weight", "centre"),
        takes=("variety", "lots"),
    ),
    "outbound": Question(_outbound, {}),
}
ASSAYS = {"assess": ("assay",), "deliveries": ("assay",), "outbound": ("certificate", "retest")}


def spelling(contract: Contract, formula: str) -> str:
    """Two tickers may write a formula's name in different letter cases."""
    return next((own for own in contract._FORMULAS if own.lower() == formula.lower()), formula)


def formula_question(name: str, steps: Collection[str]) -> Callable[[Contract, Given], Answer]:
    """A step that only other versions have is None."""

    def ask(contract: Contract, given: Given) -> Answer:
        found = getattr(contract.formulas, spelling(contract, name))(**given)._steps
        return None, tuple(map(found.get, steps))

    return ask


def step_headings(steps: Mapping[str, str]) -> dict[str, str]:
    """The same kinds, under headings that no answer's own columns have."""
    taken = {*_OWN_HEADINGS, *steps}
    return {
        unused_name(f"step_{step}", taken) if step in _OWN_HEADINGS else step: kind
        for step, kind in steps.items()
    }
