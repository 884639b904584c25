"""The question before an order: may this account place it, given all that the account holds?

It asks the questions about an order, a book and a margin, and has no rule of its own.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date, time
from decimal import Decimal
from typing import Any, NamedTuple

from .. import breaches
from ..arguments import Subject, choice, day_or_moment, number, shown
from ..bands import PriceBand
from ..breaches import Breach
from ..counting import (
    Commodity,
    Count,
    Judgement,
    Limits,
    MarketFigures,
    Sides,
    commodities_of,
    netted,
)
from ..declaration import ABOVE_ZERO, Given, Input, LookUp, Output, Question, ValueKind
from ..errors import InvalidInput
from ..exact import ZERO, multiply, negate, remainder, total
from ..holdings import (
    KINDS,
    RIGHTS,
    Holding,
    Tickers,
    account_key,
    contract_at,
    read_holdings,
    read_option,
    register_of,
    with_contract,
)
from ..margins import Margin
from ..verdicts import SeveralContracts, Verdict
from . import book, orders

SIDE = Input(
    "side", ValueKind.NAME, "Whether the order buys or sells.", True, choices=("buy", "sell")
)
AT = orders.AT._replace(is_needed=True)
QUANTITY = orders.QUANTITY._replace(is_needed=False)
LOTS = Input("lots", ValueKind.NUMBER, "The size of the order in lots.", bounds=ABOVE_ZERO)
KIND = Input("kind", ValueKind.NAME, "Whether it is in futures or in options.", choices=KINDS)
RIGHT = Input("right", ValueKind.NAME, "A call or a put.", choices=RIGHTS)
STRIKE = Input("strike", ValueKind.PRICE, "An option's strike.", bounds=ABOVE_ZERO)
BAND = Input("band", ValueKind.PRICE_RANGE, "The exchange's own lowest and highest prices.")
HOLDINGS = book.HOLDINGS._replace(is_needed=False)
ALLOW_UNCHECKED = Input(
    "allow_unchecked",
    ValueKind.NAMES,
    "The rules that may go unchecked.",
    choices=("time", "price_band", "position", "near_month", "holidays"),
)

_CLIENT = "client"
_A_HIT = Subject("a hit", orders.HITS.name)
_UNCHECKED_RULE = Subject("rule in allow_unchecked", ALLOW_UNCHECKED.name)


class TradeVerdict(Verdict):
    """The verdict on an order, and on the account's book after it."""

    __slots__ = ("ignored", "margin")
    _FIGURES = ("margin", "ignored")

    margin: Margin | None
    """The margin of this order alone. It is None for options, and where none is stated."""
    ignored: tuple[str, ...]
    """The tickers among the holdings that this package does not know."""

    def as_dict(self) -> dict[str, Any]:
        """Return the verdict as plain JSON values. `margin` is its amount."""
        return super().as_dict() | {"margin": self.margin and str(self.margin.amount)}


class _BookAfter(NamedTuple):
    """What the account's holdings say of a trade."""

    broken: Sequence[tuple[Breach, Any]] = ()
    unchecked: Sequence[str] = ()


def check_trade(register: Tickers, ticker: str, month: object, given: Given) -> TradeVerdict:
    """Judge a trade. `given` has the arguments of the package's `check_trade` that are not None."""
    kind, option = read_option(given.get("kind"), given.get("right"), given.get("strike"))
    when = register.exchange.local(given.get("at"), AT.name)
    contract = contract_at(register.series(ticker, kind), month, when)
    day, size = contract.trade_date(when), _size(contract, given)
    is_buy = choice(given.get("side"), SIDE.choices, SIDE.name) == "buy"
    trade = Holding(contract, size if is_buy else negate(size), option)
    allowed = _allowed(given.get("allow_unchecked", ()))
    market = book.read_market(given.get(each.name) for each in book.MARKET_FIGURES)
    held, ignored = _counted_holdings(register, contract, given.get("holdings", ()), day)

    price, band, reduces = given.get("price"), _band(contract, given, when), _reduces(trade, held)
    order = contract.check_order(price, size, at=when, band=band, reduces=reduces)
    broken = [(breach, contract) for breach in (*order._broken, *_check_strike(trade))]
    after = _book_after(register, held if "holdings" in given else None, trade, day, market)
    unchecked = tuple(dict.fromkeys((*order._unchecked, *after.unchecked)))
    broken += after.broken
    if refused := [name for name in unchecked if name not in allowed]:
        broken.append((breaches.not_checked(refused), contract))

    judge, unstated = SeveralContracts(broken), order._unstated
    if f"position_limits.{_CLIENT}" not in contract._CLAUSES:
        unstated += ("position",)
    verdict = TradeVerdict(judge, judge.breaches, unchecked, unstated)
    has_margin = kind == "futures" and contract._MARGINS
    verdict.margin = contract.margin(price, trade.position, on=day) if has_margin else None
    verdict.ignored = ignored
    return verdict


