"""Writes results as rows of text, as CSV that is safe to open, and as JSON."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TextIO

from cspec.runtime.names import unused_name
from cspec.syntax.decoding import unify_line_ends
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import Result
from cspec.tools.desk.readers.json_lines import json_members, plain_json

_FORMULA = re.compile(r"[\t\n]|\s*[-=+@＝＋－＠]")
_MAY_NEED_CARE = re.compile(r"\0(?:\t|\s*(?:[=@＝＋－＠]|[-+](?![0-9.]+\0)))|\r")
_NUMBER = re.compile(r" *[-+](?:[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%?|[.,][0-9]+)? *")


def own_headings(job: Job) -> list[str]:
    """Return the headings of the columns that a job adds to a table."""
    figures, cut = list(job.figures), len(job.figures) - job.last
    return [
        "ok",
        *figures[:cut],
        "violations",
        "version",
        "error",
        "messages",
        *figures[cut:],
        "unchecked",
    ]


def passed_headings(headings: Sequence[str], own: Sequence[str]) -> list[str]:
    """Return the output's headings for the input's columns.

    No two columns share a name, so that none hides another from a program.
    """
    taken = set(own)
    return [unused_name(f"input_{name}" if name in own else name, taken) for name in headings]


def _text(figure: object) -> str:
    if isinstance(figure, tuple):
        return " ".join(map(str, figure))
    return figure if isinstance(figure, str) else str(figure).lower()


def as_text(job: Job, results: Iterable[Result]) -> Iterator[list[str]]:
    """Yield each result as a row of text: the input's cells, then those of `own_headings`."""
    cut = len(job.figures) - job.last
    for cells, violations, figures, version, error, unchecked, _ in results:
        codes = messages = ""
        if violations:
            codes = " ".join([violation.code for violation in violations])
            messages = "; ".join([violation.message for violation in violations])
        texts = ["" if figure is None else _text(figure) for figure in figures]
        ok = "false" if violations or error else "true"
        yield [
            *cells,
            ok,
            *texts[:cut],
            codes,
            version,
            error,
            messages,
            *texts[cut:],
            " ".join(unchecked),
        ]


def _as_data(cell: str) -> str:
    # The writer would not quote a bare carriage return, and what follows it would start a row.
    cell = unify_line_ends(cell)
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def as_data(row: Sequence[str]) -> Iterable[str]:
    """Put an apostrophe before each cell that a spreadsheet would take for a formula."""
    return map(_as_data, row) if _MAY_NEED_CARE.search("\0".join(["", *row, ""])) else row


def write_csv(
    headings: Sequence[str], rows: Iterable[Sequence[str]], file: TextIO, delimiter: str = ","
) -> None:
    """Write a table as CSV that is safe to open in a spreadsheet."""
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(as_data, chain([headings], rows)))


def _json_figure(figure: object) -> object:
    if isinstance(figure, tuple):
        return list(map(str, figure))
    return figure if figure is None or isinstance(figure, bool) else str(figure)


def json_records(passed: Sequence[str], job: Job, results: Iterable[Result]) -> Iterator[str]:
    """Yield each result as the text of a JSON object."""
    headings = list(job.figures)
    cut = len(headings) - job.last
    for cells, violations, figures, version, error, unchecked, _ in results:
        named = list(zip(headings, map(_json_figure, figures), strict=True))
        answer: dict[str, object] = dict([("ok", not (violations or error)), *named[:cut]])
        answer["violations"] = [
            {"code": each.code, "message": each.message, "source": str(each.source)}
            for each in violations
        ]
        answer |= [("version", version or None), ("error", error or None), *named[cut:]]
        answer["unchecked"] = list(unchecked)
        members = [*json_members(zip(passed, cells, strict=True)), plain_json(answer)[1:-1]]
        yield f"{{{', '.join(members)}}}"


def write_json(records: Iterable[str], file: TextIO) -> None:
    """Write the texts of JSON objects as one array, with an object on each line."""
    file.write("[")
    file.writelines(f"{',' if number else ''}\n  {each}" for number, each in enumerate(records))
    file.write("\n]\n")
