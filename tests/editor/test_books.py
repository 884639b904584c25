import pytest

from cspec.diagnostics.source import SourceFile
from cspec.syntax.parser import parse
from cspec.tools.editor.completion import completions
from cspec.tools.editor.hover import hover_text
from support import analysed, contract


def place(limits="", given=""):
    """A source in which `|` marks the cursor."""
    example = f'example "A" {{\ncontract: RICE futures Apr 2021\ngiven {{\n{given}\n}}\n}}'
    clauses = f"trading_unit: 10 MT\nposition_limits {{\nclient: 100 MT\n{limits}\n}}"
    marked = contract(clauses, then=example if given else "")
    text = marked.replace("|", "")
    document, _ = parse(SourceFile("source.cspec", text))
    return document, marked.index("|"), analysed(text).catalogue


@pytest.mark.parametrize(
    ("limits", "given", "offered"),
    [
        ("|", "", "counts; netting; near_month"),
        ("counts: |", "", "RICE"),
        ("netting: |", "", "across months; within a contract"),
        ("", "|", "holdings; side; allow_unchecked"),
        ("", "holdings: -30 |", "lots; MT; of; RICE; futures; Apr; PE"),
        ("", "allow_unchecked: |", "price_band; position"),
    ],
)
def test_completion(limits, given, offered):
    assert set(offered.split("; ")) <= {item.label for item in completions(*place(limits, given))}


@pytest.mark.parametrize(
    ("limits", "shown"),
    [("cou|nts: RICE", "**Counted together**"), ("net|ting: across months", "**Netting**")],
)
def test_hover(limits, shown):
    assert shown in hover_text(*place(limits))
