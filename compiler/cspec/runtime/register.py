"""An exchange's tickers. Each one's module is imported when it is first needed."""

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import Any

from .arguments import When, choice, shown
from .errors import InvalidInput, NoSuchContract
from .exchange import Exchange
from .series import Series

_MOST_TICKERS_SHOWN = 40


class Register:
    """Finds the series of a ticker, in the package of one exchange."""

    def __init__(self, package: str, exchange: Exchange, modules: Mapping[str, str]) -> None:
        self._package = package
        self.exchange = exchange
        self._modules = {ticker.upper(): module for ticker, module in modules.items()}
        self._series: dict[tuple[str, str], Series[Any]] = {}
        self.tickers = tuple(modules)

    def module(self, name: str) -> ModuleType:
        if name not in self._modules.values():
            raise AttributeError(f"module {self._package!r} has no attribute {name!r}")
        return import_module(f"{self._package}.{name}")

    def knows(self, ticker: str) -> bool:
        return ticker.strip().upper() in self._modules

    def _find(self, ticker: str, kind: str) -> Series[Any] | None:
        return getattr(self.module(self._modules[ticker.upper()]), f"_{kind.upper()}", None)

    def series(self, ticker: str, kind: str) -> Series[Any]:
        if not isinstance(ticker, str):
            raise InvalidInput(f"ticker must be text, not {shown(ticker)}", "ticker")
        if (ticker, kind) in self._series:
            return self._series[ticker, kind]
        code = self.exchange.code
        if ticker.strip().upper() not in self._modules:
            known = ", ".join(self.tickers[:_MOST_TICKERS_SHOWN]) or "none"
            more = ", ..." if len(self.tickers) > _MOST_TICKERS_SHOWN else ""
            raise NoSuchContract(f"{code} has no ticker {shown(ticker)}; it has {known}{more}")
        series = self._find(ticker.strip(), kind)
        if series is None:
            raise NoSuchContract(f"{code} has no {kind} on {ticker}")
        if ticker in self.tickers:
            self._series[ticker, kind] = series
        return series

    def open_on(self, on: When, kind: str) -> tuple[Any, ...]:
        when, kind = self.exchange.local(on, "on"), choice(kind, ("futures", "options"), "kind")
        all_series = filter(None, (self._find(ticker, kind) for ticker in self.tickers))
        return tuple(contract for series in all_series for contract in series.open_on(when))
