"""Finds and reads source files, for the command line and the editor."""

import os
from collections.abc import Iterator
from pathlib import Path

from cspec.diagnostics.codes import Code
from cspec.syntax.limits import MAX_FILE_BYTES
from cspec.syntax.parser import Parsed, parse_bytes, unread

SUFFIX = ".cspec"


def is_source_name(name: str) -> bool:
    """Return whether a file name is a source's. Hidden files are editors' locks and backups."""
    return name.lower().endswith(SUFFIX) and not name.startswith(".")


def _refuse(error: OSError) -> None:
    raise error


def sources_under(folder: Path) -> Iterator[Path]:
    """Yield the sources in a folder and below it, in a fixed order.

    Links are followed and hidden folders are skipped. A folder that cannot be listed raises
    `OSError`.
    """
    visited = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        is_new = os.path.realpath(parent) not in visited
        visited.add(os.path.realpath(parent))
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if is_source_name(name))


def read_source(path: Path) -> Parsed:
    """Read and parse one source. A file that cannot be read gives a finding, not an exception."""
    name = path.as_posix()
    try:
        # Opening a pipe that nobody writes to would wait for ever.
        if path.exists() and not path.is_file():
            raise OSError(0, "it is not a regular file")
        with path.open("rb") as file:
            return parse_bytes(name, file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        message = f"this file cannot be read: {error.strerror}"
        return unread(name, Code.UNREADABLE_FILE, message, "check the file and its permissions")