def _size(contract: Any, given: Given) -> Decimal:
    if ("quantity" in given) == ("lots" in given):
        raise InvalidInput("give quantity or lots, and not both", QUANTITY.name)
    if "quantity" in given:
        return QUANTITY.read(given["quantity"])
    return multiply(LOTS.read(given["lots"]), contract.trading_unit)


def _allowed(names: Any) -> Collection[str]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        cause = f"allow_unchecked must be a list of names, not {shown(names)}"
        raise InvalidInput(cause, ALLOW_UNCHECKED.name)
    return [choice(name, ALLOW_UNCHECKED.choices, _UNCHECKED_RULE) for name in names]


def _band(contract: Any, given: Given, when: date) -> PriceBand | None:
    """Return the band that the exchange gave, or else the one around the base price."""
    if "band" not in given:
        if "base_price" in given:
            contract._price(given["base_price"], orders.BASE_PRICE.name)
        hits = _read_hits(given.get("hits", ()))
        # A wait is elapsed time, so it needs the offsets that the caller gave.
        at = day_or_moment(given["at"], AT.name) if hits else when
        return orders.band_if_any(contract, given | {"at": at, "hits": hits})
    if "base_price" in given or given.get("hits") or given.get("after_limit_close"):
        raise InvalidInput("give band, or base_price with its hits, and not both", BAND.name)
    band = given["band"]
    if isinstance(band, PriceBand):
        return band
    if not isinstance(band, tuple | list) or len(band) != 2:
        raise InvalidInput(f"band must be (lower, upper), not {shown(band)}", BAND.name)
    lower, upper = (number(each, BAND.name) for each in band)
    if lower > upper:
        raise InvalidInput(f"band runs backwards, from {lower} to {upper}", BAND.name)
    return PriceBand(lower, upper, percent=None, halted=False)


def _read_hits(hits: object) -> list[date | time]:
    """Read the hits as `price_band` does. An example may give a bare time of day, which is kept."""
    if isinstance(hits, str) or not isinstance(hits, Iterable):
        raise InvalidInput(f"hits must be a list of times, not {shown(hits)}", orders.HITS.name)
    return [h if isinstance(h, date | time) else day_or_moment(h, _A_HIT) for h in hits]


def _check_strike(trade: Holding) -> list[Breach]:
    strike, contract = trade.option and trade.option.strike, trade.contract
    if not strike or "strike_interval" not in contract._CLAUSES:
        return []
    return [breaches.off_strike(strike)] if remainder(strike, contract.strike_interval) else []


def _counted_holdings(
    register: Tickers, contract: Any, holdings: Any, day: date
) -> tuple[list[Holding], tuple[str, ...]]:
    """Return the net holdings that may count with a contract, and the unknown tickers."""
    held, ignored, accounts = [], dict[str, None](), set()
    counted = contract._series.ever_counted_with
    for stated in read_holdings(holdings):
        accounts.add(account_key(stated.account))
        if stated.ticker.strip().upper() in counted:
            if stated.kind == contract.kind:
                unnamed = stated if stated.account is None else stated._replace(account=None)
                held.append(with_contract(register, unnamed, day))
        elif not register.knows(stated.ticker):
            ignored[stated.ticker] = None
    if len(accounts) > 1:
        raise InvalidInput("holdings must be those of one account", HOLDINGS.name)
    return netted(held), tuple(ignored)


