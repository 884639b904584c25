"""Pairs each annexure with the version that transcribes it, and compares the two."""

from collections.abc import Iterator, Sequence

from cspec.diagnostics.finding import quoted
from cspec.model.clauses import Clauses, Origin
from cspec.model.overlay_wording import overlay_name
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.tools.circulars.audit import calendars, notes
from cspec.tools.circulars.audit.clauses import Comparer
from cspec.tools.circulars.audit.figures import figures_in, figures_of, first_stray
from cspec.tools.circulars.audit.outcome import AnnexureAudit
from cspec.tools.circulars.circular import Annexure, PrintedCircular
from cspec.tools.circulars.text import Text
from cspec.vocabulary.names import UNNUMBERED

_APART = ("applies", "launches", "notes", "location_premiums")


def _is_apart(key: str) -> bool:
    """Return whether a key is left to `calendars` or `notes`, which compare it in their own way."""
    return key.partition(".")[0] in _APART


def _own_versions(
    circular: PrintedCircular, product: Product, has_annexures: bool
) -> list[Version]:
    """Return the product's versions that transcribe this circular.

    A version of options stands once for each version of the futures. The first of those is taken,
    since the options began with it.
    """
    first: dict[Origin, Version] = {}
    for version in (*product.versions, *product.declared):
        first.setdefault(version.origin, version)
    versions = [first[version.origin] for version in product.declared]
    numbered = [v for v in versions if v.origin.circular == (str(circular.number) or UNNUMBERED)]
    # The source may have mistyped the number of its only circular.
    is_mistyped = has_annexures and len({v.origin.circular for v in versions}) == 1
    return numbered or (versions if is_mistyped else [])


def _pairs(
    annexures: Sequence[Annexure], versions: list[Version], product: Product
) -> dict[int, Version]:
    """Map each annexure's index to its version, pairing by name, then by months, then by order."""

    def by_name(annexure: Annexure, version: Version) -> bool:
        return annexure.name.casefold() == version.origin.annexure.casefold()

    def by_months(annexure: Annexure, version: Version) -> bool:
        applies = annexure.reading.get("applies")
        return applies is not None and calendars.applies_alike(applies.value, version, product)

    def by_order(annexure: Annexure, version: Version) -> bool:
        return len(annexures) == len(versions)

    pairs: dict[int, Version] = {}
    for is_pair in by_name, by_months, by_order:
        for place, annexure in enumerate(annexures):
            free = (v for v in versions if v not in pairs.values() and is_pair(annexure, v))
            if place not in pairs and (version := next(free, None)):
                pairs[place] = version
    return pairs


def _restated(annexure: Annexure, product: Product, circular: PrintedCircular) -> Version | None:
    """Return the version from an older circular that an annexure repeats, if there is one.

    An amending circular prints the existing specification again before the new one.
    """
    applies = annexure.reading.get("applies")
    if applies is None:
        return None
    earliest = min(applies.value)
    versions = map(product.version_in, product.schedule.periods(earliest.first_month))
    return next(
        (v for v in reversed([*versions]) if v.origin.circular != str(circular.number)), None
    )


def _compare_heading(circular: PrintedCircular, version: Version, outcome: AnnexureAudit) -> None:
    """Compare the circular's number and date with those that the version cites."""
    origin = version.origin
    if circular.number and str(circular.number) != origin.circular:
        message = f"The circular is {circular.number}, the source's {origin.circular}"
        outcome.mismatch(message, circular.number, version.span)
    if circular.dated and origin.dated not in (None, circular.dated.day):
        message = f"The circular is dated {circular.dated.day}, the source's {origin.dated}"
        outcome.mismatch(message, circular.dated.place, version.span)


def _compare(
    circular: PrintedCircular,
    annexure: Annexure,
    version: Version,
    product: Product,
    outcome: AnnexureAudit,
) -> None:
    """Compare an annexure's clauses, prose and citations with a version's."""
    reading = annexure.reading
    clauses = Clauses({key: c for key, c in version.clauses.items() if not _is_apart(key)})
    Comparer(reading, clauses, version, outcome).compare(
        [fact for fact in reading.facts if not _is_apart(fact.key)],
        [hole for hole in reading.holes if not _is_apart(hole.key)],
        annexure.title,
    )
    for when in version.whens:
        outcome.skip(f"The block for {overlay_name(when, version)}", Text(), when.span)
    notes.compare_prose(annexure, version, outcome)
    notes.compare_citations(circular, annexure, version, outcome)


