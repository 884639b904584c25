"""Work on one set of terms, shared with every other set that is the same in all that it read.

An annexure under twenty directives has dozens of sets, and each differs in a block or two.
"""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple, cast

from attrs import evolve

from cspec.model.version import Version
from cspec.vocabulary.rows import PREMIUM_BLOCKS

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# These are also read past `clauses`: from the tables of premiums, and from the futures.
_ALWAYS_READ = (*PREMIUM_BLOCKS, "dates", "launches")


def start_sharing(plain: Version) -> None:
    """Terms that nothing merges over have no one to share with, and keep nothing."""
    plain.shared_work.setdefault((), {})


def shared(work: Callable[[Version, *Arguments], T], terms: Version, *arguments: *Arguments) -> T:
    """`work` may depend on the clauses, but not on which overlays or removals led to them.

    It must not call this itself, or what the inner work read would go unseen.
    """
    if not (of_annexure := terms.plain.shared_work):
        return work(terms, *arguments)
    done, overlays = of_annexure.setdefault((work, *arguments), {}), terms.overlays_by_block
    for blocks, results in done.items():
        if (signature := tuple(map(overlays.get, blocks))) in results:
            return cast(T, results[signature])
    read = set(_ALWAYS_READ)
    result = work(evolve(terms, clauses=terms.clauses.watched(read)), *arguments)
    blocks = tuple(sorted(read))
    done.setdefault(blocks, {})[tuple(map(overlays.get, blocks))] = result
    return result
