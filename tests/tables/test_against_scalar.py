"""Every row of a table gets the answer of the scalar rule."""

from functools import cache
from importlib import import_module
from random import Random

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cspec.diagnostics.source import SourceFile
from cspec.emit.outputs import emit_all
from cspec.semantics.analysis import analyse_sources
from support import FIRST_HAND_TICKERS, ROOT, imported
from table_rows import FIGURES, Rows, contracts_of, scalar_answer

_FIRST_HAND = [f"contracts/ncdex/{ticker.lower()}" for ticker in FIRST_HAND_TICKERS]
CATALOGUES = {
    "ordered": ["contracts/ncdex/exchange", *_FIRST_HAND, "samples/directives/*"],
    "others": ["contracts/ncdex/exchange", "tests/sources/ncdex-others"],
    "mcx": ["tests/sources/mcx"],
    "us": ["tests/sources/us"],
    "samples": ["samples/contracts/*", "tests/sources/made-up/*"],
}


@cache
def packages(name):
    paths = sorted(path for each in CATALOGUES[name] for path in ROOT.glob(f"{each}.cspec"))
    sources = [SourceFile(path.name, path.read_text("utf-8")) for path in paths]
    files = dict(emit_all(analyse_sources(sources).catalogue))
    names = sorted(path.split("/")[1] for path in files if path.endswith("/tables.py"))
    return [package for name in names if contracts_of(package := imported(files, name))]


def require_same(package, job, rows):
    tables = import_module(f"{package.__name__}.tables")
    judged = getattr(tables, job)(pl.DataFrame(rows, infer_schema_length=None))
    judged = judged.with_columns(pl.col("error").is_not_null())
    expected = [scalar_answer(package, job, row) for row in rows]
    for row, answer, found in zip(
        rows, expected, judged[list(expected[0])].to_dicts(), strict=True
    ):
        assert found == answer, {name: value for name, value in row.items() if value is not None}
    return expected


@pytest.mark.slow
@pytest.mark.parametrize("job", FIGURES)
@pytest.mark.parametrize("name", CATALOGUES)
def test_usual_rows_are_settled_in_columns(name, job, one_by_one):
    for package in packages(name):
        left = one_by_one(package)
        expected = require_same(package, job, Rows(Random(1), 0).of(job, package, 1500))
        assert len(left) <= sum(answer["error"] for answer in expected) + 45


@pytest.mark.slow
@settings(max_examples=settings().max_examples * 2)
@given(
    name=st.sampled_from(list(CATALOGUES)),
    job=st.sampled_from(list(FIGURES)),
    oddness=st.sampled_from([0.01, 0.05, 0.3]),
    count=st.sampled_from([1, 2, 40, 300]),
    random=st.randoms(use_true_random=True),
)
def test_nulls_ties_and_huge_and_tiny_values(name, job, oddness, count, random):
    package = random.choice(packages(name))
    require_same(package, job, Rows(random, oddness).of(job, package, count, most_contracts=3))
