"""Reads the holdings that a caller gives, and the figures that it gives for each ticker."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple, Protocol, TypeAlias

from .arguments import (
    Number,
    choice,
    mapping,
    not_negative,
    number,
    positive,
    shown,
)
from .contract_base import ContractBase
from .errors import InvalidInput, NotInForce
from .exchange import Exchange

Holdings: TypeAlias = Iterable[Mapping[str, Any]]
"""Each has `ticker`, `month` and a signed `position`, and perhaps `kind`, `right`, `strike` and
`account`."""
ByTicker: TypeAlias = Mapping[Any, Number]
"""A quantity for each ticker, in its own unit. For its options the key is `(ticker, "options")`."""

KINDS = ("futures", "options")
RIGHTS = ("CE", "PE")
_NEEDED = frozenset({"ticker", "month", "position"})
_KNOWN = _NEEDED | {"kind", "right", "strike", "account"}


class Tickers(Protocol):
    """What a book needs of the package's register of tickers."""

    exchange: Exchange

    def knows(self, ticker: str) -> bool: ...

    def series(self, ticker: str, kind: str) -> Any: ...


class Option(NamedTuple):
    """What tells one option from the others of its month."""

    right: str
    strike: Decimal | None


class Holding(NamedTuple):
    """A signed position in one contract, in that contract's own unit."""

    contract: Any
    position: Decimal
    option: Option | None = None
    account: object = None


class StatedHolding(NamedTuple):
    """A holding whose values are checked, and whose contract is not yet looked up."""

    ticker: str
    kind: str
    month: Any
    position: Decimal
    option: Option | None
    account: object


def account_key(account: object) -> str | None:
    """Return what an account is matched by, which leaves out letter case and outer spaces."""
    return None if account is None else str(account).strip().casefold()


def read_option(kind: object, right: object, strike: object) -> tuple[str, Option | None]:
    """Return the kind of a contract, and its option if it has a right and a strike."""
    has_option = right is not None or strike is not None
    if kind is None:
        kind = "options" if has_option else "futures"
    if choice(kind, KINDS, "kind") == "futures":
        if has_option:
            name = "strike" if right is None else "right"
            raise InvalidInput(f"futures have no {name}; give kind='options'", name)
        return "futures", None
    for name, value in ("right", right), ("strike", strike):
        if value is None:
            raise InvalidInput(f"an option needs {name}, which was left out", name)
    return "options", Option(choice(right, RIGHTS, "right"), positive(strike, "strike"))


def read_holdings(holdings: Holdings) -> Iterator[StatedHolding]:
    """Check each holding. An error says which one it was, and names `holdings` as its argument."""
    if isinstance(holdings, str | bytes | Mapping) or not isinstance(holdings, Iterable):
        cause = f"holdings must be a list of mappings, not {shown(holdings)}"
        raise InvalidInput(cause, "holdings")
    for place, holding in enumerate(holdings):
        try:
            yield _read_holding(holding)
        except InvalidInput as error:
            raise InvalidInput(f"in holdings[{place}], {error}", "holdings") from None


def _read_holding(holding: Any) -> StatedHolding:
    if type(holding) is not dict:
        holding = mapping(holding)
        if not isinstance(holding, Mapping):
            raise InvalidInput(f"a holding must be a mapping, not {shown(holding)}")
    keys, kind, option = holding.keys(), "futures", None
    if keys != _NEEDED:
        # A key such as `side` or `acount` would change the answer, so none is passed over.
        if unknown := [shown(key) for key in keys if key not in _KNOWN]:
            known = ", ".join(sorted(_KNOWN))
            raise InvalidInput(f"there is no key {', '.join(unknown)}; known: {known}")
        if lacking := sorted(_NEEDED - keys):
            raise InvalidInput(f"the holding lacks {', '.join(lacking)}")
        kind, option = read_option(holding.get("kind"), holding.get("right"), holding.get("strike"))
    ticker, account = holding["ticker"], holding.get("account")
    if not isinstance(ticker, str) or not ticker.strip():
        raise InvalidInput(f"ticker must be a ticker's name, not {shown(ticker)}")
    if account is not None and (isinstance(account, bool) or not isinstance(account, str | int)):
        raise InvalidInput(f"account must be text or a whole number, not {shown(account)}")
    position = number(holding["position"], "position")
    return StatedHolding(ticker, kind, holding["month"], position, option, account)


def with_contract(tickers: Tickers, stated: StatedHolding, when: date) -> Holding:
    """Look up a holding's contract, under the terms of a day or else of its expiry before it."""
    series = tickers.series(stated.ticker, stated.kind)
    try:
        contract = contract_at(series, stated.month, when)
    except NotInForce:
        contract = series.contract(stated.month, None)
        if not contract._date("expiry") < contract.trade_date(when):
            raise
    except InvalidInput as error:
        raise InvalidInput(f"in a holding of {stated.ticker}, {error}", "holdings") from None
    return Holding(contract, stated.position, stated.option, stated.account)


def contract_at(series: Any, month: object, when: date) -> Any:
    """Look up a contract by the trade date of a time, since look-ups by day are remembered."""
    if isinstance(when, datetime):
        when = series.trade_date(series._exchange.month(month), when)
    return series.contract(month, when)


def read_by_ticker(figures: ByTicker | None, name: str) -> dict[tuple[str, str], Decimal]:
    """Check an argument such as `open_interest`, and key it by ticker in capitals and by kind."""
    if figures is None:
        return {}
    by_key = figures if type(figures) is dict else mapping(figures)
    if not isinstance(by_key, Mapping):
        cause = (
            f"{name} must map tickers to quantities, as {{'GOLD': 100}}, not be {shown(figures)}"
        )
        raise InvalidInput(cause, name)
    found = {}
    for key, value in by_key.items():
        ticker, kind = key if isinstance(key, tuple) and len(key) == 2 else (key, "futures")
        if not isinstance(ticker, str) or kind not in KINDS:
            cause = f"a key of {name} is a ticker or (ticker, 'options'), not {shown(key)}"
            raise InvalidInput(cause, name)
        if (own := (ticker.strip().upper(), kind)) in found:
            raise InvalidInput(f"{name} names {ticker} twice", name)
        found[own] = not_negative(value, name)
    return found


def register_of(contract: ContractBase) -> Tickers:
    """Return the register of the package that a contract comes from."""
    register: Tickers = sys.modules[type(contract).__module__.rpartition(".")[0]]._REGISTER
    return register
