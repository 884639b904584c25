"""What people read fits their screen."""

import json
import re

import pytest

from cspec.tools.cli.tables import aligned, wrapped
from support import EXCHANGE, FIRST_HAND, ROOT, amendment, contract, cspec, directive, write_files

DATES_AND_FIGURES = re.compile(
    r"\d{4}-\d\d(?:-\d\d)?|(?:\d+ )?[A-Z][a-z]+ 20\d\d|-?Rs [\d.]+|[\d,.]+ MT|\d[\d,]*\.\d+"
)


def desk(*arguments):
    return cspec(*arguments, "--specs", FIRST_HAND)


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


def test_one_long_word_costs_only_its_own_row():
    lines = list(aligned(["a", "b"], [["1", "2"], ["3", "x" * 50]], 40))
    assert (lines[2], lines[3]) == ("1  2", "a: 3")


def test_an_error_fits_too(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = desk("show", "CHANA", "2021-02").stderr.splitlines()
    assert len(lines) > 1
    assert max(map(len, lines)) <= 80


def test_show_tells_of_a_directive_and_of_the_futures(tmp_path):
    options = (
        'options RICE "Calls" {\napplies: Jun 2021\ntick: same as futures\n'
        "dates { expiry: same as futures }\n}\n"
    )
    later = amendment("tick: Rs 2/kg", applies="Jun 2021 from 2021-03-15")
    order = directive(
        "max_order: 1 kg", covers="RICE futures", applies="from 2021-04-06 until 2021-05-31"
    )
    sources = {"a.cspec": EXCHANGE, "b.cspec": contract("tick: Rs 1/kg", then=later + options)}
    write_files(tmp_path, sources | {"c.cspec": order})
    shown = cspec("show", "RICE", "2021-07", "--specs", tmp_path).stdout
    assert 'First, then First under "A" from 6 April 2021, then First from 1 June 2021' in shown
    shown = cspec("show", "RICE", "2021-06", "--options", "--specs", tmp_path).stdout
    assert "then Calls with the futures under Second from 15 March 2021" in shown
    cspec("compile", tmp_path, "-o", tmp_path / "out")
    page = (tmp_path / "out/markdown/demo/rice.md").read_text()
    assert "but only while the futures are under Second (June 2021, from 15 March 2021)" in page
