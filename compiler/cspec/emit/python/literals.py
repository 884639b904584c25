"""Python source for values. Users' text reaches generated code only through these."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache

from cspec.model.figures import decimal_text

WIDTH = 100
INDENT = "    "
_TEXT_AND_COMMENTS = re.compile(r'"""(?:[^"\\]|\\.|"(?!""))*+"""|"(?:[^"\\\n]|\\.)*+"|#.*')
_NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")
# Words after which a tool would take a comment for an instruction.
_PRAGMA = re.compile(r"(?i)\b(type|noqa|ruff|mypy|fmt|isort|flake8|coding)(?=\s*[:=])|\bnoqa\b")


def _escape(character: str) -> str:
    return character if character.isprintable() else character.encode("unicode_escape").decode()


def string(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped if escaped.isprintable() else "".join(map(_escape, escaped))}"'


@lru_cache(maxsize=5000)
def long_string(text: str, width: int) -> str:
    """Adjacent literals on several lines, in brackets, where one would be too wide."""
    if len(string(text)) <= width:
        return string(text)
    pieces = re.findall(rf"(?s).{{1,{width - 12}}}(?: |\Z)|.{{1,{width - 12}}}", text)
    return "(\n" + "".join(f"{INDENT}{string(piece)}\n" for piece in pieces) + ")"


def _one_line(text: str) -> str:
    visible = text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    return " ".join(visible.split())


def _wrap(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width, break_on_hyphens=False)


@lru_cache(maxsize=5000)
def comment(text: str, depth: int = 1) -> str:
    words = _PRAGMA.sub(lambda match: f"{match[0][0]}\u00b7{match[0][1:]}", _one_line(text))
    width = WIDTH - len(INDENT) * depth - 2
    return "\n".join(f"# {line}" for line in _wrap(words.replace("#", "no."), width))


def docstring(text: str, depth: int = 1) -> str:
    lines = [string(line)[1:-1] for line in _wrap(_one_line(text), WIDTH - len(INDENT) * depth - 8)]
    return '"""' + "\n".join(lines) + ("\n" if len(lines) > 1 else "") + '"""'


def decimal(value: Fraction) -> str:
    return f"Decimal({value})" if value.denominator == 1 else f'Decimal("{decimal_text(value)}")'


def day(value: date) -> str:
    return f"date({value.year}, {value.month}, {value.day})"


def indented(code: str) -> str:
    return "\n".join([INDENT + line if line else "" for line in code.split("\n")])


def bracketed(opening: str, items: Sequence[str], closing: str, depth: int = 1) -> str:
    """On one line if it fits at that depth of indentation, else on as few as are readable."""
    is_tuple = opening == "(" or opening.endswith((" (", "=("))
    joined = ", ".join(items) + "," * (is_tuple and len(items) == 1)
    room = WIDTH - len(INDENT) * depth - 1 if "\n" not in joined else 0
    if len(opening + joined + closing) <= room:
        return opening + joined + closing
    if len(INDENT + joined) <= room:
        return f"{opening}\n{INDENT}{joined}\n{closing}"
    return "\n".join([opening, *(indented(f"{item},") for item in items), closing])


def strings(texts: Iterable[str]) -> list[str]:
    return [string(text) for text in texts]


def names_used(code: str) -> set[str]:
    return set(_NAME.findall(_TEXT_AND_COMMENTS.sub("", code)))


FILTERS: dict[str, Callable[..., str]] = {
    "string": string,
    "comment": comment,
    "docstring": docstring,
    "day": day,
}
