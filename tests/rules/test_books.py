"""`check_book` and `check_trade` give answers that were worked out by hand."""

import json
from datetime import date

import pytest

from support import EXCHANGE, broken, codes, contract, cspec, package, write_files
from third_release_sources import FROZEN, frozen_package

METALS = frozen_package("books")
ON = "2026-10-15"
ORDER = {"ticker": "GOLDM", "month": "2026-11", "side": "buy", "lots": 2, "price": 150_000}
ORDER |= {"at": "2026-10-15T11:00", "base_price": 150_000, "holdings": []}


def held(ticker, month, position, **more):
    return {"ticker": ticker, "month": f"2026-{month}", "position": position, **more}


def book(*holdings, **more):
    return METALS.check_book(**{"holdings": holdings, "on": ON} | more)


def trade(**more):
    return METALS.check_trade(**ORDER | more)


GOLD = held("GOLD", 12, 1)
BAD_HOLDINGS = [
    *("GOLD", GOLD, 5, [None], [("GOLD", "2026-12", 1)], [{"ticker": "GOLD"}]),
    *([GOLD | {"position": bad}] for bad in (None, "much", True, float("nan"), [1])),
    *([GOLD | {"month": bad}] for bad in (None, "soon", 12, [], "2026-13")),
    *([GOLD | bad] for bad in ({"ticker": 5}, {"ticker": " "}, {"side": "short"}, {"kind": "x"})),
    *([GOLD | bad] for bad in ({"account": []}, {"kind": "options"}, {"right": "CE"})),
]
BAD_FIGURES = [5, "GOLD", [1], {"GOLD": -1}, {"GOLD": "x"}, {5: 1}, {("GOLD", "swaps"): 1}]
BAD_IN_BOTH = {"holdings": BAD_HOLDINGS} | dict.fromkeys(
    ("open_interest", "near_month_open_interest", "hedge_limit"), BAD_FIGURES
)
BAD_IN_A_BOOK = {"on": [None, "soon", 5, []], "participant": [None, "broker", 5, []]}
BAD_IN_A_TRADE = {
    "ticker": [None, 5, []],
    "month": [None, "soon", 5, []],
    "side": [None, "long", 1, []],
    "price": [None, "x", True, float("inf")],
    "at": [None, "soon", 5, []],
    "lots": [0, -1, "x", True],
    "kind": ["swaps", 5],
    "base_price": ["x", []],
    "band": [(1, 2)],
    "hits": [5, ["soon"]],
    "after_limit_close": ["perhaps"],
    "allow_unchecked": ["position", 5, ["positon"], [None]],
}


@pytest.mark.parametrize(
    ("ask", "name", "value"),
    [
        (ask, name, value)
        for ask, own in ((book, BAD_IN_A_BOOK), (trade, BAD_IN_A_TRADE))
        for name, values in (BAD_IN_BOTH | own).items()
        for value in values
    ],
)
def test_a_bad_argument_is_named(ask, name, value):
    with pytest.raises(METALS.InvalidInput) as raised:
        ask(**{name: value})
    assert raised.value.argument == name


@pytest.mark.parametrize("band", [5, "12", (1,), (2, 1), (1, "x"), (None, 2)])
def test_a_bad_band_is_named(band):
    with pytest.raises(METALS.InvalidInput) as raised:
        trade(base_price=None, band=band)
    assert raised.value.argument == "band"


def test_one_contract_nets_however_it_is_spelt():
    other = {"ticker": "spice", "month": date(2026, 11, 1), "position": "-200", "account": "a"}
    [verdict] = book(held("SPICE", 11, 250, account="A"), other)
    assert (verdict.account, verdict.position, verdict.ok) == ("A", 50, True)


