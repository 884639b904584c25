"""Finds out whether an answer rests on a provisional holiday list.

It does exactly when it would raise `CalendarNotCovered` without that list. So the question is asked
once more, while the calendars take those years to be missing.
"""

from collections.abc import Callable
from contextvars import ContextVar

from .errors import CalendarNotCovered

_IGNORING = ContextVar("ignoring provisional lists", default=False)

are_provisional_lists_ignored = _IGNORING.get


def rests_on_provisional_list(ask: Callable[..., object], *arguments: object) -> bool:
    """Say whether a call that has an answer would have none without the provisional lists."""
    token = _IGNORING.set(True)
    try:
        ask(*arguments)
    except CalendarNotCovered:
        return True
    finally:
        _IGNORING.reset(token)
    return False
