"""The question about a book: do the holdings in each commodity keep within the limits?"""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from .. import breaches
from ..arguments import When, shown
from ..contract_base import ContractBase
from ..counting import (
    Commodity,
    Count,
    Limits,
    MarketFigures,
    commodities_of,
)
from ..declaration import (
    Answer,
    Given,
    GroupAnswer,
    Grouping,
    Input,
    LookUp,
    Output,
    Question,
    ValueKind,
)
from ..errors import InvalidInput
from ..exact import ZERO, magnitude, negate, tidy
from ..holdings import (
    ByTicker,
    Holding,
    Holdings,
    Option,
    Tickers,
    account_key,
    read_by_ticker,
    read_holdings,
    register_of,
    with_contract,
)
from ..unsure import bounds
from ..verdicts import SeveralContracts, Verdict
from . import positions
from .positions import (
    HEDGE_LIMIT,
    NEAR_MONTH_OPEN_INTEREST,
    ON,
    OPEN_INTEREST,
    POSITION,
)

ACCOUNT = Input("account", ValueKind.TEXT, "Whose holding it is.", is_needed=True)
SIDE = Input("side", ValueKind.NAME, "Whether a position with no sign is long or short.")
HOLDINGS = Input("holdings", ValueKind.HOLDINGS, "What is held.", is_needed=True)
PARTICIPANT = positions.PARTICIPANT._replace(is_needed=False)
MARKET_FIGURES = (OPEN_INTEREST, NEAR_MONTH_OPEN_INTEREST, HEDGE_LIMIT)

_LONG, _SHORT = ("long", "l", "buy", "b", "bought"), ("short", "s", "sell", "sold")


class BookVerdict(Verdict):
    """The verdict on one account's holdings in a commodity, or on a member's.

    Its figures are in the unit of the first of its `tickers`.
    """

    __slots__ = (
        "_terms",
        "account",
        "kind",
        "near_month_limit",
        "near_month_position",
        "position",
        "position_limit",
        "tickers",
    )
    _FIGURES = (
        "account",
        "tickers",
        "kind",
        "position",
        "near_month_position",
        "position_limit",
        "near_month_limit",
    )

    account: str | int | None
    """The account as its first holding spells it. It is None for a member."""
    tickers: tuple[str, ...]
    kind: str
    position: Decimal
    """The larger of the long and the short side."""
    near_month_position: Decimal | None
    """None if the terms do not say when the near month starts."""
    position_limit: Decimal | None
    """None if none is stated, or if it needs an open interest that the position did not."""
    near_month_limit: Decimal | None
    _terms: Any
    """The held contract that expires first, whose version a table's row names."""


def check_book(
    register: Tickers,
    holdings: Holdings,
    on: When,
    participant: str,
    *market: ByTicker | None,
) -> tuple[BookVerdict, ...]:
    """Judge the holdings that a caller gives. `market` has a mapping for each market figure."""
    who, when = positions.read_participant(participant), register.exchange.local(on, ON.name)
    held = [with_contract(register, each, when) for each in read_holdings(holdings)]
    return judge_book(register, held, when, who, read_market(market))


def read_market(figures: Iterable[ByTicker | None]) -> MarketFigures:
    pairs = zip(figures, MARKET_FIGURES, strict=True)
    return MarketFigures(*(read_by_ticker(given, declared.name) for given, declared in pairs))


def judge_book(
    register: Tickers, holdings: Sequence[Holding], when: date, who: str, market: MarketFigures
) -> tuple[BookVerdict, ...]:
    """Give a verdict for each account, commodity and kind, in the order of their first holdings."""
    is_client = who == "client"
    if is_client and market.hedge_limit and len({account_key(h.account) for h in holdings}) > 1:
        cause = "hedge_limit is one client's, but the holdings are of several accounts"
        raise InvalidInput(cause, HEDGE_LIMIT.name)
    commodities = {
        kind: commodities_of(each.contract for each in holdings if each.contract.kind == kind)
        for kind in ("futures", "options")
    }
    groups: dict[tuple[str | None, str, tuple[str, ...]], list[Holding]] = {}
    for each in holdings:
        owner, kind = account_key(each.account) if is_client else None, each.contract.kind
        groups.setdefault((owner, kind, commodities[kind][each.contract.ticker]), []).append(each)
    return tuple(
        _judge(Commodity(register, tickers, [h.contract for h in held]), held, when, who, market)
        for (_, _, tickers), held in groups.items()
    )


