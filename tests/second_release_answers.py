"""Asks the frozen sources what the second release, d20a79a, was asked. Answers are plain data."""

import csv
import io
import json
from collections.abc import Mapping
from functools import cache
from importlib import import_module

from cspec.diagnostics.source import SourceFile
from cspec.emit.outputs import emit_all
from cspec.semantics.analysis import analyse_sources
from support import ROOT, cspec, imported

FROZEN = ROOT / "tests/compatibility/second_release"
FORMAT_1 = ROOT / "tests/compatibility/format_1"
SOURCES = {
    "ncdex": [FROZEN / "ncdex"],
    "world": [FROZEN / "world", FORMAT_1 / "formulas"],
    "samples": [FORMAT_1 / "world"],
}


@cache
def _analysis(group):
    paths = [path for folder in SOURCES[group] for path in sorted(folder.glob("*.cspec"))]
    return analyse_sources([SourceFile(path.name, path.read_text("utf-8")) for path in paths])


@cache
def _files(group):
    return dict(emit_all(_analysis(group).catalogue))


@cache
def package(group, name):
    return imported(_files(group), name)


def findings(group):
    found = _analysis(group).findings
    return [f"{f.severity} {f.code} {f.span.line}:{f.span.column} {f.span.text}" for f in found]


def terms_documents(group):
    files = _files(group)
    return {path: json.loads(files[path]) for path in files if path.endswith("/terms.json")}


def _plain(value):
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if type(value) in (list, tuple):
        return [_plain(each) for each in value]
    if "._runtime." in type(value).__module__ and not isinstance(value, str):
        public = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
        return {name: _plain(each) for name, each in public.items() if not callable(each)}
    return repr(value)


def _answer(ask):
    try:
        return _plain(ask())
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def of_rules(group, name, look_up, questions):
    """`look_up` is Python text that finds a contract, and each question is text about it, `c`."""
    names = dict(vars(package(group, name)))
    return {q: _answer(lambda q=q: eval(f"(c := {look_up}, ({q}))[1]", names)) for q in questions}


def _by_column(rows):
    """A heading may occur twice, so each column goes under its place too."""
    columns = enumerate(zip(*rows, strict=True))
    return {f"{number} {heading}": cells for number, (heading, *cells) in columns}


def of_run(group, job, text):
    specs = [word for folder in SOURCES[group] for word in ("--specs", folder)]
    result = cspec("run", job, "-", *specs, "--format", "csv", stdin=text)
    return [result.exit_code, _by_column(csv.reader(io.StringIO(result.stdout)))]


def of_tables(group, name, job, text):
    import polars as pl

    tables = import_module(f"{package(group, name).__name__}.tables")
    frame = pl.read_csv(io.StringIO(text), infer_schema=False)
    flags = [name for name in frame.columns if name in ("argemone", "reduces", "repeated")]
    frame = frame.with_columns(pl.col(flags).is_in(["yes", "True"]))
    judged = getattr(tables, job)(frame) if job in tables.__all__ else tables.formula(job, frame)
    heading = [f"{column} {kind}" for column, kind in judged.schema.items()]
    return _by_column([heading, *([str(cell) for cell in row] for row in judged.rows())])
