"""Runs the `>>>` examples in the docstrings of the `cspec` package."""

import doctest
from importlib import import_module

import pytest

from support import ROOT

OPTIONAL = {
    "holidays",
    "lsprotocol",
    "pandas",
    "pdfplumber",
    "polars",
    "pyarrow",
    "pygls",
    "pyspark",
}
MODULES = [
    ".".join(path.relative_to(ROOT / "compiler").with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("compiler/cspec/**/*.py"))
    if any(line.lstrip().startswith(">>> ") for line in path.read_text("utf-8").splitlines())
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_of_a_module(name):
    try:
        module = import_module(name)
    except ModuleNotFoundError as error:
        if error.name not in OPTIONAL:
            raise
        pytest.skip(f"{error.name} is not installed")
    result = doctest.testmod(module, verbose=False)
    assert result.attempted > 0
    assert result.failed == 0
