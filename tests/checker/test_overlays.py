"""Small good and bad programs with `when` blocks and directives."""

import json

import pytest

from cspec.vocabulary.names import MONTHS
from support import (
    CONTRACTS,
    ROOT,
    amendment,
    analysed,
    codes,
    contract,
    cspec,
    directive,
    outputs,
    package,
)

SUMMER = "when date in May .. Oct { max_order: 100 MT }"
BASES = """centres {
  Agra: additional
  Kota: additional
}
when contract_month in Apr .. Sep { centres { Agra: basis } }
when contract_month in %s { centres { Kota: basis } }"""


def one_line_blocks(text):
    return text.replace("{ ", "{\n").replace(" }", "\n}")


@pytest.mark.parametrize(
    ("clauses", "expected"),
    [
        (SUMMER + "\nwhen date in Nov .. Apr { max_order: 50 MT }", []),
        (SUMMER + "\nwhen date in Oct, Nov { max_order: 50 MT }", ["clash"]),
        (SUMMER + "\nwhen date in Oct, Nov { tick: Rs 1/kg }", []),
        (SUMMER + "\nwhen date in May, Jun .. Oct { tick: Rs 1/kg }", ["repeated-key"]),
        (
            "price_limit { bands: 2% }\nwhen date = expiry { remove price_limit }\n"
            "when date in Jan { price_limit { bands: 3% } }",
            ["clash"],
        ),
        # Only the combinations that occur are checked, and the version alone is not one of them.
        (BASES % "Oct .. Mar", []),
        (BASES % "Nov .. Mar", ["basis-centre"]),
        ("trading_unit: 10 MT\nwhen date > expiry { max_order: 15 MT }", []),
        ("trading_unit: 10 MT\nwhen date = expiry { max_order: 15 MT }", ["order-not-whole-lots"]),
        ("when date in May { applies: Jan 2021 }", ["unknown-key"]),
        ("when date in May { dates { expiry: last day of contract_month } }", ["unknown-key"]),
        ("when date in May { when date in Jun { tick: Rs 1/kg } }", ["unknown-key"]),
        ("quality { when date in May { dust: max 1% } }", ["unknown-key"]),
        ("when date in May { remove tick }", ["nothing-to-remove"]),
        ("remove when date in May", ["nothing-to-remove"]),
        ("when dat in May { tick: Rs 1/kg }", ["unknown-reference"]),
        ("when date >= tender_start { tick: Rs 1/kg }", ["unknown-reference"]),
        ("when date = 31st day of contract_month { tick: Rs 1/kg }", ["impossible-date"]),
        ("when date in { tick: Rs 1/kg }", ["bad-value"]),
        ('notes { when: "Still a key." }', []),
    ],
)
def test_when_blocks(clauses, expected):
    assert codes(contract(one_line_blocks(clauses))) == expected


@pytest.mark.parametrize("condition", ["date", "contract_month", "contract_month > 5", "1 + 1"])
def test_a_condition_must_be_yes_or_no(condition):
    (finding,) = analysed(contract(f"when {condition} {{ tick: Rs 1/kg }}")).findings
    assert (finding.severity, finding.span.line) == ("error", 5)


def test_a_clash_points_at_both_places():
    source = contract(SUMMER + "\nwhen date = expiry { max_order: 50 MT }")
    (finding,) = analysed(source).findings
    assert (finding.span.line, finding.related[0].span.line) == (6, 5)


@pytest.mark.parametrize(
    ("change", "applies", "expected", "in_june"),
    [
        ("max_order: 40 MT", "Jun 2021 .. Dec 2021", ["overridden"], 100),
        ("max_order: 40 MT\nremove when date in May .. Oct", "Dec 2021", [], 40),
        ("max_order: 40 MT\nwhen date in May .. Oct { max_order: 30 MT }", "Dec 2021", [], 30),
        ("when date in May .. Oct { tick: Rs 1/kg }", "Dec 2021", [], 100),
    ],
)
def test_an_amendment_inherits_when_blocks(change, applies, expected, in_june):
    source = contract("max_order: 500 MT\n" + SUMMER, then=amendment(change, applies=applies))
    assert codes(source) == expected
    assert package(source).futures("RICE", "2021-12", on="2021-06-01").max_order == in_june


