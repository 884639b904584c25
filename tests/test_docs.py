"""Runs the examples in the README and docs/.

A `cspec` block compiles beside the NCDEX calendar. `cspec clauses` is the inside of a version.
A `pycon` block is a doctest.
"""

import doctest
import re

import pytest

import update_docs
from support import NCDEX, ROOT, analysed, contract, outputs, rendered

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, kind):
    return re.findall(rf"(?ms)^```{kind}\n(.*?)^```$", page.read_text("utf-8"))


# The tutorial's source has a mistake on purpose. `test_walk_through.py` mends it and compiles it.
@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.name != "tutorial.md"], ids=lambda page: page.name
)
def test_sources_compile(page):
    whole = blocks(page, "cspec")
    fragments = [[contract(b).replace("DEMO", "NCDEX")] for b in blocks(page, "cspec clauses")]
    for sources in [whole, *fragments]:
        assert rendered(analysed(*sources, exchange=NCDEX).findings) == ""
        assert outputs(*sources, exchange=NCDEX)


@each_page
def test_python_examples_run(page):
    text = "\n".join(blocks(page, "pycon"))
    example = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text("utf-8")):
        titles = re.findall(
            r"(?m)^#+ (.*)", (page.parent / (target or page.name)).read_text("utf-8")
        )
        assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_reference_pages_are_current():
    for name, text in update_docs.pages().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "run `make docs`"
