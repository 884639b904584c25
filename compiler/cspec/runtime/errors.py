"""The errors of a generated package. A broken rule is not one of them: it is a verdict."""

from datetime import date


class SpecError(Exception):
    """The base class of every error that a generated package raises."""

    _cause_argument: str | None = None
    """The argument that led to the error, though nothing is wrong with it as such."""


class NoSuchContract(SpecError, LookupError):
    """The ticker is unknown, or the month was not launched."""


class NotInForce(SpecError, LookupError):
    """No version governs the date, or this version does not."""


class NotSpecified(SpecError, LookupError):
    """The circular does not state what the answer needs."""


class CalendarNotCovered(SpecError, LookupError):
    """The answer needs a year with no holiday list."""

    day: date
    """The day that could not be judged."""
    _calendar: str


class InvalidInput(SpecError, ValueError):
    """An argument cannot be right, or a needed one was left out."""

    argument: str | None
    """The name of the caller's argument that is at fault, or None if no single one is."""

    def __init__(self, message: str = "", argument: str | None = None) -> None:
        super().__init__(message)
        self.argument = argument
