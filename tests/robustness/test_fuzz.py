"""Any source gives findings, or output that imports and validates. Other readers never crash."""

import json
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import event, given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from cspec.diagnostics.finding import has_errors
from cspec.diagnostics.machine import RENDERERS
from cspec.diagnostics.source import SourceFile
from cspec.emit.outputs import emit_all
from cspec.model.identifiers import package_name
from cspec.semantics.analysis import analyse
from cspec.syntax.formatter import formatted
from cspec.syntax.parser import parse
from cspec.tools.evaluation.examples import failures
from cspec.tools.evaluation.rules import LoadedRules
from source_strategies import from_grammar, from_phrases, from_vocabulary, mutations
from support import (
    FIRST_HAND,
    MILLET,
    MILLET_CIRCULAR,
    NCDEX,
    ROOT,
    cspec,
    forget,
    imported,
    rendered,
)

pytestmark = pytest.mark.slow

EXCHANGE = parse(SourceFile("exchange.cspec", NCDEX))
REAL = [
    *(p.read_text("utf-8") for p in sorted(FIRST_HAND.rglob("*.cspec")) if p.stem != "exchange"),
    *(
        (ROOT / f"tests/sources/{name}.cspec").read_text("utf-8")
        for name in ("mcx", "ncdex-others", "us")
    ),
    MILLET,
]
REAL = ["\nexample ".join(text.split("\nexample ")[:4]) for text in REAL]
SAMPLES = {path.stem: path.read_text("utf-8") for path in sorted(ROOT.glob("samples/*.csv"))}
QUESTIONS = [
    lambda c: (c.expiry_date, c.opening_date, c.near_month_start),
    lambda c: [c.pay_in_date(day) for day in c.tender_days],
    lambda c: c.check_order(5000, 10, at=f"{c.expiry_date}T11:00").violations,
    lambda c: c.price_band(5000, after_limit_close=True),
    lambda c: c.check_position("member", 10**9, on=c.expiry_date, open_interest=1).violations,
    lambda c: repr(c.assess(dict.fromkeys(c.measured_keys, 1))),
    lambda c: repr(c.check_outbound(*(dict.fromkeys(c.measured_keys, n) for n in (1, 9)))),
    lambda c: (
        c.delivery_value(50, 10, dict.fromkeys(c.measured_keys, 0), centre=c.centres[-1]).lines
    ),
    lambda c: c.final_settlement_price({c.expiry_date: 5000}),
    lambda c: [str(c.explain(key)) for key in ("applies", "quality", "location_premiums")],
]


@cache
def validator(schema):
    Draft202012Validator.check_schema(json.loads(schema))
    return Draft202012Validator(json.loads(schema))


def validate(files):
    for path, text in files.items():
        if path.endswith(".schema.json"):
            validator(text)
        elif path.endswith("/terms.json"):
            validator(files[f"schemas/{path.split('/')[1]}/terms.schema.json"]).validate(
                json.loads(text)
            )


def question(files, catalogue):
    for product in catalogue.products:
        package = imported(files, package_name(product.exchange.code))
        for month in product.months[:1] + product.months[-1:]:
            for ask in QUESTIONS:
                with suppress(package.SpecError):
                    ask(getattr(package, product.kind)(product.ticker, month))
        forget(package)


def survive(text):
    document, errors = parsed = parse(SourceFile("fuzz.cspec", text))
    analysis = analyse([EXCHANGE, parsed])
    for render in (lambda findings, _: rendered(findings), *RENDERERS.values()):
        shown = render(analysis.findings, str)
        assert all(finding.code in shown for finding in analysis.findings)
    for finding in analysis.findings:
        assert 0 <= finding.span.start <= finding.span.end <= len(finding.span.file.text)
    if not errors:
        tidy = formatted(document.file)
        again = analyse([EXCHANGE, parse(SourceFile("fuzz.cspec", tidy))])
        assert formatted(SourceFile("", tidy)) == tidy
        assert sorted(f.code for f in again.findings) == sorted(f.code for f in analysis.findings)
    event("findings" if has_errors(analysis.findings) else "output")
    if not has_errors(analysis.findings):
        files = dict(emit_all(analysis.catalogue))
        validate(files)
        question(files, analysis.catalogue)
        rules = LoadedRules(analysis.catalogue)
        for example in analysis.examples:
            assert {failure.code for failure in failures(example, rules)} <= {"example-failed"}


@given(st.sampled_from(REAL).flatmap(mutations))
def test_mutated_sources(text):
    survive(text)


@given(from_grammar())
def test_sources_from_the_grammar(text):
    survive(text)


@given(from_phrases())
def test_phrases_from_the_grammar(text):
    survive(text)


@given(from_phrases().flatmap(mutations))
def test_mutated_phrases(text):
    survive(text)


@given(from_vocabulary())
def test_sources_from_the_vocabulary(text):
    survive(text)


@given(text=mutations(MILLET_CIRCULAR))
def test_mutated_circulars(text):
    exchange, millet = FIRST_HAND / "ncdex/exchange.cspec", ROOT / "tests/circulars/millet.cspec"
    specs = ("--specs", exchange, "--specs", millet)
    assert parse(SourceFile("", cspec("draft", "-", stdin=text).stdout))[1] == []
    assert cspec("audit", "-", "MILLET", *specs, stdin=text).exit_code in (0, 1)


@given(st.sampled_from(sorted(SAMPLES)), st.data())
def test_mutated_tables(job, data):
    text = data.draw(mutations(SAMPLES[job]))
    result = cspec("run", job, "-", "--specs", FIRST_HAND, "--format", "jsonl", stdin=text)
    rows = [json.loads(line) for line in result.stdout.split("\n") if line]
    assert result.exit_code == (not all(row["ok"] for row in rows) or "Error:" in result.stderr)
