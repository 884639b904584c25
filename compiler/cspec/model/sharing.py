"""Shares work between a ticker's sets of terms, and forgets it when another ticker's turn comes.

An annexure under twenty directives has dozens of sets, and each differs in a block or two. Work
on one set is reused for every other set that is the same in all the blocks that the work read.
"""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar, TypeVarTuple, cast
from weakref import WeakSet

from attrs import evolve

from cspec.model.version import Version
from cspec.vocabulary.rows import PREMIUM_BLOCKS

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Work can read these without asking `clauses`: from the tables of premiums, or from the futures.
_ALWAYS_READ = (*PREMIUM_BLOCKS, "dates", "launches")


class _Turn(threading.local):
    """The terms that this thread is working on, and all those of their ticker that it has used."""

    def __init__(self) -> None:
        self.latest: Version | None = None
        self.used: WeakSet[Version] = WeakSet()


_turn = _Turn()


def start_sharing(plain: Version) -> None:
    """Turn sharing on for a version. It stays off, and keeps nothing, if there are no overlays."""
    plain.shared_work.setdefault((), {})


def shared(work: Callable[[Version, *Arguments], T], terms: Version, *arguments: *Arguments) -> T:
    """Return `work(terms, *arguments)`, reusing the result for other terms where it is the same.

    `work` may depend on the clauses, but not on which overlays or removals led to them. It must
    not call `shared` itself, or what the inner work read would go unseen.
    """
    take_turn(terms)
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


def take_turn(terms: Version) -> None:
    """Note that some terms are in use. If the ticker is a new one, empty the last one's caches.

    So memory holds the caches of one ticker, however many there are. All that is dropped can be
    worked out again, so going back to a ticker costs only time.
    """
    if terms is _turn.latest:
        return
    if _turn.latest and terms.ticker != _turn.latest.ticker:
        for used in _turn.used:
            _forget(used)
        _turn.used.clear()
    _turn.latest = terms
    if terms not in _turn.used:
        _turn.used.update(each for each in (terms, terms.plain, terms.futures) if each)


def _forget(terms: Version) -> None:
    was_sharing = bool(terms.shared_work)
    for owner in terms, terms.clauses:
        for name in list(vars(owner)):
            if isinstance(getattr(type(owner), name, None), cached_property):
                vars(owner).pop(name, None)
    if was_sharing:
        start_sharing(terms)
