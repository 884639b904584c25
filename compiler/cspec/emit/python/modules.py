"""Renders the Python templates, with the filters that make users' text safe in comments."""

import re
import textwrap
from collections.abc import Callable
from functools import lru_cache

from cspec.emit.python.layout import INDENT, WIDTH, Printer, string
from cspec.emit.python.literals import literal
from cspec.emit.python.rule_code import RuleCode
from cspec.emit.rendering import environment
from cspec.rules import form

# Words after which a tool would take a comment for an instruction.
_PRAGMA = re.compile(r"(?i)\b(type|noqa|ruff|mypy|fmt|isort|flake8|coding)(?=\s*[:=])|\bnoqa\b")


def _one_line(text: str) -> str:
    visible = text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    return " ".join(visible.split())


def _wrap(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width, break_on_hyphens=False)


@lru_cache(maxsize=5000)
def comment(text: str, depth: int) -> str:
    """Write any text as a wrapped comment that no tool takes for an instruction."""
    words = _PRAGMA.sub(lambda match: f"{match[0][0]}\u00b7{match[0][1:]}", _one_line(text))
    lines = _wrap(words.replace("#", "no."), WIDTH - len(INDENT) * depth - 2)
    return "\n".join(f"{INDENT * depth}# {line}" for line in lines)


def docstring(text: str, depth: int) -> str:
    """Write any text as a wrapped docstring, indented by `depth` levels."""
    lines = [string(line)[1:-1] for line in _wrap(_one_line(text), WIDTH - len(INDENT) * depth - 8)]
    inside = f"\n{INDENT * depth}".join([*lines, ""] if len(lines) > 1 else lines)
    return f'{INDENT * depth}"""{inside}"""'


def _is_a(kind: type) -> Callable[[object], bool]:
    return lambda value: isinstance(value, kind)


JINJA = environment(
    "cspec.emit.python",
    {"comment": comment, "docstring": docstring, "literal": literal, "string": string},
)
JINJA.globals["RuleCode"] = RuleCode
JINJA.tests |= {
    kind.__name__.lower(): _is_a(kind)
    for kind in (form.Rule, form.Step, form.Check, form.When, form.Fail)
}


def module_text(summary: str, template: str, py: Printer, dots: str = ".", **facts: object) -> str:
    """Render a template as a whole module: the mark, a docstring, the imports and the body.

    The imports are those that `py` met in the body. `dots` lead from the module to its package.
    """
    body = JINJA.get_template(template).render(py=py, **facts)
    frame = JINJA.get_template("module.py.j2")
    return frame.render(summary=summary, imports=py.imports(dots), body=body)
