"""Reads JSON Lines, which has an object on each line."""

import json
from collections.abc import Iterable, Iterator

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.readers.header import no_header
from cspec.tools.desk.readers.numbers import EITHER_WAY
from cspec.tools.desk.readers.table import (
    BrokenRow,
    IsHeader,
    JsonCell,
    Rows,
    Table,
    TextFigure,
    check_width,
)
from cspec.tools.desk.readers.text import TextFile

# The API takes these as mappings, so their keys become columns: `retest.moisture`.
_ASSAYS = ("assay", "certificate", "retest")


def _distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise ValueError("it has a key twice")
    return found


DECODER = json.JSONDecoder(parse_float=JsonCell, parse_int=JsonCell, object_pairs_hook=_distinct)
# `json.dumps` would make a new encoder for each value.
_ENCODER = json.JSONEncoder(ensure_ascii=False)


def json_text(value: object) -> str:
    """Write a value as JSON. A number that was read from a file keeps its digits."""
    if isinstance(value, JsonCell):
        return str(value) or "null"
    if isinstance(value, dict):
        return f"{{{', '.join(json_members(value.items()))}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(json_text, value))}]"
    # JSON has no NaN, though Python reads and writes one.
    return plain_json(str(value) if isinstance(value, float) else value)


def json_members(pairs: Iterable[tuple[str, object]]) -> list[str]:
    """Write each key and its value as a member of a JSON object."""
    return [f"{plain_json(key)}: {json_text(value)}" for key, value in pairs]


def plain_json(value: object) -> str:
    """Write a value that holds no `JsonCell`. A character that cannot be seen gets an escape."""
    text = _ENCODER.encode(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)


def cells_of(record: dict[str, object]) -> Iterator[tuple[str, str]]:
    """Yield the heading and the cell for each value of an object."""
    for key, value in record.items():
        if key in _ASSAYS and isinstance(value, dict):
            yield from cells_of({f"{key}.{name}": reading for name, reading in value.items()})
        elif type(value) is str and EITHER_WAY.fullmatch(value.removeprefix("-")):
            yield key, TextFigure(value)
        elif isinstance(value, str | float):
            yield key, value if isinstance(value, str) else str(value)
        else:
            yield key, JsonCell("" if value is None else json_text(value))


def _records(file: TextFile) -> Iterator[tuple[int, dict[str, str] | str]]:
    """Yield each line's number, with its cells by their keys or with what is wrong with it."""
    for number, line in enumerate(file.lines(), 1):
        if not line.strip():
            continue
        try:
            record = DECODER.decode(line)
            if not isinstance(record, dict):
                raise ValueError("it is not an object")
            yield number, dict(cells_of(record))
        except json.JSONDecodeError as error:
            yield number, f"it is not JSON from character {error.colno} on: {quoted(line)}"
        except ValueError as error:
            yield number, f"{error}: {quoted(line)}"
        except RecursionError:
            yield number, "it is nested too deep"


def read_json_lines(file: TextFile, is_header: IsHeader) -> Table:
    """Read a table that has a column for each key that any line uses."""
    keys: dict[str, str] = {}
    for number, record in _records(file):
        if isinstance(record, dict):
            keys |= record
            check_width(len(keys), number)
    if not is_header(list(keys)):
        raise no_header(next(filter(str.strip, file.lines())))
    null = JsonCell("")

    def rows() -> Rows:
        for number, record in _records(file):
            if isinstance(record, dict):
                yield number, [record.get(key, null) for key in keys]
            else:
                yield number, BrokenRow([null] * len(keys), record)

    return Table(list(keys), rows, file.line_count, warnings=file.warnings)
