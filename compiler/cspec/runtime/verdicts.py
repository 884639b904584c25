"""The answers of checks: whether any rule is broken, which rules, and a lot's figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Protocol

from .breaches import Breach
from .citations import Source
from .exact import tidy


@dataclass(frozen=True)
class Violation:
    """A broken rule in words, with the citation of its clause."""

    code: str
    message: str
    source: Source

    def __str__(self) -> str:
        return f"{self.message} ({self.source})"


class Judge(Protocol):
    """What a verdict needs of its contract: a way to put a breach in words."""

    def _violation(self, breach: Breach) -> Violation: ...


class SeveralContracts:
    """Words breaches of several contracts, each by the contract that it is paired with."""

    __slots__ = ("_pairs", "breaches")

    def __init__(self, pairs: Sequence[tuple[Breach, Judge]]) -> None:
        self._pairs = pairs
        self.breaches = [breach for breach, _ in pairs]

    def _violation(self, breach: Breach) -> Violation:
        return next(judge for own, judge in self._pairs if own is breach)._violation(breach)


def _as_json(value: object) -> object:
    if isinstance(value, tuple):
        return list(value)
    return f"{value:f}" if isinstance(value, Decimal) else value


class Verdict:
    """The answer of a check. It is truthy only when no rule is broken."""

    __slots__ = ("_broken", "_contract", "_unchecked", "_unstated")
    _FIGURES: tuple[str, ...] = ()

    def __init__(
        self,
        contract: Judge,
        broken: Sequence[Breach],
        unchecked: Sequence[str] = (),
        unstated: tuple[str, ...] = (),
    ) -> None:
        self._contract = contract
        self._broken = broken
        self._unchecked = unchecked
        self._unstated = unstated

    @property
    def ok(self) -> bool:
        return not self._broken

    @property
    def violations(self) -> tuple[Violation, ...]:
        """Every broken rule, in words."""
        return tuple(map(self._contract._violation, self._broken))

    @property
    def unchecked(self) -> tuple[str, ...]:
        """The rules that could apply, and were not judged for lack of an input.

        It has `holidays` if the answer rests on a provisional holiday list.
        """
        return tuple(self._unchecked)

    @property
    def unstated(self) -> tuple[str, ...]:
        """The rules of an order or a position that the terms do not state, so that none applied."""
        return self._unstated

    def as_dict(self) -> dict[str, Any]:
        """Return the verdict as plain JSON values, with its figures as decimal strings."""
        violations = [
            {"code": each.code, "message": each.message, "source": str(each.source)}
            for each in self.violations
        ]
        rules = {"unchecked": list(self.unchecked), "unstated": list(self.unstated)}
        figures = {name: _as_json(getattr(self, name)) for name in self._FIGURES}
        return {"ok": self.ok, "violations": violations, **rules, **figures}

    def __bool__(self) -> bool:
        return not self._broken

    def _fields(self) -> dict[str, object]:
        """Return the fields by which a verdict is compared, hashed and printed."""
        return {name: getattr(self, name) for name in ("ok", "violations", *self._FIGURES)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Verdict) and self._fields() == other._fields()

    def __hash__(self) -> int:
        return hash(tuple(self._fields().values()))

    def __repr__(self) -> str:
        left_out = {"unchecked": self.unchecked, "unstated": self.unstated}
        shown = self._fields() | {name: rules for name, rules in left_out.items() if rules}
        fields = ", ".join(f"{name}={value!r}" for name, value in shown.items())
        return f"{type(self).__name__}({fields})"


class Assessment(Verdict):
    """The verdict on a lot. A rejected lot has None for its figures."""

    __slots__ = ("_adjustment", "_deduction", "_differential")
    _FIGURES = ("price_adjustment", "weight_deduction")

    def __init__(
        self,
        contract: Judge,
        broken: Sequence[Breach],
        unchecked: Sequence[str],
        adjustment: Decimal | None = None,
        deduction: Decimal | None = None,
        differential: Decimal | None = None,
    ) -> None:
        # Calling `Verdict.__init__` for these four would add a twentieth to the time of `assess`.
        self._contract = contract
        self._broken = broken
        self._unchecked = unchecked
        self._unstated = ()
        self._adjustment = adjustment
        self._deduction = deduction
        self._differential = differential

    @property
    def price_adjustment(self) -> Decimal | None:
        """The points added to the price: above zero for a premium, below zero for a discount."""
        return self._adjustment

    @property
    def weight_deduction(self) -> Decimal | None:
        """The points taken off the weight."""
        return self._deduction

    @property
    def price_differential(self) -> Decimal | None:
        """The signed price that is added for quality: the sum of the slabs that are in money."""
        return None if self._differential is None else tidy(self._differential)

    def as_dict(self) -> dict[str, Any]:
        """Return the verdict as plain JSON values, with its figures as decimal strings."""
        return super().as_dict() | {"price_differential": _as_json(self.price_differential)}

    def _fields(self) -> dict[str, object]:
        own = {"price_differential": self.price_differential} if self._differential else {}
        return super()._fields() | own
