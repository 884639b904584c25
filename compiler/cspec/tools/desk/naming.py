"""Finds the contract that a row names: by ticker and month, or by a trading symbol."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.model.product import Catalogue, Product
from cspec.runtime.days import add_months, month_of
from cspec.runtime.errors import NoSuchContract, SpecError
from cspec.runtime.exchange_names import exchange_code
from cspec.tools.desk.fields import RIGHTS, kind_of_contract
from cspec.tools.desk.instants import clock_of
from cspec.tools.desk.readers.dates import Dates, Month, in_zone
from cspec.tools.desk.readers.headings import Column, folded
from cspec.tools.desk.readers.table import BadCell
from cspec.vocabulary.names import MONTH_NUMBERS

_STRIKE = r"[0-9]+(?:\.[0-9]+)?"
_SYMBOL = re.compile(
    rf"(?P<ticker>.+?)(?P<month>[0-9]{{2}}(?:{'|'.join(MONTH_NUMBERS)})(?:20[0-9]{{2}}|[0-9]{{2}})?)"
    rf"(?:fut|(?P<right>[cp]e)(?P<strike>{_STRIKE})[sf]?|(?P<before>{_STRIKE})(?P<side>[cp]e))?",
    re.IGNORECASE,
)
_MOST_MONTHS_APART = 3


class Unnamed(Exception):
    """The row names no contract. `field` is the one to blame."""

    def __init__(self, field: str, cause: object) -> None:
        super().__init__(str(cause))
        self.field = field


class Symbol(NamedTuple):
    """The parts of a trading symbol. Those of futures have no right and no strike."""

    ticker: str
    month: str
    """The month or the day of expiry, as the symbol spells it."""
    right: str
    strike: Decimal | None


class Named(NamedTuple):
    """The contract that a row names."""

    ticker: str
    kind: str
    month: str
    series: tuple[str, Decimal | None] = ("", None)
    """An option's right and strike, as far as the row gives them."""
    mismatch: str = ""
    """What is wrong with the right or the strike, if they differ from the symbol's."""


def read_symbol(text: str) -> Symbol | None:
    """Split a symbol such as `RMSEED20APR2021`, `RMSEED20APR21FUT` or `RMSEED20APR21CE6000S`."""
    match = _SYMBOL.fullmatch(text[:200].replace(" ", ""))
    # In `APR216000CE` a year of two digits and a strike may be cut in two places.
    if match is None or (match["side"] and len(match["month"]) != len("20APR21")):
        return None
    strike, right = match["strike"] or match["before"], match["right"] or match["side"] or ""
    ticker = match["ticker"].rstrip("-_")
    return Symbol(ticker, match["month"], right.upper(), Decimal(strike) if strike else None)


