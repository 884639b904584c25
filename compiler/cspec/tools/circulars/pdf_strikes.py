"""Finds the characters of a PDF's page that a rule or an annotation strikes through."""

from bisect import bisect_left, bisect_right
from typing import Any

from cspec.tools.circulars.strikes import OVERLAY

_THICKEST = 4
"""In points. Anything taller is a box or a shading."""
_MIDDLE = 0.25, 0.72
"""Of a character's height, from its top. An underline and a table's rule pass outside."""


def _level(item: Any) -> float:
    return float(item["top"] + item["bottom"]) / 2


def _spans(mark: Any, character: Any) -> bool:
    return bool(mark["x0"] <= (character["x0"] + character["x1"]) / 2 <= mark["x1"])


def _is_strike_out(annotation: Any) -> bool:
    return getattr(annotation["data"].get("Subtype"), "name", "") == "StrikeOut"


def with_strikes_in_text(page: Any) -> Any:
    """The rules that strike are taken off the page, or they would cut a table's row in two."""
    shapes = (*page.lines, *page.rects, *page.curves)
    rules = sorted((shape for shape in shapes if shape["height"] <= _THICKEST), key=_level)
    levels = [_level(rule) for rule in rules]
    boxes = list(filter(_is_strike_out, page.annots))
    striking: set[int] = set()
    for character in page.chars:
        top, bottom = (character["top"] + share * character["height"] for share in _MIDDLE)
        marks = rules[bisect_left(levels, top) : bisect_right(levels, bottom)]
        marks += [box for box in boxes if box["top"] <= _level(character) <= box["bottom"]]
        marks = [mark for mark in marks if _spans(mark, character)]
        if marks and character["text"].strip() and character["text"] != "(cid:9)":
            character["text"] += OVERLAY
            striking.update(map(id, marks))
    return page.filter(lambda item: id(item) not in striking)
