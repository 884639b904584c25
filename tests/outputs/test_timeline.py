"""The image of a launch calendar."""

import re
from datetime import date
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from cspec.emit.markdown.timeline import Bar, timeline_image
from support import EXCHANGE, ROOT, contract, cspec, outputs, write_files

GENERATED = ROOT / "generated"


def drawn(bars, title="RICE"):
    return ElementTree.fromstring(timeline_image(title, bars))


def shapes(image, tag, *names):
    return [tuple(each.get(name) for name in names) for each in image.findall(f"{{*}}{tag}")]


def texts(image):
    return [each.text for each in image.findall("{*}text")]


def test_a_bar_runs_from_opening_to_expiry_and_a_dot_has_no_opening():
    # The axis runs from 78 to 296 over January and February, so February starts at 187.
    image = drawn(
        [
            Bar("2021-01", None, date(2021, 1, 31), is_provisional=False),
            Bar("2021-02", date(2021, 2, 1), date(2021, 2, 28), is_provisional=True),
        ]
    )
    background, bar = shapes(image, "rect", "x", "width", "fill")
    assert background == ("0.5", "319", "#ffffff"), "a dark page must not show through"
    assert bar == ("187", "109", "#ffffff")
    assert shapes(image, "circle", "cx", "fill") == [("187", "#3f51b5")]
    assert texts(image)[-5:] == [
        "Jan 2021",
        "Feb 2021",
        "A bar runs from a contract's opening to its expiry.",
        "A dot is an expiry whose opening is not known.",
        "A hollow shape has a provisional date.",
    ]


@pytest.mark.parametrize("days", [0, 100, 200, 400, 800, 1600, 40_000])
def test_the_axis_has_labels_that_do_not_touch(days):
    expiry = date(2021, 4, 20)
    opening = date.fromordinal(expiry.toordinal() - days)
    image = drawn([Bar("2021-04", opening, expiry, is_provisional=False)])
    places = sorted({int(x) for x, anchor in shapes(image, "text", "x", "text-anchor") if anchor})
    assert places
    assert all(right - left >= 50 for left, right in pairwise(places))


def test_text_stays_text():
    title = "</title><script>a & 'b'</script>é"
    bars = [Bar("2021-04", None, date(2021, 4, 20), is_provisional=False)]
    image = drawn(bars, f"{title}\x00\uffff")
    assert image.find("{*}title").text == f"{title}\ufffd\ufffd"
    assert image.find(".//{*}script") is None


def test_a_long_calendar_draws_its_last_sixty_contracts():
    files = outputs(contract(applies="Jan 2015 .. Dec 2021", expiry="20th day of contract_month"))
    assert "The timeline shows the last 60." in files["markdown/demo/rice.md"]
    image = ElementTree.fromstring(files["markdown/demo/rice.futures.svg"])
    labels = [each.text for each in image.findall("{*}text[@x='8']")]
    assert (labels[0], labels[59]) == ("Jan 2017", "Dec 2021")


def test_every_shipped_calendar_shows_an_image_that_the_manifest_lists():
    shown = []
    for path in GENERATED.glob("markdown/*/*.md"):
        text = path.read_text("utf-8")
        names = re.findall(r"(?m)^!\[.*\]\((.*)\)$", text)
        assert len(names) == text.count("\n## Launch calendar"), path
        assert "```" not in text
        shown += [f"markdown/{path.parent.name}/{name}" for name in names]
    listed = (GENERATED / ".cspec-manifest").read_text("utf-8").splitlines()
    assert "markdown/ncdex/chana.options.svg" in shown
    assert sorted(shown) == [path for path in listed if path.endswith(".svg")]


def test_the_image_of_a_ticker_that_is_gone_is_removed(tmp_path):
    specs, out = tmp_path / "specs", tmp_path / "out"
    for ticker in "RICE", "WHEAT":
        source = contract().replace("RICE", ticker)
        write_files(specs, {"exchange.cspec": EXCHANGE, "one.cspec": source})
        cspec("compile", specs, "-o", out)
        assert [path.name for path in out.rglob("*.svg")] == [f"{ticker.lower()}.futures.svg"]
