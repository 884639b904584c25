"""Reads sources as a git commit has them."""

import subprocess
from pathlib import Path, PurePosixPath

import click

from cspec.source_files import is_source_name
from cspec.syntax.limits import MAX_FILE_BYTES
from cspec.syntax.parser import Parsed, parse_bytes

_LINK_MODE = b"120000"


def _git(folder: Path, *arguments: str) -> subprocess.Popen[bytes]:
    command = ["git", "-C", str(folder), "--literal-pathspecs", *arguments]
    try:
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    except FileNotFoundError:
        raise click.UsageError("--against needs git, which is not installed.") from None


def _output(folder: Path, *arguments: str, failure: str) -> bytes:
    process = _git(folder, *arguments)
    output, _ = process.communicate()
    if process.returncode:
        raise click.UsageError(failure)
    return output


def _blob(folder: Path, name: str) -> bytes:
    with _git(folder, "cat-file", "blob", name) as process:
        assert process.stdout is not None
        return process.stdout.read(MAX_FILE_BYTES + 1)


def sources_at(ref: str, path: Path) -> list[Parsed]:
    """None at all, if the commit does not have the path."""
    folder, name = (path, ".") if path.is_dir() else (path.parent, path.name)
    _output(folder, "rev-parse", "--git-dir", failure=f"{path} is not in a git repository.")
    unknown = f"git knows no commit {ref!r}. In a shallow clone, fetch it first."
    verify = ("rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    commit = _output(folder, *verify, failure=unknown).decode().strip()
    listing = _output(folder, "ls-tree", "-r", "-z", commit, "--", name, failure=unknown)
    sources = []
    for line in filter(None, listing.split(b"\0")):
        details, _, raw_name = line.partition(b"\t")
        mode, _, blob = details.split()
        file = PurePosixPath(raw_name.decode("utf-8", "replace"))
        is_hidden = any(part.startswith(".") for part in file.parts)
        if path.is_file() or (is_source_name(file.name) and not is_hidden):
            shown = f"{ref}:{(folder / file).as_posix()}"
            if mode == _LINK_MODE:
                raise click.UsageError(f"{shown} is a link, which --against cannot follow.")
            sources.append(parse_bytes(shown, _blob(folder, blob.decode())))
    return sources
