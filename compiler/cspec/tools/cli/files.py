"""Reads an input that may be a pipe, and writes a file whole or not at all."""

import errno
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from io import TextIOWrapper
from pathlib import Path
from tempfile import TemporaryDirectory

from cspec.tools.cli.stop_signals import stopping_cleanly

STANDARD_STREAM = Path("-")


@contextmanager
def rereadable(path: Path) -> Iterator[Path]:
    """Give a path that can be read twice: the file, or a copy of standard input or of a pipe."""
    if path != STANDARD_STREAM and path.is_file():
        yield path
        return
    with stopping_cleanly(), TemporaryDirectory(prefix="cspec-") as folder:
        copy = Path(folder, "input")
        try:
            with copy.open("wb") as target:
                if path == STANDARD_STREAM:
                    shutil.copyfileobj(sys.stdin.buffer, target)
                else:
                    with path.open("rb") as pipe:
                        shutil.copyfileobj(pipe, target)
        except OSError as error:
            error.filename = error.filename or f"the copy of the input in {Path(folder).parent}"
            raise
        yield copy


def is_same_file(source: Path, target: Path) -> bool:
    """Tell whether writing to `target` would overwrite the input, which may be standard input."""
    try:
        read = os.fstat(sys.stdin.fileno()) if source == STANDARD_STREAM else source.stat()
        return target.is_file() and os.path.samestat(read, target.stat())
    except (OSError, ValueError):
        return False


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            path.rmdir()
        else:
            path.unlink()


def create_files(contents: Mapping[Path, bytes]) -> None:
    """Write new files, with the folders that they need. If one fails or exists, none is left."""
    with stopping_cleanly(at_once=False) as stop_if_asked, ExitStack() as undo:
        for path, content in contents.items():
            for parent in reversed(path.parents):
                if parent.is_dir():
                    continue
                if os.path.lexists(parent):
                    raise NotADirectoryError(errno.ENOTDIR, "it is not a folder", str(parent))
                parent.mkdir()
                undo.callback(_remove, parent)
            try:
                with path.open("xb") as file:
                    undo.callback(_remove, path)
                    file.write(content)
            except OSError as error:
                error.filename = str(path)
                raise
        stop_if_asked()
        undo.pop_all()


@contextmanager
def replacing(path: Path) -> Iterator[TextIOWrapper]:
    """Open a draft that takes a file's place in one step, and only if nothing goes wrong.

    A device or a pipe cannot be replaced, so it is written directly.
    """
    is_device = path.exists() and not path.is_file()
    target = path if is_device else Path(os.path.realpath(path))
    # A rename needs no right to the file itself, and root has every right.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise PermissionError(errno.EACCES, "it is read-only", str(path))
    draft = target if is_device else target.with_name(f".cspec-{os.urandom(6).hex()}.tmp")
    with stopping_cleanly():
        try:
            with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                yield file
            if not is_device:
                if target.exists():
                    shutil.copymode(target, draft)
                draft.replace(target)
        except BaseException as error:
            if not is_device:
                draft.unlink(missing_ok=True)
            if isinstance(error, OSError) and error.filename in (None, str(draft)):
                error.filename = str(path)
            raise
