import json

import pytest

from assays import RMSEED
from support import FIRST_HAND, codes, contract, cspec, write_files

READINGS = "\n".join(f"{key}: {figure}%" for key, figure in RMSEED.items())
LOT = f"assay {{\n{READINGS}\n}}"
WET = LOT.replace(f"moisture: {RMSEED['moisture']}%", "moisture: 7%")
OPTION = "right: CE\nstrike: Rs 4,650/quintal\nsettlement_price: Rs 4,825/quintal"


def failures(folder, given, expect, name="RMSEED futures Apr 2021\non: 2021-04-05"):
    text = f'example "One" {{\ncontract: {name}\ngiven {{\n{given}\n}}\nexpect {{\n{expect}\n}}\n}}'
    sources = (FIRST_HAND / f"ncdex/{stem}.cspec" for stem in ("exchange", name.split()[0].lower()))
    result = cspec("test", *sources, write_files(folder, {"one.cspec": text}), "--format", "json")
    found = [finding["message"] for finding in json.loads(result.stdout)]
    assert result.exit_code == bool(found)
    return found


def test_the_catalogues_examples_pass():
    result = cspec("test", FIRST_HAND)
    assert (result.exit_code, result.stdout) == (0, "45 examples: 45 passed, 0 failed\n")


@pytest.mark.parametrize(
    ("given", "expect"),
    [
        ("", "trading_unit: 100 quintal\ntick: Rs 10/MT\nnear_month_start: 2021-04-01"),
        ("tender_date: 2021-04-19", "pay_in: 2021-04-22"),
        ("tender_date: 2021-04-01", "pay_in: invalid input"),
        (
            "base_price: Rs 5034/quintal",
            "lower_limit: Rs 4883/quintal\nupper_limit: Rs 5185/quintal",
        ),
        (
            "price: Rs 6000.5/quintal\nquantity: 10 MT\nat: 2021-04-05 17:00",
            "order: rejected for closed, tick\ninitial_margin: Rs 48,004",
        ),
        ("participant: client\nposition: -85,001 MT", "position: rejected for overall"),
        ("participant: member\nopen_interest: 60,00,000 MT", "near_month_limit: 2,25,000 MT"),
        (WET, "lot: rejected for moisture"),
        (f"{LOT}\nretest {{ argemone: found }}", "outbound: rejected for argemone"),
        (f"{LOT}\nprice: Rs 1/kg\nweight: 20 MT\ncentre: Kota\nlots: 2", "delivery: accepted"),
        ("spots { 2021-04-20: none }", "settlement_price: not specified"),
    ],
)
def test_questions(tmp_path, given, expect):
    assert failures(tmp_path, given, expect) == []


def test_questions_about_options(tmp_path):
    expect = 'symbol: "CHANA20APR21CE4650S"\nmoneyness: ITM\nexercised: yes'
    assert failures(tmp_path, OPTION, expect, "CHANA options Apr 2021") == []


@pytest.mark.parametrize(
    ("given", "expect", "actual"),
    [
        ("", "expiry: 2021-04-21", "2021-04-20"),
        ("", "max_order: 500 quintal", "500 MT"),
        ("", "tick: not specified", "Rs 1 per quintal"),
        ("", 'version: "Annexure II"', '"Annexure III"'),
        ("centre: Tonk", "location_premium: par", "invalid input"),
        (WET, "lot: accepted", "rejected for moisture"),
        (WET, "weight_deduction: 2%", "rejected for moisture"),
        ("price: Rs 6000/quintal\nquantity: 10 MT", "initial_margin: USD 48,000", "Rs 48,000"),
        (OPTION, "moneyness: ITM", "invalid input"),
    ],
)
def test_a_failure_shows_expected_and_actual(tmp_path, given, expect, actual):
    key, value = expect.split(": ")
    assert failures(tmp_path, given, expect) == [f"`{key}`: expected {value}, actual {actual}"]


def test_a_figure_in_the_wrong_dimension_is_refused(tmp_path):
    (message,) = failures(tmp_path, "", "trading_unit: 10 bushel")
    assert message == "this figure does not convert exactly to MT"


@pytest.mark.parametrize(
    ("inside", "code"),
    [
        ("contract: RICE futures Apr 2021", "missing-clause"),
        ("expect { expiry: 2021-04-20 }", "missing-clause"),
        ("contract: RISE futures Apr 2021\nexpect { expiry: 2021-04-20 }", "unknown-reference"),
        ("contract: RICE futures Apr 2021\nexpect { lot: accepted }", "missing-clause"),
        ("contract: RICE futures Apr 2021\nexpect { expires: 2021-04-20 }", "unknown-key"),
    ],
)
def test_check_finds_an_incomplete_example(inside, code):
    assert codes(contract(then=f'example "One" {{\n{inside}\n}}')) == [code]
