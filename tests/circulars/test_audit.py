import pytest

from support import (
    FIRST_HAND,
    MILLET,
    MILLET_CIRCULAR,
    NCDEX,
    SHARED,
    cspec,
    needs_shared,
    write_files,
)
from transcription import circular_catches, pairs, source_catches


@pytest.fixture
def audit(tmp_path):
    def run(source=MILLET, circular=MILLET_CIRCULAR):
        write_files(tmp_path, {"x.cspec": NCDEX, "m.cspec": source, "c.txt": circular})
        return cspec("audit", tmp_path / "c.txt", "millet", "--specs", tmp_path)

    return run


def unwrapped(result):
    return " ".join(result.stdout.split())


def test_a_faithful_source_passes_in_other_units_too(audit):
    result = audit()
    assert result.exit_code == 0, result.output
    assert "Special margins: it is prose (m.cspec:70, c.txt:38)" in result.stdout


def test_a_figure_that_differs_shows_both_places(audit):
    result = audit(MILLET.replace("client: 12,000", "client: 21,000"))
    assert result.exit_code == 1
    assert "Client limit: the circular has '12,000 MT', the source '21,000 MT'" in unwrapped(result)
    assert "m.cspec:46:5" in result.stdout
    assert "c.txt:36:" in result.stdout


@pytest.mark.parametrize(
    ("written", "instead", "message"),
    [
        ("  min_initial_margin: 6%\n", "", "Minimum initial margin: the source leaves out 6%"),
        ("  tick:", "  delivery_unit: 5 MT\n  tick:", "'5 MT', which the circular lacks"),
        (
            "    Gadag: additional",
            "    Gadag: additional\n    Tonk: additional",
            "Tonk: the source has",
        ),
        ("    test_weight: min 62 g\n", "", "Test weight: the source leaves out min 62 g"),
        (", mould", "", "Free from: the circular has"),
        ("special_margin:", "other:", "Special margins: the source leaves this row out"),
        (
            "Mar 2021: Jun 2021",
            "Mar 2021: Jun 2021\n    Apr 2021: Jul 2021",
            "Launch of April 2021",
        ),
        ("location_premiums Jun", "location_premiums Apr", "Location premiums for June 2021"),
        ("else previous", "else next", "Expiry date: the circular has"),
        ("2020-06-09", "2020-09-06", "the circular dates it 2020-06-09"),
        ("6%\n", '6% printed "60%"\n', "the circular does not print `60%`"),
    ],
)
def test_mismatches(audit, written, instead, message):
    result = audit(MILLET.replace(written, instead, 1))
    assert message in result.stdout
    assert result.exit_code == 1


@pytest.mark.parametrize("misprint", ["12,0000 MT", "1,20,000 MT"])
def test_a_misprint_needs_printed(audit, misprint):
    circular = MILLET_CIRCULAR.replace("12,000 MT", misprint)
    assert audit(circular=circular).exit_code == 1
    result = audit(MILLET.replace("12,000 MT", f'12,000 MT printed "{misprint}"'), circular)
    assert result.exit_code == 0
    assert f"the source corrects `{misprint}`" in result.stdout


def test_a_figure_that_the_circular_lacks_needs_an_assumption_that_names_it(audit):
    source = MILLET.replace("  tick:", '  delivery_unit: 5 MT assuming "TEXT"\n  tick:')
    assert audit(source.replace("TEXT", "it is net")).exit_code == 1
    assert audit(source.replace("TEXT", "5 MT, as traded")).exit_code == 0


def test_an_unknown_wording_is_compared_by_its_figures(audit):
    circular = MILLET_CIRCULAR.replace("\t250 MT", "\tAt most 250 MT at a time")
    assert (
        "Maximum order size: not checked, since its wording is not known"
        in audit(circular=circular).stdout
    )
    assert audit(circular=circular).exit_code == 0
    assert audit(MILLET.replace("2,500 quintal", "200 MT"), circular).exit_code == 1


def test_a_note_with_a_figure_must_be_in_the_source(audit):
    note = "Note: In April the client limit is 6,000 MT.\n"
    result = audit(circular=MILLET_CIRCULAR.replace("Quantity var", f"{note}Quantity var"))
    assert "the circular has `6,000`, which the source lacks" in result.stdout


def test_premiums_that_name_no_month_must_be_in_a_table_or_a_note(audit):
    summary = (
        "Annexure IV: Summary of modifications\n\nParameter\tExisting\t\tModified\n"
        "\tGadag\t-Rs. 15 per quintal\tGadag\t-Rs. 15 per quintal\n"
    )
    circular = f"{MILLET_CIRCULAR}\n{summary}"
    # The source has a 15 in its expiry date, and in the later annexure's premiums.
    result = audit(circular=circular)
    assert result.exit_code == 1
    assert "has `Gadag -Rs. 15 per quintal`, which the source lacks" in unwrapped(result)
    hint = "write them in `location_premiums MONTHS { ... }`"
    assert hint in unwrapped(result)
    assert hint in cspec("draft", "-", stdin=circular).stdout
    for kept in (
        "location_premiums Mar 2021 { Gadag: -Rs 15/quintal }\n  notes {",
        'notes {\n    premiums: "Gadag was at a discount of Rs 15."',
    ):
        assert audit(MILLET.replace("notes {", kept), circular).exit_code == 0


def test_the_figures_of_a_passage_outside_the_specifications_must_be_in_the_source(audit):
    circular = f"{MILLET_CIRCULAR}\nAnnexure IV: Packing\n\nWeight of a bag\t73 kg\n"
    result = audit(circular=circular)
    assert result.exit_code == 1
    assert "the circular has `73`, which the source lacks" in unwrapped(result)
    noted = MILLET.replace("notes {", 'notes {\n    packing: "A bag weighs 73 kg."')
    assert audit(noted, circular).exit_code == 0


