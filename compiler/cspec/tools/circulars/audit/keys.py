"""Finds the source's key for each name that the circular words in its own way."""

from cspec.model.clauses import Clause
from cspec.model.version import Version
from cspec.tools.circulars.names import pair_up
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.wordings.free_from import OTHERS

_ALIKE = 0.3


def _wordings(clause: Clause) -> list[str]:
    return [clause.name.replace("_", " "), clause.heading]


def source_names(reading: Reading, version: Version, block: str) -> dict[str, str]:
    """For the parameters in `quality`, or the `varieties`."""
    labelled = [
        *((f.key, f.label) for f in reading.facts),
        *((h.key, h.label) for h in reading.holes),
    ]
    labels = {
        key.partition(".")[2]: [label]
        for key, label in labelled
        if label and key.startswith(f"{block}.")
    }
    own = {c.name.casefold(): _wordings(c) for c in version.clauses.of_row(f"{block}.<name>")}
    same = {name: name for name in labels if name in own and labels[name] == own[name][1:]}
    rest = pair_up(
        {name: words for name, words in labels.items() if name not in same},
        {name: words for name, words in own.items() if name not in same},
        _ALIKE,
    )
    return same | rest


def banned_names(printed: tuple[str, ...], stated: tuple[str, ...]) -> tuple[str, ...]:
    """The circular's `free from` list, in the source's spelling where it has one.

    A source may leave it to a note that the list is only of examples.
    """
    left, right = ({name: [name.replace("_", " ")] for name in side} for side in (printed, stated))
    pairs = pair_up(left, right, _ALIKE)
    return tuple(
        pairs.get(name, name) for name in printed if name in pairs or not name.startswith(OTHERS)
    )
