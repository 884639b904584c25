"""What the authors of a project have named. A value is read with those in scope."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from cspec.vocabulary.units import Unit


class OwnNames(NamedTuple):
    calendars: Mapping[str, str] = {}
    """As declared, by their spelling in lower case. Exchanges are among them."""
    dates: Collection[str] = ()
    units: Mapping[str, Unit] = {}
    """By each spelling, in lower case."""


_IN_SCOPE: ContextVar[OwnNames] = ContextVar("own names", default=OwnNames())  # noqa: B039
own_names = _IN_SCOPE.get


@contextmanager
def in_scope(names: OwnNames) -> Iterator[None]:
    token = _IN_SCOPE.set(names)
    try:
        yield
    finally:
        _IN_SCOPE.reset(token)
