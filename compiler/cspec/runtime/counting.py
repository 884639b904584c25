"""Adds up the holdings of one commodity, and judges a side of them against the position limits.

Holdings in one contract, or in one option, net. A long put counts as short and a short put as long,
since that is the side which each takes on exercise.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from . import breaches
from .breaches import Breach
from .errors import InvalidInput
from .exact import ZERO, add, divide, multiply, negate, subtract, tidy
from .holdings import Holding, Option, Tickers, account_key
from .rules import Rules
from .units import QuantityUnit


class Sides(NamedTuple):
    """The long and the short side of a book. Neither is below zero."""

    long: Decimal
    short: Decimal


class MarketFigures(NamedTuple):
    """The quantities that limits depend on, each by ticker in capitals and by kind."""

    open_interest: Mapping[tuple[str, str], Decimal]
    near_month_open_interest: Mapping[tuple[str, str], Decimal]
    hedge_limit: Mapping[tuple[str, str], Decimal]


class Limit(NamedTuple):
    """One contract's limit, in the unit of the commodity."""

    size: Decimal
    contract: Any
    lack: InvalidInput | None = None
    """If an open interest is lacking, the error. The true limit is then `size` or more."""


class Judgement(NamedTuple):
    """The lowest limit of one sort, if it is known, and any breach with its contract."""

    limit: Decimal | None = None
    broken: tuple[tuple[Breach, Any], ...] = ()


class Commodity:
    """The tickers that count together, and the unit of the first, in which they are counted."""

    def __init__(
        self, register: Tickers, tickers: tuple[str, ...], contracts: Iterable[Any]
    ) -> None:
        self._register = register
        self._units: dict[str, QuantityUnit] = {}
        for contract in contracts:
            self._units.setdefault(contract.ticker, contract._UNIT)
            self.kind: str = contract.kind
        self.tickers = tickers
        self.unit = self._unit_of(tickers[0])

    def _unit_of(self, ticker: str) -> QuantityUnit:
        """Return a ticker's unit: that of its first holding, or else that of its latest terms."""
        if ticker not in self._units:
            self._units[ticker] = self._register.series(ticker, "futures").latest_unit
        return self._units[ticker]

    def counted(self, quantity: Decimal, unit: QuantityUnit) -> Decimal:
        """Convert a quantity to the unit of the commodity."""
        return quantity if unit == self.unit else _converted(quantity, unit, self.unit)

    def total(self, figures: Mapping[tuple[str, str], Decimal]) -> Decimal | None:
        """Add up the figures that are given for these tickers. With none, return None."""
        found = None
        for ticker in self.tickers if figures else ():
            if (figure := figures.get((ticker.upper(), self.kind))) is not None:
                found = add(found or ZERO, self.counted(figure, self._unit_of(ticker)))
        return found


def _converted(quantity: Decimal, unit: QuantityUnit, wanted: QuantityUnit) -> Decimal:
    """Convert a quantity. If the result never ends, it is cut at 50 digits."""
    if unit.dimension != wanted.dimension:
        cause = f"holdings in {unit.symbol or 'no unit'} and in {wanted.symbol or 'no unit'}"
        raise InvalidInput(f"{cause} cannot be added up", "holdings")
    above, below = unit.size * wanted.per, unit.per * wanted.size
    return divide(multiply(quantity, above), below)


def commodities_of(contracts: Iterable[Any]) -> dict[str, tuple[str, ...]]:
    """Return, for each ticker, all that count with it under the terms of any of these contracts."""
    found: dict[str, tuple[str, ...]] = {}
    for counts in dict.fromkeys(each._COUNTS or (each.ticker,) for each in contracts):
        overlapping = sorted(
            {counts, *(found[t] for t in counts if t in found)}, key=_longest_first
        )
        joined = tuple(dict.fromkeys(ticker for each in overlapping for ticker in each))
        found |= dict.fromkeys(joined, joined)
    return found


