"""Reads the list of a market or a country from the `holidays` package."""

import warnings
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version

from cspec.diagnostics.finding import closest, quoted
from cspec.model.phrases import listing
from cspec.tools.desk.holiday_lists.closures import Closure, NoList, Warn


def of_package(code: str, years: range, categories: Sequence[str], warn: Warn) -> list[Closure]:
    """Return the closures of the package's usual category, and of any further `categories`.

    `code` is a market, or a country with or without a part of it: `NYSE`, `IN`, `GB-ENG`.
    """
    try:
        import holidays
    except ImportError:
        raise NoList(
            "it is no file, and a market or a country needs an extra: "
            'run `pip install ".[holidays]"` in your clone of cspec'
        ) from None
    name, _, part = code.upper().partition("-")
    markets, countries = holidays.list_supported_financial(), holidays.list_supported_countries()
    known = markets if name in markets else countries
    if name not in known:
        near = closest(name, [*markets, *countries])
        hint = f"; is `{near}` meant?" if near else ""
        raise NoList(f"it is no file, market or country{hint}")
    subdiv = _as_spelt(part, known[name], f"{name} has no part") if part else None
    find = holidays.financial_holidays if name in markets else holidays.country_holidays
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        usual = find(name, subdiv=subdiv, years=years, language="en_US")
        lists = {
            each: type(usual)(subdiv=subdiv, years=years, language="en_US", categories=each)
            for each in usual.supported_categories
        }
    for text in dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning):
        warn(text)
    added = sorted({_as_spelt(each, list(lists), f"{name} has no category") for each in categories})
    source = f"The list for {code.upper()} of the holidays package {version('holidays')}"
    if added:
        source += f", with {listing(added)}"
    found = [*usual.items(), *(item for each in added for item in lists[each].items())]
    printed = {day for day, _ in found}
    for category, listed in lists.items():
        if others := [(day, words) for day, words in listed.items() if day not in printed]:
            warn(f"left out, unless you give --category {category}: {_named(others)}")
    if estimated := [(day, words) for day, words in found if "estimated" in words]:
        warn(f"check these estimated dates against the market's notice: {_named(estimated)}")
    return [Closure(day, words, source) for day, words in found]


def _as_spelt(word: str, choices: Sequence[str], refusal: str) -> str:
    """Return the choice that differs from a word in letter case at most."""
    for choice in choices:
        if choice.upper() == word.upper():
            return choice
    raise NoList(f"{refusal} {quoted(word)}; it has {listing(choices)}")


def _named(days: Sequence[tuple[date, str]]) -> str:
    return "; ".join(f"{day} {words}" for day, words in sorted(days))
