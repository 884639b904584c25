"""An author's formula: the value of one clause, so that an amendment replaces it whole."""

from attrs import field, frozen

from cspec.diagnostics.source import Span
from cspec.model.expressions import Expression


@frozen
class StatedLine:
    """A line of a formula. Only what it computes counts when two formulas are compared."""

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
    type: str
    """`number`, `percent`, `quantity`, `price`, `money`, `date`, `yes or no` or `one of`."""
    choices: tuple[str, ...] = ()

    @property
    def type_text(self) -> str:
        return f"{self.type} {', '.join(self.choices)}".strip()


@frozen
class FormulaStep(StatedLine):
    expression: Expression


@frozen
class Formula:
    given: tuple[Given, ...]
    steps: tuple[FormulaStep, ...]
    """As written, which need not be the order in which they can be worked out."""

    @property
    def lines(self) -> tuple[Given | FormulaStep, ...]:
        return (*self.given, *self.steps)
