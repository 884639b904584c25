"""Holds the calendars, dates and units that authors have named, while values are read."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from cspec.vocabulary.units import Unit


class OwnNames(NamedTuple):
    """The names that a project declares, beyond those of the language."""

    calendars: Mapping[str, str] = {}
    """The declared names of calendars and exchanges, by their spelling in lower case."""
    dates: Collection[str] = ()
    units: Mapping[str, Unit] = {}
    """The units that an exchange declares, by each of their spellings in lower case."""
    dates_elsewhere: Collection[str] = ()
    """Those of `dates` that belong to other tickers than the one whose block is being read."""

    def worth_offering(self, names: Iterable[str]) -> list[str]:
        """Return the names that a hint may offer: not the dates of other contracts."""
        return [name for name in names if name.removeprefix("futures_") not in self.dates_elsewhere]


_IN_SCOPE: ContextVar[OwnNames] = ContextVar("own names", default=OwnNames())  # noqa: B039
own_names = _IN_SCOPE.get


@contextmanager
def in_scope(names: OwnNames) -> Iterator[None]:
    """Make `own_names()` return these names inside a `with` block."""
    token = _IN_SCOPE.set(names)
    try:
        yield
    finally:
        _IN_SCOPE.reset(token)
