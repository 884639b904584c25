"""How formulas and expressions are read, before any type is checked."""

from datetime import date
from fractions import Fraction

import pytest

from cspec.diagnostics.source import SourceFile
from cspec.model.clauses import Origin
from cspec.model.expressions import (
    Arithmetic,
    CaseExpression,
    DateStep,
    InSeason,
    LiteralExpression,
    Name,
)
from cspec.model.figures import Money
from cspec.model.limits import plain_limit
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body
from cspec.syntax.parser import parse
from support import amendment, analysed, codes, contract


def read(text, scope="futures"):
    document, errors = parse(SourceFile("", text))
    report = Report()
    body = Body(scope, Origin("", ""), report).read(document.body)
    return {key: clause.value for key, clause in body.clauses.items()}, errors + report.findings()


def expression(text):
    values, findings = read(f"formula f {{ x: {text} }}")
    assert findings == []
    return values["formula.f"].steps[0].expression


@pytest.mark.parametrize(
    ("plain", "bracketed"),
    [
        ("a + b × c - d", "(a + (b * c)) - d"),
        ("-4% of a × b", "(-(4% of a)) × b"),
        ("a × b divided by c rounded to 1", "((a × b) divided by c) rounded to 1"),
        ("higher of a and b + c rounded up to 1", "(higher of a and (b + c)) rounded up to 1"),
        ("not a < b and c or d", "((not (a < b)) and c) or d"),
        ("a when b, c when d, e otherwise", "a when b, (c when d, e otherwise) otherwise"),
        ("a - 1 day else next trading day", "(a - 1 calendar day) else next trading day"),
        ("a in 1 .. 2 and b", "(a in 1 .. 2) and b"),
        ("days after a up to b > 1", "(calendar days after a up to b) > 1"),
    ],
)
def test_precedence(plain, bracketed):
    assert expression(plain) == expression(bracketed)


def test_a_comma_before_a_month_goes_on_with_the_months():
    season = InSeason(Name("d"), (1, 11, 12))
    assert expression("a when d in Jan, Nov .. Dec, b otherwise") == CaseExpression(
        Name("a"), season, Name("b")
    )


def test_a_shift_is_no_sum():
    assert expression("a - 2 working days") == DateStep("add", Name("a"), -2, "working day")
    assert expression("a - 1/4") == Arithmetic("-", Name("a"), LiteralExpression(Fraction(1, 4)))


@pytest.mark.parametrize(
    ("line", "code", "place", "hint"),
    [
        ("x: a / b", "bad-value", "/ b", "divided by"),
        ("x: Rs 500 / a", "wrong-unit", "a", "divided by"),
        ("x: 2 x a", "wrong-unit", "x", "`×`"),
        ("x: a when b", "bad-value", "b", "otherwise"),
        ("x: a when b, c", "bad-value", "c", "otherwise"),
        ("x: a + higher of a and b", "bad-value", "higher", "brackets"),
        ("x: higher of a, b", "bad-value", "a", "higher of a and b"),
        ("x: a < b < c", "bad-value", "< c", "`and`"),
        ("x: average of (100,200)", "bad-value", "100,200", "space"),
        ("x: todo", "todo", "x: todo", "write the value"),
        ("Date: 1", "bad-name", "Date", "label"),
        ("lines: 1", "bad-name", "lines", "label"),
        ("given { a: pric }\nx: a", "bad-value", "pric", "`price`"),
        ("given { a: date }\nA: 1", "repeated-key", "A", "own name"),
        ("remove x", "nothing-to-remove", "remove x", "delete"),
        ("", "missing-clause", "formula f", "a step"),
    ],
)
def test_one_slip_gives_one_finding_and_no_formula(line, code, place, hint):
    [finding] = analysed(contract(f"formula f {{\n{line}\n}}")).findings
    assert (finding.code, finding.span.text) == (code, place)
    assert hint in finding.hint


@pytest.mark.parametrize("name", ["assess", "Book", "class"])
def test_a_formula_is_not_named_as_a_job_or_a_keyword_of_python(name):
    assert codes(contract(f"formula {name} {{ x: 1 }}")) == ["bad-name"]


def test_an_amendment_replaces_or_removes_a_formula_whole():
    first = 'formula f "Old" {\nx: 1\ny: 2\n}\nformula g { x: 1 }'
    then = amendment('formula f { z: 3 assuming "three" }\nremove formula g')
    analysis = analysed(contract(first, then=then))
    [clause] = analysis.catalogue.products[0].declared[1].clauses.of_row("formula.<name>")
    assert (analysis.findings, clause.label) == ([], None)
    assert [(step.name, step.assumptions) for step in clause.value.steps] == [("z", ("three",))]


def test_only_the_plain_forms_of_a_position_limit_are_limits():
    limits = "member: (higher of 1 MT and 5% of open_interest)\nclient: 1 MT + 5% of open_interest"
    values, _ = read(f"position_limits {{\n{limits}\n}}")
    member = plain_limit(values["position_limits.member"])
    assert member.shares == [(Fraction(1, 20), "open_interest")]
    assert plain_limit(values["position_limits.client"]) is None
    assert type(values["position_limits.client"]) is Arithmetic


def test_a_share_with_brackets_inside_it_stays_a_general_expression():
    limits = "member: 1/4 of open_interest\nclient: (1/4) of open_interest"
    values, _ = read(f"position_limits {{\n{limits}\n}}")
    assert plain_limit(values["position_limits.member"]).fixed is None
    assert plain_limit(values["position_limits.client"]) is None


def test_an_example_that_asks_a_formula_has_its_own_keys():
    facts = "given {\nprice: -Rs 5\nat: 2021-04-20\nassay: yes\n}\nexpect { amount: -1/4 }"
    values, findings = read(f"{facts}\nformula: f", "example")
    assert findings == []
    assert [values[k] for k in ("given.price", "given.at", "given.assay", "expect.amount")] == [
        Money(-5, "INR"),
        date(2021, 4, 20),
        "yes",
        Fraction(-1, 4),
    ]
    assert [f.code for f in read("given { spot: 5 }", "example")[1]] == ["unknown-key"]
