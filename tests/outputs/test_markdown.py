import re

from markdown_it import MarkdownIt

from support import ROOT, contract, outputs

PAGES = ROOT / "generated/markdown/ncdex"


def page(name):
    return (PAGES / f"{name}.md").read_text("utf-8")


def test_the_seven_scenarios_are_the_circulars():
    assert (
        "| 1 | Yes | Yes | Yes | Yes/No | E0, E-1, E-2 |\n"
        "| 2 | Yes | Yes | No | Yes | E0, E-1, E-3 |\n"
        "| 3 | Yes | No | Yes | Yes | E0, E-2, E-3 |\n"
        "| 4 | Yes | No | No | Yes | E0, E-3 |\n"
        "| 5 | Yes | Yes | No | No | E0, E-1 |\n"
        "| 6 | Yes | No | Yes | No | E0, E-2 |\n"
        "| 7 | Yes | No | No | No | E0 |\n\n"
    ) in page("chana")


def test_scenarios_follow_the_rule():
    source = contract("final_settlement { price: average of first 1 available of E0, E-1 }")
    rows = "| 1 | Yes | Yes/No | E0 |\n| 2 | No | Yes | E-1 |\n\n"
    assert rows in outputs(source)["markdown/demo/rice.md"]


def test_a_page_has_its_figures_dates_and_misprints():
    text = page("bajra")
    assert "The higher of 10,00,000 MT and 15% of market-wide open interest" in text
    assert (
        "| January 2024 | May 2024 | 1 Jan 2024 | 2 May 2024 | 13 May 2024 | 17 May 2024 |" in text
    )
    assert "    May 2024 : 2024-01-01, 2024-05-17" in text
    assert 'Printed as "23,5000 MT"' in text
    assert "Stands in for NCDEX" in text


def test_every_table_renders_and_every_link_leads_somewhere():
    for path in PAGES.glob("*.md"):
        html = MarkdownIt("commonmark").enable("table").render(path.read_text("utf-8"))
        assert "<table>" in html
        assert "|" not in html
        for target in re.findall(r'href="([^#"]+)"', html):
            assert (PAGES / target).is_file()


def test_the_smallest_page(snapshot):
    assert outputs(contract(applies="Apr 2021"))["markdown/demo/rice.md"] == snapshot
