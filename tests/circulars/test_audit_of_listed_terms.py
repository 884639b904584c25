import pytest

from support import MILLET, MILLET_CIRCULAR, NCDEX, cspec, write_files


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("margin: 6%", "margin: 6%\n margins { loss: 1% }", "Loss: the source has '1%'"),
        ("husk: max 3%", "husk: max 3%, discount (2 × husk)", "2 × husk"),
        ("husk: max 1%,", "husk: equals (0.5 × husk), max 1%,", "0.5 × husk"),
        ("Fri 09:30 .. 13:00", "Fri 21:00 .. 01:00 opening the trading day before", "21:00"),
        ("of E0, E-1", "of E0, tender_start", "tender_start"),
        (
            "margin: 6%",
            "margin: 6%\n special_days 2021 { 2021-02-10: closed until 11:00 }",
            "11:00",
        ),
        ("    expiry: 15th day of contract_month else previous trading day\n", "", "announced"),
    ],
)
def test_a_term_that_the_circular_lacks_is_a_mismatch(tmp_path, old, new, words):
    assert old in MILLET
    source = MILLET.replace(old, new, 1)
    if not new:
        expiries = "expiries {\n Mar 2021: 2021-03-15\n Apr 2021: 2021-04-15\n}\n  dates {"
        source = source.replace("  dates {", expiries, 1)
    write_files(tmp_path, {"x.cspec": NCDEX, "m.cspec": source, "c.txt": MILLET_CIRCULAR})
    result = cspec("audit", tmp_path / "c.txt", "millet", "--specs", tmp_path)
    assert result.exit_code == 1
    assert "In all:" in result.stdout, result.output
    assert words in result.stdout
