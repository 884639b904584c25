"""The content of the answer page: the verdict, the working, and the faults of a form."""

from pathlib import Path

import pytest

from assays import BARLEYJPR, CHANA, RMSEED
from cspec.tools.cli.sources import load
from cspec.tools.web.refusals import Refusal
from cspec.tools.web.service import Service
from cspec.tools.web.working import work_out

A_CHANA_LOT = {"ticker": "CHANA", "month": "2020-12", "kind": "futures", "on": "", **CHANA}
A_CHANA_DELIVERY = A_CHANA_LOT | {
    "month": "2021-04",
    "price": 5134,
    "weight": 10,
    "centre": "Akola",
    "variety": "desi",
}
A_MUSTARD_LOT = {"ticker": "RMSEED", "month": "2020-12", **RMSEED}
A_PRICED_LOT = A_MUSTARD_LOT | {"moisture": 6, "oil_content": "43.5", "foreign_matter": 1}
GOLD = {"ticker": "GOLD", "month": "2026-12", "price": 150000, "quantity": 1}


@pytest.fixture(scope="module")
def work():
    service = Service(load([Path(__file__).parents[2] / "contracts"]).catalogue)

    def work(job, record, **changes):
        entries = {key: str(value) for key, value in (record | changes).items()}
        return work_out(service.job_named(job), entries)

    return work


@pytest.fixture
def faults(work):
    def faults(job, record, **changes):
        with pytest.raises(Refusal) as caught:
            work(job, record, **changes)
        return dict(caught.value.faults)

    return faults


def line(worked, start):
    (found,) = (each for each in worked.lines if each.label.startswith(start))
    return found


def test_a_delivery_goes_from_the_readings_down_to_the_amount(work):
    worked = work("deliveries", A_CHANA_DELIVERY)
    # 100 quintals at 5,134, less Rs 100 a quintal at Akola.
    assert (worked.ok, worked.headline) == (True, "Accepted: Rs 5,03,400.00 is payable")
    assert line(worked, "Moisture")[1:3] == ("10%", "Max 11%")
    assert line(worked, "Goods as weighed").value == "Rs 5,13,400.00"
    premium = line(worked, "Location premium of Akola")
    assert premium.value == "-Rs 10,000.00"
    assert premium.source.startswith("NCDEX/TRADING-054/2020, Annexure IV, location_premiums")
    assert worked.lines[-1].value == "Rs 5,03,400.00"
    assert line(worked, "Weight delivered").assumptions == (
        "the variation is judged on the net weight",
    )
    assert worked.not_checked == [
        "The lot was not checked for mathara or live infestation, as no finding was given."
    ]
    assert not worked.reasons
    assert len(worked.lines) <= 22


def test_a_rejected_lot_has_a_reason_for_each_broken_rule(work):
    worked = work(
        "assess", A_CHANA_LOT, moisture=12, mathara="yes", centre="Indore", variety="desi"
    )
    assert (worked.ok, worked.headline) == (False, "Rejected")
    assert [each.value for each in worked.reasons] == [
        "12% is above the maximum of 11%",
        "The lot must be free from mathara",
        "The variety desi is not accepted at Indore",
    ]
    assert [each.value for each in worked.lines if "not met" in each.value] == [
        "12% (not met)",
        "Khesari not found; mathara found (not met)",
        "desi (not met)",
    ]


def test_each_reading_says_what_it_adds_or_deducts(work):
    worked = work("assess", A_PRICED_LOT)
    assert worked.headline == "Accepted: 1% on the price, 1% off the weight"
    assert line(worked, "Moisture").value == "6%: 1% off the weight"
    assert line(worked, "Oil content").value == "43.5%: 1.5% on the price"
    assert line(worked, "Foreign matter").value == "1%: 0.5% off the price"
    assert "pro rata" in line(worked, "Foreign matter").assumptions[0]
    assert work("assess", A_MUSTARD_LOT).headline == "Accepted: no premium or discount"


def test_the_amounts_of_a_delivery_add_up(work):
    worked = work("deliveries", A_PRICED_LOT, price=6000, weight=10, centre="Jaipur")
    # 100 quintals less one, and then 1.5% on and 0.5% off the 5,94,000 that is left.
    assert [each.value for each in worked.lines if " MT at " in each.label] == [
        "Rs 6,00,000.00",
        "-Rs 6,000.00",
        "Rs 8,910.00",
        "-Rs 2,970.00",
        "Rs 0.00",
    ]
    assert worked.headline == "Accepted: Rs 5,99,940.00 is payable"


def test_a_reading_keeps_its_unit_and_its_bound(work):
    lot = {"ticker": "BARLEYJPR", "month": "2015-10", **BARLEYJPR}
    worked = work("assess", lot, mineral_matter="<0.1", thousand_grain_weight="40.125")
    assert line(worked, "Weight of a thousand")[1:3] == ("40.125 g", "Min 38 g")
    assert line(worked, "Mineral matter").value == "below 0.1%"


