"""What people read fits their screen."""

import json
import re

import pytest

from cspec.cli.tables import aligned, wrapped
from support import CONTRACTS, ROOT, cspec

DATES_AND_FIGURES = re.compile(
    r"\d{4}-\d\d(?:-\d\d)?|(?:\d+ )?[A-Z][a-z]+ 20\d\d|-?Rs [\d.]+|[\d,.]+ MT|\d[\d,]*\.\d+"
)


def desk(*arguments):
    return cspec(*arguments, "--specs", CONTRACTS)


@pytest.mark.parametrize("width", [80, 100, 132])
@pytest.mark.parametrize(
    "arguments",
    [
        ("show", "CHANA", "2021-04"),
        ("show", "RMSEED", "2021-04", "--options"),
        ("show", "RMSEED"),
        ("calendar",),
        ("diff", "CHANA"),
        ("diff", "BAJRA"),
        ("run", "deliveries", ROOT / "samples/deliveries.csv"),
        ("run", "settlement", ROOT / "samples/settlement.csv"),
    ],
    ids=lambda arguments: "-".join(map(str, arguments[:2])),
)
def test_no_line_is_too_wide_and_no_date_or_figure_is_split(arguments, width, monkeypatch):
    whole = desk(*arguments).output
    monkeypatch.setenv("COLUMNS", str(width))
    fitted = desk(*arguments).output
    assert max(map(len, fitted.splitlines())) <= width
    assert sorted(DATES_AND_FIGURES.findall(fitted)) == sorted(DATES_AND_FIGURES.findall(whole))


def test_wrapping():
    text = "from 30 November 2020 at -Rs 100 per quintal"
    assert wrapped(text, 19) == ["from", "30 November 2020 at", "-Rs 100 per quintal"]
    assert wrapped("x" * 9, 4) == ["xxxx", "xxxx", "x"]
    assert wrapped("漢字漢字漢", 4) == ["漢字", "漢字", "漢"]


def test_a_late_row_that_is_too_wide_becomes_a_record():
    lines = list(aligned(["a", "b"], [["1", "2"]] * 1000 + [["1234567890", "2"]], 40))
    assert lines[-3:] == ["1  2", "a: 1234567890  b: 2", ""]


def test_a_file_is_not_fitted(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    desk("run", "settlement", ROOT / "samples/settlement.csv", "-o", tmp_path / "out.txt")
    assert len((tmp_path / "out.txt").read_text().splitlines()) == 4


def test_show_groups_its_terms_and_tells_of_a_change():
    shown = desk("show", "CHANA", "2021-04").stdout
    assert "changed in mid-life: Annexure II, then Annexure III from 30 November 2020" in shown
    assert re.search(r"\nMARGINS\nMinimum initial margin +12% +chana.cspec:\d+\n", shown)
    assert "mid-life" not in desk("show", "CHANA", "2021-05").stdout


def test_show_lists_a_ticker():
    shown = desk("show", "rmseed").stdout
    assert "2021-04  2020-11-02  2021-04-20  Annexure II, then Annexure III from 23 Nov" in shown
    [options] = json.loads(desk("show", "rmseed", "--options", "--format", "json").stdout)
    assert [each["annexure"] for each in options["versions"]] == ["Annexure II", "Annexure III"]
    assert len(options["contracts"]) == 13
    assert desk("show", "bajra", "--options").exit_code == 1


def test_an_empty_calendar_says_what_is_covered():
    covered = "NCDEX BAJRA futures: August 2023 to December 2024"
    assert covered in desk("calendar", "bajra", "--from", "2030-01-01").stdout
    as_csv = desk("calendar", "bajra", "--from", "2030-01-01", "--format", "csv")
    assert (covered in as_csv.stderr, as_csv.stdout.count("\n")) == (True, 1)