def _judge(
    commodity: Commodity, holdings: Sequence[Holding], when: date, who: str, market: MarketFigures
) -> BookVerdict:
    first = holdings[0]
    day = first.contract.trade_date(when)
    count = Count(commodity, holdings, day)
    live = count.contracts or count.flat
    limits, near_sides = Limits(commodity, live, who, market), count.near_month_sides()
    size, near_size = max(count.sides()), None if near_sides is None else max(near_sides)
    overall, near = limits.overall(size), limits.near_month(near_size or ZERO)
    expired = [
        (breaches.held_after_expiry(f"{each.ticker} {each.month}", day, each._date("expiry")), each)
        for each in count.expired
    ]
    judge = SeveralContracts([*expired, *overall.broken, *near.broken])
    unchecked = ["near_month"] if near_size is None and limits.has_near_month else []
    if is_count_provisional((each.contract for each in holdings), when):
        unchecked.append("holidays")
    is_stated = limits.has_overall if live else f"position_limits.{who}" in first.contract._CLAUSES
    verdict = BookVerdict(judge, judge.breaches, unchecked, () if is_stated else ("position",))
    verdict.account = first.account if who == "client" else None  # type: ignore[assignment]
    verdict.tickers, verdict.kind = commodity.tickers, commodity.kind
    verdict.position, verdict.position_limit = tidy(size), overall.limit
    verdict.near_month_position = None if near_size is None else tidy(near_size)
    verdict.near_month_limit = near.limit
    verdict._terms = min(live or [first.contract], key=_expiry_order)
    return verdict


def is_count_provisional(contracts: Iterable[ContractBase], when: date) -> bool:
    """Say whether a provisional holiday list decides how any of these contracts is counted."""
    return any(
        each._is_provisional(("held", each._stretch_of(when)), _place_in_life, each, when)
        for each in contracts
    )


def _place_in_life(contract: ContractBase, when: date) -> tuple[bool, bool]:
    """Say whether a contract has expired by a time, and whether it is in its near month."""
    day = contract.trade_date(when)
    if day > contract._date("expiry"):
        return True, False
    contract._require_in_force(day)
    has_near_month = "dates.near_month_start" in contract._CLAUSES
    return False, has_near_month and day >= contract._date("near_month_start")


def _expiry_order(contract: Any) -> tuple[date, str]:
    return bounds(contract._date("expiry")).presumed, contract.month


def _signed(position: Decimal, side: str | None) -> Decimal:
    """Give a row's position the sign of its side."""
    if side is None:
        return position
    if side.casefold() in _SHORT:
        return negate(magnitude(position))
    if side.casefold() not in _LONG:
        raise InvalidInput(f"side must be long, short, buy or sell, not {shown(side)}", SIDE.name)
    if position < ZERO:
        raise InvalidInput(f"the side is {side}, but the position is below zero", SIDE.name)
    return position


class _AccountRows:
    """The rows of a table that hold one account's positions in a commodity, on one day."""

    def __init__(self, contract: Any, given: Given) -> None:
        self._register, self._day = register_of(contract), contract.trade_date(given["on"])
        self._holdings: list[Holding] = []
        self._participant: dict[str, str] = {}
        self._market: dict[str, dict[tuple[str, str], Decimal]] = {
            each.name: {} for each in MARKET_FIGURES
        }

    def add(self, contract: Any, given: Given) -> None:
        position = _signed(POSITION.read(given["position"]), given.get("side"))
        option = Option(given["right"], given["strike"]) if contract.kind == "options" else None
        self._holdings.append(Holding(contract, position, option))
        if "participant" in given:
            _agree(self._participant, "", given["participant"].casefold(), PARTICIPANT.name)
        for each in (each for each in MARKET_FIGURES if each.name in given):
            key = contract.ticker.upper(), contract.kind
            _agree(self._market[each.name], key, each.read(given[each.name]), each.name)

    def could_be_changed_by(self, months: Sequence[str], given: Given) -> bool:
        on = given.get("on", self._day)
        if isinstance(on, datetime):
            return bool(abs((on.date() - self._day).days) <= 1)
        return bool(on == self._day)

    def answers(self) -> list[GroupAnswer]:
        warnings = []
        if any(each.option and not each.option.right for each in self._holdings):
            warnings.append("an option with no `right` is counted as a call; give each its right")
        who = positions.read_participant(self._participant.get("", "client"))
        market = MarketFigures(*(self._figures(each.name, warnings) for each in MARKET_FIGURES))
        verdicts = judge_book(self._register, self._holdings, self._day, who, market)
        for each in verdicts:
            _require_a_limit(each, who)
        return [
            GroupAnswer(each._terms, Answer(each, _outputs(each)), warnings) for each in verdicts
        ]

    def _figures(self, name: str, warnings: list[str]) -> dict[tuple[str, str], Decimal]:
        """Return a market figure by ticker. If all tickers give the same, it is the commodity's."""
        figures = self._market[name]
        if len(figures) < 2:
            return figures
        contracts = [each.contract for each in self._holdings]
        tickers = tuple(dict.fromkeys(each.ticker for each in contracts))
        commodity = Commodity(self._register, tickers, contracts)
        if len({commodity.total({key: figure}) for key, figure in figures.items()}) == 1:
            return dict([next(iter(figures.items()))])
        warnings.append(f"`{name}` differs between {' and '.join(tickers)}, so it is added up")
        return figures


