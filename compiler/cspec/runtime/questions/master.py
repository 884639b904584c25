"""The question about a contract master: does a broker list a contract as the sources state it?"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ..breaches import Breach
from ..citations import Source
from ..days import first_day, month_of
from ..declaration import (
    Answer,
    Comparing,
    Comparison,
    Given,
    Input,
    Output,
    Question,
    Sought,
    ValueKind,
)
from ..errors import CalendarNotCovered, NotSpecified
from ..exact import HUNDRED, ONE, ZERO, multiply, remainder
from ..symbols import MONTHS
from ..verdicts import Verdict, Violation

EXPIRY = Input("expiry", ValueKind.DATE, "The last trading day.", is_needed=True)
LOT_SIZE = Input("lot_size", ValueKind.QUANTITY, "One lot, in the unit of `trading_unit`.")
TICK = Input("tick", ValueKind.PRICE, "The smallest step in price.")
STRIKE = Input("strike", ValueKind.PRICE, "An option's strike. On futures it is passed over.")


class _Stated(NamedTuple):
    """What the sources state of a contract, in the order of the outputs."""

    month: str | None = None
    expiry: date | None = None
    lot_size: Decimal | None = None
    tick: Decimal | None = None
    strike_interval: Decimal | None = None


class _Unlisted(NamedTuple):
    """Words the breach of a contract that the sources lack."""

    sought: Sought

    def _violation(self, breach: Breach) -> Violation:
        circular, annexure = self.sought.latest_version
        source = Source(circular, annexure, breach.clause)
        return Violation(breach.code, breach.wording.format(*breach.figures), source)


def _month(day: date, expiries: Mapping[str, date | None]) -> str:
    """Return the month of the contract that expires on a day, or else that of the day's month.

    Where contracts expire before the month that names them, one that expires in the day's month
    is of that month too. The nearer of the two is taken.
    """
    own = month_of(day)
    if own in expiries and expiries[own] is None and day not in expiries.values():
        return own
    distances = [
        (abs(expiry - day), month != own, month)
        for month, expiry in expiries.items()
        if expiry and own in (month, month_of(expiry))
    ]
    *_, month = min(distances, default=(own,))
    return month


def _line(block: str, month: str, day: date, reason: str = "") -> str:
    first = first_day(month)
    return f"{block} {{ {MONTHS[first.month - 1].title()} {first.year}: {day}{reason} }}"


def _not_listed(sought: Sought, day: date) -> Comparison:
    if sought.is_stated:
        wording = "the sources have no {1} contract, but the master has one that expires on {2}"
        mend = "extend `applies`, `months` or `launches`"
    else:
        wording, mend = "the sources have no {0} on this ticker", "add a block of them"
    if sought.announces_expiries:
        mend = f"add {_line('expiries', sought.month, day)}, and see that `applies` covers it"
    key = "expiries" if sought.announces_expiries else "applies"
    breach = Breach("not_listed", key, wording, (sought.kind, sought.month, day))
    verdict = Verdict(_Unlisted(sought), [breach])
    difference = f"{sought.name}: {verdict.violations[0].message}; to mend, {mend}"
    return Comparison(Answer(verdict, _Stated(sought.month)), [difference])


def _stated(contract: Any, name: str) -> Any:
    with suppress(NotSpecified, CalendarNotCovered):
        return getattr(contract, name, None)
    return None


def _other_expiry(contract: Any, day: date) -> tuple[Breach, str]:
    if contract._ANNOUNCED_MONTHS is None:
        reason = ' because "As in the contract master."'
        key, line = "dates.expiry", _line("moved_expiries", contract.month, day, reason)
    else:
        key, line = "expiries", _line("expiries", contract.month, day)
    wording = "the {0} contract expires on {1} in the master, but on {2} in the sources"
    breach = Breach("expiry", key, wording, (contract.month, day, contract.expiry_date))
    # No version inherits its `applies`, so that clause is always in the contract's own block.
    own = contract.explain("applies")
    return breach, f"; to mend, add this above {own.file}:{own.line}:\n{line}"


def _other_figures(stated: _Stated, given: Given) -> Iterator[Breach]:
    lot, tick = given.get(LOT_SIZE.name), given.get(TICK.name)
    if stated.lot_size and lot is not None and lot != stated.lot_size:
        wording = "the lot size is {0} in the master, but {text} in the sources"
        if lot == ONE:
            wording += "; some brokers write 1 for every lot, and then that column says nothing"
        yield Breach("lot", "trading_unit", wording, (lot,))
    if stated.tick and tick is not None and tick != stated.tick:
        wording = "the tick is {0} in the master, but {text} in the sources"
        if tick == multiply(stated.tick, HUNDRED):
            wording += "; if the master is in paise or cents, give its column that unit"
        yield Breach("tick", "tick", wording, (tick,))


def _unchecked(contract: Any, stated: _Stated, given: Given) -> list[str]:
    is_checked = {
        "expiry": stated.expiry is not None,
        "lot": stated.lot_size is not None and LOT_SIZE.name in given,
        "tick": stated.tick is not None and TICK.name in given,
    }
    if contract.kind == "options":
        is_checked["strike"] = stated.strike_interval is not None and STRIKE.name in given
    if stated.expiry and contract._is_provisional("expiry", getattr, contract, "expiry_date"):
        is_checked["holidays"] = False
    return [rule for rule, is_done in is_checked.items() if not is_done]


def _compare(sought: Sought, given: Given) -> Comparison:
    contract, day = sought.contract, given[EXPIRY.name]
    if contract is None:
        return _not_listed(sought, day)
    names = ("month", "expiry_date", "trading_unit", "tick", "strike_interval")
    stated = _Stated(*(_stated(contract, name) for name in names))
    found = [_other_expiry(contract, day)] if stated.expiry not in (None, day) else []
    found += [(breach, "") for breach in _other_figures(stated, given)]
    broken = [breach for breach, _ in found]
    differences = [contract._violation(breach).message + mend for breach, mend in found]
    strike, interval = given.get(STRIKE.name), stated.strike_interval
    if interval and strike is not None and (strike <= ZERO or remainder(strike, interval)):
        wording = "strike {0} is not on the strike interval, {text}"
        broken.append(Breach("strike", "strike_interval", wording, (strike,)))
        differences.append(f"strikes of {contract.month} are not on the interval of {interval}")
    verdict = Verdict(contract, broken, _unchecked(contract, stated, given))
    return Comparison(Answer(verdict, stated), [f"{sought.name}: {each}" for each in differences])


QUESTION = Question(
    "master",
    "Compare a broker's list of contracts with the sources.",
    inputs=(EXPIRY, LOT_SIZE, TICK, STRIKE),
    outputs=(
        Output("month", ValueKind.TEXT, "The month of the contract."),
        Output("stated_expiry", ValueKind.DATE, "The expiry that the sources give."),
        Output("stated_lot_size", ValueKind.QUANTITY, "The trading unit that they state."),
        Output("stated_tick", ValueKind.PRICE, "The tick that they state."),
        Output("stated_strike_interval", ValueKind.PRICE, "The strike interval that they state."),
    ),
    comparing=Comparing(EXPIRY, _month, _compare),
)
