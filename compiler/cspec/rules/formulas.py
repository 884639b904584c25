"""Lowers an author's formula to a rule, with its steps in an order that can be worked out."""

from collections.abc import Collection, Iterable

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import names_in
from cspec.model.formulas import Formula, FormulaStep, StatedLine
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules import form
from cspec.rules.expressions import Lowering
from cspec.rules.types import Scope, Sort, Typed

_LONGEST_CYCLE_SHOWN = 8


def formula_rule(version: Version, clause: Clause[Formula]) -> form.Rule:
    """Lower a formula to a rule that has an output for each step. It raises the first mistake."""
    formula, working, wording = clause.value, Working(version, clause.value), Wording(version)
    if working.mistakes:
        raise working.mistakes[0]
    steps = [
        form.Step(step.name, node, wording.step_notes(step, formula))
        for step, node in working.steps
    ]
    answer = form.Answer(tuple(form.Ref(step.name) for step in formula.steps))
    inputs, outputs = working.ports(formula.given), working.ports(formula.steps)
    return form.Rule(f"_formula_{clause.name}", inputs, (*steps, answer), outputs)


def assumptions(version: Version, clause: Clause[Formula]) -> tuple[str, ...]:
    """Return a formula's assumptions, then those of the clauses that it uses, directly or not."""
    own = [text for line in clause.value.lines for text in line.assumptions]
    used = [text for each in Working(version, clause.value).used() for text in each.assumptions]
    return tuple(dict.fromkeys([*clause.assumptions, *own, *used]))


class Waits(Exception):
    """Raised when a step names another step that has not been lowered yet."""

    def __init__(self, step: FormulaStep) -> None:
        self.step = step


class Working(Scope):
    """Lowers the steps of one formula under one version, and collects the mistakes.

    A step that rests on a wrong one adds no mistake of its own.
    """

    def __init__(self, version: Version, formula: Formula, *, sees_contract: bool = True) -> None:
        """With `sees_contract`, the steps may also name the contract's dates and figures."""
        given = {
            each.name: Typed(form.Ref(each.name), Sort(each.type), choices=each.choices)
            for each in formula.given
        }
        super().__init__(version, given)
        if sees_contract:
            self.with_dates().with_figures()
        self.steps: list[tuple[FormulaStep, form.Node]] = []
        self.mistakes: list[Mistake] = []
        self._unsolved = {step.name: step for step in formula.steps}
        self._wrong: set[str] = set()
        for each in formula.given:
            try:
                self.ports([each])
            except Mistake as mistake:
                self.mistakes.append(mistake)
                self._unsolved.clear()
                break
        for step in formula.steps:
            if step.name in self._unsolved and step.name not in self._wrong:
                self._solve(step)

    @property
    def names(self) -> Collection[str]:
        return [*self._unsolved, *super().names]

    def has(self, name: str) -> bool:
        return name in self._unsolved or super().has(name)

    def name(self, name: str, span: Span) -> Typed:
        if name in self._unsolved:
            raise Waits(self._unsolved[name])
        return super().name(name, span)

    def ports(self, lines: Iterable[StatedLine]) -> tuple[form.Port, ...]:
        """Return the typed input or output that stands for each of these lines."""
        return tuple(form.Port(x.name, self.type_of(self.own[x.name], x.span)) for x in lines)

    def used(self) -> list[Clause]:
        """Return the clauses that the formula names, and the date rules that those name in turn."""
        found = {(self._owner(self.version, name), c.key): c for name, c in self.named.items()}
        waiting = list(found)
        for owner, key in waiting:
            rule = owner.clauses.value(keys.DATE_RULE.named(key.removeprefix("dates.")))
            for name in names_in(rule) if rule else ():
                holder, needed = self._owner(owner, name), f"dates.{name.removeprefix('futures_')}"
                if (holder, needed) not in found and (clause := holder.clauses.get(needed)):
                    found[holder, needed] = clause
                    waiting.append((holder, needed))
        return list(found.values())

    @staticmethod
    def _owner(version: Version, name: str) -> Version:
        """Return the version whose clause a name stands for: the futures, for `futures_expiry`."""
        return version.futures if version.futures and name.startswith("futures_") else version

    def _solve(self, first: FormulaStep) -> None:
        """Lower a step, after the steps that it needs.

        It does not recurse, so that a long chain of steps cannot exhaust the stack.
        """
        path = {first.name: first}
        while path:
            step = next(reversed(path.values()))
            try:
                typed = Lowering(self, step.span).of(step.expression)
                self.type_of(typed, step.span)
            except Waits as waits:
                needed = waits.step
                if needed.name in path:
                    self.mistakes.append(
                        Cycle(list(path.values())[list(path).index(needed.name) :])
                    )
                elif needed.name not in self._wrong:
                    path[needed.name] = needed
                    continue
            except Mistake as mistake:
                self.mistakes.append(mistake)
            else:
                self.steps.append((step, typed.node))
                self.own[step.name] = typed._replace(node=form.Ref(step.name))
                del self._unsolved[step.name], path[step.name]
                continue
            self._wrong.update(path)
            return


class Cycle(Mistake):
    """The mistake of steps that need each other in a circle."""

    def __init__(self, steps: list[FormulaStep]) -> None:
        first, *others = steps[:_LONGEST_CYCLE_SHOWN]
        names = [f"`{step.name}`" for step in (first, *others)]
        if len(steps) > len(names):
            names.append("...")
        self.chain = " needs ".join([*names, f"`{first.name}`"])
        message = f"these steps form a cycle: {self.chain}"
        hint = "work one of them out from the inputs"
        if not others:
            hint = "a step hides a key of the same name, so give it a name of its own"
        related = tuple(Label(step.span, "part of the cycle") for step in others)
        super().__init__(Code.FORMULA_CYCLE, message, first.span, "", hint, related)
