"""Makes a question of a formula that an author wrote."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

from ..arguments import choice, flag
from ..declaration import Answer, Given, Input, Output, Question, ValueKind
from ..formulas import Formula, FormulaLookup, FormulaResult, FormulaRules
from ..names import unused_name
from ..unsure import sure

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome

INPUTS = Input("input", ValueKind.FORMULA_INPUTS, "The formula's inputs.", is_needed=True)

_HEADINGS_OF_EVERY_ANSWER = ("ok", "violations", "version", "error", "messages", "unchecked")
_KINDS = {"decimal": ValueKind.NUMBER, "flag": ValueKind.FLAG, "date": ValueKind.DATE}


def _spelling(contract: FormulaRules, name: str) -> str:
    """Return a formula's name as this contract has it. Tickers may differ in its letter case."""
    return next((own for own in contract._FORMULAS if own.lower() == name.lower()), name)


def stated_formula(contract: FormulaRules, name: str) -> Formula | None:
    return contract._FORMULAS.get(_spelling(contract, name))


def _result(name: str, contract: FormulaRules, given: Given) -> FormulaResult:
    formula: Callable[..., FormulaResult] = getattr(
        FormulaLookup(contract), _spelling(contract, name)
    )
    return formula(**given[INPUTS.name])


def _ask(name: str, headings: Mapping[str, str], contract: FormulaRules, given: Given) -> Answer:
    result = _result(name, contract, given)
    # A step that only other versions have is None.
    return Answer(None, tuple(map(result._steps.get, headings)))


def _input_column(inputs: "Inputs", name: str, kind: str | tuple[str, ...]) -> Any:
    declared = inputs.key_of(INPUTS, name)
    if isinstance(kind, tuple):
        return inputs.read(declared, choice, kind, name)
    if kind == "date":
        return inputs.read(declared, inputs.rows.terms._EXCHANGE.day, name)
    return inputs.read(declared, flag, name).flag() if kind == "flag" else inputs.figure(declared)


def _given_out(value: date | str) -> date | str:
    return sure(value) if isinstance(value, date) else value


def _in_columns(name: str, headings: Mapping[str, str], inputs: "Inputs") -> "Outcome":
    from ..columns.objects import ObjectColumn
    from ..columns.plan import Unfit

    rows, outcome = inputs.rows, inputs.outcome()
    if (stated := stated_formula(rows.terms, name)) is None:
        raise Unfit
    given = [_input_column(inputs, *each) for each in stated.given.items()]
    for step, value in zip(stated.steps, rows.outputs(stated.rule, *given), strict=True):
        if isinstance(value, ObjectColumn):
            value = rows.apply(_given_out, value)
        outcome.show(rows.flag(True), **{headings[step]: value})
    return outcome


def formula_question(name: str, steps: Mapping[str, str]) -> Question:
    """Declare the formula of this name. `steps` has the kind of each step of all its versions."""
    taken = {*_HEADINGS_OF_EVERY_ANSWER, *steps}
    headings = {
        step: unused_name(f"step_{step}", taken) if step in _HEADINGS_OF_EVERY_ANSWER else step
        for step in steps
    }
    return Question(
        name,
        f"Work out the formula `{name}`.",
        inputs=(INPUTS,),
        outputs=tuple(
            Output(headings[step], _KINDS.get(kind, ValueKind.TEXT), f"The step `{step}`.")
            for step, kind in steps.items()
        ),
        ask=partial(_ask, name, headings),
        in_full=partial(_result, name),
        in_columns=partial(_in_columns, name, headings),
    )
