"""Compares an annexure's facts with a version's clauses."""

from cspec.diagnostics.finding import quoted
from cspec.diff.differences import meaning
from cspec.model.clauses import SAME_AS_FUTURES, Clause, Clauses
from cspec.model.keys import LEFT_OPEN
from cspec.model.values import Parameter
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.tools.circulars.audit.figures import figures_in, figures_of, first_stray
from cspec.tools.circulars.audit.keys import banned_names, source_names
from cspec.tools.circulars.audit.outcome import AnnexureAudit
from cspec.tools.circulars.reading import Fact, Hole, Reading, Trouble
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Text
from cspec.vocabulary.rows import ValueType


def _squeezed(text: object) -> str:
    return "".join(str(text).split()).casefold()


class Comparer:
    """Compares what was read from a circular with clauses, and records the result in `outcome`.

    `clauses` are those to account for: a version's, or those of one table of premiums.
    """

    def __init__(
        self, reading: Reading, clauses: Clauses, version: Version, outcome: AnnexureAudit
    ) -> None:
        self._reading, self._clauses, self._version = reading, clauses, version
        self._outcome = outcome
        self._parameters = source_names(reading, version, "quality")
        self._varieties = source_names(reading, version, "varieties")
        self._seen: set[str] = set()

    def compare(self, facts: list[Fact], holes: list[Hole], title: Text) -> None:
        """Compare each fact and hole, then account for the clauses that none of them spoke of."""
        for fact in facts:
            self._compare_fact(fact)
        self.compare_holes(holes)
        for key, clause in self._clauses.items():
            if key not in self._seen and not clause.is_block and not clause.follows_futures:
                self._account_for(clause, title)

    def compare_holes(self, holes: list[Hole]) -> None:
        for hole in holes:
            self._compare_hole(hole)

    def _key(self, drafted: str) -> str:
        """Return the source's key for a key that was made from the circular's words."""
        block, _, name = drafted.partition(".")
        is_chosen_name = name not in ("", "free_from", "total")
        if block in ("quality", "outbound_tolerance", "varieties") and is_chosen_name:
            names = self._varieties if block == "varieties" else self._parameters
            return f"{block}.{names.get(name, '?')}"
        return drafted.casefold()

    def _under(self, key: str) -> list[Clause]:
        """Return the clause with this key and its parts, or all the clauses in this block."""
        return [
            clause
            for clause in self._clauses.values()
            if clause.key == key
            or clause.is_inside(key)
            or (isinstance(clause.value, Parameter) and f"quality.{clause.value.part_of}" == key)
        ]

    def _name(self, clause: Clause) -> str:
        return Wording(self._version).heading(clause)

    def _skip_if_misprint(self, clause: Clause, place: Text) -> bool:
        """List a clause as not checked if it corrects a misprint here, and return whether so."""
        found = next((m for m in clause.misprints if _squeezed(m) in _squeezed(place)), None)
        if found:
            message = f"{self._name(clause)}: the source corrects {quoted(found)}"
            self._outcome.skip(message, place, clause.span)
        return bool(found)

    def _in_force(self, clause: Clause) -> Clause:
        """Return the futures' clause for one that follows them, or else the clause itself."""
        futures = self._version.futures
        if clause.follows_futures and futures:
            return futures.clauses.get(clause.key) or clause
        return clause

    def _printed_value(self, fact: Fact, clause: Clause) -> object:
        """Return a fact's value, with the names in it spelled as the source spells them."""
        value = fact.value
        if isinstance(value, Parameter) and value.part_of:
            return value._replace(part_of=self._parameters.get(value.part_of, value.part_of))
        if fact.row.type is ValueType.ASSAY_KEYS:
            return banned_names(value, self._version.free_from)
        return value

    def _compare_fact(self, fact: Fact) -> None:
        key, version = self._key(fact.key), self._version
        clause = self._clauses.get(key)
        self._seen.add(key)
        name = fact.label or fact.row.heading or fact.name
        if fact.source == SAME_AS_FUTURES:
            self._compare_followed(fact, key)
        elif clause is None:
            if fact.source != "none":
                message = f"{name}: the source leaves out {fact.source}"
                self._outcome.mismatch(message, fact.place, version.span)
        elif fact.row.type is ValueType.TEXT:
            self._outcome.skip(f"{name}: it is prose", fact.place, clause.span)
        else:
            printed = clause._replace(
                value=self._printed_value(fact, clause), follows_futures=False
            )
            if meaning(printed, version) != meaning(self._in_force(clause), version):
                if not self._skip_if_misprint(clause, fact.place):
                    texts = (
                        Wording(version).text(each) for each in (printed, self._in_force(clause))
                    )
                    message = "{}: the circular has {!r}, the source {!r}".format(name, *texts)
                    self._outcome.mismatch(message, fact.place, clause.span)
            elif self._labels_differ(fact, clause):
                message = f"{name}: the source's label has another figure"
                self._outcome.mismatch(message, fact.place, clause.span)
            elif stale := self._stale_misprint(clause, fact.place):
                message = f"{name}: the circular does not print {quoted(stale)}"
                self._outcome.mismatch(message, fact.place, clause.span)
            else:
                self._outcome.agreed += 1

    @staticmethod
    def _labels_differ(fact: Fact, clause: Clause) -> bool:
        """Return whether both labels hold figures, such as a sieve's size, and those differ."""
        printed, stated = figures_in(fact.label), figures_in(clause.label or "")
        return bool(printed and stated) and printed != stated

    def _stale_misprint(self, clause: Clause, place: Text) -> str | None:
        """Return a misprint that the clause claims to correct and the passage does not have."""
        own = clause.misprints if self._version.states(clause) else ()
        return next((text for text in own if _squeezed(text) not in _squeezed(place)), None)

    def _compare_followed(self, fact: Fact, key: str) -> None:
        """Check that the source matches the futures where the circular says that it does."""
        version, futures = self._version, self._version.futures
        own = {c.key: c for c in self._under(key) if not c.is_block}
        self._seen.update(own)
        theirs = {
            clause.key: clause
            for clause in (futures.clauses.values() if futures else ())
            if (clause.key == key or clause.is_inside(key)) and not clause.is_block
        }
        for each in sorted(own.keys() | theirs.keys()):
            clause, other = own.get(each), theirs.get(each)
            if not (
                clause
                and other
                and futures
                and meaning(self._in_force(clause), version) == meaning(other, futures)
            ):
                message = (
                    f"{fact.row.heading}: the source's `{each}` is not the same as the futures'"
                )
                self._outcome.mismatch(message, fact.place, clause.span if clause else version.span)
                return
        self._outcome.agreed += 1

    def _compare_hole(self, hole: Hole) -> None:
        """Check a passage that was not understood, as far as its figures allow."""
        key, version = self._key(hole.key), self._version
        under = self._under("dates" if key == "tender" else key)
        clauses = [clause for clause in under if not clause.is_block]
        row = self._reading.row_for(hole.key)
        name = hole.label or (row.heading if row else "") or hole.key.rpartition(".")[2]
        span = under[0].span if under else version.span
        if hole.place.is_struck:
            # The source is right to leave struck words out, so their figures prove nothing.
            self._seen.update(clause.key for clause in clauses)
            self._outcome.skip(f"{name or 'A row'}: not checked, since {STRUCK}", hole.place, span)
            return
        if hole.trouble is not Trouble.REMARK:
            self._seen.update(clause.key for clause in clauses)
            if not clauses:
                self._outcome.mismatch(f"{name}: the source leaves this out", hole.place, span)
                return
            if any(self._skip_if_misprint(clause, hole.place) for clause in clauses):
                return
        notes = version.clauses.of_row("notes.<name>")
        name = name or "A remark"
        if hole.trouble is Trouble.SUSPECT:
            message = f"{name}: {hole.cause}; if the circular errs, add `printed`"
            self._outcome.mismatch(message, hole.fault or hole.place, span)
        elif stray := first_stray(
            hole.place, figures_of([*under, *notes] if key else version.clauses.values(), version)
        ):
            message = f"{name}: the circular has {quoted(str(stray))}, which the source lacks"
            self._outcome.mismatch(message, stray, span)
        else:
            # That each figure stands somewhere in the source does not put it in the right clause.
            self._outcome.skip(f"{name}: not checked, since {hole.cause}", hole.place, span)

    def _account_for(self, clause: Clause, title: Text) -> None:
        """Report a clause that nothing in the annexure speaks of."""
        version, name = self._version, self._name(clause)
        if clause.value is None or clause.value == ():
            return
        if clause.row.type is ValueType.FORMULA:
            self._outcome.skip(f"{name}: it is a formula", Text(), clause.span)
            return
        block = version.clauses.get(clause.row.block)
        assumed = " ".join([*clause.assumptions, *(block.assumptions if block else ())])
        figures = (
            figures_in(clause.value_span.text) if clause.row.type is not ValueType.TEXT else []
        )
        is_named = any(one.agrees_with(other) for one in figures for other in figures_in(assumed))
        if assumed and (is_named or not figures or clause.key in LEFT_OPEN):
            self._outcome.skip(f"{name}: it is assumed", Text(), clause.span)
        elif figures or clause.row.key_form or clause.name == "free_from":
            stated = Wording(version).text(clause)
            message = f"{name}: the source has {stated!r}, which the circular lacks"
            self._outcome.surplus(message, title, clause, version)
        else:
            self._outcome.skip(f"{name}: no row was read for it", Text(), clause.span)
