"""The pages, asked for in this process. `test_browser.py` has what needs a browser."""

import re
from html import unescape
from html.parser import HTMLParser
from urllib.parse import urlencode

import pytest
from starlette.testclient import TestClient

from cspec.tools.cli.sources import load
from cspec.tools.web.app import make_app
from support import CONTRACTS, FIRST_HAND, ROOT, analysed, contract, rendered

MUSTARD = "/contracts/NCDEX/RMSEED/2021-04"
RICE = "/contracts/DEMO/RICE/2021-04"
LOT = {
    "assay_moisture": "6",
    "assay_oil_content": "41",
    "assay_ffa": "0.4",
    "assay_foreign_matter": "0.5",
    "assay_damaged": "0.3",
    "assay_insect_damaged": "0.3",
}
DELIVERY = {"price": "6000", "weight": "10", "centre": "Sri Ganganagar", **LOT}
HOSTILE = "<script>alert(1)</script><img src=x onerror='alert(1)'>{{7*7}}&amp;"


class Page(HTMLParser):
    """A response, with its text and the attributes of its elements."""

    def __init__(self, client, path, entries=None):
        super().__init__()
        response = client.get(f"{path}?{urlencode(entries)}" if entries else path)
        assert response.headers["content-type"].startswith("text/html")
        self.status, self.html, self.elements = response.status_code, response.text, []
        self.text = " ".join(unescape(re.sub(r"<[^>]*>", "", self.html)).split())
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        self.elements.append({"tag": tag, **dict(attrs)})

    def all(self, attribute):
        return [each[attribute] for each in self.elements if attribute in each]

    def by_id(self, name):
        [element] = [each for each in self.elements if each.get("id") == name]
        return element

    @property
    def jobs(self):
        return [name.removeprefix("ask-") for name in self.all("id") if name.startswith("ask-")]

    @property
    def marked(self):
        return [each["name"] for each in self.elements if each.get("aria-invalid") == "true"]


def client_of(catalogue):
    return TestClient(make_app(catalogue), base_url="http://127.0.0.1")


def rice(clauses, **options):
    analysis = analysed(contract(clauses, **options))
    assert all(each.severity != "error" for each in analysis.findings), rendered(analysis.findings)
    return client_of(analysis.catalogue)


@pytest.fixture(scope="module")
def site():
    return client_of(load((FIRST_HAND, ROOT / "samples/formulas")).catalogue)


def test_the_first_page_lists_the_open_contracts_with_their_next_dates(site):
    page = Page(site, "/", {"on": "2021-04-05"})
    assert f"{MUSTARD}?on=2021-04-05" in page.all("href")
    assert f"{MUSTARD}?kind=options&on=2021-04-05" in page.all("href")
    assert "Apr 2021 Tender starts 13 Apr 2021 20 Apr 2021" in page.text
    assert not [link for link in page.all("href") if "/2021-03" in link]


def test_a_ticker_with_no_open_contract_leads_to_its_past_months(site):
    assert "/?ticker=NCDEX%3ACHANA&on=" in Page(site, "/").all("href")
    page = Page(site, "/", {"ticker": "chana"})
    assert "No contract is open today" in page.text
    assert "Notice: SEBI has suspended trading" in page.text
    assert "/contracts/NCDEX/CHANA/2021-04" in page.all("href")


@pytest.mark.parametrize("entries", [{"on": "2021-02-30"}, {"ticker": "TEA"}])
def test_a_wrong_day_or_ticker_is_marked(site, entries):
    page = Page(site, "/", entries)
    assert (page.status, page.marked) == (422, list(entries))


def test_fields_have_the_circulars_labels_units_and_limits(site):
    text = Page(site, MUSTARD).text
    assert "Oil content, at 5% moisture (%) Basis 42%, min 38%" in text
    assert "Price of the order (INR/quintal) Tick size: Rs 1 per quintal." in text
    assert re.search("Delivery centre Choose Jaipur .*Sri Ganganagar", text)


@pytest.mark.parametrize(
    ("clauses", "jobs"),
    [
        ("", ["orders"]),
        ("quality { moisture: max 5% }", ["assess", "orders"]),
        ("position_limits { client: 100 MT }", ["orders", "positions"]),
        ("min_initial_margin: 4%", ["margins", "orders"]),
        ("centres { Kota: basis }\ndelivery_unit: 10 MT", ["deliveries", "orders"]),
    ],
)
def test_a_contract_has_only_the_forms_that_it_can_answer(clauses, jobs):
    site = rice(f"trading_unit: 10 MT\ntick: Rs 1/quintal\n{clauses}")
    page = Page(site, RICE)
    assert page.jobs == jobs
    assert "variety" not in page.all("name")
    assert Page(site, f"{RICE}/outbound").status == 404


def test_the_answer_has_the_verdict_then_the_working_then_what_was_not_checked(site):
    page = Page(site, f"{MUSTARD}/deliveries", DELIVERY | {"lots": "", "assay_neem": " "})
    # 9.9 MT at Rs 6,000 less 1% and less Rs 35, for each quintal
    assert page.status == 200 and "Rs 5,84,595.00" in re.search("<h1>.*</h1>", page.html)[0]
    parts = ["verdict", "working", "not-checked"]
    assert [name for name in page.all("id") if name in parts] == parts
    assert "quality.oil_content Assuming each point moves the price" in page.text


