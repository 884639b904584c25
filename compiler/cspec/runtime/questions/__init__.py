"""The questions that can be asked of a contract, one in each file.

A file declares its question as `QUESTION`, and holds the steps that answer it: first for one row,
as a method of the contract, and then for whole columns. Nothing else lists the questions.
"""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from ..declaration import Question


@cache
def all_questions() -> Mapping[str, Question]:
    """Return the question of each file here, by name.

    >>> [each.name for each in all_questions()["orders"].inputs if each.is_needed]
    ['price', 'quantity']
    """
    modules = (import_module(f"{__name__}.{file.name}") for file in iter_modules(__path__))
    # `formula.py` has none: it makes a question of each formula that an author writes.
    found = (module.QUESTION for module in modules if hasattr(module, "QUESTION"))
    return {question.name: question for question in found}


def all_jobs() -> Mapping[str, Question]:
    """Return the questions that can be asked of the rows of a table."""
    questions = all_questions().items()
    return {name: each for name, each in questions if each.ask or each.grouping or each.comparing}
