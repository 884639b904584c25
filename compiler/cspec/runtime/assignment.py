"""Shares exercised lots among short positions."""

from collections.abc import Mapping
from typing import TypeVar, cast

from .arguments import Number, Subject, shown, whole
from .errors import InvalidInput

Holder = TypeVar("Holder")


def _plain(value: object) -> object:
    """Return a numpy scalar as Python's own, which it equals but does not print like."""
    if type(value) is tuple:
        return tuple(map(_plain, value))
    return value.item() if hasattr(value, "dtype") and hasattr(value, "item") else value


def assign_pro_rata(
    exercised_lots: Number, shorts: Mapping[Holder, Number], seed: int | str
) -> dict[Holder, int]:
    """Share exercised lots among the holders of short positions, in proportion to their sizes.

    Each holder gets the whole lots of its share. The fraction left is its chance of one more.
    """
    from random import Random

    if not isinstance(shorts, Mapping):
        raise InvalidInput(f"shorts must map holders to lots, not be {shown(shorts)}", "shorts")
    seed = cast("int | str", _plain(seed))
    if isinstance(seed, bool) or not isinstance(seed, int | str):
        raise InvalidInput(f"seed must be a whole number or text, not {shown(seed)}", "seed")
    lots = whole(exercised_lots, "exercised_lots", least=0)
    held = {
        holder: whole(size, Subject(f"the short position of {shown(holder)}", "shorts"), least=0)
        for holder, size in shorts.items()
    }
    open_lots = sum(held.values())
    if lots > open_lots:
        raise InvalidInput(
            f"{lots} lots are exercised, but only {open_lots} are held short", "exercised_lots"
        )
    if not lots:
        return dict.fromkeys(held, 0)

    # Of all its methods, only `random` is promised to give the same numbers in every Python.
    draw = Random(seed).random
    places = {holder: draw() for holder in sorted(held, key=lambda holder: repr(_plain(holder)))}
    numerator, denominator = draw().as_integer_ratio()
    carried = open_lots * numerator // denominator
    assigned = {}
    for holder in sorted(places, key=places.__getitem__):
        assigned[holder], carried = divmod(carried + lots * held[holder], open_lots)
    return {holder: assigned[holder] for holder in held}
