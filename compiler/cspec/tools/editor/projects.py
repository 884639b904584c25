"""Decides which files are checked together, and prefers an open buffer to the disk."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from cspec.diagnostics.source import SourceFile
from cspec.semantics.analysis import Analysis, analyse
from cspec.syntax.parser import Parsed, parse_bytes
from cspec.syntax.tree import Block
from cspec.tools.source_files import read_source, sources_under

_USUAL_FOLDER = "contracts"


def _declares_exchange(parsed: Parsed) -> bool:
    body = parsed[0].body
    return any(isinstance(block, Block) and block.first_word == "exchange" for block in body)


class Projects:
    """A file's name is its absolute path; or its URI, if it has never been saved."""

    def __init__(self) -> None:
        self.roots: list[Path] = []
        self._buffers: dict[str, Parsed] = {}
        self._saved: dict[Path, tuple[object, Parsed]] = {}

    @property
    def open_names(self) -> list[str]:
        return list(self._buffers)

    def edit(self, name: str, text: str) -> None:
        self._buffers[name] = parse_bytes(name, text.encode("utf-8", "replace"))

    def close(self, name: str) -> None:
        self._buffers.pop(name, None)

    def parsed(self, name: str) -> Parsed:
        if name in self._buffers:
            return self._buffers[name]
        path, stamp = Path(name), None
        with suppress(OSError):
            status = path.stat()
            stamp = status.st_mtime_ns, status.st_size
        if stamp is None or self._saved.get(path, (None,))[0] != stamp:
            self._saved[path] = stamp, read_source(path)
        return self._saved[path][1]

    def file(self, name: str) -> SourceFile:
        return self.parsed(name)[0].file

    def _names_under(self, folder: Path) -> list[str]:
        names = [name for name in self._buffers if Path(name).is_relative_to(folder)]
        seen = set(map(os.path.realpath, names))
        with suppress(OSError):
            for path in sources_under(folder):
                names += [path.as_posix()] * (os.path.realpath(path) not in seen)
                seen.add(os.path.realpath(path))
        return sorted(names)

    def _folders_around(self, path: Path) -> Iterator[Path]:
        inside = [f for f in path.parents if any(map(f.is_relative_to, self.roots))]
        usual = [folder for folder in inside or path.parents if folder.name == _USUAL_FOLDER]
        return iter(usual[:1] or inside or [path.parent])

    def names_with(self, name: str) -> tuple[str, ...]:
        """The `contracts` folder that holds the file, or the nearest folder with an exchange."""
        if not Path(name).is_absolute():
            return (name,)
        for folder in self._folders_around(Path(name)):
            names = self._names_under(folder)
            if any(_declares_exchange(self.parsed(each)) for each in names):
                return tuple(names)
        return (name,)

    def analysis(self, names: tuple[str, ...]) -> Analysis:
        return analyse([self.parsed(name) for name in names])
