"""Says which directives are in force. A directive changes many contracts, on its own dates."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from .citations import Version
from .schedule import Applies


class Directive(NamedTuple):
    """A directive's name, the months and dates that it applies to, and the directives it lifts."""

    name: Version
    applies: tuple[Applies, ...]
    lifts: tuple[Version, ...] = ()

    def holds(self, month: str, day: date) -> bool:
        return any(
            rule.start <= day <= rule.until and rule.first_month <= month <= rule.last_month
            for rule in self.applies
        )


def in_force(directives: Sequence[Directive], month: str, day: date) -> list[Directive]:
    """Return the directives that hold for a contract month on a day, and have not been lifted.

    A directive that is itself lifted lifts no other. Directives never lift each other in a circle.
    """
    holding = [each for each in directives if each.holds(month, day)]
    undecided = [each for each in holding if each.lifts]
    lifted: set[Version] = set()
    # Each round settles the directives that no undecided one could lift.
    for _ in range(len(undecided)):
        threatened = {name for each in undecided for name in each.lifts}
        for each in undecided:
            if each.name not in threatened:
                lifted.update(each.lifts)
        threatened -= lifted
        undecided = [each for each in undecided if each.name in threatened]
    return [each for each in holding if each.name not in lifted] if lifted else holding