def test_restating_is_no_warning_where_the_block_never_holds():
    later = amendment("max_order: 40 MT", applies="Dec 2021")
    opening = "opening: 1st day of contract_month"
    assert codes(contract(SUMMER, dates=opening, then=later)) == []


def test_a_condition_on_the_month_can_change_its_dates_and_whether_it_exists():
    demo = package(
        contract(
            "when contract_month in Feb {\ndates { expiry: 5th day of contract_month }\n}\n"
            "when contract_month in Mar, Apr { months: Apr }"
        )
    )
    assert [str(demo.futures("RICE", m).expiry_date) for m in ("2021-02", "2021-04")] == [
        "2021-02-05",
        "2021-04-20",
    ]
    with pytest.raises(demo.NoSuchContract):
        demo.futures("RICE", "2021-03")


ORDER = directive("max_order: 50 MT")


@pytest.mark.parametrize(
    ("sources", "expected"),
    [
        ([ORDER, directive("max_order: 40 MT", name="B", dated="2021-02-02")], []),
        ([ORDER, directive("max_order: 40 MT", name="B")], ["clash"]),
        ([ORDER, directive("max_order: 40 MT", name="B", applies="until 2021-01-31")], []),
        ([ORDER, directive('max_order: 40 MT\nlifts: "SEBI/1" "A"', name="B")], []),
        ([ORDER, directive("tick: Rs 1/kg")], ["repeated-key"]),
        ([directive('lifts: "SEBI/1" "Z"')], ["unknown-reference"]),
        ([directive('lifts: "SEBI/1" "A"')], ["amendment-cycle"]),
        ([directive("max_order: 5 MT", covers="RICEE")], ["unknown-reference"]),
        ([directive("max_order: 5 MT", covers="RICE options")], ["unknown-reference"]),
        ([directive("max_order: 5 MT", covers="all options")], []),
        ([directive("strikes: 7-1-7", covers="all contracts")], ["unknown-key"]),
        ([directive("months: Mar")], ["unknown-key"]),
        ([directive("when date in May { max_order: 5 MT }")], ["unknown-key"]),
        ([directive("remove tick")], ["nothing-to-remove"]),
        ([directive("remove max_order")], []),
        ([ORDER.replace("  dated: 2021-02-01\n", "")], ["missing-clause"]),
        ([ORDER.replace("covers:", "cover:")], ["unknown-key"]),
        ([directive("max_order: 5 MT", applies="from 2021-02-30")], ["impossible-date"]),
    ],
)
def test_directives(sources, expected):
    assert codes(contract("max_order: 500 MT"), *sources) == expected


def test_a_later_version_is_warned_and_the_directive_still_wins():
    later = 'circular "DEMO/2" {\nexchange: DEMO\ndated: 2021-03-01\n}\n' + amendment(
        "max_order: 400 MT", of='DEMO/1" "First'
    )
    sources = contract("max_order: 500 MT"), later, ORDER
    assert codes(*sources) == ["overridden"]
    assert package(*sources).futures("RICE", "2021-07").max_order == 50


def test_too_many_combinations_are_refused():
    bits = [", ".join(name for n, name in enumerate(MONTHS) if n >> bit & 1) for bit in range(4)]
    conditions = [
        f"{subject} in {names}" for subject in ("date", "contract_month") for names in bits
    ]
    conditions += [f"date in {year}-01-01 .. {year}-12-31" for year in (2017, 2018, 2019)]
    whens = (f'when {test} {{\nnotes {{ n{n}: "x" }}\n}}' for n, test in enumerate(conditions))
    (finding,) = analysed(contract("\n".join(whens))).findings
    assert (finding.code, "500 ways" in finding.message) == ("too-large", True)


TWO_DAYS = "price_limit {\n bands: 4%\n after_limit_close: 4%, 6%\n}\n"
NARROWER = "price_limit {\n bands: 2%\n %s\n}"