def test_a_rounding_needs_an_assumption_which_need_not_name_its_figure(audit):
    rounded = MILLET.replace("E0, E-1\n", "E0, E-1\n    round: nearest Rs 0.05/quintal WHY\n")
    assert audit(rounded.replace("WHY", "")).exit_code == 1
    assert audit(rounded.replace("WHY", 'assuming "as prices are published"')).exit_code == 0


@pytest.mark.parametrize(
    ("heading", "removal"),
    [("Old Bijapur", 'centres { remove "Old Bijapur" }'), ("Tick size", "remove tick")],
)
def test_an_inherited_surplus_points_at_the_amendment_and_hints_at_remove(audit, heading, removal):
    amended = MILLET.replace('"Annexure II" {', '"Annexure II" amends "Annexure I" {')
    shown = unwrapped(audit(amended))
    [finding] = [each for each in shown.split("mismatch: ") if f"II: {heading}: " in each]
    assert "it is inherited from Annexure I " in finding
    assert "m.cspec:74:1" in finding
    assert f"write `{removal}`" in finding
    if "{" in removal:
        removed = amended.replace("Gadag: additional", 'Gadag: additional\nremove "Old Bijapur"')
    else:
        removed = amended.replace("trading_unit: 2 MT", f"trading_unit: 2 MT\n{removal}")
    after = unwrapped(audit(removed))
    assert "In all:" in after
    assert f"II: {heading}: " not in after


def test_restated_terms_are_compared_with_the_older_circular(audit):
    first, second = MILLET.split('futures MILLET "Annexure II"')
    heading = first.split("futures")[0]
    source = (
        first.replace("007/2021", "001/2020") + heading + 'futures MILLET "Annexure II"' + second
    )
    result = audit(source)
    assert "Annexure I, against NCDEX/INVENTED-001/2020 Annexure I" in result.stdout
    assert "Its months, launches and premiums: it only repeats" in unwrapped(result)
    assert result.exit_code == 0


def test_options_from_another_circular_are_not_this_ones_to_account_for(audit):
    options = (
        'options MILLET "Only" {\n  applies: Jun 2021\n  dates { expiry: same as futures }\n}\n'
    )
    assert audit(f'{MILLET}circular "OTHER/1" {{ exchange: NCDEX }}\n{options}').exit_code == 0
    assert "The circular has no such annexure" in audit(MILLET + options).stdout


def test_another_tickers_circular(audit):
    result = audit(circular=MILLET_CIRCULAR.replace("MILLET", "OATS"))
    assert (result.exit_code, "is about OATS, not MILLET" in result.stderr) == (1, True)


@pytest.mark.slow
def test_changed_figures_are_caught():
    assert source_catches(MILLET_CIRCULAR, MILLET)["missed"] == 0
    counts = circular_catches(MILLET_CIRCULAR, MILLET)
    assert counts["missed"] <= 0.1 * counts.total()


@needs_shared
@pytest.mark.parametrize("ticker", ["bajra", "barleyjpr", "chana", "rmseed"])
def test_the_four_contracts_pass(ticker):
    [circular] = (SHARED / "circulars").glob(f"{ticker}*")
    result = cspec("audit", circular, ticker, "--specs", FIRST_HAND)
    assert result.exit_code == 0, result.output


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(("catches", "step"), [(source_catches, 5), (circular_catches, 17)])
def test_a_sample_of_changed_figures_in_the_four_is_caught(catches, step):
    counts = [catches(*pair, step) for pair in pairs(SHARED / "circulars")]
    assert sum(count["missed"] for count in counts) <= 0.1 * sum(count.total() for count in counts)


def test_a_formula_is_listed_as_not_compared(audit):
    formula = "  formula fee {\n given { price: price }\n due: 3% of price\n }\n"
    result = audit(MILLET.replace("  notes {", f"{formula}  notes {{"))
    assert (result.exit_code, "Fee: it is a formula" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("written", "instead", "message"),
    [
        ("client: 12,000 MT", "client: 12,000 MT + 1% of open_interest", "Client limit: the"),
        ("expiry - 2 trading days", "lower of (expiry - 2 days) and expiry", "the circular has"),
    ],
)
def test_a_general_expression_is_compared(audit, written, instead, message):
    result = audit(MILLET.replace(written, instead))
    assert (result.exit_code, message in result.stdout) == (1, True)


def test_a_row_that_was_not_read_is_said_to_be_unchecked_and_is_counted(audit):
    circular = MILLET_CIRCULAR.replace("Hubli (up", "Goods go to Hubli (up")
    circular = circular.replace("Gadag and Old", "Or else to Gadag and Old")
    swapped = MILLET.replace("Hubli: basis, within 40", "Hubli: within 25", 1)
    swapped = swapped.replace("Gadag: within 25", "Gadag: basis, within 40")
    output = audit(swapped, circular).stdout
    assert output.count("centres: not checked, since its wording is not known") == 2
    assert "in the source" not in output
    listed = sum(line.startswith("  ") for line in output.splitlines())
    assert output.endswith(f"0 differ, {listed} not checked: read those against the circular\n")


@pytest.mark.parametrize(("annexure", "code"), [("Annexure III", 0), ("Annexure IV", 1)])
def test_premiums_must_cite_the_annexure_that_prints_them(audit, annexure, code):
    result = audit(MILLET.replace("    Gadag: -Rs", f'    cited "{annexure}"\n    Gadag: -Rs'))
    assert result.exit_code == code, result.output
