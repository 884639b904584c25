"""A question that is added as one file reaches every tool.

Ten tonnes at Rs 5,000 a quintal are worth Rs 5,00,000, so 1% is 5,000 and 0.5% is 2,500.
"""

import csv
import io
import shutil
import sys
from pathlib import Path

import pytest

from support import EXCHANGE, ROOT, contract, run, write_files

EXAMPLE = """
example "A fee" {
  contract: RICE futures Apr 2021
  given {
    price: Rs 50/kg
    traded: 1 lot
    rate: 0.5%
  }
  expect { fee: Rs 2,500 }
}
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python in a project, with a copy of the compiler that has one more question."""
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(ROOT / "compiler/cspec", folder / "cspec")
    question = Path(__file__).with_name("made_up_question.py").read_text("utf-8")
    files = {
        "cspec/runtime/questions/brokerage.py": question.replace("cspec.runtime.", ".."),
        "contracts/exchange.cspec": EXCHANGE,
        "contracts/rice.cspec": contract("trading_unit: 10 MT\ntick: Rs 1/quintal", then=EXAMPLE),
    }
    write_files(folder, files)
    return lambda *words, **options: run(sys.executable, *words, cwd=folder, **options)


@pytest.mark.parametrize("copies", [1, 20_000])
def test_cspec_run_asks_it(python, copies):
    rows = "RICE,2021-04,5000,10,\n" * copies + "RICE,2021-04,5000,10,0.5%\nRICE,2021-04,5000,0,\n"
    table = f"ticker,month,price,traded,rate\n{rows}"
    result = python("-m", "cspec", "run", "brokerage", "-", "--format", "csv", input=table)
    *usual, cheaper, bad = csv.DictReader(io.StringIO(result.stdout))
    assert [row["fee"] for row in usual] == ["5000"] * copies
    assert cheaper["fee"] == "2500"
    assert bad["error"].endswith("column `traded`: traded must be above zero, not 0")


def test_tables_asks_it(python):
    assert python("-m", "cspec", "compile", "contracts", "-o", "out").returncode == 0
    program = """
import polars as pl
from demo import tables
frame = pl.DataFrame({"traded": [10, 20]})
fees = tables.brokerage(frame, ticker="RICE", month="2021-04", price=5000)["fee"]
print([int(fee) for fee in fees])
print(tables.brokerage.__doc__)
"""
    result = python("-c", program, env={"PYTHONPATH": "out/python"})
    assert result.stdout.startswith("[5000, 10000]\nGive a broker's fee."), result.stderr
    assert "Needs `traded`: The size traded." in result.stdout


def test_an_example_asks_it(python):
    assert python("-m", "cspec", "test", "contracts").stdout == "1 example: 1 passed, 0 failed\n"
