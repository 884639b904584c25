"""Finds the source's key for each name that the circular words in its own way."""

from cspec.model.version import Version
from cspec.tools.circulars.names import pair_up
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.wordings.free_from import OTHERS

_ALIKE = 0.3


def source_names(reading: Reading, version: Version, block: str) -> dict[str, str]:
    """Map each name that was read in a block, `quality` or `varieties`, to the source's name."""
    labelled = [
        *((f.key, f.label) for f in reading.facts),
        *((h.key, h.label) for h in reading.holes),
    ]
    labels = {
        key.partition(".")[2]: [label]
        for key, label in labelled
        if label and key.startswith(f"{block}.")
    }
    own = {clause.name.casefold(): clause for clause in version.clauses.of_row(f"{block}.<name>")}
    wordings = {name: [each.name.replace("_", " "), each.heading] for name, each in own.items()}
    same = {name: name for name in labels if name in own and labels[name] == [own[name].heading]}
    rest = pair_up(
        {name: words for name, words in labels.items() if name not in same},
        {name: words for name, words in wordings.items() if name not in same},
        _ALIKE,
    )
    return same | rest


def banned_names(printed: tuple[str, ...], stated: tuple[str, ...]) -> tuple[str, ...]:
    """Return the circular's `free from` list, in the source's spelling where it has one.

    A source may leave it to a note that the list is only of examples.
    """
    left, right = ({name: [name.replace("_", " ")] for name in side} for side in (printed, stated))
    pairs = pair_up(left, right, _ALIKE)
    return tuple(
        pairs.get(name, name) for name in printed if name in pairs or not name.startswith(OTHERS)
    )
