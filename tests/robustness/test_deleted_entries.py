"""A source that has lost any one of its entries gives findings or output, and never a crash."""

import re

import pytest

from cspec.diagnostics.finding import has_errors
from cspec.diagnostics.source import SourceFile
from cspec.emit.outputs import emit_all
from cspec.semantics.analysis import analyse
from cspec.syntax.parser import parse
from support import ROOT, codes, contract, directive

FOLDERS = sorted((ROOT / "tests/compatibility/third_release").glob("*/"))
ENTRY = re.compile(r"(?m)^ +[a-z].*[^{,\n]\n")


def test_a_missing_applies_is_reported_under_a_directive():
    source = contract().replace("  applies: Jan 2021 .. Dec 2021\n", "")
    assert "missing-clause" in codes(source, directive("min_initial_margin: 9%"))


@pytest.mark.slow
@pytest.mark.parametrize("folder", [f for f in FOLDERS if f.is_dir()], ids=lambda f: f.name)
def test_each_entry_can_be_deleted(folder):
    texts = {path.name: path.read_text("utf-8") for path in sorted(folder.glob("*.cspec"))}
    outcomes = set()
    for name, text in texts.items():
        for entry in ENTRY.finditer(text):
            damaged = texts | {name: text[: entry.start()] + text[entry.end() :]}
            analysis = analyse([parse(SourceFile(*file)) for file in damaged.items()])
            if has_errors(analysis.findings):
                outcomes.add("errors")
            elif dict(emit_all(analysis.catalogue)):
                outcomes.add("output")
    assert outcomes == {"errors", "output"}
