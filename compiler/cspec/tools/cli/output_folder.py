"""Keeps a folder equal to a compile's output, and touches only files that cspec wrote.

A manifest lists those files. New contents are staged in full before any file is replaced, and
each replacement is one rename, so a compile that dies leaves whole files for the next to mend.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path, PurePosixPath

from cspec.emit.rendering import MARK, Files

MANIFEST = ".cspec-manifest"
_STAGING_PREFIX = ".cspec-staging-"
_HEAD_BYTES = 400


class ForeignFile(Exception):
    """Something that cspec did not write stands where it must write."""


def _manifest_text(paths: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in [f"# {MARK}", *sorted(paths)]).encode()


class OutputFolder:
    def __init__(self, root: Path, files: Files) -> None:
        self._root = root
        self._wanted = {path: text.encode() for path, text in files.items()}
        self._listed = self._read_manifest()
        self._wanted[MANIFEST] = _manifest_text(files)
        self.outdated = [path for path, data in self._wanted.items() if not self._holds(path, data)]
        """Files that are missing or differ."""
        self.left_over = sorted(filter(self._is_ours, self._listed - self._wanted.keys()))
        """Files that an earlier compile wrote, and this one does not."""

    def _read_manifest(self) -> set[str]:
        try:
            lines = (self._root / MANIFEST).read_text("utf-8", "replace").splitlines()
        except OSError:
            return set()
        return {line for line in lines if self._is_inside(line)}

    def _is_inside(self, line: str) -> bool:
        """A manifest can be edited, so it is not trusted to point anywhere else."""
        path = PurePosixPath(line)
        if len(path.parts) < 2 or path.is_absolute() or ".." in path.parts or "\0" in line:
            return False
        return Path(os.path.realpath(self._root / path)).is_relative_to(
            os.path.realpath(self._root)
        )

    def _holds(self, path: str, data: bytes) -> bool:
        """Git on Windows checks files out with CRLF, which leaves them up to date."""
        file = self._root / path
        is_near = file.is_file() and len(data) <= file.stat().st_size <= 2 * len(data)
        return is_near and file.read_bytes().replace(b"\r\n", b"\n") == data

    def _is_ours(self, path: str) -> bool:
        """Whether a file bears the mark. `py.typed` alone cannot, as it must be empty."""
        file = self._root / path
        if file.is_symlink() or not file.is_file():
            return False
        with file.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
        return MARK.encode() in head or (not head and file.name == "py.typed")

    def _refuse_foreign_files(self) -> None:
        for path in self.outdated:
            file = self._root / path
            is_known = path == MANIFEST or path in self._listed
            if os.path.lexists(file) and (file.is_dir() or not (is_known or self._is_ours(path))):
                raise ForeignFile(file)
        for folder in self._needed_folders:
            if os.path.lexists(folder) and not folder.is_dir():
                raise ForeignFile(folder)

    @cached_property
    def _needed_folders(self) -> list[Path]:
        """The outermost first."""
        inner = [self._root / name for name in {path.rpartition("/")[0] for path in self.outdated}]
        return sorted({folder for each in inner for folder in (each, *each.parents)})

    def update(self) -> None:
        self._refuse_foreign_files()
        for abandoned in self._root.glob(f"{_STAGING_PREFIX}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        if not (self.outdated or self.left_over):
            return
        new_folders = [folder for folder in self._needed_folders if not folder.exists()]
        try:
            for folder in new_folders:
                folder.mkdir(exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=_STAGING_PREFIX, dir=self._root) as staging:
                self._replace_files(Path(staging))
        except BaseException:
            _remove_if_empty(new_folders)
            raise
        emptied = {self._root / p for path in self.left_over for p in Path(path).parents[:-1]}
        _remove_if_empty(emptied)

    def _replace_files(self, staging: Path) -> None:
        # The first manifest covers the old files and the new, in case this compile is killed.
        both = _manifest_text({*self._wanted, *self.left_over} - {MANIFEST})
        changes: list[tuple[str, bytes | None]] = [
            (MANIFEST, both),
            *((path, self._wanted[path]) for path in self.outdated if path != MANIFEST),
            *((path, None) for path in self.left_over),
            (MANIFEST, self._wanted[MANIFEST]),
        ]
        for number, (_, data) in enumerate(changes):
            if data is not None:
                (staging / f"new-{number}").write_bytes(data)
        done: list[tuple[Path, Path]] = []
        try:
            for number, (path, data) in enumerate(changes):
                file, backup = self._root / path, staging / f"old-{number}"
                _keep(file, backup)
                # Noted first: an interrupt may come between the change and the next line.
                done.append((file, backup))
                if data is None:
                    file.unlink()
                else:
                    (staging / f"new-{number}").replace(file)
        except BaseException:
            _roll_back(done)
            raise


def _keep(file: Path, backup: Path) -> None:
    if file.exists():
        try:
            backup.hardlink_to(file)
        except OSError:
            shutil.copy2(file, backup)


def _roll_back(done: list[tuple[Path, Path]]) -> None:
    for file, backup in reversed(done):
        with suppress(OSError):
            if backup.exists():
                backup.replace(file)
            else:
                file.unlink()


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()
