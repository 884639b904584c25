"""Reads the circular that a command is given."""

import multiprocessing
from pathlib import Path

import click

from cspec.diagnostics.source import SourceFile
from cspec.diagnostics.terminal import printable
from cspec.syntax.decoding import (
    CODE_PAGE_GUESSED,
    UndecodableText,
    decode,
    detect_encoding,
    marked_encoding,
)
from cspec.syntax.limits import MAX_FILE_BYTES
from cspec.tools.circulars.circular import PrintedCircular, read_circular
from cspec.tools.circulars.limits import MAX_PDF_SECONDS, UnreadableCircular
from cspec.tools.circulars.places import PagedFile
from cspec.tools.cli.files import STANDARD_STREAM

circular_argument = click.argument(
    "path",
    metavar="CIRCULAR",
    type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path),
)


def _pdf_text(data: bytes) -> str:
    """Extract a PDF's text, and give up if that takes too long."""
    try:
        from cspec.tools.circulars.pdf import pdf_text
    except ImportError:
        raise click.UsageError(
            'Reading a PDF needs pdfplumber: run `pip install ".[pdf]"` in your clone of cspec.'
        ) from None
    # A small PDF can unpack without end, and only a process of its own can be stopped.
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(pdf_text, [data]).get(MAX_PDF_SECONDS)
        except multiprocessing.TimeoutError:
            raise UnreadableCircular(f"it takes more than {MAX_PDF_SECONDS} s to read") from None


def _file(name: str, data: bytes, encoding: str | None) -> SourceFile:
    """Turn a circular's bytes into text, whether they are a PDF or text in some encoding."""
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableCircular(f"it is larger than {MAX_FILE_BYTES // 10**6} MB")
    if b"%PDF-" in data[:1024]:
        return PagedFile(name, _pdf_text(data))
    try:
        if encoding is not None and marked_encoding(data) is None:
            data = data.decode(encoding).encode()
        text = decode(data)
    except UndecodableText as error:
        line = error.readable.count("\n") + 1
        raise UnreadableCircular(f"line {line}: {error}; give it as text or a PDF") from None
    except UnicodeError:
        raise UnreadableCircular(f"it is not {encoding} text") from None
    if detect_encoding(data) == "cp1252":
        click.echo(printable(f"warning: {name}: {CODE_PAGE_GUESSED}"), err=True)
    return SourceFile(name, text)


def load_circular(path: Path, encoding: str | None) -> PrintedCircular:
    """Read the circular at a path or on standard input, or end the command with the cause."""
    name = "standard input" if path == STANDARD_STREAM else path.as_posix()
    with click.open_file(str(path), "rb") as stream:
        data = stream.read(MAX_FILE_BYTES + 1)
    try:
        return read_circular(_file(name, data, encoding))
    except UnreadableCircular as error:
        raise click.ClickException(printable(f"{name}: {error}")) from None
