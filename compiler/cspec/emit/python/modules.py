"""The templates of the Python back end, and the frame around each module."""

from collections.abc import Callable

from cspec.emit.python.comments import comment, docstring
from cspec.emit.python.layout import Printer, string
from cspec.emit.python.literals import literal
from cspec.emit.python.rule_code import RuleCode
from cspec.emit.rendering import environment
from cspec.rules import form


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
    body = JINJA.get_template(template).render(py=py, **facts)
    frame = JINJA.get_template("module.py.j2")
    return frame.render(summary=summary, imports=py.imports(dots), body=body)
