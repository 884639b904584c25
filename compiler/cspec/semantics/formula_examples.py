"""Checks the names in an example that asks a formula."""

from collections.abc import Iterable, Iterator, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted, suggest
from cspec.model.clauses import Clause, Clauses
from cspec.model.formulas import Formula, Given, StatedLine
from cspec.model.keys import ASKED_FORMULA

_SAMPLES = {
    "number": "2",
    "percent": "4%",
    "quantity": "10 MT",
    "price": "Rs 6,000/quintal",
    "money": "Rs 500",
    "date": "2021-04-20",
    "yes or no": "yes",
}


def entries(clauses: Clauses, block: str) -> list[Clause]:
    """Return the entries of an example's `given` or `expect`, without the headings of blocks."""
    return [c for c in clauses.values() if c.key.startswith(f"{block}.") and not c.is_block]


def _names(lines: Iterable[StatedLine]) -> dict[str, str]:
    return {line.name.casefold(): line.name for line in lines}


def _sample(given: Given) -> str:
    return given.choices[0] if given.choices else _SAMPLES[given.type]


def wrong_names(
    clauses: Clauses, formulas: Sequence[Formula], *, may_have_lost: bool = False
) -> Iterator[Finding]:
    """Yield the mistakes that an example has, whichever of these formulas is in force."""
    asked = clauses[ASKED_FORMULA]
    inputs = _names(given for formula in formulas for given in formula.given)
    steps = _names(step for formula in formulas for step in formula.steps)
    for block, noun, known, other_block, others in (
        ("given", "input", inputs, "expect", steps),
        ("expect", "step", steps, "given", inputs),
    ):
        for clause in entries(clauses, block):
            if clause.name.casefold() not in known:
                may_have_lost |= block == "given"
                message = f"{quoted(asked.value)} has no {noun} {quoted(clause.name)}"
                hint = suggest(clause.name, known.values()) or "leave it out"
                if clause.name.casefold() in others:
                    hint = f"move it to `{other_block}`"
                yield Finding(Code.UNKNOWN_KEY, message, clause.span, hint=hint)
    for given in () if may_have_lost else formulas[0].given:
        name = given.name.casefold()
        if f"given.{name}" not in clauses and all(name in _names(f.given) for f in formulas):
            message = f"{quoted(asked.value)} cannot be answered without {quoted(given.name)}"
            hint = f"add `{given.name}: {_sample(given)}` to `given`"
            yield Finding(Code.MISSING_CLAUSE, message, asked.value_span, hint=hint)
