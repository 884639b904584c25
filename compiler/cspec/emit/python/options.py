"""Members that only options have."""

from cspec.emit.python.literals import string
from cspec.emit.python.members import Members


def add_options(members: Members) -> None:
    clauses = members.clauses
    members.start_group()
    if symbol := clauses.get("symbol"):
        members.constant("_SYMBOL_ENDING", string(symbol.value[-1]), symbol)
    if strikes := clauses.get("strikes"):
        members.constant("_STRIKES_BELOW_AND_ABOVE", str(strikes.value), strikes)
    if close := clauses.get("exercise.close_to_money"):
        members.constant("_CLOSE_STRIKES_EACH_SIDE", str(close.value), close)
    for moneyness in ("itm", "ctm", "otm"):
        if rule := clauses.get(f"exercise.{moneyness}"):
            members.constant(f"_{moneyness.upper()}_EXERCISED", string(rule.value), rule)
