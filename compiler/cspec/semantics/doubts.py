"""Keys that a mistake kept from being read.

A check that would complain of a missing clause asks here first, so that one mistake gives one
finding. A doubt is a dotted key, or `BLOCK.?` where the entry's own key could not be read.
"""

from collections.abc import Container, Set

from cspec.semantics.keys import dotted


def unnamed_in(block: str) -> str:
    return dotted(block, "?")


def in_doubt(key: str, doubts: Set[str], present: Container[str]) -> bool:
    """Whether the clause, or anything in the block of this key, may have been lost."""
    if not doubts:
        return False
    if any(doubt == key or doubt.startswith(f"{key}.") for doubt in doubts):
        return True
    block = key.rpartition(".")[0]
    if key in present:
        return False
    return (
        unnamed_in(block) in doubts
        or block in doubts
        or (bool(block) and block not in present and in_doubt(block, doubts, present))
    )
