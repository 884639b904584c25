"""Checks on an assay as a whole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from operator import itemgetter
from typing import TypeAlias

from .arguments import SMALLEST, Number, is_flag, not_negative, percentage, shown
from .breaches import Breach, not_free_from
from .errors import InvalidInput
from .exact import HUNDRED

Assay: TypeAlias = Mapping[str, Number | None]
Readings: TypeAlias = Sequence[Decimal]
"""An assay's checked figures, in the order of its measured keys."""


@dataclass
class AssayKeys:
    """The keys that a version's assays must hold, and the ones that they may."""

    measured: tuple[str, ...] = ()
    free_from: tuple[str, ...] = ()
    not_in_percent: tuple[str, ...] = ()
    priced: tuple[str, ...] = ()
    """Those that take points off the price, or add them. The next two follow suit."""
    weighed: tuple[str, ...] = ()
    priced_in_money: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # An itemgetter gives a tuple only for several keys.
        keys, self._count = self.measured, len(self.measured)
        self._pick = itemgetter(*keys) if len(keys) > 1 else lambda assay: [assay[k] for k in keys]

    def readings(self, assay: Assay) -> Readings:
        """Wrong keys and impossible figures are refused."""
        if type(assay) is not dict or len(assay) != self._count:
            self.require_keys(assay)
        try:
            pick = self._pick
            figures: Readings = pick(assay)
            for figure in figures:
                if type(figure) is not Decimal or not SMALLEST <= figure <= HUNDRED:
                    break
            else:
                return figures
        except (KeyError, InvalidOperation):  # Comparing a NaN raises, or is false.
            self.require_keys(assay)
        return [
            (not_negative if key in self.not_in_percent else percentage)(assay[key], key)
            for key in self.measured
        ]

    def found(self, assay: Assay) -> list[Breach]:
        """A breach for each thing that the lot is not free from."""
        stated = (key for key in self.free_from if key in assay)
        return [not_free_from(key) for key in stated if is_found(assay[key], key)]

    def unasked(self, assay: Assay) -> tuple[str, ...]:
        return tuple(key for key in self.free_from if assay.get(key) is None)

    def require_keys(self, assay: Assay) -> None:
        if not isinstance(assay, Mapping):
            raise InvalidInput(f"an assay must map keys to figures, not be {shown(assay)}", "assay")
        known, faults = {*self.measured, *self.free_from}, []
        if unknown := [shown(key) for key in assay if key not in known]:
            faults.append(f"has the unknown key {', '.join(unknown)}")
        if missing := [key for key in self.measured if key not in assay]:
            faults.append(f"lacks {', '.join(missing)}")
        if not faults:
            return
        optional = f", and may have {', '.join(self.free_from)}" if self.free_from else ""
        needed = ", ".join(self.measured) or "no key"
        raise InvalidInput(
            f"the assay {' and '.join(faults)}; it needs {needed}{optional}", "assay"
        )


def is_found(value: object, key: str) -> bool:
    if value is None or is_flag(value):
        return bool(value)
    return percentage(value, key) > 0