def _reduces(trade: Holding, holdings: Iterable[Holding]) -> bool:
    """Say whether a trade moves the holding in its contract toward zero, and not past it."""
    net = total(
        each.position
        for each in holdings
        if each.contract is trade.contract and each.option == trade.option
    )
    closed = negate(trade.position)
    return ZERO < closed <= net or net <= closed < ZERO


def _book_after(
    register: Tickers,
    holdings: Sequence[Holding] | None,
    trade: Holding,
    day: date,
    market: MarketFigures,
) -> _BookAfter:
    """Judge the book as it would be after a trade. With no holdings, it cannot be judged."""
    contract = trade.contract
    if holdings is None:
        keys = f"position_limits.{_CLIENT}", f"position_limits.near_month.{_CLIENT}"
        return _BookAfter((), ["position"] if any(k in contract._CLAUSES for k in keys) else [])
    tickers = commodities_of([contract, *(each.contract for each in holdings)])[contract.ticker]
    holdings = [each for each in holdings if each.contract.ticker in tickers]
    contracts = [contract, *(each.contract for each in holdings)]
    commodity = Commodity(register, tickers, contracts)
    before, after = Count(commodity, holdings, day), Count(commodity, [*holdings, trade], day)
    may_lower_limits = all(type(each) is not type(contract) for each in before.contracts)
    new = Limits(commodity, after.contracts, _CLIENT, market)
    # The earlier limits matter only if the trade brings terms of its own.
    old = Limits(commodity, before.contracts, _CLIENT, market) if may_lower_limits else new
    broken: list[tuple[Breach, Any]] = []
    unchecked = []
    comparisons = [(before.sides(), after.sides(), old.overall, new.overall)]
    if new.has_near_month:
        if (near := after.near_month_sides()) is None:
            unchecked.append("near_month")
        else:
            near_before = before.near_month_sides() or Sides(ZERO, ZERO)
            comparisons.append((near_before, near, old.near_month, new.near_month))
    for was, now, judge_before, judge_after in comparisons:
        try:
            broken += _newly_broken(was, now, judge_before, judge_after, may_lower_limits)
        except InvalidInput as error:
            if error.argument not in ("open_interest", "near_month_open_interest"):
                raise
            unchecked.append("position")
    if contract._EXCHANGE.has_provisional_lists and book.is_count_provisional(contracts, day):
        unchecked.append("holidays")
    return _BookAfter(broken, unchecked)


def _newly_broken(
    was: Sides,
    now: Sides,
    judge_before: Callable[[Decimal], Judgement],
    judge_after: Callable[[Decimal], Judgement],
    may_lower_limits: bool,
) -> Sequence[tuple[Breach, Any]]:
    """Return the breach of one limit for which a trade is to blame, if there is one.

    A trade is to blame for a side that it raises above the limit. It is also to blame if its own
    terms bring a lower limit, which turns a book that was within the limits into a breach.
    """
    size = max([side for old, side in zip(was, now, strict=True) if side > old], default=ZERO)
    if may_lower_limits and max(now) > size:
        with suppress(InvalidInput):
            if not judge_before(max(was)).broken:
                size = max(now)
    return judge_after(size).broken if size else ()


def _of_example(contract: Any, given: Given) -> TradeVerdict:
    market = zip(book.MARKET_FIGURES, book.market_of(contract, given), strict=True)
    given = given | {each.name: figures for each, figures in market} | {"kind": contract.kind}
    return check_trade(register_of(contract), contract.ticker, contract.month, given)


_OF_AN_EXAMPLE = (
    *(SIDE, orders.PRICE, AT, QUANTITY, LOTS, RIGHT, STRIKE),
    *(orders.BASE_PRICE, orders.HITS, orders.AFTER_LIMIT_CLOSE),
    *(HOLDINGS, *book.MARKET_FIGURES, ALLOW_UNCHECKED),
)

QUESTION = Question(
    "trade",
    "Judge an order, and the account's book after it.",
    inputs=(*_OF_AN_EXAMPLE, KIND, BAND),
    look_ups=(
        LookUp(
            Output("trade", ValueKind.VERDICT, "The verdict on an order and the book after it."),
            _OF_AN_EXAMPLE,
            _of_example,
        ),
    ),
)
