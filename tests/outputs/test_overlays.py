"""`when` blocks and directives in the schemas, the pages and the commands."""

import csv
import json

import pytest
from jsonschema import Draft202012Validator

from cspec.diagnostics.source import SourceFile
from cspec.diff.revisions import revisions
from cspec.emit.outputs import emit_all
from cspec.semantics.analysis import analyse
from cspec.syntax.parser import parse
from cspec.tools.editor.completion import completions
from cspec.tools.editor.hover import hover_text
from cspec.tools.editor.lookup import definition_at
from cspec.tools.editor.overlays import referred_to
from cspec.tools.source_files import read_source
from support import (
    EXCHANGE,
    FIRST_HAND,
    ROOT,
    amendment,
    analysed,
    contract,
    cspec,
    outputs,
    write_files,
)

TERMS = """\
  trading_unit: 1 MT
  max_order: 50 MT
  quoted_in: Rs/quintal
  tick: Rs 1/quintal
  hours: Mon .. Fri 10:00 .. 23:30
  quality { moisture: max 11% }
"""
WHENS = """\
  when date in May .. Oct {
    assuming "the monsoon"
    quality {
      moisture: max 11.5%
      mould: max 1%
    }
  }
  when date = expiry { hours: Mon .. Fri 10:00 .. 17:00 }
"""
ORDERS = """\
circular "SEBI/1" {
  exchange: DEMO
  issuer: "SEBI"
  dated: 2021-03-01
}
directive "Small orders" {
  covers: RICE
  applies: from 2021-06-01 until 2021-06-30
  max_order: 5 MT
  formula fee {
    given { quantity: quantity }
    twice: 2 × quantity
  }
}
circular "SEBI/2" {
  exchange: DEMO
  issuer: "SEBI"
  dated: 2021-03-02
}
directive "Relief" {
  covers: all futures
  applies: from 2021-06-21
  lifts: "SEBI/1" "Small orders"
}
"""
OPENING = "opening: 1st day of (contract_month - 3 months)"
PLAIN = contract(TERMS, dates=OPENING)
SEASONAL = contract(TERMS + WHENS, dates=OPENING)


@pytest.fixture(scope="module")
def files():
    return outputs(SEASONAL, ORDERS)


@pytest.fixture
def specs(tmp_path):
    sources = {"exchange.cspec": EXCHANGE, "rice.cspec": SEASONAL, "orders.cspec": ORDERS}
    return write_files(tmp_path / "specs", sources)


def documents(files, name):
    return [json.loads(text) for path, text in files.items() if path.endswith(f"/{name}")]


def test_each_set_of_terms_has_its_own_title_and_dates(files):
    orders = documents(files, "order.schema.json")
    assert len({each["title"] for each in orders}) == len(orders) > 4
    assert len({each["description"] for each in orders}) == len(orders)
    for each in orders:
        is_small = "Small orders" in each["title"]
        assert each["properties"]["quantity"]["maximum"] == (5 if is_small else 50)


def test_option_schemas_under_two_futures_claim_different_months():
    options = """options RICE "Options" {
      applies: Jan 2021 .. Dec 2021
      trading_unit: same as futures
      max_order: same as futures
      dates { expiry: same as futures }
    }"""
    made = outputs(contract(TERMS, then=amendment("max_order: 40 MT") + options))
    orders = [d for d in documents(made, "order.schema.json") if "options" in d["title"]]
    assert len({each["title"] for each in orders}) == 2
    claims = {d["properties"]["quantity"]["maximum"]: d["description"] for d in orders}
    assert "January 2021 to May 2021." in claims[50]
    assert "June 2021 to December 2021." in claims[40]


def test_terms_say_what_sets_each_clause(files):
    validator = Draft202012Validator(*documents(files, "terms.schema.json"))
    for terms in documents(files, "terms.json"):
        validator.validate(terms)
        largest, moisture = terms["clauses"]["max_order"], terms["clauses"]["quality.moisture"]
        assert ("directive" in largest) == (largest["value"]["amount"] == "5")
        assert ("condition" in moisture) == (moisture["value"]["maximum"] == "11.5")


def test_the_page_has_a_row_for_each_overlay(files):
    page = files["markdown/demo/rice.md"]
    (moisture,) = [line for line in page.splitlines() if "11.5%" in line]
    assert "When" in moisture and "(assumption A1)" in moisture
    (small,) = [line for line in page.splitlines() if "| 5 MT<br>" in line]
    assert all(words in small for words in ("SEBI/1", "1 March 2021", "until 30 June 2021"))
    assert "Lifts SEBI/1, Small orders" in page


def test_show_names_what_holds(specs):
    def shown(on):
        result = cspec("show", "RICE", "2021-07", "--on", on, "--specs", specs, "--format", "json")
        found = json.loads(result.stdout)
        return len(found["conditions"]), [each["annexure"] for each in found["directives"]]

    assert shown("2021-04-30") == (0, [])
    assert shown("2021-06-18") == (1, ["Small orders"])
    assert shown("2021-07-20") == (2, ["Relief"])


def test_diff_shows_directives_and_amended_conditions(specs):
    later = amendment(
        "remove when date = expiry\nwhen date in May .. Oct { quality { moisture: max 12% } }"
    )
    (specs / "rice.cspec").write_text(SEASONAL + later)
    found = json.loads(cspec("diff", "RICE", "--specs", specs, "--format", "json").stdout)
    amended, small, relief = ({c["key"]: c for c in each["changes"]} for each in found)
    assert set(amended) == {"hours", "quality.moisture"}
    assert amended["hours"]["modified"] == "Removed"
    assert "11.5%" in amended["quality.moisture"]["existing"]
    assert (small["max_order"]["existing"], small["max_order"]["modified"]) == ("50 MT", "5 MT")
    assert relief["lifts"]["modified"] == "Lifted"


