import pytest
from pygls.workspace import PositionCodec

from cspec.diagnostics.source import SourceFile
from cspec.syntax.parser import parse
from cspec.tools.editor.completion import completions
from cspec.tools.editor.formulas import meant_at
from cspec.tools.editor.hover import hover_text
from cspec.tools.editor.lookup import definition_at
from cspec.tools.editor.outline import outline
from listed_terms import CALENDAR, SOURCE, changed
from support import analysed


def place(old, new=None):
    """The source with one change, in which `|` marks the cursor."""
    marked = changed(old.replace("|", ""), new or old)
    text = marked.replace("|", "")
    document, _ = parse(SourceFile("source.cspec", text))
    return document, marked.index("|"), analysed(text, exchange=CALENDAR).catalogue


@pytest.mark.parametrize(
    ("old", "new", "offered", "withheld"),
    [
        ("  tick: Rs 1/quintal", "  |", "margins; expiries; special_days", "underlying"),
        ("higher of (15% - initial - loss) and 0%", "|", "loss; initial; lots; expiry", "husk"),
        ("(2 × damaged)", "(2 × |)", "husk; damaged; divided by", "lots; basis"),
        ("husk: max 3%", "husk: |", "equals; max", "divided by"),
        ("E-1, due", "|", "due; tender_end", "husk"),
        ("first futures from (contract_month + 1 month)", "|", "first futures from", "husk"),
        ('like RICE "First"', "like |", '"DEMO/1" RICE "First"', '"DEMO/1" RICE "Options"'),
        ('like RICE "First"', "|", "like; amends", "tick"),
    ],
)
def test_completion(old, new, offered, withheld):
    labels = {item.label for item in completions(*place(old, new))}
    assert set(offered.split("; ")) <= labels
    assert not set(withheld.split("; ")) & labels


@pytest.mark.parametrize(
    ("marked", "shown"),
    [
        ("initial - lo|ss", "**Extreme loss**"),
        ("- ini|tial", "12%"),
        ("when si|de", "`long` or `short`"),
        ("(hu|sk + damaged)", "3%"),
        ("like RI|CE", "Like RICE futures First"),
        ("trading_u|nit: 1 MT", "Inherited from RICE futures First"),
        ("expi|ries {", "**Announced expiries**"),
    ],
)
def test_hover(marked, shown):
    assert shown in hover_text(*place(marked))


def test_definitions():
    _, offset, catalogue = place("like RI|CE")
    assert definition_at(catalogue, "source.cspec", offset).text == 'futures RICE "First"'
    assert meant_at(*place("(hu|sk + damaged)")).span.text == "husk: max 3%"


def test_outline():
    document, _ = parse(SourceFile("source.cspec", SOURCE))
    _, rice, mini, *_ = outline(document.body, PositionCodec())
    assert mini.name == 'futures MINI "First" like RICE "First"'
    [margins] = (each for each in rice.children if each.name == "margins")
    assert [each.name for each in margins.children] == ['loss "Extreme loss"', "floor", "special"]
