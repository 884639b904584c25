"""Explains why a phrase stops parsing, from what the grammar could have taken at that place."""

from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, closest, quoted
from cspec.syntax.errors import left_over, missing_after, unexpected
from cspec.syntax.keywords import spellings
from cspec.syntax.tree import Words, grouped, span_of, split_items
from cspec.vocabulary.names import MONTHS, WEEKDAYS

EXPRESSION_RULES = (
    "date_rule_value",
    "limit_value",
    "step_value",
    "margin_value",
    "underlying_value",
    "when_heading",
    "calendars_value",
)
CLASS_NAMES = {
    "WORD": "a name",
    "CODE": "a name",
    "NUMBER": "a figure",
    "CURRENCY": "a currency",
    "DATE": "a date such as `2020-11-23`",
    "PAIR": "a time such as `09:00`",
    "TEXT": "a text in double quotes",
    "MONTH": "the name of a month",
    "WEEKDAY": "a weekday",
}
DIVISION_HINT = "`/` is for prices and fractions: write `a divided by b rounded to STEP`"
PRODUCT_HINT = "multiply with `×` or `*`"
_CASES_HINT = "write `a when CONDITION, b otherwise`, with a comma after each condition"
_CHOICE_HINT = "write `higher of a and b`; for three, `higher of (higher of a and b) and c`"
# By the word that an expression cannot take.
_HINTS = {
    "/": DIVISION_HINT,
    **dict.fromkeys(("x", "times"), PRODUCT_HINT),
    **dict.fromkeys(("if", "else", "when", "otherwise"), _CASES_HINT),
    **dict.fromkeys(("+", "-", "×", "*"), "put brackets around what comes before it"),
    **dict.fromkeys(("<", "<=", "=", ">=", ">"), "join two comparisons with `and`"),
    ",": "brackets hold a list only after `average of`; a choice is `higher of a and b`",
}
# By the keyword that it lacks.
_FORMS = {
    "otherwise": _CASES_HINT,
    "and": _CHOICE_HINT,
    "up to": "write `trading days after a up to b`",
    "..": "write `x in LOW .. HIGH`",
}


_ANY_EXPRESSION_RULES = ("step_value", "margin_value", "parameter_value")
_BEFORE_BRACKETS = ("premium", "discount", "equals")


def bracketed_expressions(words: Words) -> set[int]:
    """Return the places of a parameter's words that are in expressions, closing brackets too."""
    places, depth = set(), 0
    for place, (before, word) in enumerate(pairwise(words), start=1):
        if depth:
            places.add(place)
        if word.type == "OPEN_GROUP" and (depth or before.text.lower() in _BEFORE_BRACKETS):
            depth += 1
        elif word.type == "CLOSE_GROUP" and depth:
            depth -= 1
    return places


class Fault:
    """The place at which a phrase stops parsing, with the words on either side of it."""

    def __init__(self, rule: str, words: Words, place: int) -> None:
        self._rule, self.words, self._place = rule, words, place
        bracketed = bracketed_expressions(words) if rule == "parameter_value" else set()
        self.is_in_expression = rule in EXPRESSION_RULES or place in bracketed
        self.operators = [
            word for n, word in enumerate(words) if word.type == "OPERATOR" and n not in bracketed
        ]
        """The operators, except those in the bracketed expressions of a parameter."""
        self._takes_cases = self.is_in_expression and rule in _ANY_EXPRESSION_RULES
        start = 0
        for item in split_items(words):
            if place <= start + len(item):
                break
            start += len(item) + 1
        self.item = span_of(item)
        self.before, self.rest = words[start:place], grouped(item[place - start :])
        """The words of the item that were parsed, and those that were not."""

    def mistake(self, expected: set[str], next_keyword: str) -> Mistake:
        """Return the mistake to report, given the terminals that the parser could take here.

        `next_keyword` is the keyword that would end the phrase soonest, if there is one.
        """
        keywords = sorted(spellings()[each] for each in expected if each in spellings())
        lacking = "" if "$END" in expected or not self.is_in_expression else next_keyword
        lacking = "otherwise" if lacking == "," else lacking
        # A time may follow a date, and `amends` a heading: say so, not that the value has ended.
        is_whole = "$END" in expected and not {"PAIR", "AMENDS"} & expected
        if "$END" in expected and not self.rest:
            following = split_items(self.words[self._place + 1 :])[0]
            hint = _CASES_HINT if self._takes_cases else ""
            message = "this clause takes one value, not a list"
            return Mistake(Code.BAD_VALUE, message, span_of(following), hint=hint)
        if self.rest and (is_whole or lacking in (")", "otherwise")):
            word = self.rest[0].text
            hint = _HINTS.get(word.lower(), "") if self.is_in_expression else ""
            if not hint and (match := closest(word, set(keywords) - {word})):
                hint = f"did you mean {quoted(match)}?"
            return left_over(
                span_of(self.before), span_of(self.rest), hint or _FORMS.get(lacking, "")
            )
        wanted = quoted(lacking) if lacking in _FORMS else self._wanted(expected, keywords)
        if not self.rest:
            last = self.words[self._place - 1]
            is_else = self._takes_cases and last.text == "else"
            return missing_after(last, wanted, _CASES_HINT if is_else else _FORMS.get(lacking, ""))
        names: list[str] = []
        if "MONTH" in expected:
            names += MONTHS
        if "WEEKDAY" in expected:
            names += WEEKDAYS
        known = (*keywords, *names, *(name[:3] for name in names))
        return unexpected(self.rest[0], wanted, known, span_of(self.rest).text)

    def _wanted(self, expected: set[str], keywords: list[str]) -> str:
        """Name what the parser could take, as a message lists it."""
        if {"OPEN_GROUP", "WORD"} <= expected:
            return "a value"
        if "PAIR" in expected and self._rule == "parameter_value" and not self.is_in_expression:
            return "a ratio such as `1:1`"
        classes = dict.fromkeys(name for each, name in CLASS_NAMES.items() if each in expected)
        shown = [quoted(each) for each in keywords if not classes or each[0].isalpha()]
        *others, last = (*shown, *classes) or ["`paise` or `cents`"]
        return f"{', '.join(others)} or {last}" if others else last
