"""Reads figures as people type them. A file's other cells show what its commas mean."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.readers.table import BadCell, JsonCell
from cspec.vocabulary.units import WELL_GROUPED

MAX_CELL_LENGTH = 100
_FIGURE = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>(?:[A-Za-z]{2,3}\.?|[₹$€£])?) ?(?P<inner_sign>[-+]?) ?"
    r"(?P<digits>[.,]?[0-9]+(?:[.,' ][0-9]+)*\.?)(?P<exponent>[eE][-+]?[0-9]{1,2})?"
    r"(?:/-)?(?P<last_sign>-?) ?(?P<after>(?:[^-+0-9.,].*)?)"
)
_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]{0,29})(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")
# No percentage is in the thousands, so three decimals are plain too.
_PLAIN_PERCENT = re.compile(r"[0-9]{1,3}(?:\.[0-9]{1,30})?")
_STORED = re.compile(r"-?[0-9.]+%")
EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_CLEARLY_COMMA = re.compile(r"[0-9. ']*,[0-9]{1,2}|0,[0-9]+|[0-9]+(\.[0-9]{3})+,[0-9]+")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_SIGNS = str.maketrans("‐‑–—−’", "-----'") | _FULL_WIDTH


def tidied(text: str) -> str:
    """Return a cell with plain spaces and signs.

    The marks that force a spreadsheet to keep a cell as text are removed.
    """
    text = " ".join(text.replace("\u200b", "").split()).translate(_SIGNS).removeprefix("'")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def require_short(text: str) -> None:
    """Refuse a cell that is too long to be a figure or a date."""
    if len(tidied(text)) > MAX_CELL_LENGTH:
        raise BadCell(f"{quoted(text)} is longer than the limit of {MAX_CELL_LENGTH} characters")


def _parts(text: str) -> re.Match[str] | None:
    text = tidied(text)
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    return _FIGURE.fullmatch(text) if len(text) <= MAX_CELL_LENGTH else None


def _plain_digits(digits: str, mark: str) -> str | None:
    """Return digits with a decimal point and no grouping, or None if `mark` does not fit them."""
    whole, _, decimals = digits.partition(mark)
    grouped = re.sub(r"[.,' ]", ",", whole or "0")
    if WELL_GROUPED.fullmatch(grouped) and (not decimals or decimals.isdigit()):
        return f"{grouped.replace(',', '')}.{decimals}"
    return None


class Numbers:
    """Reads the figures of one file.

    `mark` is the decimal mark, if the user stated it. Otherwise `cells` helps to settle it: it
    gives every figure in the file, and whether its column is of percentages.
    """

    def __init__(
        self, cells: Callable[[], Iterable[tuple[str, bool]]], delimiter: str, mark: str | None
    ) -> None:
        self._cells = cells
        self._delimiter = delimiter
        self._mark = mark

    @cached_property
    def _marks_seen(self) -> set[str]:
        """The decimal mark that the file's unambiguous figures use. A comma outweighs a point."""
        seen = set()
        for cell, is_percent in self._cells():
            if isinstance(cell, JsonCell) or (not self._delimiter and _STORED.fullmatch(cell)):
                # A stored number says nothing of how the text beside it was typed.
                continue
            if ("," in cell or ("." in cell and "." not in seen)) and (parts := _parts(cell)):
                digits = parts["digits"]
                if _CLEARLY_COMMA.fullmatch(digits):
                    # Between commas, `85,00` is as likely a slip for `85,000`.
                    if is_percent or self._delimiter != ",":
                        return {","}
                elif _plain_digits(digits, ".") and not _plain_digits(digits, ","):
                    seen.add(".")
        return seen

    def plain(self, *, is_percent: bool) -> re.Pattern[str] | None:
        """Return a pattern for the cells that `Decimal` reads as they stand, if there are any.

        Polars must understand the pattern too.
        """
        if self._mark == ",":
            return None
        return _PLAIN_PERCENT if is_percent else _PLAIN

    def read(self, text: str, *, is_percent: bool) -> tuple[Decimal, str]:
        """Return a cell's figure, and the text of the currency and unit around it."""
        require_short(text)
        if text in ("00", "000") and self._delimiter == ",":
            raise BadCell(f"{quoted(text)} looks like the end of a figure that a comma has split")
        parts = _parts(text)
        signs = parts["sign"] + parts["inner_sign"] + parts["last_sign"] if parts else ""
        if parts is None or len(signs) > 1:
            cause = f"{quoted(text)} is not a number"
            if text.lstrip().startswith("?"):
                cause += "; if `?` was `₹`, the file's encoding lost it"
            raise BadCell(cause)
        digits = parts["digits"]
        if not isinstance(text, JsonCell):
            digits = self._settle(digits, text, is_percent)
        figure = Decimal(f"{signs}{digits}{parts['exponent'] or ''}")
        return figure, f"{parts['before']} {parts['after']}".strip()

    def _settle(self, digits: str, text: str, is_percent: bool) -> str:
        """Decide which mark in the digits is the decimal one, and return them in plain form."""
        point, comma = _plain_digits(digits, "."), _plain_digits(digits, ",")
        if self._mark is not None:
            if reading := point if self._mark == "." else comma:
                return reading
            name = "point" if self._mark == "." else "comma"
            raise BadCell(f"{quoted(text)} is not a number under --decimal {name}")
        if point and comma and EITHER_WAY.fullmatch(digits):
            if is_percent and ("." in digits or self._delimiter != "," or "," in self._marks_seen):
                # No percentage is in the thousands.
                return point if "." in digits else comma
            is_doubtful = self._delimiter == ";" or (not self._delimiter and "." in digits)
            if "," in self._marks_seen or (is_doubtful and not self._marks_seen):
                raise BadCell(
                    f"{quoted(text)} is ambiguous: give --decimal point to read it as "
                    f"{Decimal(point)}, or --decimal comma for {Decimal(comma)}"
                )
        if point:
            return point
        if comma and "," in self._marks_seen:
            return comma
        remedy = "; if the comma is a decimal mark, give --decimal comma" if comma else ""
        raise BadCell(f"the digits of {quoted(text)} are not grouped in any known way{remedy}")
