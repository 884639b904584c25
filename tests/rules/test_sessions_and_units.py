"""Sessions, lots, money and citations in generated code. In 2021, 14 April is a holiday."""

from datetime import date
from decimal import Decimal

import pytest

from support import EXCHANGE, ROOT, amendment, broken, contract, cspec, outputs, package, rice

SPECIAL = EXCHANGE.replace(
    "  holidays 2020",
    """special_days 2021 {
      2021-04-07: closed from 12:05
      2021-04-10: open 10:00 .. 11:00
      2021-04-14: closed until 12:00
    }
    holidays 2020""",
)
NIGHTS = "hours: Mon .. Fri 19:00 the day before .. 07:45, Mon .. Fri 08:30 .. 13:20"
SAMPLES = ("--specs", ROOT / "samples/contracts", "--specs", ROOT / "tests/sources/made-up")


@pytest.fixture(scope="module")
def nights():
    bigger = "when date >= 2021-04-09 { max_order: 5 MT }"
    return package(
        contract(f"{NIGHTS}\nprice_limit {{ bands: 1%, 2% }}\n{bigger}"), exchange=SPECIAL
    )


@pytest.mark.parametrize(
    ("at", "trade_date", "codes"),
    [
        ("2021-04-04T19:00", "2021-04-05", []),
        ("2021-04-05T18:59", "2021-04-05", ["closed"]),
        ("2021-04-06T20:00", "2021-04-07", []),
        ("2021-04-07T12:05", "2021-04-07", ["closed"]),
        ("2021-04-09T20:00", "2021-04-09", ["closed"]),
        ("2021-04-10T10:30", "2021-04-10", []),
        ("2021-04-10", "2021-04-10", []),
        ("2021-04-13T20:00", "2021-04-14", ["closed"]),
        ("2021-04-14T12:00", "2021-04-14", []),
        ("2021-04-14T13:20", "2021-04-14", ["closed"]),
        ("2021-04-20T20:00", "2021-04-21", ["expired", "closed"]),
        ("2021-04-04T14:00Z", "2021-04-05", []),
    ],
)
def test_an_order_is_judged_on_its_trade_date(nights, at, trade_date, codes):
    april = nights.futures("RICE", "2021-04", on=at)
    assert str(april.trade_date(at)) == trade_date
    assert broken(april.check_order(1, 1, at=at)) == codes


def test_a_time_means_its_trade_date_everywhere(nights):
    assert nights.futures("RICE", "2021-04", on="2021-04-08T20:00").max_order == 5
    assert "2021-04" not in [each.month for each in nights.listed("2021-04-20T20:00")]
    april = nights.futures("RICE", "2021-04", on="2021-04-06")
    assert april.price_band(100, at="2021-04-06T03:00", hits=["2021-04-05T21:00"]).upper == 102
    with pytest.raises(nights.InvalidInput, match="not on the day asked about"):
        april.price_band(100, at="2021-04-05T21:00", hits=["2021-04-05T09:00"])


def test_lots_follow_the_trading_unit_in_force():
    first = "trading_unit: 10 MT\nmax_order: 50 lots\nposition_limits { client: 2 lots + 1 MT }"
    demo = package(contract(first, then=amendment("trading_unit: 5 MT")))
    contracts = [demo.futures("RICE", month) for month in ("2021-04", "2021-06")]
    assert [(c.max_order, c.position_limit("client")) for c in contracts] == [(500, 21), (250, 11)]


def test_a_contract_quoted_in_cents():
    coffee = rice(
        "trading_unit: 37,500 lb\nquoted_in: cents/lb\ntick: USD 18.75/lot\nmin_initial_margin: 10%"
    )
    assert (coffee.price_unit, coffee.currency, coffee.tick) == ("cents/lb", "USD", Decimal("0.05"))
    assert coffee.initial_margin(200, 37500) == 7500


