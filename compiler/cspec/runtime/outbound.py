"""Compares a retest with its certificate."""

from collections.abc import Sequence
from decimal import Decimal

from .arguments import number
from .assays import Assay
from .breaches import Breach, beyond_tolerance
from .errors import InvalidInput
from .exact import HUNDRED, ZERO, add, distance, divide, multiply


class Retest:
    """A parameter with a tolerance is judged by its change, and any other by its own limit."""

    def __init__(self, certificate: Assay, retest: Assay, over_limits: Sequence[Breach]) -> None:
        self._certificate = certificate
        self._retest = retest
        self._over_limits = over_limits
        self._tolerated: set[str] = set()
        self._beyond: list[Breach] = []
        self._total = ZERO

    def _change(self, key: str) -> Decimal:
        return distance(number(self._certificate[key], key), number(self._retest[key], key))

    def _judge(self, key: str, change: Decimal, tolerance: Decimal) -> Decimal:
        self._tolerated.add(key)
        if change > tolerance:
            self._beyond.append(beyond_tolerance(key, change, tolerance))
        return change

    def allow_points(self, key: str, tolerance: Decimal) -> None:
        self._total = add(self._total, self._judge(key, self._change(key), tolerance))

    def allow_percent_of_certificate(self, key: str, tolerance: Decimal) -> None:
        certified = number(self._certificate[key], key)
        if not certified:
            raise InvalidInput(f"the certificate's {key} is 0, so no change is relative to it")
        change = divide(multiply(self._change(key), HUNDRED), certified)
        self._total = add(self._total, self._judge(key, change, tolerance))

    def allow_units(self, key: str, tolerance: Decimal) -> None:
        """A change that is not a percentage cannot count toward the total."""
        self._judge(key, self._change(key), tolerance)

    def cap_total(self, cap: Decimal) -> None:
        self._judge("total", self._total, cap)

    def broken(self) -> list[Breach]:
        return [b for b in self._over_limits if b[0] not in self._tolerated] + self._beyond
