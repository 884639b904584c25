from datetime import date

import pytest

from support import CIRCULAR, amendment, analysed, codes, contract, package

OPENING = "opening: 1st day of launch_month else next trading day"


def annexure(demo, month, on=None):
    return demo.futures("RICE", month, on).version.annexure


def test_an_amendment_wins_only_on_its_own_dates():
    later = amendment("tick: Rs 2/kg", applies="Apr 2021 from 2021-03-01 until 2021-03-31")
    demo = package(contract("tick: Rs 1/kg", then=later))
    ticks = [demo.futures("RICE", "2021-04", on).tick for on in ("2021-02-28", "2021-03-31", None)]
    assert ticks == [1, 2, 1]
    with pytest.raises(demo.NotInForce, match="until 2021-02-28 and dates from 2021-04-01"):
        demo.futures("RICE", "2021-04").check_order(1, 1, at="2021-03-15T10:00")


def test_a_contract_that_has_expired_keeps_its_terms():
    later = amendment("tick: Rs 2/kg", applies="Jan 2021 .. Dec 2021 from 2021-05-03")
    demo = package(contract(then=later))
    assert [annexure(demo, "2021-04"), annexure(demo, "2021-05")] == ["First", "Second"]


def test_the_earlier_version_holds_over_a_weekend():
    later = amendment("tick: Rs 2/kg", applies="Apr 2021 from 2021-03-08")
    demo = package(contract(applies="Apr 2021 until 2021-03-05", then=later))
    assert annexure(demo, "2021-04", "2021-03-07") == "First"


def test_a_gap_with_a_trading_day_names_it():
    later = amendment("tick: Rs 2/kg", applies="Apr 2021 from 2021-03-09")
    (finding,) = analysed(contract(applies="Apr 2021 until 2021-03-05", then=later)).findings
    assert finding.message.startswith("no version governs the April 2021 contract on 2021-03-08")


def test_blocks_merge_by_key_and_remove_drops():
    first = 'max_order: 5 MT\nquality {\n dust "Fine dust": max 1%\n stones: max 2%\n}'
    later = amendment(
        "remove max_order\nquality {\n dust: max 3%\n remove stones\n sand: max 1%\n}"
    )
    demo = package(contract(first, then=later))
    june = demo.futures("RICE", "2021-06")
    assert june.measured_keys == ("dust", "sand")
    assert (june.explain("dust").heading, june.explain("dust").text) == ("Fine dust", "Max 3%")
    assert june.check_order(1, 100).ok
    with pytest.raises(demo.NotSpecified, match="max_order"):
        _ = june.max_order


def test_premiums_are_replaced_whole_for_the_months_named():
    first = (
        "centres {\n Agra: basis\n Kota: additional\n Tonk: additional\n}\n"
        "location_premiums Jan 2021 .. Jul 2021 {\n Kota: Rs 1/kg\n Tonk: Rs 2/kg\n}"
    )
    demo = package(contract(first, then=amendment("location_premiums Jun 2021 { Kota: par }")))
    assert demo.futures("RICE", "2021-06").location_premium("Kota") == 0
    assert demo.futures("RICE", "2021-07").location_premium("Tonk") == 2
    for month in ("2021-06", "2021-08"):
        with pytest.raises(demo.NotSpecified):
            demo.futures("RICE", month).location_premium("Tonk")


def test_months_say_which_contracts_exist():
    demo = package(contract("months: Mar, May .. Jun"))
    assert [c.month for c in demo.listed("2021-01-04")] == ["2021-03", "2021-05", "2021-06"]
    with pytest.raises(demo.NoSuchContract, match="2021-03, 2021-05, 2021-06"):
        demo.futures("RICE", "2021-04")


def test_launches_can_be_fixed_moved_and_withdrawn():
    launches = (
        "launches {\n 2021-01-12: Apr 2021, May 2021\n Feb 2021: Jun 2021\n Mar 2021: Jul 2021\n}"
    )
    later = amendment("launches {\n Feb 2021: none\n remove Mar 2021\n Apr 2021: Jul 2021\n}")
    demo = package(contract(launches, dates=OPENING, then=later))
    assert demo.futures("RICE", "2021-05").opening_date == date(2021, 1, 12)
    assert demo.futures("RICE", "2021-07").opening_date == date(2021, 4, 1)
    with pytest.raises(demo.NoSuchContract):
        demo.futures("RICE", "2021-06")


def test_a_later_circular_amends_from_its_own_file():
    later = (
        'circular unnumbered { exchange: DEMO }\nfutures RICE "New" amends "DEMO/1" "First" {\n'
        "applies: Jun 2021\nmax_order: 5 MT\n}"
    )
    june = package(contract("tick: Rs 1/kg"), later).futures("RICE", "2021-06")
    assert (june.version.circular, june.tick) == ("unnumbered", 1)
    assert (june.explain("tick").circular, june.explain("tick").file) == ("DEMO/1", "source.cspec")


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (contract(then=amendment("tick: Rs 1/kg", of="Frist")), "unknown-reference"),
        (contract(then=amendment("remove tick")), "nothing-to-remove"),
        (contract("tick: Rs 1/kg\ntick: Rs 2/kg"), "repeated-key"),
        (CIRCULAR + amendment("", of="Second"), "amendment-cycle"),
        (CIRCULAR + 'futures RICE "A" { applies: Jan 2021 }', "missing-clause"),
        (contract().replace("exchange: DEMO", "exchange: DEMMO"), "unknown-reference"),
        (contract().removeprefix(CIRCULAR), "missing-clause"),
        (contract("launches { Jan 2021: Feb 2022 }"), "ungoverned-month"),
        (
            contract(then=amendment("tick: Rs 1/kg") + amendment("tick: Rs 2/kg", name="Third")),
            "version-overlap",
        ),
    ],
)
def test_mistakes(source, code):
    assert codes(source) == [code]


def test_options_quoted_as_their_futures_may_have_a_when_block_by_month():
    options = """options RICE "Options" {
  applies: Jan 2021 .. Dec 2021
  quoted_in: same as futures
  dates { expiry: futures_expiry - 2 trading days }
  when contract_month in Mar { tick: Rs 2/quintal }
}"""
    demo = package(contract("quoted_in: Rs/quintal", then=options))
    assert demo.options("RICE", "2021-03", date(2021, 3, 1)).tick == 2
