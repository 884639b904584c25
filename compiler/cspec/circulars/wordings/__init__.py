"""Reads the rows of a specification table, each by its usual wordings."""

from collections.abc import Callable, Sequence

from cspec.circulars.passage import compiled, whole
from cspec.circulars.reading import Reading
from cspec.circulars.rows import Row
from cspec.circulars.text import Line, Text, joined
from cspec.circulars.wordings import (
    centres,
    dates,
    figures,
    options,
    positions,
    price_limits,
    quality,
    settlement,
)
from cspec.circulars.wordings.citations import without_citations
from cspec.model.clauses import SAME_AS_FUTURES

_SAME = (
    r"same as (?:the )?(?:corresponding|underlying) futures(?: contract)?(?: launch calendar)?\.?"
)
_LEAST_MARGIN = r"(?:min(?:imum|\.)? (?:of )?)?{figure} %"
_READERS: dict[str, Callable[[Text, Reading], None]] = {
    "basis_centre": centres.read_basis,
    "other_centres": centres.read_additional,
    "varieties": centres.read_varieties,
    "hours": dates.read_hours,
    "dates.opening": dates.read_opening,
    "dates.expiry": dates.read_expiry,
    "price_limit": price_limits.read,
    "position_limits": positions.read,
    "final_settlement": settlement.read,
    "symbol": options.read_symbol,
    "exercise": options.read_exercise,
}
_BLOCKS = {"basis_centre": "centres", "other_centres": "centres", "pricing": "quality"}
_ABOUT_DELIVERY = ("closing", "delivery_specification")


def read_terms(rows: Sequence[Row], tolerances: Sequence[Line], reading: Reading) -> None:
    topics: dict[str, Row] = {}
    for row in rows:
        if row.heading is None:
            reading.prose.append(row)
            without_citations(row.text, "", reading)
        elif (first := topics.setdefault(row.heading.topic, row)) is not row:
            first.lines += row.lines
    texts = {topic: without_citations(row.text, topic, reading) for topic, row in topics.items()}

    # A price needs the quotation's unit, so that comes first.
    for topic in sorted(topics, key=lambda topic: topic != "quoted_in"):
        row, text, key = topics[topic], texts[topic], _BLOCKS.get(topic, topic)
        with reading.attempt(text or row.title, key):
            if compiled(_SAME).fullmatch(text.string):
                del topics[topic]
                reading.add(key, SAME_AS_FUTURES, text)
            elif topic in figures.TOPICS:
                figures.read(topic, row, reading)
            elif key == "centres":
                _READERS[topic](joined((line.text for line in row.lines), "\n"), reading)
            elif topic == "initial_margin" and compiled(_LEAST_MARGIN).fullmatch(text.string):
                margin = whole(_LEAST_MARGIN, text)["figure"]
                reading.add("min_initial_margin", f"{margin}%", text)
            elif topic in _READERS:
                _READERS[topic](text, reading)
            elif topic == "tender":
                dates.read_tender(
                    text, joined(texts.get(t, Text()) for t in _ABOUT_DELIVERY), reading
                )
            elif topic not in ("kind", "ticker", "quality", "pricing"):
                reading.prose.append(row)
                options.read_margins(text, reading)
    quality.read(topics.get("quality"), topics.get("pricing"), tolerances, reading)
