"""`cspec show` with no ticker lists the tickers."""

import json

from support import CIRCULAR, EXCHANGE, FIRST_HAND, amendment, contract, cspec, write_files


def listed(specs, *flags):
    return json.loads(cspec("show", "--specs", specs, "--format", "json", *flags).stdout)


def test_the_table_fits_and_says_how_to_go_on():
    lines = cspec("show", "--specs", FIRST_HAND).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert " ".join(lines[2].split()) == "NCDEX BAJRA Bajra, feed grade futures 2023-08 2024-12 no"
    assert lines[-1].endswith("cspec show TICKER MONTH")


def test_options_alone():
    rows = [(row["ticker"], row["kind"]) for row in listed(FIRST_HAND, "--options")]
    assert rows == [("CHANA", "options"), ("RMSEED", "options")]


def test_a_day_needs_a_contract():
    result = cspec("show", "--specs", FIRST_HAND, "--on", "2021-01-04")
    assert (result.exit_code, "--on needs a TICKER and a MONTH" in result.stderr) == (2, True)


def test_a_long_break_starts_a_new_row(tmp_path):
    heard = CIRCULAR.replace("DEMO/1", "DEMO/2").replace("}", '  second_hand: "A broker"\n}')
    later = amendment("tick: Rs 2/kg", applies="Jan 2024 onwards")
    later = heard + later.replace('amends "First"', 'amends "DEMO/1" "First"')
    rice = contract('commodity: "Rice"\ntick: Rs 1/kg')
    write_files(tmp_path, {"a.cspec": EXCHANGE, "b.cspec": rice, "c.cspec": later})
    name = {"exchange": "DEMO", "ticker": "RICE", "commodity": "Rice", "kind": "futures"}
    assert listed(tmp_path) == [
        name | {"first_month": "2021-01", "last_month": "2021-12", "second_hand": "no"},
        name | {"first_month": "2024-01", "last_month": None, "second_hand": "yes"},
    ]
    assert "state no options" in cspec("show", "--specs", tmp_path, "--options").stdout
