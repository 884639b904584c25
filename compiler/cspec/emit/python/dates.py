"""Members for a contract's dates."""

from cspec.emit.python import literals
from cspec.emit.python.members import Members
from cspec.model.date_rules import call_for, is_month
from cspec.model.expressions import Expression, Literal, Name
from cspec.vocabulary.table import rows_in

_WIDEST_EXPRESSION = literals.WIDTH - len("        return ")


def _name(name: str) -> str:
    own = name.removeprefix("futures_")
    if own in rows_in("futures", "dates"):
        owner = "self" if own == name else "self.futures"
        return f"{owner}.{rows_in('futures', 'dates')[own].attribute}"
    return {"contract_month": "self.month", "launch_month": "self._launch_month"}.get(name, name)


def _expression(rule: Expression, steps: list[str]) -> str:
    """Where the whole would be too wide, `steps` takes assignments for its inner parts."""
    if isinstance(rule, Literal):
        return literals.day(rule.value)
    if isinstance(rule, Name):
        return _name(rule.name)
    call = call_for(rule, of_month=is_month(rule))
    function = f"{call.calendar.upper()}.{call.function}" if call.calendar else call.function
    rest = "".join(f", {argument}" for argument in (*call.arguments, call.weekday) if argument)
    operand = _expression(rule.operand, steps)
    if len(function + operand + rest) + 5 > _WIDEST_EXPRESSION:
        steps.append(f"step_{len(steps) + 1} = {operand}")
        operand = f"step_{len(steps)}"
    return f"{function}({operand}{rest})"


def add_dates(members: Members) -> None:
    for row in rows_in(members.version.kind, "dates").values():
        clause = members.clauses.get(row.key)
        if clause is None:
            continue
        moved = members.clauses.of_row("moved_expiries.<month>") if row.name == "expiry" else []
        steps: list[str] = []
        members.method(
            f"_{row.name}",
            "date_rule",
            key=row.name,
            source=members.cite(clause, depth=2),
            result=_expression(clause.value, steps),
            steps=steps,
            moved=[(members.cite(each, depth=2), each.name, each.value) for each in moved],
        )
