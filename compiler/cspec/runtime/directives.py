"""Orders that hold over many contracts, each only on its own dates."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from .citations import Version
from .schedule import Applies


class Directive(NamedTuple):
    name: Version
    applies: tuple[Applies, ...]
    lifts: tuple[Version, ...] = ()

    def holds(self, month: str, day: date) -> bool:
        return any(
            rule.start <= day <= rule.until and rule.first_month <= month <= rule.last_month
            for rule in self.applies
        )


def in_force(directives: Sequence[Directive], month: str, day: date) -> list[Directive]:
    """One that is lifted is not in force, and so lifts no other. None lifts itself in a circle."""
    holding = [each for each in directives if each.holds(month, day)]
    undecided = [each for each in holding if each.lifts]
    lifted: set[Version] = set()
    for _ in range(len(undecided)):
        threatened = {name for each in undecided for name in each.lifts}
        lifted.update(name for e in undecided if e.name not in threatened for name in e.lifts)
        undecided = [e for e in undecided if e.name in threatened and e.name not in lifted]
    return [each for each in holding if each.name not in lifted] if lifted else holding
