"""Compares two interfaces: finds changed units, renamed keys, and what would break a program."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from cspec.diff.differences import ClauseChange
from cspec.diff.interface import Interface, Part
from cspec.model.phrases import sentence


class Break(NamedTuple):
    """A break is a reason why a program written for the old package would fail or be misread."""

    key: str
    cause: str


def interface_changes(old: Interface, new: Interface) -> Iterator[ClauseChange | Break]:
    """Yield a change for each changed unit and each renamed key, and a break for each harm.

    >>> old = {"ffa": Part("ffa", "assay key", "ffa", label="Acidity", content=2)}
    >>> new = {"acid": Part("acid", "assay key", "acid", label="Acidity", content=3)}
    >>> change, harm = interface_changes(old, new)
    >>> change.existing, change.modified, harm.cause
    ('ffa', 'acid', "The assay key 'ffa' is renamed 'acid'.")
    """
    if old == new:
        return
    renamed = _renamed(old, new)
    for key, before in old.items():
        if after := new.get(renamed.get(key, key)):
            if key in renamed:
                heading = f"Name of the {before.noun}{_owner(before, old)}"
                yield ClauseChange(_row_key(before), heading, before.name, after.name)
                yield Break(key, f"The {_title(before, old)} is renamed '{after.name}'.")
            yield from _of_measure(before, after, old)
        # What belongs to a part that is itself gone needs no word of its own.
        elif not before.may_go and (not before.within or before.within in new):
            yield Break(key, f"The {_title(before, old)} is removed.")
    for key, after in new.items():
        was_needed = key in renamed.values() or (key in old and old[key].needed_by)
        if not was_needed and any(caller in old for caller in after.needed_by):
            yield Break(key, f"The {_title(after, new)} must now be given.")


def changes_for_programs(old: Interface, new: Interface) -> list[ClauseChange]:
    """Return only the changed units and the renamed keys."""
    return [each for each in interface_changes(old, new) if isinstance(each, ClauseChange)]


def unit_changes(earlier: Sequence[Interface], added: Interface) -> Iterator[ClauseChange | Break]:
    """Yield the units of a new contract that differ from all that its product had before."""
    for key, after in added.items():
        had = [(each[key], each) for each in earlier if key in each]
        if had and all(before.measure != after.measure for before, _ in had):
            before, interface = had[-1]
            yield from _of_measure(before, after, interface)


def _of_measure(before: Part, after: Part, old: Interface) -> Iterator[ClauseChange | Break]:
    one, other = before.measure, after.measure
    if one is None or other is None or one == other or (before.repeats_unit and after.repeats_unit):
        return
    title = f"unit of the {_title(before, old)}" if before.name else before.noun
    yield ClauseChange(_row_key(before), sentence(title), one.text, other.text)
    if one.size != other.size:
        yield Break(before.key, f"The {title} changes from {one.text} to {other.text}.")


def _row_key(part: Part) -> str:
    """Return the key of a part's row, which differs from that of its clause's own row."""
    return f"interface.{part.key}"


def _title(part: Part, interface: Interface) -> str:
    """Name a part in full, as in: input 'price' of the formula 'fee'."""
    return part.text + _owner(part, interface)


def _owner(part: Part, interface: Interface) -> str:
    owner = interface.get(part.within)
    if owner is None or (owner.noun == "term" and part.noun != "argument"):
        return ""
    return f" {'for' if part.noun == 'argument' else 'of'} the {_title(owner, interface)}"


def _renamed(old: Interface, new: Interface) -> dict[str, str]:
    """Map the key of each renamed part to its new key.

    A rename is a removed and an added part of one sort that have the same label, or else the same
    content. Where several could be paired, a part's place among the others decides. Last, the
    contents may differ in names that were removed or added, as when a step uses a renamed input.
    """
    gone, added = (
        [part for key, part in one.items() if key not in other and part.content is not None]
        for one, other in ((old, new), (new, old))
    )
    old_places, new_places = _places(old.values()), _places(new.values())
    names = {part.name for part in (*gone, *added)}
    shapes = {part.key: _without_names(part.content, names) for part in (*gone, *added)}
    tests: list[Callable[[Part, Part], bool]] = [
        lambda one, other: one.label.casefold() == other.label.casefold(),
        lambda one, other: one.content == other.content,
        lambda one, other: (
            one.content == other.content and old_places[one.key] == new_places[other.key]
        ),
        lambda one, other: shapes[one.key] == shapes[other.key],
    ]
    found: dict[str, str] = {}
    for is_alike in tests:
        pairs = [
            (one.key, other.key)
            for one in gone
            for other in added
            if one.key not in found and other.key not in found.values()
            if (one.noun, one.within) == (other.noun, other.within) and is_alike(one, other)
        ]
        uses = Counter(key for pair in pairs for key in pair)
        found |= {one: other for one, other in pairs if uses[one] == uses[other] == 1}
    return found


def _without_names(content: object, names: Collection[str]) -> str:
    """Return a part's content as text, with a blank in place of each of these names."""
    return re.sub(r"'(\w+)'", lambda found: "''" if found[1] in names else found[0], repr(content))


def _places(parts: Iterable[Part]) -> dict[str, int]:
    """Number each part among those of its sort that have the same owner."""
    counts, places = Counter[tuple[str, str]](), {}
    for part in parts:
        places[part.key] = counts[part.noun, part.within]
        counts[part.noun, part.within] += 1
    return places
