"""Chooses the format of what `cspec run` writes, and opens the place where it goes."""

import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from tempfile import TemporaryFile

import click

from cspec.tools.cli.files import STANDARD_STREAM, replacing
from cspec.tools.desk.readers.formats import NEEDS_TABLES_EXTRA, has_tables_extra
from cspec.tools.source_files import SUFFIX

FORMATS = ("table", "csv", "jsonl", "tsv", "json", "xlsx", "parquet")
_FORMATS_BY_SUFFIX = {f".{form}": form for form in FORMATS[1:]} | {".ndjson": "jsonl"}
_CONTROLS = re.compile(r"[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def chosen_format(form: str | None, target: Path, default: str) -> str:
    """Return the format to write, or refuse one that does not suit the target."""
    suffix = target.suffix.lower()
    form = form or _FORMATS_BY_SUFFIX.get(suffix, default)
    if suffix in (".xls", ".ods", SUFFIX) or (
        suffix in (".xlsx", ".parquet") and f".{form}" != suffix
    ):
        raise click.UsageError(f"{target} would not be a {suffix} file; write to .xlsx or .csv.")
    if form == "xlsx" and target == STANDARD_STREAM:
        raise click.UsageError("a workbook needs a file: give -o NAME.xlsx.")
    if form == "parquet" and target == STANDARD_STREAM:
        raise click.UsageError("Parquet needs a file: give -o NAME.parquet.")
    if form == "parquet" and not has_tables_extra():
        raise click.UsageError(NEEDS_TABLES_EXTRA)
    return form


@contextmanager
def destination(target: Path) -> Iterator[TextIOWrapper]:
    """Open a file or standard output, which gets all that is written or none of it."""
    if target != STANDARD_STREAM:
        with replacing(target) as file:
            yield file
    else:
        # Held back, so that a fault late in the input leaves no half of an answer in a pipe.
        with TemporaryFile("w+", encoding="utf-8", errors="backslashreplace", newline="") as held:
            yield held
            held.seek(0)
            if sys.stdout.isatty():
                sys.stdout.writelines(_CONTROLS.sub("\ufffd", line) for line in held)
            else:
                shutil.copyfileobj(held, sys.stdout)
            sys.stdout.flush()
