"""Reads the delivery centres, and the varieties that each accepts."""

import re

from cspec.syntax.spelling import place_source
from cspec.tools.circulars.names import key_for
from cspec.tools.circulars.passage import Passage, Unread, compiled, values_of
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text, joined

PLACE = r"[A-Z][A-Za-z'-]+(?: [A-Z][A-Za-z'-]+){0,2}"

REGION = r"\([A-Z][A-Za-z.]*(?:[\s/][A-Z][A-Za-z.]*){0,2}\)"

_NO_PLACE = re.compile(r"(?i)\b(?:to|be|as|per|not|all|any|the|same|only|notified|announced)\b")
_A_VARIETY = r"\"?(?-i:[A-Z])[a-z]+\"?(?: variety| (?-i:[A-Z])[a-z]+)?"
_RADIUS = (
    r"\(? (?:at all cent(?:re|er)s,? )?(?:up to|within) (?:(?:the|a) radius of )?{radius} kms?\.?"
    r"(?: radius)?(?: (?:from|of)(?: the)? (?:municipal|city) limits?)? \)?"
)
_PREMIUMS = (
    r"\(? (?:at an? |with )?(?:location(?: -? wise)? )?premium / discount(?:(?!\d)[^.()]){0,120}?"
    r"(?:announced|notified|as applicable)[^.()\d]{0,100}\)?"
)
_ASIDE = r"\([^()\d]{1,80}\)"
_ACCEPTED = (
    rf"only (?P<name>{_A_VARIETY})(?: {_ASIDE})? will be accepted at (?:locations? of )?"
    r"(?P<places>[^.\d]{1,200}?)(?: locations?)?(?:\.|$)"
)
_REFUSED = (
    r"(?:at [a-z\s]{1,40}? )?(?:any other varieties like )?"
    rf"\b(?P<names>{_A_VARIETY}(?:, {_A_VARIETY}){{0,9}})(?:, etc\.?)? will be treated as "
    "varietal admixture"
)


def _places(words: str) -> list[str]:
    """Split a list of places into their names. A state in brackets is dropped."""
    words = re.sub(REGION, " ", words).strip(" .,;\n\t")
    is_column = not re.search(r",|&|\band\b", words)
    parts = words.split("\n") if is_column else re.split(r",?\sand\s|,|&", words)
    # Elsewhere a line may end inside a name as well as between two.
    names = [re.sub(" +", " ", part).strip(" \n") for part in parts]
    if not all(re.fullmatch(PLACE, name) for name in names) or _NO_PLACE.search(words):
        raise Unread
    return names


def _centres(text: Text) -> list[tuple[str, list[str]]]:
    """Return each centre's name, with a list of its `within N km` phrase or an empty one."""
    passage = Passage(text)
    passage.has(_PREMIUMS)
    # Extraction cuts words between cells, and this phrase is known well enough to mend.
    words = re.sub(
        r"(?i)\((?:up\s?to|within)[^()]*\)",
        lambda phrase: phrase[0].replace("\t", ""),
        joined(passage.unread()).string,
    )
    groups, start = [], 0
    for match in compiled(_RADIUS).finditer(words):
        if re.search(r"\d\t\d", words[start : match.end()]):
            raise Unread("a figure in it is broken across cells")
        groups.append((words[start : match.start()], [f"within {values_of(match)['radius']} km"]))
        start = match.end()
    if words[start:].strip(" .,;"):
        groups.append((words[start:], []))
    centres = []
    for names, radius in groups:
        goods, *listed = re.split(r"(?i)\bbe\sdelivered\sat\s", names)
        if len(listed) > 1 or (listed and re.search(r"\d", goods)):
            raise Unread
        places = re.sub(r"^[.,;\s]*(and\s)?", "", listed[0] if listed else names)
        centres += [(name, radius) for name in _places(places)]
    if not centres:
        raise Unread
    return centres


def read_basis(text: Text, reading: Reading) -> None:
    """Read the row that names the basis centre."""
    (name, radius), *others = _centres(text)
    if others:
        raise Unread("it names several centres")
    reading.add(f"centres.{name}", ", ".join(["basis", *radius]), text)


def read_additional(text: Text, reading: Reading) -> None:
    """Read the row that lists the additional centres."""
    if not re.fullmatch(r"(?i)none|nil|n\.?/?a\.?|not applicable|-", text.string):
        for name, radius in _centres(text):
            reading.add(f"centres.{name}", ", ".join(radius or ["additional"]), text)


def _variety(words: str) -> str:
    return words.split()[0].strip('"')


def read_varieties(text: Text, reading: Reading) -> None:
    """Read which centres accept each variety, and which varieties none accepts."""
    passage = Passage(text)
    matches = passage.matches(_ACCEPTED)
    accepted = {_variety(match["name"]): _places(match["places"]) for match in matches}
    refused = [name for match in passage.matches(_REFUSED) for name in match["names"].split(",")]
    if not 0 < len(accepted) == len(matches) or any(passage.unread()):
        raise Unread
    for name in dict.fromkeys([*accepted, *map(_variety, refused)]):
        source = ", ".join(map(place_source, accepted.get(name, ()))) or "none"
        reading.add(f"varieties.{key_for(name)}", source, text, name)
