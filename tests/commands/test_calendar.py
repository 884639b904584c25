"""`cspec calendar`"""

import csv

import pytest

from cspec.syntax.spelling import quoted_source
from support import EXCHANGE, contract, cspec, write_files


def calendar(folder, source, form):
    write_files(folder, {"exchange.cspec": EXCHANGE, "rice.cspec": source})
    result = cspec("calendar", "--specs", folder, "--format", form)
    assert result.exit_code == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize(
    ("label", "escaped"),
    [(r"a\Nb", r"a\\Nb"), (r"a\nb", r"a\\nb"), (r"a\,b;c\\N", r"a\\\,b\;c\\\\N")],
)
def test_backslashes_in_a_label_stay_text(tmp_path, label, escaped):
    source = contract(dates=f"notice {quoted_source(label)}: expiry - 2 days")
    lines = calendar(tmp_path, source, "ics").splitlines()
    assert f"SUMMARY:RICE April 2021 futures: {escaped}" in lines


@pytest.mark.parametrize(("rule", "cell"), [("", ""), ("pay_in: tender_date + 2 days", "unknown")])
def test_a_pay_in_is_unknown_only_if_a_rule_states_it(tmp_path, rule, cell):
    source = contract(applies="Jan 2035 .. Jan 2035", dates=rule)
    [row] = csv.DictReader(calendar(tmp_path, source, "csv").splitlines())
    assert (row["expiry_date"], row["last_pay_in"]) == ("unknown", cell)