def _longest_first(tickers: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    return -len(tickers), tickers


def _nets(holdings: Iterable[Holding]) -> dict[tuple[str | None, Any, Option | None], Decimal]:
    """Return the net position for each account, contract and option."""
    nets: dict[tuple[str | None, Any, Option | None], Decimal] = {}
    for contract, position, option, account in holdings:
        key = account if account is None else account_key(account), contract, option
        earlier = nets.get(key)
        nets[key] = position if earlier is None else add(earlier, position)
    return nets


def netted(holdings: Iterable[Holding]) -> list[Holding]:
    """Join an account's holdings in one contract, or in one option, into one holding."""
    nets = _nets(holdings).items()
    return [Holding(contract, net, option, owner) for (owner, contract, option), net in nets]


class Count:
    """The netted holdings of one commodity on one day, without those that have expired."""

    def __init__(self, commodity: Commodity, holdings: Iterable[Holding], day: date) -> None:
        self.commodity, self.day = commodity, day
        self.expired: dict[Any, None] = {}
        self.flat: list[Any] = []
        """The live contracts in which a holding nets to zero."""
        self._held: list[tuple[str | None, Any, Decimal]] = []
        for (owner, contract, option), net in _nets(holdings).items():
            if day > contract._date("expiry"):
                if net:
                    self.expired[contract] = None
            elif net:
                net = commodity.counted(net, contract._UNIT)
                is_put = option is not None and option.right == "PE"
                self._held.append((owner, contract, negate(net) if is_put else net))
            else:
                self.flat.append(contract)
        self.contracts: list[Any] = [contract for _, contract, _ in self._held]
        """The live contracts in which something is held. Only their terms count."""

    def sides(self) -> Sides:
        return self._sides(self._held)

    def near_month_sides(self) -> Sides | None:
        """Return the sides in the near month, or None if some terms do not say when that starts."""
        near = []
        for held in self._held:
            _, contract, _ = held
            if "dates.near_month_start" not in contract._CLAUSES:
                return None
            if self.day >= contract._date("near_month_start"):
                near.append(held)
        return self._sides(near)

    def _sides(self, held: Sequence[tuple[str | None, Any, Decimal]]) -> Sides:
        nets: Iterable[Decimal] = [net for _, _, net in held]
        if all(contract._NETS_ACROSS_MONTHS for contract in self.contracts):
            by_owner: dict[str | None, Decimal] = {}
            for owner, _, net in held:
                by_owner[owner] = add(by_owner.get(owner, ZERO), net)
            nets = by_owner.values()
        long = short = ZERO
        for net in nets:
            if net > ZERO:
                long = add(long, net)
            else:
                short = subtract(short, net)
        return Sides(long, short)


class Limits:
    """The position limits of one participant in a commodity, under the terms of some contracts."""

    def __init__(
        self, commodity: Commodity, contracts: Iterable[Any], who: str, market: MarketFigures
    ) -> None:
        self._commodity, self._who = commodity, who
        # Contracts of one class differ only in their months, and so have the same limits.
        self._contracts = list({type(each): each for each in contracts}.values())
        self._interests = (
            commodity.total(market.open_interest),
            commodity.total(market.near_month_open_interest),
        )
        self._hedge = commodity.total(market.hedge_limit) or ZERO
        self._overall_key = f"position_limits.{who}"
        self._near_month_key = f"position_limits.near_month.{who}"
        self.has_overall = any(self._overall_key in c._CLAUSES for c in self._contracts)
        self.has_near_month = any(self._near_month_key in c._CLAUSES for c in self._contracts)

    def overall(self, size: Decimal) -> Judgement:
        """Judge a side against the overall limit, with a hedger's further limit added to it."""
        return self._judge(self._overall_key, size, self._hedge)

    def near_month(self, size: Decimal) -> Judgement:
        return self._judge(self._near_month_key, size, ZERO)

    def _judge(self, key: str, size: Decimal, further: Decimal) -> Judgement:
        limits = [self._limit(key, each, size) for each in self._contracts if key in each._CLAUSES]
        if not limits:
            return Judgement()
        lowest = min(limits, key=lambda limit: (limit.size, limit.lack is not None))
        most = add(lowest.size, further)
        if size <= most:
            return Judgement(None if lowest.lack else tidy(lowest.size))
        if lowest.lack:
            raise lowest.lack
        wording = (
            breaches.over_limit if key == self._overall_key else breaches.over_near_month_limit
        )
        breach = breaches.in_unit(wording(self._who, size, most), self._commodity.unit.symbol)
        return Judgement(tidy(lowest.size), ((breach, lowest.contract),))

    def _limit(self, key: str, contract: Any, size: Decimal) -> Limit:
        unit, ours = contract._UNIT, self._commodity.unit
        interests = [
            each if each is None or unit == ours else _converted(each, ours, unit)
            for each in self._interests
        ]
        lack = None
        try:
            own = self._in_own_unit(key, contract, *interests)
        except InvalidInput as error:
            if error.argument not in ("open_interest", "near_month_open_interest"):
                raise
            lack = error
            # Of "the higher of a figure and a share", the least is what no open interest gives.
            if key in contract._LIMITS_WITH_A_FLOOR:
                own = self._in_own_unit(key, contract, *(each or ZERO for each in interests))
            elif size:
                raise
            else:
                own = ZERO
        return Limit(self._commodity.counted(own, unit), contract, lack)

    def _in_own_unit(
        self, key: str, contract: Rules, interest: Decimal | None, near_interest: Decimal | None
    ) -> Decimal:
        if key == self._overall_key:
            return contract._overall_limit(self._who, interest)
        return contract._near_month_limit(self._who, interest, near_interest)
