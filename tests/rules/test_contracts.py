"""Look-up, values and sources, on the committed package."""

import copy
import pickle
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import assays
import ncdex
from ncdex import bajra, chana, rmseed
from support import CONTRACTS, FIRST_HAND_TICKERS


def test_look_up_by_module_or_by_ticker():
    contract = rmseed.futures("2021-04", on="2020-11-23")
    assert contract == ncdex.futures("rmseed", date(2021, 4, 9), on=datetime(2021, 1, 4, 9))
    assert contract != rmseed.futures("2021-04", on="2020-11-22")
    assert (contract.ticker, contract.month) == ("RMSEED", "2021-04")


def test_an_aware_time_is_converted_before_the_version_is_chosen():
    # 18:30 UTC on Sunday is midnight in India.
    before, after = (datetime(2020, 11, 22, 18, minute, tzinfo=UTC) for minute in (29, 30))
    assert rmseed.futures("2021-04", on=before).version.annexure == "Annexure II"
    assert rmseed.futures("2021-04", on=after).version.annexure == "Annexure III"


def test_listed():
    def listed(on):
        return [(c.ticker, c.month) for c in ncdex.listed(on=on) if c.ticker in FIRST_HAND_TICKERS]

    assert listed("2020-11-23") == [
        *(("CHANA", month) for month in ("2020-12", "2021-01", "2021-03", "2021-04")),
        *(("RMSEED", month) for month in ("2020-12", "2021-01", "2021-02", "2021-04")),
    ]
    assert listed("2026-12-21") == []
    assert isinstance(ncdex.listed("2020-11-23"), tuple)


def test_contracts_are_immutable_and_pickle_by_name():
    contract = chana.futures("2021-04", on="2020-11-27")
    with pytest.raises(AttributeError):
        contract.tick = 5
    assert pickle.loads(pickle.dumps(contract)) is contract is copy.deepcopy(contract)
    assert len(pickle.dumps(contract)) < 150


@pytest.mark.parametrize("month", ["2021-13", "April", 202104, None, ["2021-04"]])
def test_a_month_that_is_no_month(month):
    with pytest.raises(ncdex.InvalidInput, match="month must be"):
        chana.futures(month)


@pytest.mark.parametrize(
    "price",
    ["NaN", float("inf"), Decimal("sNaN"), True, None, "5,000", 0, -1, "1e999", 10**5000],
    ids=range(10),
)
def test_a_price_that_is_no_price(price):
    with pytest.raises(ValueError, match="price"):
        chana.futures("2021-04").check_order(price, 10)


def test_results_never_have_an_exponent():
    contract = rmseed.futures("2021-04")
    assert str(contract.initial_margin(Decimal("5E+3"), Decimal("1E+1"))) == "40000"
    adjustment = contract.assess(assays.RMSEED | {"oil_content": 42.00000001}).price_adjustment
    assert (str(adjustment), f"{adjustment}") == ("0.00000001", "0.00000001")


def test_explain_gives_the_place_and_the_misprint():
    found = bajra.futures("2023-08").explain("position_limits.near_month.client")
    assert (found.value, found.text, found.misprints) == (23500, "23,500 MT", ("23,5000 MT",))
    lines = (CONTRACTS / "ncdex" / found.file).read_text("utf-8").splitlines()
    assert lines[found.line - 1].strip() == "client: 23,500 MT"
    assert bajra.futures("2023-10").explain("position_limits").misprints == ()


def test_explain_an_inherited_clause():
    found = rmseed.futures("2021-04").explain("pay_in_date")
    assert (found.annexure, found.stated_in.annexure) == ("Annexure III", "Annexure II")
    assert found.assumptions == ("T+2 counts calendar days, then moves to a working day",)


def test_explain_tells_silence_from_a_slip():
    april, may = rmseed.futures("2021-04"), rmseed.futures("2021-05")
    assert april.explain("location_premiums.sri ganganagar").value == -35
    for clause in ("location_premiums", "varieties"):
        with pytest.raises(ncdex.NotSpecified):
            may.explain(clause)
    with pytest.raises(ncdex.InvalidInput, match="tick"):
        may.explain("tik")


def test_what_the_catalogue_declares():
    futures, options = ncdex.futures("RMSEED", "2021-04"), ncdex.options("RMSEED", "2021-04")
    lot = futures.assess(assays.RMSEED | {"other_non_edible_seeds": True})
    assert [each.code for each in lot.violations] == ["other_non_edible_seeds"]
    assert "for a member as for a client" in futures.explain("hedge_limit").assumptions[1]
    assert "name no exemption" in options.explain("hedge_limit").assumptions[0]
    for key in "location_premiums", "location_premiums.Kota":
        assert options.explain(key).assumptions[0].startswith("the futures' premiums hold")
    for ticker, month in ("CHANA", "2021-04"), ("BARLEYJPR", "2016-01"), ("RMSEED", "2021-04"):
        assert "compliance" in ncdex.futures(ticker, month).explain("notes.compliance").text
