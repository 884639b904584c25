"""`show` and `run` read only the sources that their tickers need."""

import pytest

from cspec.tools.selection import SourceIndex
from support import EXCHANGE, cspec, write_files

TERMS = """
  applies: Jan 2021 .. Dec 2021
  trading_unit: 10 MT
  max_order: 100 MT
  dates { expiry: 20th day of contract_month else previous trading day }
"""
LIMITS = "position_limits {\n counts: RICE, PADDY\n client: 50 MT\n}"


def source(number, heading, clauses):
    return f'circular "{number}" {{ exchange: DEMO }}\nfutures {heading} {{\n{clauses}\n}}\n'


@pytest.fixture
def specs(tmp_path):
    files = {
        "exchange.cspec": EXCHANGE,
        "rice.cspec": source("A", 'RICE "First"', TERMS + LIMITS),
        "paddy.cspec": source("B", 'PADDY "First" like "A" RICE "First"', "applies: Apr 2021"),
        "wheat.cspec": source("C", 'WHEAT "First"', TERMS + "min_initial_margin: 5%"),
        "order.cspec": (
            'circular "D" {\n exchange: DEMO\n dated: 2021-01-04\n}\n'
            'directive "Small orders" {\n covers: PADDY, WHEAT\n applies: from 2021-02-01\n'
            " max_order: 20 MT\n}\n"
        ),
    }
    return write_files(tmp_path, files)


def files_read(specs, ticker, **options):
    selection = SourceIndex(sorted(specs.iterdir())).select([ticker], **options)
    return sorted(tree.file.path.rpartition("/")[2][:-6] for tree, _ in selection.parsed)


def test_a_ticker_needs_what_it_is_like_and_the_directives_over_it(specs):
    assert files_read(specs, "PADDY", with_counted=False) == ["exchange", "order", "paddy", "rice"]
    assert files_read(specs, "RICE", with_counted=False) == ["exchange", "rice"]


def test_a_book_also_needs_what_counts_with_it(specs):
    assert files_read(specs, "RICE", with_counted=True) == ["exchange", "order", "paddy", "rice"]


def test_an_inherited_lot_and_a_directive_both_hold(specs):
    table = "ticker,month,price,quantity\npaddy,2021-04,100,35\n"
    result = cspec("run", "orders", "-", "--specs", specs, "--format", "csv", stdin=table)
    assert ",lot max_order," in result.stdout


def test_a_hint_offers_a_ticker_that_was_not_read(specs):
    table = "ticker,month,price,quantity\nRICE,2021-04,100,10\nWHEET,2021-04,100,10\n"
    assert (
        "did you mean `WHEAT`?" in cspec("run", "orders", "-", "--specs", specs, stdin=table).stderr
    )


def test_a_mistake_stops_only_the_tickers_that_it_can_bear_on(specs):
    write_files(specs, {"wheat.cspec": source("C", 'WHEAT "First"', TERMS + "tik: 1")})
    assert cspec("show", "RICE", "2021-04", "--specs", specs).exit_code == 0
    assert "has no key `tik`" in cspec("show", "WHEAT", "2021-04", "--specs", specs).stderr


def test_a_file_that_names_no_ticker_plainly_is_read(specs):
    write_files(specs, {"damaged.cspec": 'futurs RICE "Second" {'})
    assert cspec("show", "RICE", "2021-04", "--specs", specs).exit_code == 1
