import pytest

from cspec.syntax.grammar import lark_parser
from cspec.syntax.keywords import class_of, spellings
from cspec.vocabulary.names import MONTH_NUMBERS, WEEKDAY_NUMBERS
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.units import CURRENCY_BY_SPELLING
from support import amendment, analysed, codes, contract, outputs, rendered, rice


def test_the_grammar_has_no_conflicts():
    assert lark_parser(strict=True).options.strict


def test_each_type_of_value_has_its_rule():
    types = set(ValueType) - {ValueType.BLOCK, ValueType.FORMULA}
    assert {each.rule for each in types} <= set(lark_parser().options.start)


def test_the_grammar_knows_the_vocabularys_names():
    names = {"MONTH": MONTH_NUMBERS, "WEEKDAY": WEEKDAY_NUMBERS, "CURRENCY": CURRENCY_BY_SPELLING}
    for terminal, spelt in names.items():
        assert set(map(class_of, spelt)) == {terminal}


def test_a_keyword_can_be_a_key_or_a_centre():
    words = sorted({w for s in spellings().values() for w in s.lower().split() if w.isalpha()})
    names = [*words, "may", "mon"]
    quality = "".join(f"{name}: max 1%\n" for name in names)
    centres = "".join(f"{name.title()} {name.upper()}: additional\n" for name in names)
    lot = rice(f"quality {{\n{quality}}}\ncentres {{\nAgra: basis\n{centres}}}")
    assert lot.measured_keys == tuple(names)
    assert lot.centres[1:] == tuple(f"{name.title()} {name.upper()}" for name in names)


def test_last_line_needs_no_newline():
    assert outputs(contract().rstrip()) == outputs(contract())


def test_a_key_may_start_with_a_keyword():
    lot = rice("quality {\n removed_husk: max 1%\n printed_bags: max 2%\n allow: max 3%\n}")
    assert lot.measured_keys == ("removed_husk", "printed_bags", "allow")


def test_an_entry_continues_after_a_comma_and_on_an_annotation():
    lot = rice('quality {\n dust: basis 1%, # why\n\n max 2%\n # more\n assuming "a # b"\n}')
    assert lot.explain("dust").text == "Basis 1%, max 2%"
    assert lot.explain("dust").assumptions == ("a # b",)


def test_a_block_fits_on_one_line():
    assert rice("centres { Agra: basis }").centres == ("Agra",)


def test_a_broken_line_is_dropped_whole_and_spoils_no_other():
    source = contract("trading_unit 10 MT\ntick: Rs 1/quintal,\nmax_order: = 5 MT\nbasis: 5")
    found = [(f.code.value, f.span.line) for f in analysed(source).findings]
    assert found == [("syntax", 5), ("syntax", 6), ("syntax", 7), ("bad-value", 8)]


@pytest.mark.parametrize(
    ("clauses", "expected"),
    [
        ("  quality {\n    dust: max 1%\n  tick: Rs 1/kg", ["unclosed-block"]),
        ("  quality\n    dust: max 1%\n  }\n  tick: Rs 1/kg", ["syntax"]),
        ("  quality {\n    dust: max 1%\n  }\n  }\n  tick: Rs 1/kg", ["syntax"]),
        ('  basis: "Jaipur', ["syntax"]),
        ('  basis: "a\\qb"', ["syntax"]),
    ],
)
def test_one_slip_gives_one_finding(clauses, expected):
    assert codes(contract(clauses, then=amendment("  max_order: 5 MT"))) == expected


def test_errors_show_their_place_and_excerpt(snapshot):
    source = contract(
        "  trading_unit: 10\n  max_order: 23,5000 MT\n  tik: Rs 1/quintal\n  hours Mon .. Fri",
        expiry="20th day of contract_mnth",
    )
    assert f"{source}\n{rendered(analysed(source).findings)}" == snapshot
