import re

import pytest
from markdown_it import MarkdownIt

from cspec.emit.markdown.text import escape
from support import ROOT, contract, outputs

PAGES = ROOT / "generated/markdown/ncdex"


def page(name):
    return (PAGES / f"{name}.md").read_text("utf-8")


def test_the_seven_scenarios_are_the_circulars():
    assert (
        "| 1 | Yes: E0, E-1, E-2<br>Either: E-3 | E0, E-1, E-2 |\n"
        "| 2 | Yes: E0, E-1, E-3<br>No: E-2 | E0, E-1, E-3 |\n"
        "| 3 | Yes: E0, E-2, E-3<br>No: E-1 | E0, E-2, E-3 |\n"
        "| 4 | Yes: E0, E-3<br>No: E-1, E-2 | E0, E-3 |\n"
        "| 5 | Yes: E0, E-1<br>No: E-2, E-3 | E0, E-1 |\n"
        "| 6 | Yes: E0, E-2<br>No: E-1, E-3 | E0, E-2 |\n"
        "| 7 | Yes: E0<br>No: E-1, E-2, E-3 | E0 |\n\n"
    ) in page("chana")


def test_scenarios_follow_the_rule():
    source = contract("final_settlement { price: average of first 1 available of E0, E-1 }")
    rows = "| 1 | Yes: E0<br>Either: E-1 | E0 |\n| 2 | Yes: E-1<br>No: E0 | E-1 |\n\n"
    assert rows in outputs(source)["markdown/demo/rice.md"]


def test_a_page_has_its_figures_dates_and_misprints():
    text = page("bajra")
    assert "The higher of 10,00,000 MT and 15% of market-wide open interest" in text
    assert "| May 2024 | 1 Jan 2024 | 17 May 2024 |" in text
    assert "| May 2024 | 2 May 2024 | 13 May 2024 |" in text
    assert "| January 2024 | May 2024 | From " in text
    assert 'Printed as "23,5000 MT"' in text
    assert "Stands in for NCDEX" in text


def test_every_table_renders_and_every_link_leads_somewhere():
    for path in PAGES.glob("*.md"):
        html = MarkdownIt("commonmark").enable("table").render(path.read_text("utf-8"))
        assert "<table>" in html
        assert "|" not in html
        for target in re.findall(r'(?:href|src)="([^#"]+)', html):
            assert (PAGES / target).is_file()


def test_the_smallest_page(snapshot):
    assert outputs(contract(applies="Apr 2021"))["markdown/demo/rice.md"] == snapshot


def rows_of(text, section):
    table = text.partition(f"\n## {section}\n\n")[2].partition("\n\n")[0]
    return dict(line.strip("| ").split(" | ") for line in table.splitlines()[2:])


def test_the_newest_terms_come_first_and_every_section_is_in_the_contents():
    titles = re.findall(r"(?m)^## (.*)", page("chana"))
    assert titles[:5] == [
        *("At a glance", "Contents", "Which version applies when"),
        *("Futures: Annexure III", "Options: Annexure III"),
    ]
    contents = page("chana").partition("## Contents\n\n")[2].partition("\n")[0]
    assert re.findall(r"\[(.*?)\]", contents) == titles[2:]
    assert "(#futures-annexure-iii)" in contents


def test_changed_rows_are_marked():
    def changed(name, section):
        titles = rows_of(page(name), section)
        return [title.removesuffix(" **(changed)**") for title in titles if "(changed)" in title]

    assert changed("rmseed", "Futures: Annexure III") == [
        *("Additional delivery centres", "Location premiums", "Launch calendar")
    ]
    assert changed("bajra", "Futures: From September 2023") == [
        "Position limits",
        "Launch calendar",
    ]
    assert changed("rmseed", "Futures: Annexure II") == []
    assert "| Khesari **(changed)** |" in page("chana")


def test_a_row_of_an_annexure_is_one_row():
    rows = rows_of(page("rmseed"), "Futures: Annexure III")
    limit = rows["Daily price limit"].split("<br>")
    assert limit[0] == "±3%. Once ±3% is reached, it widens to ±4% after 15 minutes"
    assert limit[2].startswith("*Our assumption. Rounding of price limits: Inward to the tick*")
    assert limit[3].startswith("Launch day: See NCDEX/RISK-034/2016/209")
    assert rows["Quantity variation"].startswith("±2%<br>*We assume ")
    options = rows_of(page("rmseed"), "Options: Annexure III")
    assert options["Type of contract"] == "Options in Goods"
    assert "At least 99%<br>Margin period of risk: At least 3 days" in options["Initial margin"]
    assert "discount:** Weight discount 1:1<br>*Our reading: 1% off the weight" in page("rmseed")
    oil = "**Basis:** 42%<br>**Minimum:** 38%<br>**Tolerance:** ±0.5%"
    assert f"| Oil content, at 5% moisture | {oil} |" in page("rmseed")


