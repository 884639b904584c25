"""Finds the columns by which a reader knows each row of a job's output."""

import re
from collections.abc import Sequence

from cspec.tools.desk.answering import Answering
from cspec.tools.desk.fields import SYMBOL

_LONGEST = 40
_MOST_WORDS = 4
_IDENTIFIER_HEADING = re.compile(
    r"(?:.*\b(?:id|no|num|number|ref|reference|code)|.*#|account|batch|certificate|client|invoice"
    r"|lot|order|receipt|sample|serial|ticket|trade)\W*"
)


def _is_headed_as_one(heading: str) -> bool:
    words = re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", heading).casefold()
    return _IDENTIFIER_HEADING.fullmatch(words) is not None


def _merit(heading: str, cells: Sequence[str], *, is_first: bool) -> tuple[int, ...] | None:
    """Rank a column as the rows' identifier, the best highest. It is None if it cannot be one.

    Without a heading that says so, a column needs a different name in each row. Whole numbers
    will do only in the first column, since elsewhere they are more often figures.
    """
    filled = [text for cell in cells if (text := cell.strip())]
    if not filled or 2 * sum(len(text) > _LONGEST for text in filled) > len(filled):
        return None
    count, has_letters = len(set(filled)), all(any(map(str.isalpha, text)) for text in filled)
    if _is_headed_as_one(heading):
        return True, count, has_letters
    is_names = has_letters and all(len(text.split()) <= _MOST_WORDS for text in filled)
    is_serial = is_first and all(map(str.isdecimal, filled))
    # In a short table, any column may have a different cell in each row.
    is_distinct = count == len(cells) and (is_first or count > 1)
    return (False, count, is_first) if is_distinct and (is_names or is_serial) else None


def identifying_columns(answering: Answering, rows: Sequence[Sequence[str]]) -> list[int]:
    """Return the places in the output of the columns that identify these rows, once judged.

    That is the user's own column if there is one, and else those that name the contract.
    A group of rows is known by the fields that make it a group.
    """
    binding, question = answering.binding, answering.job.question
    kept = {place: own for own, place in enumerate(answering.kept)}
    if grouping := question.grouping:
        names = [*([grouping.owner.name] if grouping.owner else []), "ticker", *grouping.named_by]
    else:
        merits = {
            own: _merit(answering.passed[own], [row[own] for row in rows], is_first=own == 0)
            for place, own in kept.items()
            if place not in binding.read_as and place not in binding.set_places
        }
        if fit := {own: merit for own, merit in merits.items() if merit}:
            return [max(fit, key=fit.__getitem__)]
        names = ["ticker", question.comparing.expiry.name if question.comparing else "month"]
    if not binding.places_of(["ticker"]):
        names.append(SYMBOL.name)
    places = dict.fromkeys(place for name in names for place in binding.places_of([name]))
    # What `--set` gives is the same in every row, and so tells none apart.
    return [kept[place] for place in places if place in kept and place not in binding.set_places]
