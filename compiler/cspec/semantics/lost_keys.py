"""Tells which keys a mistake kept from being read.

A check that would complain of a missing clause asks here first, so that one mistake gives one
finding. A lost key is dotted, or is `BLOCK.?` where the entry's own key could not be read.
"""

from collections.abc import Container, Set

from cspec.semantics.keys import dotted


def unnamed_in(block: str) -> str:
    """Return the lost key that stands for an entry of this block whose key is unreadable."""
    return dotted(block, "?")


def may_be_lost(key: str, lost_keys: Set[str], present: Container[str]) -> bool:
    """Whether the clause, or anything in the block of this key, may have been lost."""
    if not lost_keys:
        return False
    if any(lost == key or lost.startswith(f"{key}.") for lost in lost_keys):
        return True
    block = key.rpartition(".")[0]
    if key in present:
        return False
    return (
        unnamed_in(block) in lost_keys
        or block in lost_keys
        or (bool(block) and block not in present and may_be_lost(block, lost_keys, present))
    )
