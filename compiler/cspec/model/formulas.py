"""Defines an author's formula. It is one clause's value, so an amendment replaces it whole."""

from attrs import field, frozen

from cspec.diagnostics.source import Span
from cspec.model.expressions import Expression


@frozen
class StatedLine:
    """A line of a formula is an input or a step. Comparing two ignores labels and annotations."""

    name: str
    label: str | None = field(eq=False)
    span: Span = field(eq=False, repr=False)
    assumptions: tuple[str, ...] = field(default=(), eq=False, kw_only=True)
    misprints: tuple[str, ...] = field(default=(), eq=False, kw_only=True)
    cited: str = field(default="", eq=False, kw_only=True)

    @property
    def heading(self) -> str:
        words = self.name.replace("_", " ")
        return self.label or words[0].upper() + words[1:]


@frozen
class Given(StatedLine):
    """A `given` line declares one input of a formula."""

    type: str
    """`number`, `percent`, `quantity`, `price`, `money`, `date`, `yes or no` or `one of`."""
    choices: tuple[str, ...] = ()

    @property
    def type_text(self) -> str:
        return f"{self.type} {', '.join(self.choices)}".strip()


@frozen
class FormulaStep(StatedLine):
    """A step is a line of a formula that works out a named value."""

    expression: Expression


@frozen
class Formula:
    """A formula is a calculation that an author writes, with its inputs and its steps."""

    given: tuple[Given, ...]
    steps: tuple[FormulaStep, ...]
    """The steps are as written, which need not be an order in which they can be worked out."""

    @property
    def lines(self) -> tuple[Given | FormulaStep, ...]:
        return (*self.given, *self.steps)
