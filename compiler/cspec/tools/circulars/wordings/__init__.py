"""Reads the rows of a specification table, each by its usual wordings."""

from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest

from cspec.model.clauses import SAME_AS_FUTURES
from cspec.tools.circulars.edges import UNCLEAR, is_whole, may_start_above
from cspec.tools.circulars.passage import compiled, whole
from cspec.tools.circulars.reading import Hole, Reading, Trouble
from cspec.tools.circulars.rows import PrintedRow
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Line, Text, joined
from cspec.tools.circulars.wordings import (
    centres,
    dates,
    figures,
    options,
    positions,
    price_limits,
    quality,
    settlement,
)
from cspec.tools.circulars.wordings.citations import without_citations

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


def _by_topic(rows: Sequence[PrintedRow], reading: Reading) -> dict[str, PrintedRow]:
    """Return the rows with a known heading by topic, with a repeated heading's rows joined.

    A struck row is added to the reading as a hole, and a row with no known heading as prose.
    """
    topics: dict[str, PrintedRow] = {}
    for row in rows:
        topic, text = row.heading.topic if row.heading else "", joined([row.title, row.text])
        # The lines of the quality row are read one by one.
        if row.title.is_struck or (text.is_struck and topic not in ("quality", "pricing")):
            reading.holes.append(Hole(_BLOCKS.get(topic, topic), text, STRUCK))
        elif not topic:
            reading.prose.append(row)
            without_citations(row.text, "", reading)
        elif (first := topics.setdefault(topic, row)) is not row:
            first.lines += row.lines
    return topics


def _read_row(topic: str, row: PrintedRow, texts: dict[str, Text], reading: Reading) -> None:
    """Pass one row to the reader of its topic. `texts` has every row's words without citations."""
    text = texts[topic]
    if topic in figures.TOPICS:
        figures.read(topic, row, reading)
    elif _BLOCKS.get(topic) == "centres":
        _READERS[topic](joined((line.text for line in row.lines), "\n"), reading)
    elif topic == "initial_margin" and compiled(_LEAST_MARGIN).fullmatch(text.string):
        reading.add("min_initial_margin", f"{whole(_LEAST_MARGIN, text)['figure']}%", text)
    elif topic in _READERS:
        _READERS[topic](text, reading)
    elif topic == "tender":
        dates.read_tender(text, joined(texts.get(t, Text()) for t in _ABOUT_DELIVERY), reading)
    elif topic in ("kind", "ticker") and row.loose:
        reading.holes.append(Hole("", text, UNCLEAR, Trouble.REMARK))
    elif topic not in ("kind", "ticker"):
        reading.prose.append(row)
        options.read_margins(text, reading)


def read_specification(
    rows: Sequence[PrintedRow], tolerances: Sequence[Line], reading: Reading
) -> None:
    """Read an annexure's rows and its table of tolerances into `reading`."""
    # A row that was understood to its last line has none of the next row's.
    understood: set[PrintedRow] = set()
    shares_with = {row: above for above, row in pairwise(rows) if may_start_above(row, above)}
    not_whole = {row for row, below in zip_longest(rows, rows[1:]) if not is_whole(row, below)}
    topics = _by_topic(rows, reading)
    texts = {topic: without_citations(row.text, topic, reading) for topic, row in topics.items()}

    # A price needs the quotation's unit, so that comes first.
    for topic in sorted(topics, key=lambda topic: topic != "quoted_in"):
        row, text, key = topics[topic], texts[topic], _BLOCKS.get(topic, topic)
        is_headless = row in shares_with and shares_with[row] not in understood
        if is_headless or row in not_whole:
            reading.unclear.add(row)
        is_free_text = row.heading is not None and row.heading.is_free_text
        is_typed = topic in (*figures.TOPICS, *_READERS, "tender")
        is_unclear = row in reading.unclear if is_free_text else is_headless and is_typed
        facts, holes = len(reading.facts), len(reading.holes)
        if compiled(_SAME).fullmatch(text.string):
            del topics[topic]
            with reading.attempt(text, key):
                reading.add(key, SAME_AS_FUTURES, text)
        elif is_unclear:
            reading.holes.append(Hole(key, text or row.title, UNCLEAR))
        elif topic not in ("quality", "pricing"):
            with reading.attempt(text or row.title, key):
                _read_row(topic, row, texts, reading)
        if is_typed and len(reading.facts) > facts and len(reading.holes) == holes:
            understood.add(row)
    row_of_quality = topics.get("quality")
    quality.read(
        row_of_quality, topics.get("pricing"), tolerances, reading, row_of_quality in shares_with
    )
