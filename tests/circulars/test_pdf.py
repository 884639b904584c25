import io
import re
from itertools import groupby

import pytest
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from support import MILLET, MILLET_CIRCULAR, NCDEX, cspec, write_files

STYLE = getSampleStyleSheet()["Normal"]
GRID = [("GRID", (0, 0), (-1, -1), 0.5, "black")]
QUALITY = [
    ["Moisture", "10% basis, accepted upto 12% with moisture adjusted weight of 1:1"],
    ["Husk", "3% Max, of which red husk not more than 1%"],
    ["Test weight", "Min 62 gm"],
]
# The text as it stood before extraction broke its rows.
WHOLE = re.sub(r"<p>.*62 gm\n\t", "QUALITY", MILLET_CIRCULAR, flags=re.DOTALL)
WHOLE = re.sub(r"\n\n1 / 3.*?\n\t", " ", WHOLE, flags=re.DOTALL).replace("<sup>th</sup>", "th")
WHOLE = re.sub(r"\n\t(Member.*)\n(Position limits\t)", r"\n\2\1 ", WHOLE)
WHOLE = WHOLE.replace("Maximum Order\t250 MT\nSize\t", "Maximum Order Size\t250 MT")


def table(rows, widths=None):
    return Table([[cell(text) for text in row] for row in rows], widths, style=GRID)


def cell(text):
    if text.startswith("QUALITY"):
        return [table(QUALITY, [80, 180]), cell(text.removeprefix("QUALITY"))]
    return Paragraph(text, STYLE)


def ruled_pdf():
    story = []
    for is_table, lines in groupby(WHOLE.splitlines(), lambda line: "\t" in line):
        rows = [line.split("\t") for line in lines if line]
        widths = [110, 320] if rows and len(rows[0]) == 2 else None
        story += [table(rows, widths)] if is_table else [cell(row[0]) for row in rows]
    saved = io.BytesIO()
    SimpleDocTemplate(saved).build(story)
    return saved.getvalue()


def canvas_pdf(draw):
    canvas = Canvas(io.BytesIO())
    draw(canvas)
    canvas.showPage()
    return canvas.getpdfdata()


def test_a_pdf_with_ruled_tables_gives_the_draft_of_its_text():
    assert (
        cspec("draft", "-", stdin=ruled_pdf()).stdout
        == cspec("draft", "-", stdin=MILLET_CIRCULAR).stdout
    )


@pytest.mark.parametrize("in_columns", [True, False])
def test_a_pdf_with_no_rules(in_columns):
    rows = [("Type of contract", "Futures"), ("Ticker symbol", "OATS"), ("Unit of trading", "7 MT")]

    def draw(canvas):
        for number, (heading, value) in enumerate(rows):
            canvas.drawString(
                50, 700 - 20 * number, heading if in_columns else f"{heading} {value}"
            )
            canvas.drawString(250, 700 - 20 * number, value * in_columns)

    source = cspec("draft", "-", stdin=canvas_pdf(draw)).stdout
    assert "futures OATS" in source
    assert "trading_unit: 7 MT" in source
    assert 'expiry: todo "page 1: ' in source


def test_an_audit_names_the_page(tmp_path):
    write_files(tmp_path, {"x.cspec": NCDEX, "m.cspec": MILLET.replace("2 MT", "4 MT")})
    result = cspec("audit", "-", "MILLET", "--specs", tmp_path, stdin=ruled_pdf())
    assert "standard input, page 2:" in result.stdout


@pytest.mark.parametrize(
    ("cause", "content"),
    [
        ("it has no text, so it is probably a scan", canvas_pdf(lambda c: c.rect(9, 9, 99, 99))),
        ("more than 200 pages", canvas_pdf(lambda c: [c.showPage() for _ in range(200)])),
        ("it is a damaged PDF", b"%PDF-1.4\nnothing"),
    ],
    ids=["scan", "long", "damaged"],
)
def test_a_pdf_that_cannot_be_read(cause, content):
    result = cspec("draft", "-", stdin=content)
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
