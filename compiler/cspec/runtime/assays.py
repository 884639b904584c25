"""Checks on an assay as a whole."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from operator import itemgetter
from typing import TypeAlias

from .arguments import SMALLEST, Number, not_negative, percentage, shown
from .breaches import Breach, not_free_from
from .errors import InvalidInput
from .exact import HUNDRED

Assay: TypeAlias = Mapping[str, Number | None]
Readings: TypeAlias = Sequence[Decimal]
"""An assay's checked figures, in the order of its measured keys."""


class AssayKeys:
    """The keys that a version's assays must hold, and the ones that they may."""

    def __init__(
        self,
        measured: Sequence[str],
        free_from: Sequence[str] = (),
        not_in_percent: Sequence[str] = (),
    ) -> None:
        self.measured = tuple(measured)
        self.free_from = tuple(free_from)
        self._required = frozenset(measured)
        self._known = self._required.union(free_from)
        self._readers = [(k, not_negative if k in not_in_percent else percentage) for k in measured]
        # An itemgetter gives a tuple only for several keys.
        self._pick = itemgetter(*measured) if len(measured) > 1 else None

    def readings(self, assay: Assay) -> Readings:
        """Wrong keys and impossible figures are refused."""
        # The usual assay needs no converting, and is checked without a call for each figure.
        if (
            type(assay) is dict
            and self._pick
            and (len(assay) == len(self.measured) or assay.keys() <= self._known)
        ):
            try:
                figures: Readings = self._pick(assay)
                for figure in figures:
                    if type(figure) is not Decimal or not SMALLEST <= figure <= HUNDRED:
                        break
                else:
                    return figures
            except (KeyError, InvalidOperation):
                pass
        if not isinstance(assay, Mapping):
            raise InvalidInput(f"an assay must map keys to figures, not be {shown(assay)}")
        if not self._required <= assay.keys() <= self._known:
            raise self._wrong_keys(assay)
        return [read(assay[key], key) for key, read in self._readers]

    def found(self, assay: Assay) -> list[Breach]:
        """A breach for each thing that the lot is not free from."""
        stated = (key for key in self.free_from if key in assay)
        return [not_free_from(key) for key in stated if _is_found(assay[key], key)]

    def _wrong_keys(self, assay: Assay) -> InvalidInput:
        faults = []
        if unknown := [shown(key) for key in assay if key not in self._known]:
            faults.append(f"has the unknown key {', '.join(unknown)}")
        if missing := [key for key in self.measured if key not in assay]:
            faults.append(f"lacks {', '.join(missing)}")
        optional = f", and may have {', '.join(self.free_from)}" if self.free_from else ""
        needed = ", ".join(self.measured) or "no key"
        return InvalidInput(f"the assay {' and '.join(faults)}; it needs {needed}{optional}")


def _is_found(value: object, key: str) -> bool:
    if value is None or isinstance(value, bool):
        return bool(value)
    return percentage(value, key) > 0


def part_above_whole(part_key: str, part: Decimal, whole_key: str, whole: Decimal) -> InvalidInput:
    return InvalidInput(f"{part_key} is part of {whole_key}, so {part} cannot be above {whole}")