def test_a_new_directive_touches_the_contracts_open_on_its_dates():
    found = revisions(analysed(PLAIN).catalogue, analysed(PLAIN, ORDERS).catalogue)
    (applies,) = [c.applies for c in found if any(x.key == "max_order" for x in c.changes)]
    assert [(rule.first_month, str(rule.start), str(rule.until)) for rule in applies] == [
        ("2021-06", "2021-06-01", "2021-06-18"),
        *((f"2021-0{month}", "2021-06-01", "2021-06-20") for month in (7, 8, 9)),
    ]


def test_a_season_recurs_and_a_temporary_order_does_not():
    old, new = (
        contract(clauses, dates=OPENING, applies="Jan 2021 onwards")
        for clauses in (TERMS, TERMS + WHENS)
    )
    found = revisions(analysed(old).catalogue, analysed(new, ORDERS).catalogue)
    recurs = {change.key: each.recurs for each in found for change in each.changes}
    assert recurs["quality.moisture"]
    assert not recurs["max_order"]


def judged(specs, job, table):
    result = cspec("run", job, "-", "--specs", specs, "--format", "csv", stdin=table)
    return list(csv.DictReader(result.stdout.splitlines())), result.stderr


def test_each_row_is_under_its_own_days_terms(specs):
    rows = ["RICE,2021-07,,100,10,2021-05-31T19:00", "RICE,2021-07,,100,10,2021-06-01T19:00"]
    rows += ["RICE,2021-07,2021-05-31,100,10,2021-07-20T19:00"]
    found, _ = judged(specs, "orders", "\n".join(["ticker,month,on,price,quantity,at", *rows]))
    assert [row["violations"] for row in found] == ["", "max_order", "closed"]

    rows = ["RICE,2021-07,2021-04-30,11.3,2", "RICE,2021-07,,11.3,2"]
    found, said = judged(specs, "assess", "\n".join(["ticker,month,on,moisture,mould", *rows]))
    assert [row["violations"] for row in found] == ["moisture", "mould"]
    assert "vary by day" in said

    rows = ["RICE,2021-07,2021-06-01,3", "RICE,2021-07,2021-05-31,3"]
    found, _ = judged(specs, "fee", "\n".join(["ticker,month,on,quantity", *rows]))
    assert found[0]["twice"] == "6"
    assert "no formula" in found[1]["error"]


def test_examples_ask_the_terms_of_their_own_day(specs):
    (specs / "examples.cspec").write_text("""
example "Order" {
  contract: RICE futures Jul 2021
  given {
    price: Rs 100/quintal
    quantity: 10 MT
    at: 2021-06-01 19:00
  }
  expect { order: rejected for max_order }
}
example "Fee" {
  contract: RICE futures Jul 2021
  on: 2021-06-01
  formula: fee
  given { quantity: 3 MT }
  expect { twice: 6 MT }
}
""")
    result = cspec("test", specs)
    assert result.exit_code == 0, result.output


def place(old, new):
    """`|` marks the cursor."""
    marked = (SEASONAL + ORDERS).replace(old, new, 1)
    text = marked.replace("|", "")
    return parse(SourceFile("source.cspec", text))[0], marked.index("|"), analysed(text).catalogue


@pytest.mark.parametrize(
    ("old", "new", "offered", "withheld"),
    [
        ("date = expiry", "date = |expiry", "expiry; contract_month; May", "tick"),
        ("    assuming", "    |\n    assuming", "tick; quality", "applies; when"),
        ("mould: max 1%", "mould: |max 1%", "basis; max", "tick"),
        ("  max_order: 5 MT", "  |\n  max_order: 5 MT", "covers; lifts; tick", "dates; when"),
        ("covers: RICE", "covers: |RICE", "RICE; all futures", "tick"),
        ("lifts: ", "lifts: |", '"SEBI/1" "Small orders"', "RICE"),
        ("2 × quantity", "2 × |quantity", "quantity; trading_unit", "covers"),
    ],
)
def test_completion(old, new, offered, withheld):
    labels = {item.label for item in completions(*place(old, new))}
    assert set(offered.split("; ")) <= labels
    assert not set(withheld.split("; ")) & labels


@pytest.mark.parametrize(
    ("marked", "defined", "shown"),
    [
        ("moi|sture: max 11.5%", "moisture: max 11%", "In place of"),
        ("max_or|der: 5 MT", "max_order: 50 MT", "50 MT"),
        ("date = exp|iry", "expiry: 20th", "while the condition holds"),
        ("covers: RI|CE", "futures RICE", "holds over"),
        ('lifts: |"SEBI', 'directive "Small', "suspended"),
    ],
)
def test_hover_and_definition(marked, defined, shown):
    document, offset, catalogue = at = place(marked.replace("|", ""), marked)
    span = referred_to(document.file, offset, catalogue)
    span = span or definition_at(catalogue, document.file.path, offset)
    assert span.start == (SEASONAL + ORDERS).index(defined)
    assert shown in hover_text(*at)


def test_sharing_work_between_sets_of_terms_changes_no_output(monkeypatch):
    folders = FIRST_HAND / "ncdex", ROOT / "samples/directives"
    sources = [read_source(path) for each in folders for path in sorted(each.glob("*.cspec"))]
    with_sharing = dict(emit_all(analyse(sources).catalogue))
    monkeypatch.setattr("cspec.semantics.products.start_sharing", lambda _: None)
    assert dict(emit_all(analyse(sources).catalogue)) == with_sharing
