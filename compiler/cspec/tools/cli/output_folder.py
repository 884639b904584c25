"""Keeps a folder equal to a compile's output, and touches only files that cspec wrote.

A manifest lists those files. New contents are staged on disk, as they come, before any file is
replaced. An error or an interrupt puts the old files back. Each replacement is one rename, so a
compile that is killed outright leaves whole files for the next to mend.
"""

import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import cached_property
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import Literal, NamedTuple

from cspec.emit.rendering import MARK, File
from cspec.tools.cli.folder_lock import try_lock
from cspec.tools.cli.stop_signals import stopping_cleanly

MANIFEST = ".cspec-manifest"
_STAGING_PREFIX = ".cspec-staging-"
_HEAD_BYTES = 400
_SECONDS_BETWEEN_TRIES = 0.05


class ForeignFile(Exception):
    """Something that cspec did not write stands where it must write."""


class FolderChanges(NamedTuple):
    """How a folder differs from a compile's output."""

    paths: list[str]
    """All the files of the output, except the manifest."""
    outdated: dict[str, Literal["missing", "stale"]]
    """The files that must be written, the manifest among them."""
    left_over: list[str]
    """The files that an earlier compile wrote, and this one does not."""


class OutputFolder:
    """The folder of one compile. Both methods wait until no other compile is changing it."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def compare(self, files: Iterable[File]) -> FolderChanges:
        """Find how the folder differs from `files`, and change nothing."""
        with ExitStack() as held:
            try:
                while not try_lock(self._root, held, is_shared=True):
                    time.sleep(_SECONDS_BETWEEN_TRIES)
            except (FileNotFoundError, NotADirectoryError):
                # A folder that appears from here on is not locked, so it is not read.
                paths = [path for path, _ in files]
                return FolderChanges(paths, dict.fromkeys([*paths, MANIFEST], "missing"), [])
            return self._changes(files, lambda path, data: None)

    def update(self, files: Iterable[File]) -> FolderChanges:
        """Make the folder hold `files`, or leave it as it was. Return what was changed."""
        # It stops only between two files. After the last is in place, a signal is too late.
        with stopping_cleanly(at_once=False) as stop_if_asked, ExitStack() as held:
            update = _Update(self._root, stop_if_asked)

            def stage(path: str, data: bytes) -> None:
                self._refuse_foreign_file(path)
                update.stage(path, data)

            try:
                update.lock(held)
                changes = self._changes(files, stage, stop_if_asked)
                update.replace_files(changes)
            except BaseException:
                update.clean_up(update.new_folders)
                raise
            parents = (folder for path in changes.left_over for folder in Path(path).parents[:-1])
            update.clean_up({self._root / folder for folder in parents})
        return changes

    def _changes(
        self,
        files: Iterable[File],
        on_outdated: Callable[[str, bytes], None],
        after_each_file: Callable[[], None] = lambda: None,
    ) -> FolderChanges:
        """Compare each file as it comes, so that only its path is kept."""
        changes = FolderChanges([], {}, [])

        def compare(path: str, data: bytes) -> None:
            file = self._root / path
            is_there = file.exists()
            if not (is_there and _holds(file, data)):
                changes.outdated[path] = "stale" if is_there else "missing"
                on_outdated(path, data)

        for path, text in files:
            changes.paths.append(path)
            compare(path, text.encode())
            after_each_file()
        compare(MANIFEST, _manifest_text(changes.paths))
        for path in sorted(self._listed.difference(changes.paths)):
            if self._is_inside(path) and _bears_mark(self._root / path):
                changes.left_over.append(path)
        return changes

    @cached_property
    def _listed(self) -> set[str]:
        """The lines of the manifest that an earlier compile left."""
        try:
            return set((self._root / MANIFEST).read_text("utf-8", "replace").splitlines())
        except OSError:
            return set()

    def _is_inside(self, line: str) -> bool:
        """Tell whether a line of the manifest points into the folder. Anyone can edit it."""
        path = PurePosixPath(line)
        if len(path.parts) < 2 or path.is_absolute() or ".." in path.parts or "\0" in line:
            return False
        return Path(os.path.realpath(self._root / path)).is_relative_to(
            os.path.realpath(self._root)
        )

    def _refuse_foreign_file(self, path: str) -> None:
        file = self._root / path
        if os.path.lexists(file):
            is_listed = path == MANIFEST or (path in self._listed and self._is_inside(path))
            if file.is_dir() or not (is_listed or _bears_mark(file)):
                raise ForeignFile(file)


class _Update:
    """The writing side of one compile: its lock, its staged files, and the way back."""

    def __init__(self, root: Path, stop_if_asked: Callable[[], None]) -> None:
        self._root, self._stop_if_asked = root, stop_if_asked
        self._staged: list[str] = []
        """The path of each staged file, in the order of their numbers."""
        self._staging: Path | None = None
        self._is_locked = False
        self.new_folders: list[Path] = []

    def lock(self, held: ExitStack) -> None:
        """Wait for the folder's lock, and then clear away what a killed compile staged."""
        while not self._is_locked:
            self._stop_if_asked()
            self._make_folder(self._root)
            # The compile that has the lock may fail, and remove the folder that it made.
            with suppress(FileNotFoundError):
                self._is_locked = try_lock(self._root, held, is_shared=False)
            if not self._is_locked:
                time.sleep(_SECONDS_BETWEEN_TRIES)
        for abandoned in self._root.glob(f"{_STAGING_PREFIX}*"):
            shutil.rmtree(abandoned, ignore_errors=True)

    def stage(self, path: str, data: bytes) -> None:
        """Write a file's new contents to the staging folder."""
        self._in_staging(f"new-{len(self._staged)}").write_bytes(data)
        self._staged.append(path)

    def replace_files(self, changes: FolderChanges) -> None:
        """Move the staged files into place and remove those left over, or else undo it all."""
        if not (changes.outdated or changes.left_over):
            return
        # The first manifest covers the old files and the new, in case this compile is killed.
        both = [*changes.paths, *changes.left_over]
        self._in_staging("new-first").write_bytes(_manifest_text(both))
        self._in_staging("new-last").write_bytes(_manifest_text(changes.paths))
        steps: Iterable[tuple[str, str | None]] = chain(
            [(MANIFEST, "new-first")],
            ((path, f"new-{n}") for n, path in enumerate(self._staged) if path != MANIFEST),
            ((path, None) for path in changes.left_over),
            [(MANIFEST, "new-last")],
        )
        for folder in sorted({path.rpartition("/")[0] for path in self._staged}):
            self._make_folder(self._root / folder)
        begun: list[str] = []
        try:
            for number, (path, staged_name) in enumerate(steps):
                file = self._root / path
                if file.exists():
                    _back_up(file, self._in_staging(f"old-{number}"))
                begun.append(path)
                if staged_name is None:
                    file.unlink()
                else:
                    self._in_staging(staged_name).replace(file)
                self._stop_if_asked()
        except BaseException:
            self._roll_back(begun)
            raise

    def clean_up(self, folders: Iterable[Path]) -> None:
        """Remove the staging folder, and those of `folders` that are empty."""
        if self._staging:
            shutil.rmtree(self._staging, ignore_errors=True)
        for folder in sorted(folders, reverse=True):
            # Without the lock, the root is in another compile's hands.
            if self._is_locked or folder != self._root:
                with suppress(OSError):
                    folder.rmdir()

    def _in_staging(self, name: str) -> Path:
        """Give a path in the staging folder. An output that is up to date never needs one."""
        if self._staging is None:
            self._staging = Path(tempfile.mkdtemp(prefix=_STAGING_PREFIX, dir=self._root))
        return self._staging / name

    def _make_folder(self, folder: Path) -> None:
        if folder.is_dir():
            return
        if folder.parent != folder:
            self._make_folder(folder.parent)
        try:
            folder.mkdir()
            self.new_folders.append(folder)
        except FileExistsError:
            if not folder.is_dir():
                raise ForeignFile(folder) from None

    def _roll_back(self, paths: Sequence[str]) -> None:
        for number, path in reversed(list(enumerate(paths))):
            file, backup = self._root / path, self._in_staging(f"old-{number}")
            with suppress(OSError):
                if backup.exists():
                    backup.replace(file)
                else:
                    file.unlink()


def _manifest_text(paths: Iterable[str]) -> bytes:
    return "\n".join([f"# {MARK}", *sorted(paths), ""]).encode()


def _holds(file: Path, data: bytes) -> bool:
    """Tell whether a file has some contents. The CRLF of a checkout on Windows is no change."""
    is_near = file.is_file() and len(data) <= file.stat().st_size <= 2 * len(data)
    return is_near and file.read_bytes().replace(b"\r\n", b"\n") == data


def _bears_mark(file: Path) -> bool:
    """Tell whether cspec wrote a file. `py.typed` must be empty, so it alone has no mark."""
    if file.is_symlink() or not file.is_file():
        return False
    with file.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    return MARK.encode() in head or (not head and file.name == "py.typed")


def _back_up(file: Path, backup: Path) -> None:
    try:
        backup.hardlink_to(file)
    except OSError:
        shutil.copy2(file, backup)
