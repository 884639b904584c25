"""Reads an assay: checks that it has the right keys, and turns its values into exact figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from .arguments import SMALLEST, Number, is_flag, not_negative, percentage, shown
from .breaches import Breach, not_free_from
from .errors import InvalidInput
from .exact import HUNDRED, ZERO

Assay: TypeAlias = Mapping[str, Number | None]
"""An assay is a laboratory's results for one lot, by key."""
Readings: TypeAlias = Sequence[Decimal]
"""Readings are an assay's checked figures, in the order of its measured keys."""

# Turning a float into a Decimal costs more than judging it, and readings repeat: there are only
# 10,001 percentages with two decimals. So the figure of each float from 0 to 100 is remembered.
# Only floats are looked up, since True == 1 == 1.0. Threads need no lock: each use is a single
# operation on the dict, and an entry that is lost is only worked out again.
_FIGURE_OF_FLOAT: dict[float, Decimal] = {}
_MOST_FLOATS_REMEMBERED = 16_384
_SMALLEST_FLOAT = float(SMALLEST)


@dataclass
class AssayKeys:
    """The keys that a version's assays must hold, and the ones that they may hold."""

    measured: tuple[str, ...] = ()
    """Every assay must give a figure for each of these keys."""
    free_from: tuple[str, ...] = ()
    """A lot must be free from each of these things. An assay may leave them out."""
    not_in_percent: tuple[str, ...] = ()
    """These measured keys are not percentages, so their figures may be over 100."""
    priced: tuple[str, ...] = ()
    """These measured keys add points to the price, or take points off it."""
    weighed: tuple[str, ...] = ()
    """These measured keys take points off the weight."""
    priced_in_money: tuple[str, ...] = ()
    """These measured keys add a sum of money to the price, or take one off it."""

    def readings(self, assay: Assay) -> Readings:
        """Return the figure of each measured key. Wrong keys and impossible figures are refused."""
        if type(assay) is not dict or len(assay) != len(self.measured):
            self.require_keys(assay)
        readings = []
        try:
            for key in self.measured:
                value = assay[key]
                # The first three branches are short cuts, which give what `_read` would give.
                if type(value) is float:
                    figure = _FIGURE_OF_FLOAT.get(value)
                    if figure is None:
                        figure = self._read_new_float(value, key)
                elif type(value) is Decimal and value.is_finite() and SMALLEST <= value <= HUNDRED:
                    figure = value
                elif type(value) is Decimal and value.is_zero():
                    figure = ZERO
                else:
                    figure = self._read(value, key)
                readings.append(figure)
        except (KeyError, InvalidInput):
            self.require_keys(assay)  # A wrong key is reported before a wrong figure.
            raise
        return readings

    def _read(self, value: object, key: str) -> Decimal:
        return not_negative(value, key) if key in self.not_in_percent else percentage(value, key)

    def _read_new_float(self, value: float, key: str) -> Decimal:
        """Read a float, and remember its figure if that is a percentage, which suits every key."""
        if value != 0 and not _SMALLEST_FLOAT <= value <= 100:
            return self._read(value, key)
        if len(_FIGURE_OF_FLOAT) >= _MOST_FLOATS_REMEMBERED:
            _FIGURE_OF_FLOAT.clear()
        figure = _FIGURE_OF_FLOAT[value] = Decimal(repr(value)) if value else ZERO
        return figure

    def found(self, assay: Assay) -> list[Breach]:
        """Return a breach for each thing that the lot must be free from, and is not."""
        stated = (key for key in self.free_from if key in assay)
        return [not_free_from(key) for key in stated if is_found(assay[key], key)]

    def unasked(self, assay: Assay) -> tuple[str, ...]:
        """Return the free-from keys about which the assay says nothing."""
        return tuple(key for key in self.free_from if assay.get(key) is None)

    def require_keys(self, assay: Assay) -> None:
        """Raise `InvalidInput` if an assay lacks a measured key, or has an unknown one."""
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
    """Return whether a free-from value says that the thing was found: True, or above zero."""
    if value is None or is_flag(value):
        return bool(value)
    return percentage(value, key) > 0
