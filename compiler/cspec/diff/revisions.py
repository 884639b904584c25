"""Finds the contracts and dates whose answers differ between two states of the sources."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise

from cspec.diff.breaks import Break, interface_changes, unit_changes
from cspec.diff.comparison import VersionComparison
from cspec.diff.differences import (
    NOT_STATED,
    ClauseChange,
    describe,
    differences,
    second_hand_changes,
)
from cspec.diff.interface import Interfaces
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.date_rules import calendars_in
from cspec.model.exchange import Exchange
from cspec.model.phrases import date_text, month_text, sentence, weekdays_text
from cspec.model.product import Catalogue, Product
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_days, add_months, last_day
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.runtime.schedule import Applies, launch_day
from cspec.vocabulary.table import standard_dates

Days = tuple[date, date]
Found = ClauseChange | Break

_NOT_KNOWN = "Not known"
# These show in the dates that they give each contract.
_SEEN_IN_DATES = ("launches", "months", "moved_expiries", "expiries")
# A change to one of these holds for the contracts that were compared, and for no later one.
_TIED_TO_DATES = ("calendar", "contract_dates", "special_days")


def revisions(
    old: Catalogue,
    new: Catalogue,
    *,
    only: Collection[Product] | None = None,
    with_breaks: bool = False,
) -> Iterator[VersionComparison]:
    """Yield the changes between two catalogues, grouped by the contracts and dates they affect.

    `only` limits this to some products of either side. With `with_breaks`, the groups also hold
    what would break a program, and a group may hold nothing else.
    """
    before, after = (
        {(p.exchange.code, p.ticker, p.kind): p for p in side.products if only is None or p in only}
        for side in (old, new)
    )
    for name, product in sorted((before | after).items()):
        sides = before.get(name), after.get(name)
        interfaces = Interfaces(old), Interfaces(new)
        removal = None if name in after else _removal(product, new)
        present = [side for side in sides if side]
        all_months = _months(present)
        affected: dict[Found, list[Applies]] = {removal: []} if removal and with_breaks else {}
        lives = {month: _shared_life(present, month) for month in all_months}
        for month, life in lives.items():
            for found, days in _of_contract(*sides, month, life, interfaces, removal):
                if with_breaks or isinstance(found, ClauseChange):
                    _extend(affected.setdefault(found, []), Applies(month, month, *days))
        grouped: dict[tuple[tuple[Applies, ...], bool], list[Found]] = {}
        is_endless = any(side.is_endless for side in present)
        for found, rules in affected.items():
            recurs = False
            if rules and is_endless and found.key.partition(".")[0] not in _TIED_TO_DATES:
                later, recurs = _beyond(rules, all_months, present)
                rules += later
            grouped.setdefault((tuple(rules), recurs), []).append(found)
        for (applies, recurs), group in grouped.items():
            changes = [each for each in group if isinstance(each, ClauseChange)]
            breaks = tuple(each for each in group if isinstance(each, Break))
            in_short = _in_short(applies, lives)
            yield VersionComparison(
                product, applies, changes, recurs=recurs, breaks=breaks, in_short=in_short
            )


def _in_short(rules: Sequence[Applies], lives: Mapping[str, Days]) -> tuple[Applies, ...]:
    """Drop the dates that only repeat a contract's life, and join months that are then alike."""
    runs: list[Applies] = []
    for rule in rules:
        days = rule.start, rule.until
        if life := lives.get(rule.first_month):
            if days == life:
                days = date.min, date.max
            elif rule.until == life[1]:
                days = rule.start, date.max
        first = rule.first_month
        follows = runs and add_months(runs[-1].last_month, 1) == first
        if follows and (runs[-1].start, runs[-1].until) == days:
            first = runs.pop().first_month
        runs.append(Applies(first, rule.last_month, *days))
    return tuple(runs)


def _removal(product: Product, new: Catalogue) -> Break:
    """Return the break for a product that a catalogue no longer has."""
    code = product.exchange.code
    if all(each.code != code for each in new.exchanges):
        return Break("exchange", f"The exchange '{code}' is removed.")
    if any((each.exchange.code, each.ticker) == (code, product.ticker) for each in new.products):
        return Break("kind", f"The {product.kind} of '{product.ticker}' are removed.")
    return Break("ticker", f"The ticker '{product.ticker}' is removed.")


