"""`example` blocks ask about margins, computed quality, nights and named days."""

import pytest

from support import EXCHANGE, contract, cspec, write_files
from third_release_sources import FROZEN

MARGIN = "on: 2026-06-17\n given { price: Rs 5,000/quintal\n quantity: -5 MT }"
ASSAY = "given { assay { moisture: 8%\n whitish: 92%\n foreign_matter: 2.8%\n damaged: 1.8% } }"
SPOTS = "given { spots { E0: CNY 1,000/MT\n due: CNY 1,060/MT } }"
NIGHT = "given { at: 2026-06-05 22:00 }"


def summary(tmp_path, asked, given, expected, *folders):
    example = f'example "One" {{\n contract: {asked}\n {given}\n expect {{ {expected} }}\n}}\n'
    result = cspec("test", *folders, write_files(tmp_path, {"example.cspec": example}))
    return result.output.splitlines()[-1] if result.exit_code == 0 else result.output


@pytest.mark.parametrize(
    ("case", "asked", "given", "expected"),
    [
        ("margins", "GUAR futures Jun 2026", MARGIN, "margin: Rs 51,250"),
        ("quality", "GUAR futures Aug 2026", ASSAY, "lot: rejected for impurities"),
        ("listings", "GOLD options Sep 2026", "", "expiry: 2026-09-25"),
        ("listings", "GOLDM futures Nov 2026", "", "max_order: 10 kg"),
        ("listings", "CRUDE futures Mar 2027", "", "expiry: no such contract"),
        ("nights", "CU futures Sep 2026", NIGHT, "trade_date: 2026-06-08"),
        ("nights", "CU futures Jun 2026", "", "tender_end: 2026-06-17"),
        ("nights", "DAY futures May 2026", SPOTS, "settlement_price: CNY 1,060/MT"),
    ],
)
def test_an_example_passes(tmp_path, case, asked, given, expected):
    assert "1 passed, 0 failed" in summary(tmp_path, asked, given, expected, FROZEN / case)


def test_a_wrong_margin_fails(tmp_path):
    said = summary(tmp_path, "GUAR futures Jun 2026", MARGIN, "margin: Rs 5", FROZEN / "margins")
    assert "actual Rs 51,250" in said


def test_an_authors_date_called_margin_keeps_its_meaning(tmp_path):
    write_files(
        tmp_path, {"a.cspec": EXCHANGE, "b.cspec": contract(dates='margin "Call": expiry - 1 day')}
    )
    said = summary(tmp_path, "RICE futures Apr 2021", "", "margin: 2021-04-19")
    assert "1 passed, 0 failed" in said