def test_a_members_sides_are_added_apart():
    holdings = [held("SPICE", 10, n, account=a) for a, n in (("A", 400), ("B", 201), ("C", -500))]
    [verdict] = book(*holdings, held("SPICE", 11, -300, account="A"), participant="member")
    assert (verdict.account, verdict.position, verdict.near_month_position) == (None, 800, 601)
    assert broken(verdict) == ["near_month"]


def test_figures_add_up_in_the_first_tickers_unit():
    interest = {"GOLD": 100_000, "GOLDM": 40_000_000, ("GOLD", "options"): 10**9}
    [verdict] = book(held("GOLDM", 11, 7_000_001), open_interest=interest)
    assert (str(verdict.position), verdict.position_limit) == ("7000.001", 7000)
    assert broken(verdict) == ["overall"]


def test_a_hedge_limit_is_one_clients():
    hedge = {"SPICE": 10}
    assert [book(held("SPICE", 11, n), hedge_limit=hedge)[0].ok for n in (250, 251)] == [1, 0]
    with pytest.raises(METALS.InvalidInput, match="several accounts"):
        book(GOLD | {"account": "A"}, GOLD | {"account": "B"}, hedge_limit=hedge)


def test_the_lowest_limit_counts_unless_its_holding_nets_to_zero():
    lower = "when contract_month in Jun .. Dec {\n position_limits { client: 50 MT }\n}"
    demo = package(contract(f"trading_unit: 1 MT\nposition_limits {{ client: 100 MT }}\n{lower}"))

    def limit(*junes):
        holdings = [("2021-05", 60), *(("2021-06", n) for n in junes)]
        rows = [{"ticker": "RICE", "month": month, "position": n} for month, n in holdings]
        [verdict] = demo.check_book(rows, on="2021-04-01")
        return verdict.position_limit, verdict.ok

    assert [limit(), limit(1), limit(1, -1)] == [(100, True), (50, False), (100, True)]


NEAR_MONTH = "trading_unit: 1 MT\nposition_limits {\n near_month { client: 5 MT }\n}\n"
STARTS = "near_month_start: 1st trading day of contract_month"


def test_a_night_session_is_counted_on_its_trade_date():
    hours = "hours: Mon .. Fri 21:00 .. 01:00 opening the trading day before"
    demo = package(contract(NEAR_MONTH + hours, dates=STARTS))
    holdings = [{"ticker": "RICE", "month": "2021-05", "position": 6}]
    times = "2021-04-29T22:00", "2021-04-30T22:00"
    assert [broken(demo.check_book(holdings, on=at)[0]) for at in times] == [[], ["near_month"]]


def test_a_count_that_rests_on_a_provisional_year_says_so():
    exchange = EXCHANGE.replace("holidays 2021 {", 'holidays 2021 {\n provisional: "Not out"')
    demo = package(contract(NEAR_MONTH, dates=STARTS), exchange=exchange)
    holdings = [{"ticker": "RICE", "month": "2021-05", "position": 1}]
    assert demo.check_book(holdings, on="2021-05-03")[0].unchecked == ("holidays",)
    order = {"side": "buy", "lots": 1, "price": 1, "at": "2021-05-03T11:00", "holdings": holdings}
    refusal = demo.check_trade("RICE", "2021-05", **order)
    assert broken(refusal) == ["unchecked"]
    assert "holidays (it needs the year's final holiday list" in refusal.violations[0].message
    assert demo.check_trade("RICE", "2021-05", **order, allow_unchecked=["holidays"]).ok


def test_a_book_as_json():
    [verdict] = book(held("SPICE", 10, "60.50", account=7))
    found = json.loads(json.dumps(verdict.as_dict()))
    [violation] = found.pop("violations")
    assert (violation["code"], violation["source"][:8]) == ("near_month", "METALS/1")
    assert found == {
        **{"ok": False, "unchecked": [], "unstated": [], "account": 7, "tickers": ["SPICE"]},
        **{"kind": "futures", "position": "60.5", "near_month_position": "60.5"},
        **{"position_limit": "240", "near_month_limit": "60"},
    }


