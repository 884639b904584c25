"""One mistake gives one finding, and every independent mistake is found in one run."""

import pytest

from support import CONTRACTS, NCDEX, amendment, analysed, codes, contract, rendered

RMSEED = (CONTRACTS / "ncdex/rmseed.cspec").read_text("utf-8")
MISTAKES = [
    ("max_order: 500 MT", "max_order: 505 MT", "order-not-whole-lots"),
    ("tick: Rs 1/quintal", "tick: Rs 1", "missing-unit"),
    ("commodity: ", "comodity: ", "unknown-key"),
    ("basis 5%, max 6.5%", "basis 7%, max 6.5%", "basis-outside-limits"),
    ("basis 42%, min 38%", "basis 42% min 38%", "bad-value"),
    ("Alwar: within 50 km", "Alwar within 50 km", "syntax"),
    ("09:00 .. 17:00", "09:00 .. 05:00", "closes-before-opening"),
    ("3%, 4% after", "3%, 1% after", "bands-not-widening"),
    ("client: 21,250 MT", "client: 21,2500 MT", "digit-grouping"),
    ("member: 17,00,000 MT", "member: 18,00,000 MT", "options-multiple"),
    ("ffa: ±0.5%", "ffa: ±5%", "tolerance-above-total"),
    ("min_initial_margin: 8%", "min_initial_margin: 800%", "percent-over-100"),
    ("Jul 2020: Nov 2020", "Jul 2021: Nov 2020", "launch-after-expiry"),
    ("given {\n    centre: Tonk\n  }", "given { centre: Tonk", "unclosed-block"),
    ("expect {\n    opening: 2020-11-02\n  }", "expect opening: 2020-11-02 }", "syntax"),
    ('compliance "Compliance"', 'compliance Compliance"', "syntax"),
]


@pytest.mark.parametrize(("right", "wrong", "code"), MISTAKES)
def test_one_mistake_gives_one_finding(right, wrong, code):
    (finding,) = analysed(RMSEED.replace(right, wrong, 1), exchange=NCDEX).findings
    assert finding.code == code
    assert finding.span.line == RMSEED[: RMSEED.index(right)].count("\n") + 1


@pytest.mark.parametrize("mistakes", [MISTAKES[:-2], MISTAKES[-2:]])
def test_all_are_found_in_one_run(mistakes):
    source = RMSEED
    for right, wrong, _ in mistakes:
        source = source.replace(right, wrong, 1)
    assert sorted(codes(source, exchange=NCDEX)) == sorted(code for *_, code in mistakes)


def test_bajras_misprint_with_its_commas_mended(snapshot):
    source = (CONTRACTS / "ncdex/bajra.cspec").read_text("utf-8")
    findings = analysed(source.replace("23,500 MT", "2,35,000 MT", 1), exchange=NCDEX).findings
    assert rendered(findings) == snapshot


def test_a_clash_with_an_inherited_clause_is_put_on_the_amendment_and_given_once():
    later = amendment("trading_unit: 7 MT") + amendment(
        "tick: Rs 1/quintal", applies="Dec 2021", name="Third", of="Second"
    )
    source = contract("trading_unit: 10 MT\nmax_order: 500 MT", then=later)
    (finding,) = analysed(source).findings
    assert (finding.span.text, finding.related[0].span.text) == ("7 MT", "500 MT")


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ("member: 10 MT\nclient: 100 quintal", []),
        ("member: 10 MT\nclient: 101 quintal", ["client-above-member"]),
        ("member: 5% of open_interest\nclient: 6% of open_interest", ["client-above-member"]),
        ("near_month {\nmember: 1 MT\nclient: 2 MT\n}", ["client-above-member"]),
        ("client: 5 MT\nnear_month {\nmember: 6 MT\nclient: 7 MT\n}", ["near-month-above-overall"]),
    ],
)
def test_position_limits(limits, expected):
    assert codes(contract(f"position_limits {{\n{limits}\n}}")) == expected


@pytest.mark.parametrize(
    ("parameter", "expected"),
    [
        ("max 6%, above 2% up to 6% discount 1%", []),
        ("max 6%, above 2% below 6% discount 1%", ["slab-gap"]),
        ("max 6%, above 2% up to 4% discount 1%", ["slab-gap"]),
        ("max 6%, below 2% par, above 2% discount 1%", ["slab-gap"]),
        ("basis 2%, max 6%, above 3% discount 1%", ["slab-gap"]),
        ("basis 42%, min 38%, below 42% discount 1%, above 42% premium 1%", []),
        ("basis 42%, min 38%, max 50%, from 38% below 42% discount 1%", []),
        ("min 38%, from 39% below 42% discount 1%", ["slab-gap"]),
        ("max 6%, above 2% discount 1%, above 4% discount 2%", ["slab-overlap"]),
        ("max 6%, up to 3% par, above 2% discount 2%", ["slab-overlap"]),
        ("basis 37%, min 38%", ["basis-outside-limits"]),
        ("min 5%, max 4%", ["backwards-range"]),
    ],
)
def test_parameters(parameter, expected):
    assert codes(contract(f"quality {{ broken: {parameter} }}")) == expected


def test_a_warning_is_allowed_only_with_a_reason():
    heading = (
        'futures RICE "Second" amends "First" {\n  allow empty-amendment%s\napplies: Dec 2021\n}'
    )
    assert codes(contract(then=heading % ' "New months."')) == []
    assert codes(contract(then=heading % "")) == ["empty-amendment", "bad-value"]
