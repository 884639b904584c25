"""Makes keys of a circular's words, and tells when two wordings name the same thing."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from cspec.model.identifiers import ascii_words

A = TypeVar("A")
B = TypeVar("B")

_FILLERS = frozenset(
    {"a", "an", "the", "of", "or", "and", "any", "at", "in", "by", "no", "including"}
)
_GENERIC = frozenset({"grains", "grain", "seeds", "seed", "kernels", "content"})
_BRACKETS = re.compile(r"\([^()]*\)?")
_LONGEST = 200


def _words(text: str) -> list[str]:
    words = (word.lower() for part in text[:_LONGEST].split() for word in ascii_words(part))
    return [word for word in words if word not in _FILLERS and word[0].isalpha()]


def key_for(label: str) -> str:
    """Make a short key from a label, or return an empty string if the label has no word.

    For example, `Damaged or discoloured seeds` gives `damaged`.
    """
    name = re.split(r"(?i)\b(?:or|including)\b", _BRACKETS.sub(" ", label[:_LONGEST]))[0]
    words = _words(name)[: 2 if "," in name else 3]
    is_long_enough = len("".join(words[:-1])) > 3 and words[0] != "other"
    if is_long_enough and (words[-1] in _GENERIC or words[2:] == ["matter"]):
        words.pop()
    return "_".join(words)


@lru_cache(maxsize=2000)
def _stems(text: str) -> tuple[str, ...]:
    """Return the stem of each word, ignoring doubled letters, plurals and British spelling."""
    words = [word for word in _words(text) if word not in _GENERIC] or _words(text)
    plain = (re.sub(r"(.)\1", r"\1", word).replace("ou", "o").removesuffix("s") for word in words)
    return tuple(word[:5] for word in plain)


def is_named_in(label: str, text: str) -> bool:
    """Return whether all the words of a label's key stand in a text."""
    found = {stem for word in text.split() for stem in _stems(word)}
    return {*_stems(key_for(label))} <= found


def _overlap(one: Sequence[str], other: Sequence[str]) -> float:
    return len({*one} & {*other}) / max(1, len({*one, *other}))


def likeness(one: str, other: str) -> float:
    """Score from 0 to 1 how alike two names are.

    Above a half, the two start alike or are much the same. Initials match the name that they stand
    for.
    """
    main, other_main = (_stems(_BRACKETS.sub(" ", text[:_LONGEST])) for text in (one, other))
    for short, long in (one, other), (other, one):
        if _words(short) == ["".join(word[0] for word in _words(long))]:
            return 0.9
    score = max(_overlap(main, other_main), 0.99 * _overlap(_stems(one), _stems(other)))
    is_part = {*main} <= {*other_main} or {*other_main} <= {*main}
    if is_part and main and main[:1] == other_main[:1]:
        return (1 + score) / 2
    return score


def pair_up(
    left: Mapping[A, Sequence[str]], right: Mapping[B, Sequence[str]], above: float
) -> dict[A, B]:
    """Pair the items of two sides one to one, the most alike first.

    Each side maps an item to its wordings. A pair needs a likeness of more than `above`.
    """
    scores = {
        (one, other): max(likeness(x, y) for x in ones for y in others)
        for one, ones in left.items()
        for other, others in right.items()
    }
    pairs: dict[A, B] = {}
    for one, other in sorted(scores, key=lambda pair: -scores[pair]):
        if scores[one, other] > above and one not in pairs and other not in pairs.values():
            pairs[one] = other
    return pairs
