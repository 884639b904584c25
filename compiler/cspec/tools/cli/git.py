"""Reads sources as a git commit has them, and names files as their repository does."""

import os
import subprocess
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile

import click

from cspec.diagnostics.terminal import printable
from cspec.syntax.limits import MAX_FILE_BYTES
from cspec.syntax.parser import Parsed, parse_bytes
from cspec.tools.source_files import is_source_name

_LINK_MODE = "120000"
# A hook inherits these. With them, git reads another repository, or takes a folder for its root.
_OF_ONE_REPOSITORY = (
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_PREFIX",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_QUARANTINE_PATH",
    "GIT_IMPLICIT_WORK_TREE",
    "GIT_SHALLOW_FILE",
    "GIT_GRAFT_FILE",
)


def _root_above(folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if (each / ".git").exists()), None)


def path_in_repository(path: str) -> str:
    """Return a path from the root of the repository that we are in, or else of the file's own.

    Outside any repository, the path is returned as it was given.
    """
    file = Path(path).parent.resolve() / Path(path).name
    for root in _root_above(Path.cwd()), _root_above(file.parent):
        if root and file.is_relative_to(root):
            return file.relative_to(root).as_posix()
    return path


def _environment(folder: Path) -> dict[str, str]:
    """Return the environment in which git finds the repository that holds this folder."""
    environment = {
        name: text for name, text in os.environ.items() if name not in _OF_ONE_REPOSITORY
    }
    if "GIT_DIR" in os.environ and _root_above(folder.resolve()) is None:
        # The repository is kept apart from its files, so only these can find it.
        tree = Path(os.environ.get("GIT_WORK_TREE", ".")).resolve()
        if folder.resolve().is_relative_to(tree):
            store = Path(os.environ["GIT_DIR"]).resolve()
            environment |= {"GIT_DIR": str(store), "GIT_WORK_TREE": str(tree)}
    return environment


def _output(folder: Path, *arguments: str, failure: str, most_bytes: int = -1) -> bytes:
    """Run git in a folder and return its output. If it fails, refuse with the words `failure`."""
    command = ["git", "-C", str(folder), "--literal-pathspecs", *arguments]
    try:
        with (
            TemporaryFile() as errors,
            subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=errors, env=_environment(folder)
            ) as process,
        ):
            assert process.stdout is not None
            output = process.stdout.read(most_bytes)
            if len(output) == most_bytes or process.wait() == 0:
                return output
            errors.seek(0)
            said = [f"git: {line}" for line in errors.read().decode(errors="replace").splitlines()]
    except FileNotFoundError:
        raise click.UsageError("--against needs git, which is not installed.") from None
    raise click.UsageError("\n".join(map(printable, [failure, *said])))


def sources_at(ref: str, path: Path) -> list[Parsed]:
    """Parse the sources that a commit has at a path. There are none if it lacks the path."""
    folder, name = (path, ".") if path.is_dir() else (path.parent, path.name)
    unusable = f"{path} is not in a git repository that git can use."
    _output(folder, "rev-parse", "--git-dir", failure=unusable)
    unknown = f"git knows no commit {ref!r}. In a shallow clone, fetch it first."
    verify = ("rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    commit = _output(folder, *verify, failure=unknown).decode().strip()
    unlisted = f"git cannot list the files of {ref!r}."
    listing = _output(folder, "ls-tree", "-r", "-z", commit, "--", name, failure=unlisted)
    sources = []
    for line in filter(None, listing.split(b"\0")):
        details, _, raw_name = line.partition(b"\t")
        mode, _, blob = details.decode().split()
        file = PurePosixPath(raw_name.decode("utf-8", "replace"))
        is_hidden = any(part.startswith(".") for part in file.parts)
        if path.is_file() or (is_source_name(file.name) and not is_hidden):
            shown = f"{ref}:{(folder / file).as_posix()}"
            if mode == _LINK_MODE:
                raise click.UsageError(f"{shown} is a link, which --against cannot follow.")
            unread, most = f"git cannot read {shown}.", MAX_FILE_BYTES + 1
            data = _output(folder, "cat-file", "blob", blob, failure=unread, most_bytes=most)
            sources.append(parse_bytes(shown, data))
    return sources