def _beyond(
    rules: Sequence[Applies], months: Sequence[str], sides: Sequence[Product]
) -> tuple[list[Applies], bool]:
    """Say how a change goes on past the last month that was compared.

    Return the later contracts in which it always holds, and whether it instead comes back by
    season.
    """
    onwards = Applies(add_months(months[-1], 1), LAST_MONTH)
    if not any(side.has_overlays for side in sides):
        return ([onwards] if rules[-1].last_month == months[-1] else []), False
    last_year = [month for month in months if add_months(month, 12) > months[-1]]
    lately = [rule for rule in rules if rule.last_month >= last_year[0]]
    if [rule.last_month for rule in lately] == last_year:
        lives = [_shared_life(sides, month) for month in last_year]
        bounds = {
            (date.min if r.start == first else r.start, date.max if r.until == last else r.until)
            for r, (first, last) in zip(lately, lives, strict=True)
        }
        if len(bounds) == 1:
            [(start, until)] = bounds
            return [onwards._replace(start=start, until=until)], False
    return [], bool(lately)


def _months(sides: Sequence[Product]) -> list[str]:
    """Return the contract months to compare, as far as either side has anything new."""
    found = {month for side in sides for month in side.timeline.months}
    if found and len({side.is_endless for side in sides}) > 1:
        # The contracts that only one side has may all come after the other's last.
        horizon = min(add_months(max(found), 12), LAST_MONTH)
        found.update(*(side.schedule.months(horizon) for side in sides))
    if found and any(side.has_overlays for side in sides):
        found.update(*(side.schedule.months(max(found)) for side in sides))
    return sorted(found)


def _extend(rules: list[Applies], rule: Applies) -> None:
    """Add a rule to a list, and join it to the last one if it only continues that one's dates."""
    last = rules[-1] if rules else None
    months = rule.first_month, rule.last_month
    if (
        last
        and (last.first_month, last.last_month) == months
        and (rule.start - last.until).days == 1
    ):
        rules[-1] = last._replace(until=rule.until)
    elif rule != last:
        rules.append(rule)


def _of_contract(
    old: Product | None,
    new: Product | None,
    month: str,
    life: Days,
    interfaces: tuple[Interfaces, Interfaces],
    removal: Break | None,
) -> Iterator[tuple[Found, Days]]:
    """Yield each change and break of one contract, with the days on which it holds."""
    listed = [side for side in (old, new) if side and side.schedule.is_launched(month)]
    if len(listed) == 1:
        states = ("Listed", "Not listed") if listed[0] is old else ("Not listed", "Listed")
        yield ClauseChange("contract", "Contract", *states), life
        yield from ((change, life) for change in _of_announcement(listed[0], month, states))
        if listed[0] is old:
            yield removal or Break("contract", "The contract is removed."), life
        elif old and new:
            yield from _of_added(old, new, month, life, interfaces)
        return
    before, after = listed
    yield from _of_terms(before, after, month, life, interfaces)
    yield from ((change, life) for change in _of_dates(before, after, month))
    yield from ((change, life) for change in _of_underlying(before, after, month))
    own_days = _own_special_days(before, month) & _own_special_days(after, month)
    yield from _of_exchange(before.exchange, after.exchange, life, own_days)
    yield from _of_lost_years(before, after, life)


def _of_added(
    old: Product, new: Product, month: str, life: Days, interfaces: tuple[Interfaces, Interfaces]
) -> Iterator[tuple[Found, Days]]:
    """Yield an added contract's new units, in which a program would be misread."""
    earlier = [interfaces[0].of(terms) for terms in old.timeline.term_sets]
    for days in _runs_of_days([new], month, life):
        if terms := new.timeline.terms_on(month, days[0]):
            yield from ((found, days) for found in unit_changes(earlier, interfaces[1].of(terms)))


def _own_special_days(product: Product, month: str) -> set[date]:
    """Return the days on which a contract's own special hours replace the exchange's."""
    stated = {day for version in product.as_written for day in version.special_days}
    terms = {day: product.timeline.terms_on(month, day) for day in stated}
    return {day for day, held in terms.items() if held and day in held.special_days}


def _of_announcement(product: Product, month: str, states: Sequence[str]) -> Iterator[ClauseChange]:
    """Yield the announced expiry of a contract that only one side lists, if it has one."""
    versions = map(product.version_in, product.schedule.periods(month))
    is_announced = any(keys.ANNOUNCED_EXPIRY.named(month) in each.clauses for each in versions)
    if is_announced and (expiry := product.known_date(month, "expiry")):
        texts = [date_text(expiry) if state == "Listed" else "None" for state in states]
        yield ClauseChange("contract_dates", "Announced expiry", *texts)


def _of_underlying(old: Product, new: Product, month: str) -> Iterator[ClauseChange]:
    """Yield a change if an option is on another month's futures than it was."""
    if old.futures and new.futures:
        one, other = (side.schedule.periods(month)[-1].futures_month for side in (old, new))
        if one != other:
            texts = month_text(one), month_text(other)
            yield ClauseChange("contract_dates", "Underlying futures", *texts)


