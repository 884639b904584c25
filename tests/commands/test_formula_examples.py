import json

import pytest

from support import NCDEX, ROOT, cspec, write_files

SOURCE = (ROOT / "samples/formulas/guar.cspec").read_text("utf-8")
TERMS, MARK, EXAMPLE = SOURCE.partition("example ")


@pytest.fixture
def found(tmp_path):
    """The findings of `cspec test`, with the sample's example changed."""

    def run(old, new, terms=TERMS):
        assert old in EXAMPLE
        source = terms + MARK + EXAMPLE.replace(old, new)
        write_files(tmp_path, {"exchange.cspec": NCDEX, "guar.cspec": source})
        findings = json.loads(cspec("test", tmp_path, "--format", "json").stdout)
        lines = source.splitlines()
        return [each | {"text": lines[each["line"] - 1].strip()} for each in findings]

    return run


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("100 quintals", "10 MT"),
        ("Rs 5,034/quintal", "Rs 50.34/kg"),
        ("due: Rs 2,775.50", "due: Rs 2775.5"),
        ("days_late: 3", "factor: 1"),
    ],
)
def test_figures_are_compared_by_meaning(found, old, new):
    assert found(old, new) == []


@pytest.mark.parametrize(
    ("old", "new", "code", "hint"),
    [
        (
            "formula: late_fee",
            "formula: late_fees",
            "unknown-reference",
            "did you mean `late_fee`?",
        ),
        ("paid: Rs 1,000", "payd: Rs 1,000", "unknown-key", "did you mean `paid`?"),
        ("fee: Rs 3,775.50", "fees: Rs 1", "unknown-key", "did you mean `fee`?"),
        ("fee: Rs 3,775.50", "rate: 1%", "unknown-key", "move it to `given`"),
        ("rate: 0.25%", "rate: 0.25", "missing-unit", "write it like `1%`"),
        ("paid: Rs 1,000", "paid: Rs 1/kg", "wrong-unit", "write it like `Rs 1`"),
        ("paid: Rs 1,000", "paid: USD 10", "wrong-unit", "write it in the contract's own unit"),
        ("quantity: 100 quintals", "quantity: 1 barrel", "wrong-unit", "own unit"),
        ("price: Rs 5,034/quintal", "price: Rs 5", "wrong-unit", "write it like `Rs 1/quintal`"),
        ("days_late: 3", "days_late: 3 MT", "wrong-unit", "write it like `1`"),
        ("side: seller", "side: broker", "bad-value", "write `buyer` or `seller`"),
        ("repeated: no", "repeated: 0", "bad-value", "write `yes` or `no`"),
        ("delivered: 2021-04-26", "delivered: yes", "bad-value", "2021-04-20"),
    ],
)
def test_a_mistake_is_one_finding_at_its_place(found, old, new, code, hint):
    [finding] = found(old, new)
    assert (finding["code"], finding["text"]) == (code, new)
    assert hint in finding["hint"]


def test_a_missing_input(found):
    [finding] = found("    side: seller\n", "")
    assert (finding["code"], finding["text"]) == ("missing-clause", "formula: late_fee")
    assert finding["hint"] == "add `side: buyer` to `given`"


def test_a_failure_shows_the_value_with_its_unit(found):
    [finding] = found("paid: Rs 1,000", "paid: Rs 4,000")
    assert finding["message"] == "`due`: expected Rs 2,775.50, actual -Rs 224.50"


def test_a_version_without_the_formula_does_not_specify_it(found):
    later = (
        'futures GUAR "Later" amends "Sample" {\napplies: Apr 2021\nremove formula late_fee\n}\n'
    )
    answers = EXAMPLE[EXAMPLE.index("days_late") : EXAMPLE.rindex("  }")]
    assert found(answers, "fee: not specified\n", TERMS + later) == []
    [finding] = found(answers, "fee: Rs 1\n", TERMS + later)
    assert finding["message"] == "`fee`: expected Rs 1, actual not specified"
