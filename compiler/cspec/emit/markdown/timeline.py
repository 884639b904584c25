"""Draws the lives of a product's contracts as an SVG image."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date
from html import escape
from typing import NamedTuple

from cspec.diagnostics.terminal import printable
from cspec.emit.rendering import environment
from cspec.model.phrases import short_month_text

# The image is 320 units wide, so that a unit is about a pixel on a phone.
_LEFT, _RIGHT = 78, 296
_TOP, _ROW = 28, 18
_MOST_STEPS = 4
_MONTHS_IN_A_STEP = (1, 2, 3, 6, 12)

_JINJA = environment("cspec.emit.markdown", {"xml": lambda text: escape(printable(text))})


class Bar(NamedTuple):
    """One contract's life on the timeline."""

    month: str
    opening: date | None
    expiry: date
    is_provisional: bool


class _Row(NamedTuple):
    """Where a contract is drawn. A dot has no width."""

    label: str
    y: int
    right: int
    width: int | None
    is_hollow: bool


def _months(day: date, part_of_day: int = 0) -> float:
    """Count the months from year 0 to the start of a day, or with `part_of_day=1` to its end."""
    length = monthrange(day.year, day.month)[1]
    return day.year * 12 + day.month - 1 + (day.day - 1 + part_of_day) / length


def timeline_image(title: str, bars: Sequence[Bar]) -> str:
    """Draw a row for each contract: a bar from its opening, or else a dot at its expiry."""
    days = [day for bar in bars for day in (bar.opening, bar.expiry) if day]
    first, end = int(_months(min(days))), int(_months(max(days))) + 1
    least_step = (end - first) / _MOST_STEPS
    whole_years = 12 * (int(least_step / 12) + 1)
    step = next((each for each in _MONTHS_IN_A_STEP if each >= least_step), whole_years)

    def x(months: float) -> int:
        return round(_LEFT + (_RIGHT - _LEFT) * (months - first) / (end - first))

    ticks = [
        {"x": x(month), "label": short_month_text(f"{month // 12:04}-{month % 12 + 1:02}")}
        for month in range(first, end)
        if month % step == 0
    ]
    rows = []
    for place, bar in enumerate(bars):
        right = x(_months(bar.expiry, part_of_day=1))
        # A short life on a long axis must still be seen.
        width = max(2, right - x(_months(bar.opening))) if bar.opening else None
        y, label = _TOP + _ROW * place + _ROW // 2, short_month_text(bar.month)
        rows.append(_Row(label, y, right, width, bar.is_provisional))
    legend = []
    if any(bar.opening for bar in bars):
        legend.append("A bar runs from a contract's opening to its expiry.")
    if not all(bar.opening for bar in bars):
        legend.append("A dot is an expiry whose opening is not known.")
    if any(bar.is_provisional for bar in bars):
        legend.append("A hollow shape has a provisional date.")
    bottom = _TOP + _ROW * len(bars)
    return _JINJA.get_template("timeline.svg.j2").render(
        title=title,
        ticks=ticks,
        rows=rows,
        legend={bottom + _ROW * (2 + place): line for place, line in enumerate(legend)},
        top=_TOP,
        bottom=bottom,
        height=bottom + _ROW * (2 + len(legend)) - 6,
    )
