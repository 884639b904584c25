"""Our outputs in the real clients, by the recipes in the docs."""

import html
import json
import os
import re
import shutil
import sys

import pytest
from playwright.sync_api import sync_playwright

from support import CONTRACTS, EXCHANGE, ROOT, amendment, contract, cspec, outputs, run, write_files

pytestmark = pytest.mark.clients

SAMPLES = [
    CONTRACTS,
    ROOT / "tests/sources/made-up/rainfall-index.cspec",
    *(ROOT / "samples" / name for name in ("contracts", "directives", "formulas")),
]
NODE_MODULES = ROOT / ".venv/node_modules"
CHROMIUM = shutil.which("chromium")
EACH_SCHEMA = """
const fs = require("fs"), folder = process.argv[1];
const names = fs.readdirSync(folder, { recursive: true }).filter((n) => n.endsWith(".schema.json"));
for (const name of names) ajv.compile(JSON.parse(fs.readFileSync(`${folder}/${name}`)));
console.log(names.length);
"""


def recipe(page, language, word):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return next(b for b in re.findall(rf"(?ms)^```{language}\n(.*?)^```$", text) if word in b)


def site(folder, *, check_anchors=True):
    (folder / "mkdocs.yml").write_text(recipe("ci.md", "yaml", "site_name"))
    done = run(sys.executable, "-m", "mkdocs", "build", "--strict", cwd=folder)
    assert done.returncode == 0, done.stderr
    assert not (check_anchors and "anchor" in done.stderr)
    return folder / "site"


@pytest.fixture(scope="module")
def whole_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    cspec("compile", *SAMPLES, "-o", folder / "generated")
    return site(folder)


def test_the_pages_build_as_a_searchable_site(whole_site):
    found = json.loads((whole_site / "search/search_index.json").read_text())["docs"]
    titles = {each["location"]: each["title"] for each in found}
    assert titles["ncdex/barleyjpr/"] == "BARLEYJPR: Barley"
    assert titles[""] == "Contract specifications"


def test_text_and_addresses_reach_the_site_whole(tmp_path):
    plain, odd = "https://example.org/a?a=1&b=2#page=2", "https://example.org/~a/_b_?c=$1"
    source = contract(f'notes {{ link: "~ $5 = {{a}} See {plain}, or {odd}." }}')
    write_files(tmp_path / "generated", outputs(source.replace('"First"', '"A & B (été)"')))
    page = (site(tmp_path) / "demo/rice/index.html").read_text("utf-8")
    assert f'href="{plain.replace("&", "&amp;")}"' in page
    assert f'href="{odd}"' in page
    assert "&#126; &#36;5 = &#123;a&#125; See" in page


@pytest.mark.parametrize(
    "text",
    [
        "Rice</title></script><script>alert(1)</script><ins onclick='x'>é😀",
        "https://example.org/&lt;/title&gt;&lt;ins&gt;",
    ],
)
def test_users_text_is_never_html_on_the_site(tmp_path, text):
    clauses = f'commodity: "{text}"\nnotes {{ own "{text}": "{text}" }}\n'
    clauses += f'formula fee "{text}" {{ amount: 1 }}'
    source = contract(clauses, then=amendment("", name=f"{text} 2", of=text))
    source = source.replace('"First"', f'"{text}"').replace("DEMO/1", text)
    exchange = EXCHANGE.replace("{", f'{{\n  name: "{text}"', 1)
    write_files(tmp_path / "generated", outputs(source, exchange=exchange))
    built = site(tmp_path, check_anchors=False)
    for path in [*built.rglob("*.html"), built / "search/search_index.json"]:
        assert not re.search(r"<ins[ >]|<script>alert", path.read_text("utf-8")), path
    titles = {"demo/rice": f"RICE: {text}", "demo": f"{text}: contract specifications"}
    for folder, wanted in titles.items():
        page = (built / folder / "index.html").read_text("utf-8")
        title = re.search(r"<title>([^<]*)</title>", page)[1]
        assert html.unescape(title) == f"{wanted} - Contract specifications"


@pytest.mark.skipif(
    not (shutil.which("node") and (NODE_MODULES / "ajv").is_dir()),
    reason="Ajv is not installed; `.ci/run` installs it",
)
def test_ajv_compiles_every_schema_strictly(tmp_path):
    cspec("compile", *SAMPLES, "-o", tmp_path)
    script = recipe("compiling.md", "js", "Ajv") + EACH_SCHEMA
    done = run("node", "-e", script, tmp_path, env={"NODE_PATH": os.fspath(NODE_MODULES)})
    assert (done.stderr, int(done.stdout)) == ("", len(list(tmp_path.rglob("*.schema.json"))))


# What a reader cannot see without scrolling sideways, and the images that did not load.
MISFITS = """() => [
  ...[...document.querySelectorAll("article :is(td, th, img)")]
    .filter((each) => each.getBoundingClientRect().right > 360),
  ...[...document.querySelectorAll("html, .md-typeset__scrollwrap")]
    .filter((each) => each.scrollWidth > each.clientWidth),
  ...[...document.images].filter((each) => !each.naturalWidth),
].map((each) => each.outerHTML.slice(0, 120))"""
FIRST_SCREEN = """() => [...document.querySelectorAll("article td:first-child")]
  .filter((each) => each.getBoundingClientRect().bottom <= innerHeight)
  .map((each) => each.innerText)"""


@pytest.mark.skipif(not CHROMIUM, reason="chromium is absent")
def test_every_page_fits_a_phone_and_leads_with_terms(whole_site):
    built = whole_site
    paths = sorted(built.rglob("index.html"))
    assert {built / "ncdex/chana/index.html", built / "mcx/gold/index.html"} < set(paths)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.set_viewport_size({"width": 360, "height": 640})
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        for path in paths:
            page.goto(path.as_uri())
            assert page.evaluate(MISFITS) == [], path
            first_cells = page.evaluate(FIRST_SCREEN)
            if path.parent.parent.parent == built:
                assert first_cells[:1] == ["Applies to"], path
                assert len(first_cells) >= 2, path
            elif path.parent != built:
                assert first_cells, f"{path} shows no ticker"
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
