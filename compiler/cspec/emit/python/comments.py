"""Comments and docstrings, which may hold users' text."""

import re
import textwrap
from functools import lru_cache

from cspec.emit.python.layout import INDENT, WIDTH, string

# Words after which a tool would take a comment for an instruction.
_PRAGMA = re.compile(r"(?i)\b(type|noqa|ruff|mypy|fmt|isort|flake8|coding)(?=\s*[:=])|\bnoqa\b")


def _one_line(text: str) -> str:
    visible = text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    return " ".join(visible.split())


def _wrap(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width, break_on_hyphens=False)


@lru_cache(maxsize=5000)
def comment(text: str, depth: int) -> str:
    words = _PRAGMA.sub(lambda match: f"{match[0][0]}\u00b7{match[0][1:]}", _one_line(text))
    lines = _wrap(words.replace("#", "no."), WIDTH - len(INDENT) * depth - 2)
    return "\n".join(f"{INDENT * depth}# {line}" for line in lines)


def docstring(text: str, depth: int) -> str:
    lines = [string(line)[1:-1] for line in _wrap(_one_line(text), WIDTH - len(INDENT) * depth - 8)]
    inside = f"\n{INDENT * depth}".join([*lines, ""] if len(lines) > 1 else lines)
    return f'{INDENT * depth}"""{inside}"""'
