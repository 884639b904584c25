"""Findings fit the screen, and their marks stay under what they mark."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cspec.diagnostics.finding import Label
from cspec.diagnostics.source import SourceFile, Span
from cspec.diagnostics.terminal import display_width, fill, render_report, words_of
from support import EXCHANGE, FIRST_HAND, SHARED, contract, cspec, needs_shared, write_files

TEXTS = st.lists(st.sampled_from(["a", " ", "\t", "漢字", "e\u0301", "कु", "word " * 9, "x" * 50]))
TEXTS = TEXTS.map("".join)


def widest(text):
    return max(map(display_width, text.splitlines()))


@given(TEXTS, TEXTS, TEXTS, TEXTS, st.integers(40, 120))
def test_the_marks_start_under_the_span(before, marked, after, words, width):
    file = SourceFile("a.cspec", f"{before}@{marked}{after}")
    label = Label(Span(file, len(before), len(before) + 1 + len(marked)), words)
    shown = render_report("error[syntax]", words, [label], words, width=width)
    lines = shown.splitlines()
    [(source, marks)] = [lines[n : n + 2] for n, line in enumerate(lines) if "@" in line]
    assert widest(shown) <= width
    assert display_width(source.partition("@")[0]) == marks.index("^")
    # The message, the label and the hint each keep every letter.
    assert shown.count("字") - source.count("字") == 3 * words.count("字")


def test_a_long_line_is_cut_on_both_sides():
    file = SourceFile("a.cspec", "a" * 100 + "漢字" + "b" * 100)
    shown = render_report("error", "m", [Label(Span(file, 100, 102), "here")], "", width=40)
    assert shown.splitlines()[3:] == [
        "1 | ...aaaaaaaaaaaaaaaaa漢字bbbbbbbbb...",
        "  |                     ^^^^ here",
    ]


def test_a_place_is_never_split():
    place = "folder/" * 9 + "a.cspec:12:3"
    assert fill("", words_of(f"see {place}, too"), 40, 2) == ["see", f"  {place},", "  too"]


def test_wrapping_starts_no_workflow_command():
    assert fill("", words_of("one two ::error::x"), 15, 0) == ["one", "two ::error::x"]


@pytest.mark.parametrize(("columns", "width"), [("0", 100), ("60", 60)])
@pytest.mark.parametrize("command", ["check", "test", "compile -o out", "show", "show RICE"])
def test_a_todo_is_shown_once_and_whole(command, columns, width, tmp_path, monkeypatch):
    text = " ".join(f"word{number}" for number in range(200))
    files = {"contracts/a.cspec": EXCHANGE, "contracts/b.cspec": contract(f'tick: todo "{text}"')}
    monkeypatch.chdir(write_files(tmp_path, files))
    monkeypatch.setenv("COLUMNS", columns)
    shown = cspec(*command.split()).output
    assert width - 10 < widest(shown) <= width
    assert [word for word in shown.split() if word.startswith("word")] == text.split()
    assert '5 | tick: todo "..."\n' in shown
    [finding] = json.loads(cspec("check", "--format", "json").stdout)
    assert finding["message"] == f"this is not settled: {text}"


@needs_shared
def test_an_audit_fits(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    circular = SHARED / "circulars/bajra-2023.txt"
    assert 70 < widest(cspec("audit", circular, "BAJRA", "--specs", FIRST_HAND).stdout) <= 80
