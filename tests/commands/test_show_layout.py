"""`cspec show` leads with dates and terms, and leaves their background to the end."""

import json
import re

import pytest

from support import EXCHANGE, contract, cspec, directive, write_files

FLAG = "terms are second-hand. Check them against the exchange's master."
LONG_NUMBER = "HO/47/16/13(5)2026-MRD-POD1/I/20735/2026"
LIMITS = """when expiry >= 2021-06-01 {
  position_limits {
    assuming "longs do not offset shorts"
    client: 5 kg
  }
}"""


def heard(source):
    return source.replace("exchange: DEMO", 'exchange: DEMO\n  second_hand: "A broker"')


@pytest.fixture
def show(tmp_path, monkeypatch):
    """Show RICE at 80 columns, from its own source and that of an order with a long number."""
    monkeypatch.setenv("COLUMNS", "80")
    order = directive("max_order: 1 kg", applies="from 2021-04-06").replace("SEBI/1", LONG_NUMBER)

    def show(source, *arguments):
        write_files(tmp_path, {"a.cspec": EXCHANGE, "b.cspec": source, "c.cspec": heard(order)})
        result = cspec("show", "RICE", *arguments, "--specs", tmp_path)
        assert result.exit_code == 0, result.output
        return result.stdout

    return show


@pytest.mark.parametrize("month", [[], ["2021-07"]])
def test_a_flag_is_on_top_and_the_provenance_is_last(show, month):
    shown = show(heard(contract()), *month)
    assert shown.splitlines()[1] == f"These {FLAG}"
    body, sources = shown.split("\nSECOND-HAND SOURCES\n")
    assert ("A broker" in body, "A broker" in sources) == (False, True)
    assert body.index("Expires") < body.index("By order")
    assert show(contract(), *month).splitlines()[1] == f"Some {FLAG}"


def test_first_hand_terms_have_no_flag(show):
    assert "second" not in show(contract(), "2021-01").lower()


def test_a_long_source_goes_to_a_footnote_and_the_table_holds(show):
    shown = show(contract(), "2021-07")
    assert re.search(r'\nMaximum order size +1 kg \(under "A"\) +line 9 of \[1\]\n', shown)
    assert f"\n[1] {LONG_NUMBER}, c.cspec\n" in shown


def test_an_order_is_listed_once_and_the_json_names_it_for_each_contract(show):
    assert show(contract()).count('"A"') == 1
    [futures] = json.loads(show(contract(), "--format", "json"))
    assert futures["contracts"][-1]["terms"] == 'First, then First under "A" from 6 April 2021'


def test_options_list_the_orders_on_their_futures(tmp_path):
    options = 'options RICE "Calls" {\napplies: Jun 2021\ndates { expiry: same as futures }\n}'
    order = directive("max_order: 1 kg", covers="RICE futures")
    write_files(
        tmp_path, {"a.cspec": EXCHANGE, "b.cspec": contract(then=options), "c.cspec": order}
    )
    shown = cspec("show", "RICE", "--options", "--specs", tmp_path).stdout
    assert 'For the futures, by order, "A"' in shown
    assert shown.endswith("cspec show RICE MONTH --options\n")


def test_the_row_of_a_block_with_an_assumption_is_not_blank(show):
    shown = show(contract(LIMITS), "2021-07")
    assert re.search(r"\nPosition limits +A note on all these terms \(when", shown)


def test_a_note_takes_the_whole_width(show):
    shown = show(contract(f'notes {{ authority: "See {LONG_NUMBER}." }}'), "2021-01")
    assert f"\nNOTES\nAuthority: See {LONG_NUMBER}. (b.cspec:5)\n" in shown