def test_a_delivery_in_yen_has_no_fraction():
    rubber = rice("trading_unit: 5 kg\nquoted_in: JPY/kg\ncentres { Osaka: basis }")
    assert rubber.delivery_value("100.1", 5, {}, centre="Osaka").amount == 501


def test_the_lines_of_a_delivery_add_up_and_are_cited():
    coffee = rice("""trading_unit: 100 kg
        quoted_in: Rs/kg
        centres { Kota: basis }
        varieties { mild: all centres }
        variety_premiums Apr 2021 { mild: Rs 3/kg } cited "Annexure IV"
        quality {
          cited "Annexure V"
          defects: number, max 23, up to 8 par, above 8 discount 50 paise/kg
        }""")
    delivery = coffee.delivery_value(100, 100, {"defects": 9}, centre="Kota", variety="MILD")
    assert [(line.kind, line.amount, line.source.annexure) for line in delivery.lines] == [
        ("goods", 10000, "First"),
        ("price_differential", -50, "Annexure V"),
        ("location_premium", 0, "First"),
        ("variety_premium", 300, "Annexure IV"),
    ]
    assert "+ differential + location premium + variety premium" in delivery.assumptions[0]
    assert coffee.assess({"defects": 9}) != coffee.assess({"defects": 8})
    assert coffee.assess({"defects": 101}).violations[0].source.annexure == "Annexure V"


def test_bands_around_a_negative_price():
    oil = rice(
        "negative_prices: allowed\nprice_limit {\n bands: 10%\n after_limit_close: USD 15/barrel\n}"
    )
    bands = oil.price_band(-30), oil.price_band(-30, after_limit_close=True)
    assert [(b.lower, b.upper, b.percent) for b in bands] == [(-33, -27, 10), (-45, -15, None)]


def test_each_date_stands_alone():
    april = rice(dates='Late "Late day": expiry + 12 months else next trading day')
    assert (list(april.dates), april.dates["expiry"]) == (["expiry", "Late"], date(2021, 4, 20))
    with pytest.raises(LookupError, match="no holiday list for 2022"):
        april.dates["Late"]


def test_the_catalogue_cites_the_annexure_that_has_the_premiums():
    import ncdex

    asked = [
        ("RMSEED", "2021-01"),
        ("RMSEED", "2021-04"),
        ("CHANA", "2021-04"),
        ("BARLEYJPR", "2016-01"),
    ]
    cited = [ncdex.futures(*each).explain("location_premiums").annexure for each in asked]
    assert cited == ["Annexure I", "Annexure IV", "Annexure IV", "Annexure IV"]


def test_pages_show_special_days_and_citations():
    files = outputs(contract('tick: Rs 1/kg cited "Annexure IV"'), exchange=SPECIAL)
    assert "| 14 April 2021 | Closed until 12:00<br>" in files["markdown/demo/index.md"]
    assert "Rs 1 per kg (in Annexure IV)" in files["markdown/demo/rice.md"]


def test_show_and_calendar_list_own_dates():
    assert "2026-06-30, Tuesday" in cspec("show", "ZC", "2026-07", *SAMPLES).stdout
    lines = cspec("calendar", "ZC", *SAMPLES, "--format", "csv").stdout.splitlines()
    assert lines[0].endswith("last_pay_in,first_notice,last_delivery,underlying,provisional")
    assert lines[3].endswith("2026-06-30,2026-07-16,,")


def test_run_reads_lots_cents_and_nights():
    rows = (
        "ticker,month,price,quantity,at,base_price (cents/bushel)\n"
        "ZC,2026-07,450.25 cents,2 lots,2026-06-25 20:00,450\n"
        "ZC,2026-07,4.5,5000,2026-06-28 20:00,\n"
        "RAIN,2026-07,224 cm,2 lots,2026-07-01 11:00,\n"
    )
    result = cspec("run", "orders", "-", *SAMPLES, "--format", "csv", stdin=rows)
    assert result.exit_code == 0, result.output
    assert ",true,4.2,4.8,," in result.stdout
