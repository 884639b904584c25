import pytest

from support import ROOT


def sample(job):
    return (ROOT / "samples" / f"{job}.csv").read_text("utf-8")


def picked(result, *names):
    return [
        [row[name] for name in names] + [each["code"] for each in row["violations"]]
        for row in result.rows
    ]


def test_assess(judge):
    result = judge("assess", sample("assess"))
    assert picked(result, "receipt", "ok", "price_adjustment", "weight_deduction") == [
        ["W-101", True, "-1", "1"],
        ["W-102", True, "0.625", "0"],  # +1.25 for oil, -0.625 for foreign matter
        ["W-103", False, None, None, "moisture", "argemone"],
    ]
    assert [row["version"].split()[-1] for row in result.rows] == ["III", "II", "III"]
    assert result.stderr.endswith("\n3 rows: 2 ok, 1 with violations, 0 bad\n")
    assert result.exit_code == 1


def test_orders(judge):
    # 3% of 5,034 is 151.02, and 4% is 201.36.
    assert picked(judge("orders", sample("orders")), "lower", "upper", "halted") == [
        ["4883", "5185", False],
        ["4833", "5235", False],
        [None, None, None, "tick", "lot", "closed"],
    ]


def test_positions_go_by_the_terms_of_their_day(judge):
    assert picked(
        judge("positions", sample("positions")), "position_limit", "near_month_limit"
    ) == [
        ["94000", "23500", "overall"],
        ["100000", "25000"],
        ["450000", "112500"],  # 15% of 30,00,000, and a quarter of that
    ]


def test_deliveries(judge):
    assert picked(judge("deliveries", sample("deliveries")), "unit_price", "amount") == [
        ["5905", "584595.00"],  # 99 quintals at 6,000 less 1%, less 35
        ["5800", "585800.00"],
        [None, None, "quantity_variation"],
    ]


def test_outbound(judge):
    assert picked(judge("outbound", sample("outbound")), "ok") == [
        [True],
        [False, "damaged", "total"],
    ]


def test_settlement_gives_a_row_for_each_contract(judge):
    result = judge("settlement", sample("settlement"))
    assert picked(result, "ticker", "price", "days") == [
        ["RMSEED", "6060.35", ["2021-04-20", "2021-04-16", "2021-04-15"]],  # 18,181 / 3
        ["CHANA", "5400", ["2021-04-20"]],
    ]
    assert result.exit_code == 0


@pytest.mark.parametrize("line", ["RMSEED,2021-04,2021-04-19,6o10", "RMSEED,Apr-21,20APR2021,1"])
def test_a_bad_spot_price_withholds_its_contracts_price(judge, line):
    rmseed, chana = judge("settlement", sample("settlement") + line).rows
    assert (rmseed["price"], chana["price"]) == (None, "5400")
    assert rmseed["error"].startswith("row 7")


def test_options_are_named_by_kind(judge):
    text = "ticker,month,kind,price,quantity\n"
    text += "CHANA,2021-04,options,80.5,10\nCHANA,2021-04,,80.5,10\n"
    assert picked(judge("orders", text), "ok") == [[True], [False, "tick"]]


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("RMSED,2021-04,,5000,10", "row 3, column `ticker`: "),
        ("RMSEED,2021-03,,5000,10", "row 3, column `month`: "),
        ("RMSEED,2021-05,2020-11-02,5000,10", "row 3, column `on`: "),
        ("RMSEED,2021-04,,five,10", "row 3, column `price`: `five` is not a number"),
        ("RMSEED,2021-04,,NaN,10", "row 3, column `price`: `NaN` is not a number"),
        ("RMSEED,2021-04,,$5000,10", "row 3, column `price`: `$` does not convert to INR"),
        ("RMSEED,2021-04,,5000", "row 3, column `quantity`: it is empty"),
        ("RMSEED,2021-04,,5,000,10", "row 3: it has 6 cells for 5 columns"),
        ('RMSEED,2021-04,,"5000,10', "row 3: a quote in it is not closed"),
    ],
)
def test_a_bad_row_is_reported_and_the_others_go_on(judge, line, error):
    good = "RMSEED,2021-04,,5000,10"
    result = judge("orders", f"ticker,month,on,price,quantity\n{good}\n{line}\n{good}\n")
    assert [row["ok"] for row in result.rows] == [True, False, True]
    assert result.rows[1]["error"].startswith(error)
    assert error in result.stderr
    assert result.exit_code == 1


def test_a_near_miss_of_an_optional_key_gets_a_warning(judge):
    result = judge("assess", sample("assess").replace("argemone", "argemon"))
    assert "the column `argemon` is not used; is `argemone` meant?" in result.stderr


def test_a_missing_assay_key_is_named(judge):
    result = judge("assess", sample("assess").replace("moisture", "moistur"))
    assert "there is no column `moisture` (is `moistur` meant?)" in result.rows[0]["error"]