def _shared_life(sides: Sequence[Product], month: str) -> Days:
    """Return the first and last days on which a contract trades on either side."""
    listed = [side for side in sides if side.schedule.is_launched(month)]
    varies = any(side.has_overlays for side in listed)
    lives = [_life(side.with_presumed_calendar if varies else side, month) for side in listed]
    start, until = min(start for start, _ in lives), max(until for _, until in lives)
    if start == date.min:
        # With no opening, seasons are known only for a year back.
        firsts = [(s, s.schedule.periods(month)[0]) for s in listed if s.has_overlays]
        starts = [s.timeline.stretches(month, p)[0].start for s, p in firsts if p.start == start]
        start = min(max(starts, default=start), until)
    return start, until


def _life(product: Product, month: str) -> Days:
    """Return the first and last days of a contract, or the nearest that can be known."""
    launch = product.launches.get(month)
    start = launch_day(launch.launch) if launch else product.schedule.periods(month)[0].start
    expiry = product.known_date(month, "expiry") or last_day(month)
    return min(product.known_date(month, "opening") or start, expiry), expiry


def _of_directives(before: Version, after: Version) -> Iterator[ClauseChange]:
    """Yield a change for each directive that is in force on only one side."""
    old, new = ([each.order.name for each in side.directives] for side in (before, after))
    for name in dict.fromkeys([*old, *new]):
        if (name in old) != (name in new):
            states = ["In force" if name in side else "Not in force" for side in (old, new)]
            yield ClauseChange("directives", f"Directive {name}", *states)


def _days_affected(clause: Clause, days: Days) -> Days | None:
    """Return those of the days on which a change to a clause is reported, if there are any."""
    if clause.row.key == keys.SPECIAL_DAY:
        day, (first, last) = date.fromisoformat(clause.name), days
        return (day, day) if first <= day <= last else None
    return None if clause.key.partition(".")[0] in _SEEN_IN_DATES else days


def _runs_of_days(sides: Sequence[Product], month: str, life: Days) -> Iterator[Days]:
    """Split a contract's life wherever its terms change on any side."""
    first, last = life
    periods = [
        stretch
        for side in sides
        for period in side.schedule.periods(month)
        for stretch in side.timeline.stretches(month, period)
    ]
    cuts = {period.start for period in periods if first < period.start <= last}
    cuts |= {add_days(period.until, 1) for period in periods if first <= period.until < last}
    for start, end in pairwise([first, *sorted(cuts), add_days(last, 1)]):
        yield start, add_days(end, -1)


def _of_terms(
    old: Product, new: Product, month: str, life: Days, interfaces: tuple[Interfaces, Interfaces]
) -> Iterator[tuple[Found, Days]]:
    """Yield the changes to a contract's terms, each with the run of days on which it holds."""
    for days in _runs_of_days([old, new], month, life):
        before, after = (side.timeline.terms_on(month, days[0]) for side in (old, new))
        if before and after:
            yield from ((change, days) for change in _of_directives(before, after))
            yield from ((change, days) for change in second_hand_changes(before, after))
            for difference in differences(before, after, ((month, month),)):
                if affected := _days_affected(difference.clause, days):
                    changes = describe(difference._replace(months=()), before, after)
                    yield from ((change, affected) for change in changes)
            one, other = interfaces[0].of(before, month), interfaces[1].of(after, month)
            yield from ((found, days) for found in interface_changes(one, other))
        elif before or after:
            names = [side.origin.annexure if side else "None" for side in (before, after)]
            yield ClauseChange("applies", "Governing version", *names), days
            if before:
                yield Break("applies", "No version governs the contract on some days."), days


def _known_date(product: Product, month: str, name: str) -> date | None:
    """Return a contract's date, or None if it cannot be known. `pay_in` is the last tender's."""
    with suppress(CalendarNotCovered, NotSpecified):
        if name == "tender_end" and not _states_tender_end(product, month):
            return product.known_date(month, "expiry")
        if name == "pay_in":
            last = _known_date(product, month, "tender_end")
            return last and product.date_under(month, product.period_of(month), name, last)
        return product.known_date(month, name)
    return None


def _states_tender_end(product: Product, month: str) -> bool:
    datings = (product.dating(month, period) for period in product.schedule.periods(month))
    return any("dates.tender_end" in terms.clauses for terms in datings)


