import pytest

from cspec.diagnostics.source import SourceFile
from cspec.syntax.parser import parse
from cspec.tools.editor.completion import completions
from cspec.tools.editor.formulas import meant_at
from cspec.tools.editor.hover import hover_text
from support import NCDEX, ROOT, analysed

SOURCE = (ROOT / "samples/formulas/guar.cspec").read_text("utf-8")


def place(old, new):
    """The sample with one change, in which `|` marks the cursor."""
    assert old in SOURCE
    marked = SOURCE.replace(old, new, 1)
    text = marked.replace("|", "")
    document, _ = parse(SourceFile("source.cspec", text))
    return document, marked.index("|"), analysed(text, exchange=NCDEX).catalogue


@pytest.mark.parametrize(
    ("old", "new", "offered", "withheld"),
    [
        ("  dates {", "  form|\n  dates {", "formula", "given"),
        ("    days_late: t", "    |\n    days_late: t", "given", "tick"),
        ('paid": money', 'paid": |', "money; yes or no; one of", "month; fee"),
        ("fee - paid", "|", "fee; paid; seller; expiry; trading_unit; tick", "due; max_order"),
        ("fee - paid", "(fee - |", "paid; contract_month; rounded to; Rs", "tender_start"),
        ("fee - paid", "1 when repeated,\n |", "otherwise; paid", "given"),
        ("formula: late_fee", "formula: |", "late_fee", "price"),
        ("repeated: no", "|", "repeated; paid", "fee; base_price"),
        ("side: seller\n", "side: |\n", "buyer; seller", "yes"),
        ("days_late: 3", "|", "days_late; due", "paid; expiry"),
    ],
)
def test_completion(old, new, offered, withheld):
    labels = {item.label for item in completions(*place(old, new))}
    assert set(offered.split("; ")) <= labels
    assert not set(withheld.split("; ")) & labels


@pytest.mark.parametrize(
    ("marked", "defined", "shown"),
    [
        ("fee - pa|id", 'paid "Already paid"', "**Already paid**"),
        ("f|ee - paid", "fee: rate of", "rounded to"),
        ("after exp|iry", "expiry: 20th", "20th day of the contract month"),
        ("side = sel|ler", "side: one of", "one of buyer, seller"),
        ("formula: late|_fee", "formula late_fee", "Fee for a late delivery"),
        ("ra|te: 0.25%", 'rate "Daily rate"', "percent"),
        ("d|ue: Rs", 'due "Still to pay"', "Still to pay"),
    ],
)
def test_a_name_leads_to_what_it_stands_for(marked, defined, shown):
    at = place(marked.replace("|", ""), marked)
    assert meant_at(*at).span.start == SOURCE.index(defined)
    assert shown in hover_text(*at)
