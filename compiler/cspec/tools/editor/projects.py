"""Decides which files are checked together, and prefers an open buffer to the disk."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cspec.semantics.analysis import Analysis, analyse
from cspec.syntax.parser import Parsed, parse_bytes
from cspec.syntax.tree import Block
from cspec.tools.source_files import read_source, sources_under

_USUAL_FOLDER = "contracts"


def _declares_exchange(parsed: Parsed) -> bool:
    document, _ = parsed
    return any(isinstance(each, Block) and each.first_word == "exchange" for each in document.body)


class _SavedFile(NamedTuple):
    """A file as it was parsed from disk. The stamp is its time of change and its size."""

    stamp: tuple[int, int] | None
    parsed: Parsed


class Projects:
    """Keeps the open buffers and the parsed files, and groups them into projects.

    A project is the files that are checked together. A file's name is its absolute path, or its URI
    if it has never been saved.
    """

    def __init__(self) -> None:
        self.roots: list[Path] = []
        self._buffers: dict[str, Parsed] = {}
        self._saved: dict[Path, _SavedFile] = {}

    @property
    def open_names(self) -> list[str]:
        return list(self._buffers)

    def edit(self, name: str, text: str) -> None:
        self._buffers[name] = parse_bytes(name, text.encode("utf-8", "replace"))

    def close(self, name: str) -> None:
        self._buffers.pop(name, None)

    def parsed(self, name: str) -> Parsed:
        """Return a file's open buffer, or else its copy on disk, parsed again if it changed."""
        if name in self._buffers:
            return self._buffers[name]
        path, stamp = Path(name), None
        with suppress(OSError):
            status = path.stat()
            stamp = status.st_mtime_ns, status.st_size
        if stamp is None or path not in self._saved or self._saved[path].stamp != stamp:
            self._saved[path] = _SavedFile(stamp, read_source(path))
        return self._saved[path].parsed

    def _names_under(self, folder: Path) -> list[str]:
        """Return the name of each source in a folder, open or saved, once each."""
        names = [name for name in self._buffers if Path(name).is_relative_to(folder)]
        seen = set(map(os.path.realpath, names))
        with suppress(OSError):
            for path in sources_under(folder):
                if os.path.realpath(path) not in seen:
                    names.append(path.as_posix())
                seen.add(os.path.realpath(path))
        return sorted(names)

    def _folders_around(self, path: Path) -> Iterator[Path]:
        """Return the folders that could be a file's project, the nearest first."""
        inside = [f for f in path.parents if any(map(f.is_relative_to, self.roots))]
        usual = [folder for folder in inside or path.parents if folder.name == _USUAL_FOLDER]
        return iter(usual[:1] or inside or [path.parent])

    def names_with(self, name: str) -> tuple[str, ...]:
        """Return the names of all the files in this file's project.

        The project is the `contracts` folder that holds the file, or else the nearest folder that
        declares an exchange. Without an exchange, the file stands alone.
        """
        if not Path(name).is_absolute():
            return (name,)
        for folder in self._folders_around(Path(name)):
            names = self._names_under(folder)
            if any(_declares_exchange(self.parsed(each)) for each in names):
                return tuple(names)
        return (name,)

    def analysis(self, names: tuple[str, ...]) -> Analysis:
        return analyse([self.parsed(name) for name in names])
