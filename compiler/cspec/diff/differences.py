"""Finds the clauses whose meaning differs between two versions, and words each difference."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from cspec.model import keys, months
from cspec.model.clauses import Clause, Clauses
from cspec.model.figures import Quantity
from cspec.model.formulas import Formula, FormulaStep, Given
from cspec.model.months import MonthRanges
from cspec.model.phrases import months_text
from cspec.model.values import Parameter
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.runtime.sessions import SpecialDay
from cspec.vocabulary.rows import PREMIUM_BLOCKS, ValueType
from cspec.vocabulary.table import ROWS, row_for

NOT_STATED = "Not stated"
REMOVED = "Removed"
_BANNED = "Banned: a lot must be free from it"
_BY_DEFAULT = {
    "trading": "Open",
    "negative_prices": "Not allowed",
    "months": "Every month",
    "centres.<centre>": "Not a centre",
    "varieties.<name>": "Not accepted",
    "moved_expiries.<month>": "By the rule for the expiry date",
    "expiries.<month>": "No such contract",
    "underlying": "The futures contract of the same month",
    "special_days.<date>": "As the exchange has it",
    "margins.<name>": "None",
    "price_limit.after_limit_close": "As on any other day",
    "price_limit.during_wait": "Trading continues",
    "price_limit.round": "Not rounded",
    "outbound_tolerance.<name>": "None",
    "position_limits.counts": "This ticker alone",
    "position_limits.netting": "Longs and shorts offset only within one contract",
}
_WITH_DEFAULT_ANYWAY = ("", "moved_expiries", "special_days")
"""The blocks whose entries have a default even where the block is not stated."""
_ORDER = {row.key: place for place, row in enumerate(ROWS)}


class ClauseChange(NamedTuple):
    """A clause change is one difference in words, as a row of a circular's Annexure I has it."""

    key: str
    parameter: str
    existing: str
    modified: str
    rationale: str = ""


class Difference(NamedTuple):
    """A difference pairs the old and the new clause of one key. A side that lacks it is None."""

    old: Clause | None
    new: Clause | None
    months: MonthRanges = ()
    """For a premium, these are the contract months in which it differs."""

    @property
    def clause(self) -> Clause:
        clause = self.new or self.old
        assert clause is not None
        return clause


def _parameter_meaning(parameter: Parameter) -> object:
    size = parameter.unit.size

    def scaled(*figures: Fraction | None) -> list[Fraction | None]:
        return [None if figure is None else figure * size for figure in figures]

    return (
        parameter.unit.dimension,
        scaled(parameter.basis, parameter.minimum, parameter.maximum),
        (parameter.part_of or "").casefold(),
        [
            (a.kind, a.side, a.rate / size, scaled(a.step), a.rounds_up)
            for a in parameter.adjustments
        ],
        [
            (scaled(s.low, s.high), s.includes_low, s.includes_high, s.points, s.differential)
            for s in parameter.slabs
        ],
        [slab.pricing for slab in parameter.slabs],
        parameter.pricings,
        parameter.equals,
    )


def _lines(formula: Formula) -> dict[str, Given | FormulaStep]:
    return {line.name: line for line in formula.lines}


def meaning(clause: Clause, version: Version) -> object:
    """Return a value that is equal for two clauses that mean the same, in any units or order."""
    kind, value = clause.row.type, clause.value
    if clause.follows_futures and isinstance(value, str):
        return value
    if isinstance(value, Formula):
        return _lines(value)
    if isinstance(value, Parameter):
        return _parameter_meaning(value)
    if isinstance(value, SpecialDay):
        return sorted(value.open), sorted(value.closed)
    if kind is ValueType.CENTRE_NAMES:
        variety = version.clauses[keys.VARIETY.named(clause.name)]
        return {name.casefold() for name in version.centres_accepting(variety)}
    if isinstance(value, Quantity):
        return version.without_lots(value)
    if limit := version.limit_in_goods(value):
        return limit
    is_unordered = kind in (ValueType.ASSAY_KEYS, ValueType.CONTRACT_MONTHS)
    return set(value) if is_unordered and isinstance(value, tuple) else value


def _compare(old: Clauses, new: Clauses, before: Version, after: Version) -> Iterator[Difference]:
    for key in {**old.as_dict(), **new.as_dict()}:
        one, other = old.get(key), new.get(key)
        if one is other or key == "applies":
            continue
        if (
            one is None
            or other is None
            or (one.value != other.value and meaning(one, before) != meaning(other, after))
        ):
            yield Difference(one, other)


def _premiums(
    version: Version, block: str, within: MonthRanges
) -> list[tuple[MonthRanges, Clauses]]:
    """Return a block's premiums for each set of months, and an empty table for the other months."""
    tables = []
    for table in version.tables_of(block):
        kept = {key: c for key, c in table.clauses.items() if version.priced_by(c)}
        tables.append((months.common(table.months, within), Clauses(kept)))
    announced = months.merged(pair for ranges, _ in tables for pair in ranges)
    return [*tables, (months.without(within, announced), Clauses({}))]