@pytest.mark.parametrize(
    ("rest", "expected"),
    [("", ["bands-left-behind"]), ("after_limit_close: 3%", []), ("remove after_limit_close", [])],
)
def test_restated_bands_with_inherited_ones_for_after_a_limit_close(rest, expected):
    change = NARROWER.replace("%s", rest)
    assert codes(contract(TWO_DAYS, then=amendment(change))) == expected
    assert codes(contract(TWO_DAYS + f"when date in May {{\n{change}\n}}")) == expected
    assert codes(contract(TWO_DAYS), directive(change)) == expected


@pytest.mark.parametrize(
    ("rest", "expected"),
    [("", ["basis-alone"]), (", min 45%", []), (", discount 1:1 below", [])],
)
def test_a_basis_needs_a_limit_or_a_rate(rest, expected):
    assert codes(contract(f"quality {{ oil: basis 47%{rest} }}")) == expected


@pytest.mark.parametrize(
    ("dates", "offers"), [(" from 2021-03-09 until 2021-04-30", True), (" from 2021-03-09", False)]
)
def test_an_overlap_with_a_temporary_version_offers_a_directive(dates, offers):
    other = contract(applies=f"Jun 2021{dates}").replace("First", "Summer")
    (finding,) = analysed(contract(), other).findings
    assert (finding.code, "`directive`" in finding.hint) == ("version-overlap", offers)


@pytest.mark.parametrize(
    "clause",
    [
        "quality { moisture: max 11.5% from May to October }",
        "quality { moisture: max 11% (Nov .. Apr), max 11.5% (May .. Oct) }",
        "hours: Mon .. Fri 09:00 .. 23:30 in summer",
        "max_order: 100 MT in May",
    ],
)
def test_seasonal_wording_points_to_when(clause):
    (finding,) = analysed(contract(clause)).findings
    assert "`when date in" in finding.hint


def test_a_finding_in_a_directive_names_the_ticker_that_lacks_the_clause():
    formula = "formula fee {\n given {\n size: quantity\n }\n twice: size × 2\n }"
    no_lot = "\n".join(line for line in contract().splitlines() if "trading_unit" not in line)
    (finding,) = analysed(no_lot, directive(formula)).findings
    assert (finding.code, finding.label) == ("missing-clause", "as it applies to RICE futures")


def test_a_formula_for_all_is_left_out_where_there_is_no_unit():
    formula = "formula fee {\n given {\n size: quantity\n }\n twice: size × 2\n }"
    options = (
        'options RICE "Only" {\n applies: Jan 2021 .. Dec 2021\n trading_unit: 5 MT\n'
        " dates { expiry: same as futures }\n}"
    )
    wheat = contract("trading_unit: 10 MT").replace("RICE", "WHEAT").replace("DEMO/1", "DEMO/2")
    order = directive(f"min_initial_margin: 9%\n{formula}", covers="all contracts")
    sources = contract(then=options), wheat, order
    (finding,) = analysed(*sources).findings
    assert (finding.code, finding.message[:12]) == ("formula-left-out", "RICE futures")
    demo = package(*sources)
    assert demo.futures("WHEAT", "2021-04").formulas.fee(size=3).twice == 6
    assert demo.options("RICE", "2021-04").formulas.fee(size=4).twice == 8
    assert demo.futures("RICE", "2021-04").min_initial_margin == 9
    with pytest.raises(demo.NotSpecified):
        demo.futures("RICE", "2021-04").formulas.fee(size=3)
    assert outputs(*sources)


def test_a_stored_order_for_all_futures_compiles_with_the_catalogue():
    order = ROOT / "tests/compatibility/second_release/ncdex/2021-default-penalty.cspec"
    result = cspec("check", CONTRACTS / "ncdex", order, "--format", "json")
    assert result.exit_code == 0
    found = sorted((each["code"], each["message"].split()[0]) for each in json.loads(result.stdout))
    assert found == [("formula-left-out", "COCUDAKL"), ("formula-left-out", "PEPPER")]
