"""How each output presents `counts`, `netting` and a near-month limit that stands alone."""

import json

import pytest
from jsonschema import Draft202012Validator

from cspec.diagnostics.source import SourceFile
from cspec.syntax.formatter import formatted
from support import EXCHANGE, amendment, contract, cspec, outputs, package, write_files

LIKE = 'futures {} "First" like RICE "First" {{\n  applies: Jan 2021 .. Dec 2021\n}}\n'
TOGETHER = contract(
    "trading_unit: 10 MT\n"
    "position_limits {\ncounts: RICE, MINI, MICRO\nnetting: across months\nclient: 100 MT\n}",
    then=LIKE.format("MINI") + LIKE.format("MICRO"),
)
NEAR_ALONE = contract(
    "trading_unit: 10 MT\nposition_limits { near_month { client: 60 MT } }",
    dates="near_month_start: 1st trading day of contract_month",
)
ACROSS = "Longs and shorts offset across all months"


def document(files, name):
    return json.loads(files[f"schemas/demo/rice/futures-first/{name}.json"])


def specs(folder, source):
    return write_files(folder, {"exchange.cspec": EXCHANGE, "rice.cspec": source})


@pytest.mark.parametrize("source", [TOGETHER, NEAR_ALONE], ids=["together", "near alone"])
def test_terms_follow_their_schema(source):
    files = outputs(source)
    validator = Draft202012Validator(json.loads(files["schemas/demo/terms.schema.json"]))
    assert list(validator.iter_errors(document(files, "terms"))) == []


def test_every_reference_in_the_terms_schema_leads_somewhere():
    text = outputs(TOGETHER)["schemas/demo/terms.schema.json"]
    referred = {part.partition('"')[0] for part in text.split('"#/$defs/')[1:]}
    assert referred - set(json.loads(text)["$defs"]) == set()


def test_terms_hold_the_tickers_in_order_and_the_netting():
    clauses = document(outputs(TOGETHER), "terms")["clauses"]
    assert clauses["position_limits.counts"]["value"] == ["RICE", "MINI", "MICRO"]
    assert clauses["position_limits.netting"]["value"] == "across months"


def test_the_position_schema_says_what_a_position_counts():
    schema = document(outputs(TOGETHER), "position.schema")
    described = schema["properties"]["position"]["description"]
    assert described.endswith(f"Counts RICE, MINI and MICRO. {ACROSS}.")
    assert "how the holdings were added up" in schema["description"]


def test_a_near_month_limit_alone_does_not_bound_the_overall_position():
    schema = document(outputs(NEAR_ALONE), "position.schema")
    assert Draft202012Validator(schema).is_valid({"participant": "client", "position": 1000})
    assert "a client's near-month limit (60 MT)" in schema["description"]


@pytest.mark.parametrize(
    ("source", "key", "text"),
    [
        (TOGETHER, "counts", "RICE, MINI and MICRO"),
        (TOGETHER, "netting", ACROSS),
        (NEAR_ALONE, "near_month.client", "60 MT"),
    ],
    ids=["counts", "netting", "near alone"],
)
def test_the_page_show_and_explain_agree(tmp_path, source, key, text):
    explained = package(source).futures("RICE", "2021-04").explain(f"position_limits.{key}")
    assert explained.text == text
    assert text in outputs(source)["markdown/demo/rice.md"]
    assert text in cspec("show", "RICE", "2021-04", "--specs", specs(tmp_path, source)).stdout


def amended(tmp_path, limits):
    """The differences when all three tickers are amended alike."""
    change = amendment(f"position_limits {{\n{limits}\n}}")
    heading = 'futures RICE "Second"'
    changes = (change.replace(heading, f'futures {t} "Second"') for t in ("RICE", "MINI", "MICRO"))
    result = cspec("diff", "RICE", "--specs", specs(tmp_path, TOGETHER + "".join(changes)))
    assert result.exit_code == 0, result.output
    return result.stdout


def test_diff_reports_the_netting(tmp_path):
    report = amended(tmp_path, "netting: within a contract")
    assert ACROSS in report
    assert "only within one contract" in report


def test_diff_reports_a_new_first_ticker_since_it_gives_the_unit(tmp_path):
    assert "MINI, RICE and MICRO" in amended(tmp_path, "counts: MINI, RICE, MICRO")


def test_diff_says_what_held_before_netting_was_stated(tmp_path):
    source = NEAR_ALONE + amendment("position_limits { netting: across months }")
    report = cspec("diff", "RICE", "--specs", specs(tmp_path, source)).stdout
    assert "only within one contract" in report


def test_diff_reports_a_near_month_limit_alone(tmp_path):
    source = NEAR_ALONE + amendment("position_limits { near_month { client: 50 MT } }")
    report = cspec("diff", "RICE", "--specs", specs(tmp_path, source)).stdout
    assert "60 MT" in report
    assert "50 MT" in report


@pytest.mark.parametrize(
    ("written", "canonical"),
    [
        ("counts:GOLD ,GOLD-M,6E", "counts: GOLD, GOLD-M, 6E"),
        ("netting:across   months", "netting: across months"),
        (
            "holdings:-30  lots of GOLDM futures Nov 2026,-1 kg of GOLD-M futures Dec 2026",
            "holdings: -30 lots of GOLDM futures Nov 2026, -1 kg of GOLD-M futures Dec 2026",
        ),
        (
            "holdings :2 lots of GOLD options Nov 2026  PE Rs 1,50,000/10 g",
            "holdings: 2 lots of GOLD options Nov 2026 PE Rs 1,50,000/10 g",
        ),
    ],
)
def test_fmt(written, canonical):
    head, block = ('example "A"', "given")
    if not written.startswith("holdings"):
        head, block = 'futures GOLD "A"', "position_limits"
    expected = f"{head} {{\n  {block} {{\n    {canonical}\n  }}\n}}\n"
    for text in (f"{head}{{{block}{{{written}}}}}", expected):
        assert formatted(SourceFile("a.cspec", text)) == expected