def test_a_trade_shows_what_was_not_judged():
    verdict = trade(holdings=None, allow_unchecked=["position"])
    assert json.loads(json.dumps(verdict.as_dict())) == {
        **{"ok": True, "violations": [], "unchecked": ["position"], "unstated": []},
        **{"margin": "270000.00", "ignored": []},
    }
    assert repr(verdict).endswith("unchecked=('position',))")
    spice = trade(ticker="SPICE", base_price=None)
    assert repr(spice).endswith("unstated=('tick', 'max_order', 'time', 'price_band'))")


@pytest.mark.parametrize("hit", ["2021-04-01T10:00", "2021-04-01T04:30+00:00"])
def test_a_hit_may_be_text(hit):
    bands = "price_limit { bands: 3%, 4% after 15 minutes }"
    demo = package(contract(f"trading_unit: 1 MT\nquoted_in: Rs/kg\n{bands}"))
    order = {"side": "buy", "lots": 1, "price": 104, "base_price": 100, "hits": [hit]}
    times = "2021-04-01T10:14", "2021-04-01T10:15"
    assert [demo.check_trade("RICE", "2021-05", **order, at=at).ok for at in times] == [False, True]


def test_an_unknown_month_of_a_counted_ticker_is_refused():
    with pytest.raises(METALS.NoSuchContract):
        trade(holdings=[held("GOLD", 11, 1)])


def counted(ticker, unit, limits):
    clauses = f"trading_unit: {unit}\nposition_limits {{\n{limits}\nclient: {unit}\n}}"
    return contract(clauses).replace("futures RICE", f"futures {ticker}").replace("/1", ticker)


@pytest.mark.parametrize(
    ("unit", "limits", "found"),
    [
        ("1 kg", "counts: RICE, MINI", set()),
        ("1 kg", "", {"counts-differ"}),
        ("1 kg", "counts: MINI, RICE", {"counts-differ"}),
        ("1 kg", "counts: RICE, MINI\nnetting: across months", {"counts-differ"}),
        ("1 kg", "counts: RICE, MINI, MICRO", {"counts-differ", "unknown-reference"}),
        ("1 barrel", "counts: RICE, MINI", {"wrong-unit"}),
    ],
)
def test_tickers_that_count_together_must_agree(unit, limits, found):
    rice = counted("RICE", "1 MT", "counts: RICE, MINI")
    assert set(codes(rice, counted("MINI", unit, limits))) == found


BOTH = "holdings: 4,000 kg of GOLD futures Dec 2026, 3,000 kg of GOLDM futures Nov 2026\n"
BUY = (
    "side: buy\n lots: 2\n price: Rs 1,50,000/10 g\n base_price: Rs 1,50,000/10 g\n"
    "at: 2026-10-15 11:00\n"
)


@pytest.mark.parametrize(
    ("given", "expected", "passes"),
    [
        (f"{BOTH} open_interest: 40 MT", "book: rejected for overall", True),
        (f"{BOTH} open_interest: 200 MT", "book: accepted", True),
        (f"{BOTH} open_interest: 40 MT", "book: accepted", False),
        (f"{BUY}{BOTH} open_interest: 40 MT", "trade: rejected for overall", True),
        (f"{BUY}{BOTH} open_interest: 200 MT", "trade: accepted", True),
        (BUY, "trade: rejected for unchecked", True),
    ],
)
def test_an_example(tmp_path, given, expected, passes):
    example = (
        'example "One" {\n contract: GOLDM futures Nov 2026\n on: 2026-10-15\n'
        f" given {{\n{given}\n}}\n expect {{ {expected} }}\n}}\n"
    )
    result = cspec("test", FROZEN / "books", write_files(tmp_path, {"example.cspec": example}))
    assert ("1 passed, 0 failed" if passes else "0 passed, 1 failed") in result.output