def _require_a_limit(verdict: BookVerdict, who: str) -> None:
    """Raise `NotSpecified` if no limit applied, since a table's row would show only `ok`."""
    terms = verdict._terms
    has_near_month = f"position_limits.near_month.{who}" in terms._CLAUSES
    if verdict.unstated and verdict.ok and verdict.near_month_limit is None and not has_near_month:
        terms._overall_limit(who, None)


def _agree(found: dict[Any, Any], key: object, value: object, name: str) -> None:
    if found.setdefault(key, value) != value:
        cause = "an earlier row has another value; give the whole commodity's in each"
        raise InvalidInput(cause, name)


def _outputs(verdict: BookVerdict) -> tuple[object, ...]:
    return tuple(getattr(verdict, output.name) for output in QUESTION.outputs)


def _key(contract: Any, given: Given) -> tuple[object, ...]:
    account, day = given["account"].casefold(), contract.trade_date(given["on"])
    return account, contract._EXCHANGE.code, _ever_counted_with(contract), contract.kind, day


def _ever_counted_with(contract: Any) -> frozenset[str]:
    tickers: frozenset[str] = contract._series.ever_counted_with
    return tickers


def market_of(contract: Any, given: Given) -> list[ByTicker | None]:
    """Key the market figures of an example, which are in its contract's unit, by that contract."""
    key = contract.ticker, contract.kind
    return [{key: given[each.name]} if each.name in given else None for each in MARKET_FIGURES]


def _of_example(contract: Any, given: Given) -> BookVerdict:
    """Return the verdict on the holdings that count with an example's contract."""
    holdings, who = given["holdings"], given.get("participant", "client")
    found = check_book(
        register_of(contract), holdings, given["on"], who, *market_of(contract, given)
    )
    for each in found:
        if contract.ticker in each.tickers and each.kind == contract.kind:
            return each
    raise InvalidInput(f"no holding counts with {contract.ticker} {contract.kind}", HOLDINGS.name)


_OF_AN_EXAMPLE = (ON, HOLDINGS, PARTICIPANT, *MARKET_FIGURES)

QUESTION = Question(
    "book",
    "Add up each account's holdings in a commodity, and judge the total.",
    inputs=(ACCOUNT, ON, POSITION, PARTICIPANT, *MARKET_FIGURES, SIDE),
    outputs=(
        Output("position", ValueKind.QUANTITY, "The side that counts.", in_examples=False),
        Output(
            "near_month_position",
            ValueKind.QUANTITY,
            "The side that counts in the near month.",
            in_examples=False,
        ),
        positions.POSITION_LIMIT,
        positions.NEAR_MONTH_LIMIT,
    ),
    grouping=Grouping(
        noun="position",
        key=_key,
        start=_AccountRows,
        used_up=(POSITION,),
        bad_row_cause="it is bad, and may belong to this position",
        by=(ACCOUNT, ON),
        named_by=("account", "kind", "on"),
        owner=ACCOUNT,
        tickers=_ever_counted_with,
    ),
    look_ups=(
        LookUp(
            Output("book", ValueKind.VERDICT, "The verdict on what counts with the contract."),
            _OF_AN_EXAMPLE,
            _of_example,
        ),
    ),
)
