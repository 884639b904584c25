"""Checks on an assay as a whole."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from .arguments import Number, percentage, shown
from .breaches import Breach, not_free_from
from .errors import InvalidInput

Assay: TypeAlias = Mapping[str, Number | None]


class AssayKeys:
    """The keys that a version's assays must hold, and the ones that they may."""

    def __init__(self, measured: Sequence[str], free_from: Sequence[str] = ()) -> None:
        self.measured = tuple(measured)
        self.free_from = tuple(free_from)
        self._required = frozenset(measured)
        self._known = self._required.union(free_from)

    def check(self, assay: Assay) -> list[Breach]:
        """Refuse wrong keys, and give a breach for each thing that the lot is not free from."""
        if type(assay) is not dict and not isinstance(assay, Mapping):
            raise InvalidInput(f"an assay must map keys to figures, not be {shown(assay)}")
        keys = assay.keys()
        if keys == self._required:
            return []
        if not (keys >= self._required and keys <= self._known):
            raise self._wrong_keys(assay)
        return [not_free_from(key) for key in self.free_from if _is_found(assay.get(key), key)]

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
