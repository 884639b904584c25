"""`contract.formulas`, as a program meets it."""

import inspect
import pickle
import sys
from decimal import Decimal

import pytest

from support import amendment, contract, outputs, package, rice, run, write_files

UNITS = "trading_unit: 10 MT\nquoted_in: Rs/quintal\n"
FEE = """formula fee {
  given {
    price: price
    lots: number
  }
  each "A lot's fee": 1% of price × trading_unit
  share: each divided by lots rounded to Rs 0.01
}"""
OTHER_FEE = "formula fee {\n given { day_traded: date }\n late: day_traded > expiry\n}"


def test_the_result_has_its_working_and_source():
    result = rice(UNITS + FEE).formulas.fee(price="6000", lots=7)
    assert (result.each, result.share) == (6000, Decimal("857.14"))
    assert [(line.name, line.value, line.unit) for line in result.lines] == [
        ("each", 6000, "INR"),
        ("share", Decimal("857.14"), "INR"),
    ]
    assert str(result.lines[0]).startswith("A lot's fee: ")
    assert str(result.source) == "DEMO/1, First, formula.fee"
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_inputs_are_keywords():
    parameters = inspect.signature(rice(UNITS + FEE).formulas.fee).parameters
    assert [(name, each.kind.name) for name, each in parameters.items()] == [
        ("price", "KEYWORD_ONLY"),
        ("lots", "KEYWORD_ONLY"),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"price": 1}, "fee lacks lots; it needs price, lots"),
        ({"price": 1, "lots": 1, "lot": 1}, "fee takes no lot"),
        ({"price": 1, "lots": 0}, "in fee, a figure would be divided by zero"),
        ({"price": None, "lots": 1}, "price must be a number"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        rice(UNITS + FEE).formulas.fee(**arguments)


def test_an_amendment_replaces_or_removes_a_formula():
    later = amendment(OTHER_FEE) + amendment(
        "remove formula fee", applies="Dec 2021", name="Third", of="Second"
    )
    demo = package(contract(UNITS + FEE, then=later))
    assert demo.futures("RICE", "2021-07").formulas.fee(day_traded="2021-07-21").late is True
    with pytest.raises(demo.NotSpecified):
        _ = demo.futures("RICE", "2021-12").formulas.fee
    assert not hasattr(demo.futures("RICE", "2021-12").formulas, "feee")


def test_names_that_the_generated_code_uses_are_free_for_authors():
    names = ("self", "add", "total", "Decimal", "max", "broken", "ZERO", "tidy")
    given = "\n".join(f"{name}: number" for name in names)
    formula = f"formula f {{\ngiven {{\n{given}\n}}\nsubtract: {' + '.join(names)} - 1\n}}"
    assert rice(formula).formulas.f(**dict.fromkeys(names, 2)).subtract == 15


@pytest.mark.clients
def test_a_type_checker_knows_the_inputs_and_steps(tmp_path):
    write_files(tmp_path, outputs(contract(UNITS + FEE)))
    program = (
        'import demo\nfee = demo.futures("RICE", "2021-04").formulas.fee\n'
        "reveal_type(fee(price=1, lots=2).share)\nfee(price=1)\n"
    )
    write_files(tmp_path, {"python/use.py": program})
    command = "mypy", "--strict", "--config-file=", "--cache-dir=cache", "use.py"
    found = run(sys.executable, "-m", *command, cwd=tmp_path / "python").stdout
    assert 'Revealed type is "decimal.Decimal"' in found
    assert 'Missing named argument "lots"' in found
    assert "Found 1 error" in found