def _date_in_words(product: Product, month: str, name: str) -> str:
    day = _known_date(product, month, name)
    if day is None:
        return _NOT_KNOWN
    is_final = _known_date(product.without_provisional_years, month, name) is not None
    return date_text(day) if is_final else f"{date_text(day)} (provisional)"


def _of_dates(old: Product, new: Product, month: str) -> Iterator[Found]:
    """Yield a change for each of a contract's dates that has moved, or is more or less certain."""
    headings = {name: row.heading for name, row in standard_dates().items()}
    if not any(_states_tender_end(side, month) for side in (old, new)):
        del headings["tender_end"]
    for name, heading in (
        headings | {"pay_in": "Last pay-in"} | old.own_dates | new.own_dates
    ).items():
        one, other = (_date_in_words(side, month, name) for side in (old, new))
        if one != other:
            yield ClauseChange("contract_dates", heading, one, other)
            # A date whose rule is removed is a break of the interface already.
            if other == _NOT_KNOWN and _states_date(old, name) == _states_date(new, name):
                yield Break("contract_dates", f"The date '{name}' can no longer be worked out.")


def _states_date(product: Product, name: str) -> bool:
    return any(keys.DATE_RULE.named(name) in terms.clauses for terms in product.datings)


def _of_lost_years(old: Product, new: Product, life: Days) -> Iterator[tuple[Break, Days]]:
    """Yield a break for each removed holiday list that a contract uses in its life."""
    first, last = life
    before, after = (
        {**side.exchange.calendars, side.exchange.code: side.exchange.as_calendar}
        for side in (old, new)
    )
    for name in sorted(before.keys() & after.keys()):
        lost = before[name].holidays.keys() - after[name].holidays.keys()
        for year in sorted(lost.intersection(range(first.year, last.year + 1))):
            used = {each for rule in new.expressions for each in calendars_in(rule)}
            is_used = name == new.exchange.code or name in new.exchange.calendars_behind(used)
            if is_used and not after[name].joins:
                days = max(first, date(year, 1, 1)), min(last, date(year, 12, 31))
                yield Break("calendar", f"The {year} holiday list of '{name}' is removed."), days


def _kind_of_day(exchange: Exchange, day: date) -> str:
    try:
        if not exchange.calendar.trading_days.includes(day):
            return "Closed"
    except CalendarNotCovered:
        return _NOT_KNOWN
    return "Trading day" if exchange.calendar.working_days.includes(day) else "Bank holiday"


def _closures(exchange: Exchange) -> list[set[date]]:
    """Return two sets of days: an exchange's holidays, and its bank holidays."""
    groups = exchange.holidays.values(), exchange.bank_holidays
    return [{day for listed in group for day in listed.days} for group in groups]


def _state_of_list(exchange: Exchange, year: int) -> str:
    if year not in exchange.holidays:
        return "None"
    return "Provisional" if exchange.holidays[year].provisional else "On file"


def _of_exchange(
    old: Exchange, new: Exchange, life: Days, own_days: set[date]
) -> Iterator[tuple[Found, Days]]:
    """Yield the changes to an exchange's clock and calendar that fall within a contract's life."""
    if old.timezone != new.timezone:
        zones = [side.timezone or NOT_STATED for side in (old, new)]
        yield ClauseChange("timezone", "Time zone", *zones), life
        if old.timezone:
            cause = f"The time zone changes from {zones[0]} to {new.timezone or 'none'}."
            yield Break("timezone", cause), life
    if old.week != new.week:
        weeks = [weekdays_text(side.week) for side in (old, new)]
        yield ClauseChange("trading_week", "Trading week", *weeks), life
    first, last = life
    for year in sorted(old.holidays.keys() | new.holidays.keys()):
        start, until = max(first, date(year, 1, 1)), min(last, date(year, 12, 31))
        states = [_state_of_list(side, year) for side in (old, new)]
        if start <= until and len(set(states)) > 1:
            yield ClauseChange("calendar", f"Holiday list of {year}", *states), (start, until)
    old_hours, new_hours = old.special_hours, new.special_hours
    for day in sorted((old_hours.keys() | new_hours.keys()) - own_days):
        before, after = (
            sentence(side[day].text) if day in side else "As usual"
            for side in (old_hours, new_hours)
        )
        if first <= day <= last and before != after:
            yield ClauseChange("calendar", f"Hours of {date_text(day)}", before, after), (day, day)
    changed = (one ^ other for one, other in zip(_closures(old), _closures(new), strict=True))
    for day in sorted(set[date]().union(*changed)):
        before, after = _kind_of_day(old, day), _kind_of_day(new, day)
        if first <= day <= last and before != after and _NOT_KNOWN not in (before, after):
            yield ClauseChange("calendar", date_text(day), before, after), (day, day)
