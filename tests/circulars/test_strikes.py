import io
import re

import pytest
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName
from reportlab.pdfgen.canvas import Canvas

from support import MILLET, MILLET_CIRCULAR, NCDEX, cspec, write_files
from transcription import draft_score

MARKS = {
    "tildes": "~~{}~~".format,
    "del": "<del>{}</del>".format,
    "s": "<s>{}</s>".format,
    "style": '<span style="text-decoration: line-through">{}</span>'.format,
    "overlay": lambda words: re.sub(r"\S", "\\g<0>\u0336", words),
}


def drafted(content):
    return cspec("draft", "-", stdin=content).stdout


@pytest.mark.parametrize("mark", MARKS.values(), ids=MARKS)
def test_each_way_to_strike_text(mark):
    source = drafted(MILLET_CIRCULAR.replace("\t250 MT", "\t" + mark("250 MT")))
    assert re.search(r"max_order: todo .*~~250 MT~~ \(words in it are struck through\)", source)


@pytest.mark.parametrize(
    ("words", "lost"),
    [
        ("Unit of trading", "trading_unit"),
        ("Gadag and", "centres.gadag"),
        ("Min 62 gm", "quality.test_weight"),
        ("and mould.", "quality.free_from"),
        ("happens to be a holiday,", "dates.pay_in"),
        ("+/- 0.4%", "outbound_tolerance.husk"),
        ("Client-wise: 3,000 MT", "position_limits.near_month.client"),
        ("December 2020", "launches.2020-12"),
        ("(-) Rs. 15 per quintal", "location_premiums.gadag"),
    ],
)
def test_struck_words_give_no_clause(words, lost):
    text = MILLET_CIRCULAR.replace(words, f"~~{words}~~", 1)
    score = draft_score(text, MILLET)
    assert score["wrong"] == []
    assert lost in [key.split()[0] for key in score["missing"]]
    assert f"~~{words}~~" in drafted(text)


@pytest.mark.parametrize("words", ["January 11, 2021", "As in circular", "till February 26, 2021"])
def test_struck_words_outside_clauses_are_a_todo(words):
    source = drafted(MILLET_CIRCULAR.replace(words, f"~~{words}~~", 1))
    [line] = [line for line in source.splitlines() if words in line]
    assert re.search(r"todo.*struck through", line)


def test_an_audit_does_not_check_a_struck_row(tmp_path):
    write_files(tmp_path, {"x.cspec": NCDEX, "m.cspec": MILLET})
    text = MILLET_CIRCULAR.replace("\t250 MT", "\t~~100 MT~~ 250 MT")
    result = cspec("audit", "-", "MILLET", "--specs", tmp_path, stdin=text)
    assert "Maximum order size: not checked, since words in it are struck" in result.stdout
    assert result.exit_code == 0


def pdf(draw, is_ruled):
    canvas = Canvas(io.BytesIO())
    rows = [("Ticker symbol", "OATS"), ("Unit of trading", "7 MT"), ("Delivery unit", "9 MT")]
    for number, (heading, value) in enumerate(rows):
        canvas.drawString(50, 720 - 20 * number, heading)
        canvas.drawString(250, 720 - 20 * number, value)
    if is_ruled:
        canvas.grid([45, 245, 300], [734, 714, 694, 674])
    draw(canvas)
    return canvas.getpdfdata()


def strike_out(canvas):
    box = PDFArray([250, 697, 280, 710])
    canvas._addAnnotation(PDFDictionary({"Subtype": PDFName("StrikeOut"), "Rect": box}))


STRIKES = {
    "line": lambda canvas: canvas.line(250, 704, 280, 704),
    "whole row": lambda canvas: canvas.line(45, 704, 300, 704),
    "one digit": lambda canvas: canvas.line(250, 703, 257, 703),
    "thin box": lambda canvas: canvas.rect(250, 703, 30, 0.6, stroke=0, fill=1),
    "annotation": strike_out,
}


@pytest.mark.parametrize("is_ruled", [True, False])
@pytest.mark.parametrize("draw", STRIKES.values(), ids=STRIKES)
def test_struck_text_in_a_pdf(draw, is_ruled):
    source = drafted(pdf(draw, is_ruled))
    assert re.search(r"trading_unit: todo .*7.*struck through", source)
    assert "delivery_unit: 9 MT" in source


@pytest.mark.parametrize("is_ruled", [True, False])
def test_an_underline_strikes_nothing(is_ruled):
    assert "trading_unit: 7 MT" in drafted(pdf(lambda c: c.line(250, 699, 280, 699), is_ruled))