def test_a_broken_rule_is_an_answer(site):
    page = Page(site, f"{MUSTARD}/assess", LOT | {"assay_neem": "present"})
    assert page.status == 200 and page.by_id("verdict")["class"] == "verdict bad"


def test_options_are_asked_about_as_options(site):
    assert 'name="kind" value="options"' in Page(site, MUSTARD, {"kind": "options"}).html
    order = {"price": "100.5", "quantity": "10"}
    for kind, verdict in ("options", "verdict good"), ("futures", "verdict bad"):
        page = Page(site, f"{MUSTARD}/orders", order | {"kind": kind})
        assert page.by_id("verdict")["class"] == verdict


def test_every_wrong_entry_is_marked_and_the_others_stay(site):
    wrong = {"price": "abc", "assay_moisture": "600", "assay_ffa": "", "on": "soon"}
    page = Page(site, f"{MUSTARD}/deliveries", DELIVERY | wrong)
    assert (page.status, page.marked) == (422, list(wrong))
    for key, text in wrong.items():
        box = page.by_id(f"deliveries-{key}")
        assert (box["value"], box["type"]) == (text, "text")
        assert page.by_id(box["aria-describedby"].split()[0])["class"] == "cause"
        assert f"#{box['id']}" in page.all("href")
    assert page.by_id("deliveries-weight")["value"] == "10"
    assert '<option value="Sri Ganganagar" selected>' in page.html


def test_an_entry_that_is_not_of_the_form_is_reported(site):
    page = Page(site, f"{MUSTARD}/orders", {"price": "5000", "quantity": "10", "base": "1"})
    assert "The entry “base” is not of this form" in page.text


def test_a_formulas_inputs_may_have_the_names_of_our_own_entries():
    given = "month: number\nkind: one of a, b\non: number\nticker: number"
    site = rice(f"formula fee {{\ngiven {{\n{given}\n}}\ntotal: month + ticker\n}}")
    entries = {"input_month": "2", "input_kind": "b", "input_on": "1", "input_ticker": "3"}
    assert set(entries) <= set(Page(site, RICE).all("name"))
    assert "<h1>Total: 5</h1>" in Page(site, f"{RICE}/fee", entries).html


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/nothing", 404),
        ("/contracts/NCDEX/TEA/2021-04", 404),
        ("/contracts/NCDEX/RMSEED/soon", 404),
        (f"{MUSTARD}/nothing", 404),
        (f"{MUSTARD}/book", 404),
        (f"{MUSTARD}/late_fee", 404),
        (f"{MUSTARD}?on=soon", 422),
        (f"{MUSTARD}/orders?kind=swaps", 422),
    ],
)
def test_an_error_at_a_pages_address_is_a_page(site, path, status):
    assert Page(site, path).status == status


def test_an_error_of_the_api_is_json(site):
    assert "error" in site.get("/v1/contracts/NCDEX/TEA/2021-04").json()


def assert_is_only_text(page):
    assert not {"script", "img", "style"} & set(page.all("tag"))
    assert not page.all("onerror") and not page.all("style")


def test_hostile_entries_stay_text(site):
    text = f'"{HOSTILE}'
    page = Page(site, f"{MUSTARD}/deliveries", dict.fromkeys(DELIVERY, text))
    assert page.by_id("deliveries-price")["value"] == text
    assert_is_only_text(page)
    assert_is_only_text(Page(site, f"{MUSTARD}/deliveries", DELIVERY | {text: text}))
    assert_is_only_text(Page(site, "/", {"on": text, "ticker": text}))
    assert_is_only_text(Page(site, "/contracts/NCDEX/<img src=x>/2021-04"))


def test_hostile_sources_stay_text():
    site = rice(
        f'commodity: "{HOSTILE}"\nquality {{ moisture "{HOSTILE}": max 5% }}\n'
        f'formula fee "{HOSTILE}" {{\ngiven {{ n "{HOSTILE}": number }}\ntotal "{HOSTILE}": n\n}}'
    )
    asked = "assess?assay_moisture=9", "assess?assay_moisture=x", "fee?input_n=1"
    for path in "/?ticker=RICE", RICE, *(f"{RICE}/{each}" for each in asked):
        page = Page(site, path)
        assert HOSTILE in page.text
        assert_is_only_text(page)


@pytest.mark.slow
def test_each_product_that_we_ship_has_a_page_and_forms_that_name_what_is_missing():
    catalogue = load((CONTRACTS,)).catalogue
    site = client_of(catalogue)
    first = Page(site, "/", {"on": "2026-12-21"}).text
    assert "Aluminium second-hand" in first and "29 Jan 2027 provisional" in first
    for product in catalogue.products:
        month = max(month for month in product.months if product.known_date(month, "expiry"))
        path = f"/contracts/{product.exchange.code}/{product.ticker}/{month}"
        page = Page(site, path, {"kind": product.kind})
        assert page.status == 200 and len(set(page.all("id"))) == len(page.all("id")), path
        for job in page.jobs:
            empty = Page(site, f"{path}/{job}", {"kind": product.kind})
            needed = [each["name"] for each in empty.elements if "required" in each]
            assert empty.marked == needed, (path, job)