def _audit_kind(
    circular: PrintedCircular, annexures: Sequence[Annexure], product: Product
) -> Iterator[AnnexureAudit]:
    """Audit one product. Yield an outcome for each annexure, and each version that has none."""
    versions = _own_versions(circular, product, bool(annexures))
    pairs = _pairs(annexures, versions, product)
    for place, annexure in enumerate(annexures):
        version = pairs.get(place)
        name = annexure.name or (version.origin.annexure if version else f"table {place + 1}")
        outcome = AnnexureAudit(f"{product.ticker} {product.kind}, {name}")
        if version is not None:
            _compare_heading(circular, version, outcome)
            if applies := annexure.reading.get("applies"):
                calendars.compare_applies(applies, version, product, outcome)
            else:
                holes = [hole for hole in annexure.reading.holes if hole.key == "applies"]
                Comparer(annexure.reading, version.clauses, version, outcome).compare_holes(holes)
            _compare(circular, annexure, version, product, outcome)
            calendars.compare_launches(annexure, version, product, outcome)
            is_struck = any(hole.place.is_struck for hole in circular.holes)
            calendars.compare_premiums(annexure, version, outcome, may_be_unread=is_struck)
        elif place < max(pairs, default=0) and (older := _restated(annexure, product, circular)):
            outcome.title += f", against {older.origin.circular} {older.origin.annexure}"
            _compare(circular, annexure, older, product, outcome)
            cause = "Its months, launches and premiums: it only repeats an older circular"
            outcome.skip(cause, annexure.title, older.span)
        else:
            outcome.mismatch("The source leaves this annexure out", annexure.title, None)
        yield outcome
    for version in versions:
        if version not in pairs.values():
            outcome = AnnexureAudit(f"{product.ticker} {product.kind}, {version.origin.annexure}")
            outcome.mismatch("The circular has no such annexure", Text(), version.span)
            yield outcome


def _compare_rest(
    circular: PrintedCircular, products: Sequence[Product], outcome: AnnexureAudit, is_ours: bool
) -> None:
    """Check the passages that belong to no annexure against the figures of the whole source."""
    known = []
    for version in (each for product in products for each in product.declared):
        known += figures_in(str(version.origin.dated or ""))
        known += figures_of(version.clauses.values(), version)
        for table in version.premium_tables:
            known += figures_of([table.heading, *table.clauses.values()], version)
    for hole in circular.holes:
        cause = hole.cause.capitalize()
        if is_ours and not hole.place.is_struck and (stray := first_stray(hole.place, known)):
            message = f"{cause}: the circular has {quoted(str(stray))}, which the source lacks"
            outcome.mismatch(message, stray, None, "write this passage as clauses or a note")
        else:
            outcome.skip(cause, hole.place, None)


def audit(circular: PrintedCircular, products: Sequence[Product]) -> list[AnnexureAudit]:
    """Compare a circular with one ticker's products, and return an outcome for each annexure.

    The list is empty if the circular has nothing on that ticker.
    """
    ticker = products[0].ticker
    annexures = [each for each in circular.annexures if each.ticker in ("", ticker.upper())]
    outcomes: list[AnnexureAudit] = []
    by_kind = {product.kind: product for product in products}
    for kind in ("futures", "options") if annexures else ():
        own = [annexure for annexure in annexures if annexure.reading.kind == kind]
        if kind in by_kind:
            outcomes += _audit_kind(circular, own, by_kind[kind])
        elif own:
            outcomes.append(AnnexureAudit(f"{ticker} {kind}"))
            outcomes[-1].mismatch(f"The source leaves the {kind} out", own[0].title, None)
    if outcomes and circular.holes:
        # In a circular on several tickers, such a passage may be about another one.
        _compare_rest(circular, products, outcomes[-1], is_ours=annexures == circular.annexures)
    return outcomes