def _all_differences(before: Version, after: Version, within: MonthRanges) -> Iterator[Difference]:
    yield from _compare(before.clauses, after.clauses, before, after)
    for block, priced in PREMIUM_BLOCKS.items():
        one, other = ((v.tables_of(block), v.clauses.of_block(priced)) for v in (before, after))
        if one == other:
            continue
        pairs = product(_premiums(before, block, within), _premiums(after, block, within))
        for (old_months, old), (new_months, new) in pairs:
            if shared := months.common(old_months, new_months):
                for difference in _compare(old, new, before, after):
                    yield difference._replace(months=shared)


def second_hand_changes(before: Version, after: Version) -> list[ClauseChange]:
    """Return the change in where two versions' terms were read, if there is one."""
    if set(before.second_hand) == set(after.second_hand):
        return []
    existing, modified = ("; ".join(side.second_hand) or "No" for side in (before, after))
    return [ClauseChange(keys.SECOND_HAND, "Read at second hand", existing, modified)]


def changes_anything(before: Version, after: Version) -> bool:
    """Return whether an amendment differs in meaning from the version that it amends."""
    if before.whens != after.whens or second_hand_changes(before, after):
        return True
    found = (difference.clause for difference in _all_differences(before, after, after.months))
    return any(not clause.is_block or clause.follows_futures for clause in found)


def differences(before: Version, after: Version, within: MonthRanges) -> list[Difference]:
    """Return the entries that differ between two versions, in the order of the circulars' tables.

    Premiums count only `within` these months.
    """
    found = [each for each in _all_differences(before, after, within) if not each.clause.is_block]
    return sorted(found, key=lambda each: _ORDER[each.clause.row.key])


def describe(difference: Difference, before: Version, after: Version) -> list[ClauseChange]:
    """Word a difference as one change, or for a replaced formula as one for each changed line."""
    old, new, when = difference
    clause, reason = difference.clause, rationale(difference, before, after)
    heading = Wording(after if new else before).heading(clause)
    if old and new and isinstance(old.value, Formula) and isinstance(new.value, Formula):
        return [
            ClauseChange(clause.key, f"{heading}: {line}", existing, modified, reason)
            for line, existing, modified in _changed_lines(old.value, new.value, before, after)
        ]
    if clause.row.key_form and clause.row.block not in ("notes", "formula", "dates"):
        heading = f"{row_for(after.kind, clause.row.block).heading}: {heading}"
    existing = Wording(before).text(old) if old else _without(clause, before)
    if new:
        modified = Wording(after).text(new)
    else:
        modified = _BANNED if _is_banned(clause, after) else REMOVED
    if when:
        heading += f" ({months_text(when)})"
    return [ClauseChange(clause.key, heading, existing, modified, reason)]


def _is_banned(clause: Clause, version: Version) -> bool:
    """Return whether a version's `free_from` names the subject of a parameter or a tolerance."""
    is_of_goods = clause.row.key in (keys.PARAMETER, keys.TOLERANCE)
    return is_of_goods and clause.name.casefold() in map(str.casefold, version.free_from)


def _without(clause: Clause, version: Version) -> str:
    """Say what holds in a version that lacks a clause."""
    if _is_banned(clause, version):
        return _BANNED
    if clause.row.block in PREMIUM_BLOCKS:
        tables = version.premiums_in_force(clause.row.block)
        for table in reversed([each for each in tables if clause.key in each.clauses]):
            text = Wording(version).text(table.clauses[clause.key])
            return f"None on file; {text} for {months_text(table.months)}"
        return "None on file"
    has_default = clause.row.block in _WITH_DEFAULT_ANYWAY or clause.row.block in version.clauses
    return _BY_DEFAULT.get(clause.row.key, NOT_STATED) if has_default else NOT_STATED


def _changed_lines(
    old: Formula, new: Formula, before: Version, after: Version
) -> Iterator[tuple[str, str, str]]:
    """Yield the heading, old text and new text of each line that differs between two formulas."""
    earlier, later = _lines(old), _lines(new)
    for name, line in (earlier | later).items():
        if earlier.get(name) != later.get(name):
            yield (
                line.heading,
                Wording(before).line(earlier[name], old) if name in earlier else NOT_STATED,
                Wording(after).line(later[name], new) if name in later else REMOVED,
            )


def rationale(difference: Difference, before: Version, after: Version) -> str:
    """Return the nearest `because`: on the entry or its removal, its blocks, or the version."""
    clause, new = difference.clause, difference.new
    if new is not None and new.reason:
        return new.reason
    keys = [clause.key]
    if clause.row.block in PREMIUM_BLOCKS and new is None:
        keys.append(f"{PREMIUM_BLOCKS[clause.row.block]}.{clause.name.casefold()}")
    block = clause.row.block
    while block:
        keys.append(block)
        block = block.rpartition(".")[0]
    amendments = [after] if after.origin is not before.origin else []
    if after.futures is not None and after.futures is not before.futures:
        amendments.append(after.futures)
    for version in amendments:
        reasons = {key: c.reason for key, c in version.clauses.items() if c.is_block}
        for table in version.premium_tables:
            if version.states(table.heading) and months.common(table.months, difference.months):
                reasons[table.block] = table.heading.reason
        reasons |= {removal.key: removal.reason for removal in version.removals}
        if found := next(filter(None, map(reasons.get, keys)), ""):
            return found
    return next((version.reason for version in amendments if version.reason), "")
