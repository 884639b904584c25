"""Finds the characters of a PDF's page that a drawn line or an annotation strikes through."""

from bisect import bisect_left, bisect_right
from typing import Any

from cspec.tools.circulars.strikes import OVERLAY

_THICKEST = 4
"""A stroke is at most this many points thick. Anything taller is a box or a shading."""
_MIDDLE = 0.25, 0.72
"""A strike passes between these shares of a character's height, measured from its top.

An underline and a table's border pass outside them.
"""


def _level(item: Any) -> float:
    """Return the distance from the top of the page to the middle of an item."""
    return float(item["top"] + item["bottom"]) / 2


def _spans(mark: Any, character: Any) -> bool:
    """Return whether a mark reaches across the middle of a character."""
    return bool(mark["x0"] <= (character["x0"] + character["x1"]) / 2 <= mark["x1"])


def _is_strike_out(annotation: Any) -> bool:
    return getattr(annotation["data"].get("Subtype"), "name", "") == "StrikeOut"


def with_strikes_in_text(page: Any) -> Any:
    """Return the page with `OVERLAY` after each character that is struck through.

    The strokes that strike are taken off the page, or they would cut a table's row in two.
    """
    shapes = (*page.lines, *page.rects, *page.curves)
    strokes = sorted((shape for shape in shapes if shape["height"] <= _THICKEST), key=_level)
    levels = [_level(stroke) for stroke in strokes]
    boxes = list(filter(_is_strike_out, page.annots))
    striking: set[int] = set()
    for character in page.chars:
        top, bottom = (character["top"] + share * character["height"] for share in _MIDDLE)
        marks = strokes[bisect_left(levels, top) : bisect_right(levels, bottom)]
        marks += [box for box in boxes if box["top"] <= _level(character) <= box["bottom"]]
        marks = [mark for mark in marks if _spans(mark, character)]
        if marks and character["text"].strip() and character["text"] != "(cid:9)":
            character["text"] += OVERLAY
            striking.update(map(id, marks))
    return page.filter(lambda item: id(item) not in striking)