class Naming:
    """Finds the contracts that the rows of one table name. `month` is its column of months."""

    def __init__(self, catalogue: Catalogue, month: Column | None, dates: Dates) -> None:
        self._catalogue, self._dates = catalogue, dates
        self._codes = [each.code for each in catalogue.exchanges]
        self._names = {each.ticker.upper() for each in catalogue.products}
        self._names |= {f"{p.exchange.code}:{p.ticker}".upper() for p in catalogue.products}
        self.unread_exchange = ""
        """The first cell in the column of exchanges that names none."""
        self._zone_mark = month.unit if month else ""
        heading = folded(month.heading) if month else ""
        self._is_expiry = bool(re.search("exp|xpry", heading)) and "month" not in heading

    def products(self, ticker: str) -> list[Product]:
        try:
            return self._catalogue.named(ticker)
        except NoSuchContract:
            return []

    def is_lacking(self, ticker: str) -> bool:
        """Say whether the sources have no such ticker. Two exchanges may both have it."""
        return ticker.strip().upper() not in self._names

    def products_named(self, ticker: str) -> list[Product]:
        """Return a ticker's futures and options, or raise `Unnamed`."""
        try:
            return self._catalogue.named(ticker)
        except NoSuchContract as error:
            raise Unnamed("ticker", error) from None

    def on_exchange(self, ticker: str, given: Mapping[str, Any]) -> str:
        """Return a ticker as `EXCHANGE:TICKER`, if its row names an exchange."""
        cell = given.get("exchange", "")
        code = exchange_code(cell, self._codes)
        if code is None:
            self.unread_exchange = self.unread_exchange or cell
            return ticker
        own, _, name = ticker.rpartition(":")
        if own and exchange_code(own, self._codes) != code:
            raise Unnamed("exchange", f"it is {quoted(cell)}, but the ticker is {quoted(ticker)}")
        return f"{code}:{name}"

    def ticker(self, given: Mapping[str, Any]) -> tuple[str, Symbol | None]:
        """Return a row's ticker, and its trading symbol if it has one."""
        symbol, ticker = read_symbol(given.get("trading_symbol", "")), given.get("ticker")
        if ticker is None and symbol is None:
            text = quoted(given.get("trading_symbol", ""))
            raise Unnamed("trading_symbol", f"{text} is not a symbol such as RMSEED20APR2021")
        if ticker is not None and not self.products(ticker) and (own := read_symbol(ticker)):
            symbol, ticker = own, None
        name = self.on_exchange(ticker or (symbol.ticker if symbol else ""), given)
        of_symbol = self.on_exchange(symbol.ticker, given) if symbol else name
        if ticker and self.products(name) != self.products(of_symbol):
            raise Unnamed("trading_symbol", f"it is no symbol of {quoted(ticker)}")
        return name, symbol

    def named(self, given: Mapping[str, Any], month_cell: str | None) -> Named:
        """Return the contract that a row names, or raise `Unnamed`.

        The month comes as it stands in its cell, which may be a spreadsheet's date.
        """
        ticker, symbol = self.ticker(given)
        code, _, name = ticker.rpartition(":")
        if "exchange" in given and self.is_lacking(ticker) and not self.is_lacking(name):
            raise Unnamed("exchange", f"the sources have no {quoted(name)} on {quoted(code)}")
        products = self.products_named(ticker)
        right, strike = right_of(given), given.get("strike") or None
        kind = kind_of_row(given.get("kind"), bool(right or strike), symbol)
        product = next((each for each in products if each.kind == kind), products[0])
        months = []
        try:
            if month_cell is not None:
                months.append(self._month(product, month_cell, self._cell(month_cell)))
            if symbol:
                months.append(self._month(product, symbol.month, Dates().month(symbol.month), True))
        except (BadCell, SpecError) as error:
            raise Unnamed("month", error) from None
        if len(set(months)) != 1:
            cause = f"its symbol is of {months[-1]}" if months else "it names no month"
            raise Unnamed("month", cause)
        series = (right or symbol.right, strike or symbol.strike) if symbol else (right, strike)
        differs = symbol is not None and series != (symbol.right, symbol.strike)
        return Named(ticker, kind, months[0], series, "is not its symbol's" if differs else "")

    def _cell(self, text: str) -> Month:
        """Read a cell of the column of months, in the zone that its heading names."""
        cell = self._dates.month(text)
        return cell._replace(day=cell.day and in_zone(cell.day, self._zone_mark))

    def possible_months(self, text: str) -> tuple[str, ...]:
        """Return the months that a cell may mean, where the row's exchange is not known."""
        cell = self._cell(text)
        if not getattr(cell.day, "tzinfo", None):
            return cell.candidates
        return tuple(sorted({clock_of(each).month(cell.day) for each in self._catalogue.exchanges}))

    def _month(self, product: Product, text: str, cell: Month, is_symbol: bool = False) -> str:
        """Choose the contract month that a cell means, or refuse a cell that is ambiguous."""
        if cell.day:
            clock = clock_of(product.exchange)
            if self._is_expiry or is_symbol:
                return _expiring_on(product, clock.day(cell.day, "the expiry"))
            return clock.month(cell.day)
        launched = [each for each in cell.candidates if product.schedule.is_launched(each)]
        month = (launched or cell.candidates)[0]
        if cell.yearless_day:
            # It may be a day of that month in any year: in fact, if a contract expires then.
            expiring = (product.known_date(m, "expiry") for m in product.months if m != month)
            day = int(month[5:]), cell.yearless_day
            is_expiry = self._is_expiry and not is_symbol and len(cell.candidates) == 1
            expires_then = (each and (each.month, each.day) == day for each in expiring)
            if is_expiry or len(launched) > 1 or any(expires_then):
                raise BadCell(
                    f"{quoted(text)} is ambiguous: it may be {month}, or a day with no year; "
                    "write the year in full"
                )
        return month


def right_of(given: Mapping[str, Any]) -> str:
    """Return a row's right as `CE` or `PE`. It is empty if the row has none."""
    right = RIGHTS.get(folded(given.get("right", "")))
    if right is None:
        raise Unnamed("right", f"{quoted(given['right'])} is neither `CE` nor `PE`")
    return right


def kind_of_row(stated: str | None, has_series: bool, symbol: Symbol | None) -> str:
    """Return `futures` or `options`, from what the row states and whether it has a strike."""
    said = {"options"} if has_series or (symbol and symbol.right) else set()
    if stated is not None:
        if (kind := kind_of_contract(stated)) is None:
            raise Unnamed("kind", f"{quoted(stated)} is neither `futures` nor `options`")
        said.add(kind)
    if len(said) > 1:
        raise Unnamed("kind", f"it is {quoted(stated or '')}, but the row has a strike or a right")
    return said.pop() if said else "futures"


def expiries_near(product: Product, day: date) -> dict[str, date | None]:
    """Return the expiry, if it is known, of each launched month that could expire on a day."""
    if not 1900 < day.year < 2199:
        return {}
    near = (add_months(month_of(day), n) for n in range(-1, _MOST_MONTHS_APART + 1))
    return {m: product.known_date(m, "expiry") for m in near if product.schedule.is_launched(m)}


def _expiring_on(product: Product, day: date) -> str:
    """Return the month of the contract that expires on a day.

    Some contracts expire a month or two before the month that names them.
    """
    own, expiries = month_of(day), expiries_near(product, day)
    exact = [month for month, expiry in expiries.items() if expiry == day]
    if exact:
        return own if own in exact else exact[0]
    if (expiry := expiries.get(own)) and month_of(expiry) != own:
        raise BadCell(f"no {product.ticker} contract expires on {day}; give the contract month")
    return own