def test_an_order_shows_each_rule_and_the_band(work):
    order = {"ticker": "BARLEYJPR", "month": "2015-10", "at": "2015-09-15 11:00"}
    worked = work("orders", order, price=1300, quantity=20, base_price=1200)
    assert [each.label for each in worked.reasons] == ["Price bands"]
    assert [each[1:3] for each in worked.lines[:5]] == [
        ("Rs 1,300 per quintal", "Tick size: Rs 0.50 per quintal"),
        ("Rs 1,300 per quintal (not met)", "Price bands: ±4%"),
        ("20 MT", "Unit of trading: 10 MT"),
        ("20 MT", "Maximum order size: 500 MT"),
        ("15 September 2015, 11:00", "Trading hours: Monday to Friday, 10:00 to 17:00"),
    ]
    assert line(worked, "Lowest").value == "Rs 1,152 per quintal"
    assert line(worked, "Highest").value == "Rs 1,248 per quintal"


def test_a_rule_that_was_not_checked_is_said_and_has_no_line(work):
    worked = work("orders", GOLD, month="2027-02", at="2027-01-05")
    time, band, holidays = worked.not_checked
    assert "time of day" in time and "base price" in band and "provisional" in holidays
    assert not any(each.source.endswith(("hours", "bands")) for each in worked.lines)


def test_a_rule_that_the_terms_lack_is_said(work):
    worked = work("orders", {"ticker": "COCUDAKL", "month": "2026-12"}, price=3000, quantity=10)
    assert "The terms state no unit of trading, so none was applied." in worked.not_checked
    assert line(worked, "Size of the order").value == "10"


def test_a_moved_expiry_is_cited_in_place_of_the_rule(work):
    worked = work("orders", GOLD, ticker="GOLDGUINEA", month="2026-03", quantity=8, at="2026-03-20")
    (expiry,) = (each for each in worked.lines if each.clause.startswith("Expiry date"))
    assert expiry.clause == "Expiry date: 30 March 2026"


def test_a_margin_shows_each_component(work):
    worked = work("margins", GOLD, on="2026-12-03")
    # A kilogram is worth 1,50,00,000, of which these are 8%, 1% and 16.68%.
    assert [each.value for each in worked.lines if each.source] == [
        "Rs 12,00,000.00 (8%)",
        "Rs 1,50,000.00 (1%)",
        "Rs 25,02,000.00 (16.68%)",
    ]
    assert (worked.ok, worked.headline) == (None, "Least margin: Rs 38,52,000.00")


def test_a_formula_shows_each_input_and_step(work):
    worked = work("final_price", {"ticker": "GOLDTEN", "month": "2026-12"}, spot=99500)
    assert [each.value for each in worked.lines] == ["Rs 99,500", "1", "Rs 99,900"]
    assert worked.headline == "Price of one lot: Rs 99,900"
    assert worked.lines[-1].assumptions == (
        "the price is rounded to a paisa, as no rounding was found",
    )


def test_a_position_is_set_against_its_limit(work):
    held = {"ticker": "CHANA", "month": "2020-12", "on": "2020-12-03", "participant": "Client"}
    worked = work("positions", held, position=30000)
    assert line(worked, "Position")[1:3] == ("30,000 MT (not met)", "Client limit: 28,000 MT")


def test_a_retest_stands_beside_the_certificate(work):
    both = {f"{which}_{k}": v for which in ("certificate", "retest") for k, v in RMSEED.items()}
    worked = work("outbound", both, ticker="RMSEED", month="2020-12", retest_oil_content="41.4")
    assert line(worked, "Oil")[1:3] == ("certificate 42%, retest 41.4% (not met)", "±0.5%")


@pytest.mark.parametrize("on", ["", "04/05/2021", "soon"])
def test_every_wrong_entry_is_named_at_once(faults, on):
    wrong = {"price": -1, "centre": "Pune", "variety": "x", "moisture": 120, "damaged": "1,5"}
    record = {k: v for k, v in A_CHANA_DELIVERY.items() if k not in ("weight", "weevilled")}
    found = faults("deliveries", record | wrong, on=on, broken_splits="")
    left_out = {"weight", "weevilled", "broken_splits"}
    assert found.keys() == {*wrong, *left_out, *(["on"] if on else [])}
    assert {found[key] for key in left_out} == {"it is needed, and was left out"}
    assert not any("--" in cause for cause in found.values())


def test_faults_between_entries_are_at_a_field(faults):
    found = faults("deliveries", A_CHANA_DELIVERY, weight="", mineral_matter=2)
    assert found.keys() == {"weight", "mineral_matter"}
    assert faults("assess", A_CHANA_LOT, moisture="<12").keys() == {"moisture"}
    assert faults("assess", A_CHANA_LOT, variety="desi").keys() == {"centre"}
    assert faults("margins", GOLD, price=0).keys() == {"on", "price"}