def test_a_note_stands_in_the_row_that_it_names():
    clauses = "tick: Rs 1/kg\nquality { moisture: max 5% }\nprice_limit { bands: 2% }\n"
    notes = ['tick: "A."', 'expiry "Odd": "B."', 'bands: "C."', 'moisture: "D."', 'basis: "E."']
    notes += [
        'other "Tick size: more": "F."',
        'a "Moisture: method": "G."',
        'b "Type of contract": "H."',
    ]
    text = outputs(contract(clauses + "notes {\n" + "\n".join(notes) + "\n}"))[
        "markdown/demo/rice.md"
    ]
    rows = rows_of(text, "Futures: First")
    assert rows["Tick size"] == "Rs 1 per kg<br>A.<br>More: F."
    assert rows["Expiry date"].endswith("<br>Odd: B.")
    assert (rows["Daily price limit"], rows["Basis"]) == ("±2%<br>C.", "E.")
    assert rows["Quality specification"] == "See the table below<br>Moisture: method: G."
    assert rows["Type of contract"] == "Futures<br>H."
    assert "| Moisture | **Maximum:** 5%<br>**Note:** D.<br>**Assay key:** `moisture` |" in text


def test_an_address_is_not_escaped():
    address = "https://example.org/a_b?a=1&b=2#page=2"
    assert escape(f"See {address}. #1 &amp;") == f"See {address}. \\#1 &amp;amp;"
    assert escape("(see https://example.org/a(b))") == "(see https://example.org/a(b))"
    assert escape("https://example.org/a_(b).") == "<https://example.org/a_(b)>."
    assert escape("(https://example.org/~a)") == "(<https://example.org/~a>)"


def test_a_long_name_is_short_in_the_heading_and_whole_in_the_terms():
    name = "Desi Unprocessed Whole Raw Chana"
    assert f"\n# CHANA: {name}\n" in page("chana")
    whole = rows_of(page("chana"), "Futures: Annexure III")["Name of commodity"]
    assert whole == f"{name} (not for direct human consumption)"


def test_no_table_has_more_than_three_columns():
    texts = (path.read_text("utf-8") for path in PAGES.parent.rglob("*.md"))
    rules = {line for text in texts for line in text.splitlines() if line.startswith("| --- ")}
    assert {rule.count("---") for rule in rules} == {2, 3}


def test_barleys_band_after_a_limit_close_is_at_a_glance():
    bands = rows_of(page("barleyjpr"), "At a glance")["Price bands"].split("<br>")
    assert bands[0] == "±4%"
    assert bands[1].startswith("On the day after any contract closes at its limit")
    assert bands[1].endswith("it widens to ±6% after 15 minutes")


def test_a_row_at_a_glance_has_what_changes_its_term():
    clauses = 'tick: Rs 1/kg\nnotes { tick: "Halved at expiry." }\n'
    clauses += "moved_expiries { Apr 2021: 2021-04-15 }"
    rows = rows_of(outputs(contract(clauses))["markdown/demo/rice.md"], "At a glance")
    assert rows["Tick size"] == "Rs 1 per kg<br>[See the notes](#futures-first)"
    assert rows["Expiry date"].endswith("April 2021: 15 April 2021")


@pytest.mark.parametrize("ticker", ["chana", "rmseed"])
def test_the_authority_and_the_underlying_are_stated(ticker):
    futures, options = (rows_of(page(ticker), f"{k}: Annexure III") for k in ("Futures", "Options"))
    for rows in futures, options:
        assert "SEBI/HO/CDMRD/DOP/CIR/P/2019/135</span> of 14 November 2019" in rows["Authority"]
    assert options["Underlying"].startswith(f"{ticker.upper()}: the goods")


def test_chanas_green_seeds_are_defined():
    assert re.search(r"(?m)^\| Green, immature.*colour of its cotyledon", page("chana"))


def test_only_a_long_reference_in_a_table_may_wrap():
    number = "SEBI/HO/CDMRD/DOP/CIR/P/2019/135"
    words = f"{number}, DEMO/2 or https://example.org/{number}"
    source = contract(f'notes {{\nnotice: "{number}"\nbasis: "{words}"\n}}')
    text = outputs(source)["markdown/demo/rice.md"]
    wrapped = f'<span style="overflow-wrap:anywhere">{number}</span>'
    assert rows_of(text, "Futures: First")["Basis"] == words.replace(number, wrapped, 1)
    assert f"> **Notice:** {number}\n" in text
