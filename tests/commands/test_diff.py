import json
import shutil

import pytest

from support import EXCHANGE, FIRST_HAND, amendment, contract, cspec, run, write_files


def documents(*arguments):
    result = cspec("diff", *arguments, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def rows(document):
    return {c["key"]: (c["existing"], c["modified"]) for c in document["changes"]}


@pytest.mark.parametrize(
    ("ticker", "keys"),
    [
        (
            "CHANA",
            "quality.khesari,quality.free_from,varieties.desi,varieties.vishal,"
            "location_premiums.akola,location_premiums.jaipur,location_premiums.indore,"
            "outbound_tolerance.khesari,notes.admixture",
        ),
        ("RMSEED", "centres.tonk,location_premiums.sri ganganagar,location_premiums.tonk"),
        ("BARLEYJPR", "centres.sirsa,location_premiums.sri ganganagar,location_premiums.rewari"),
        (
            "BAJRA",
            "position_limits.member,position_limits.client,position_limits.near_month.member,"
            "position_limits.near_month.client",
        ),
    ],
)
def test_what_each_circular_changes(ticker, keys):
    assert list(rows(documents(ticker, "--specs", FIRST_HAND)[0])) == [*keys.split(","), "launches"]


def test_annexure_one_of_rmseed(snapshot):
    assert cspec("diff", "rmseed", "--specs", FIRST_HAND, "--format", "markdown").stdout == snapshot


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("trading_unit: 10 MT", "trading_unit: 100 quintal"),
        ("tick: Rs 1/quintal", "tick: ₹ 10/MT"),
        ("quality { size: min 38 g }", 'quality { size "Size": min 0.038 kg }'),
        ("quality { free_from: neem, castor }", "quality { free_from: castor, neem }"),
        ("hours: Mon .. Tue 09:00 .. 17:00", "hours: Tue 09:00 .. 17:00, Mon 09:00 .. 17:00"),
        ("centres { Kota: basis }\nvarieties { desi: Kota }", "varieties { desi: all centres }"),
    ],
)
def test_another_spelling_is_no_change(tmp_path, before, after):
    write_files(tmp_path, {"x.cspec": EXCHANGE, "r.cspec": contract(before, then=amendment(after))})
    assert documents("RICE", "--specs", tmp_path)[0]["changes"] == []


def test_an_unknown_ticker_is_wrong_use():
    result = cspec("diff", "CHANNA", "--specs", FIRST_HAND)
    assert result.exit_code == 2
    assert "did you mean `CHANA`?" in result.stderr


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Changes a file in a repository that has the catalogue committed."""
    shutil.copytree(FIRST_HAND, tmp_path / "contracts")
    monkeypatch.chdir(tmp_path)
    for command in (
        "init",
        "add .",
        "-c user.name=Test -c user.email=test@example.com commit -m Add",
    ):
        assert run("git", *command.split()).returncode == 0

    def replace(name, old, new):
        file = tmp_path / "contracts/ncdex" / f"{name}.cspec"
        file.write_text(file.read_text("utf-8").replace(old, new, 1), "utf-8")

    return replace


def spans(document):
    return [(rule["first_month"], rule["from"], rule["until"]) for rule in document["applies"]]


def test_against_ignores_spelling_and_comments(edit):
    edit("bajra", "max_order: 500 MT", "# A comment.\nmax_order: 5,000 quintal")
    assert cspec("diff", "--against", "HEAD").stdout == "No answer differs from HEAD.\n"


def test_against_names_contracts_and_dates(edit):
    edit("rmseed", "-Rs 35/quintal", "-Rs 30/quintal")
    futures, options = documents("--against", "HEAD")
    assert (futures["kind"], options["kind"]) == ("futures", "options")
    assert spans(futures) == [("2021-04", "2020-11-23", "2021-04-20")]
    assert rows(futures) == {
        "location_premiums.sri ganganagar": ("-Rs 35 per quintal", "-Rs 30 per quintal")
    }
    assert documents("BAJRA", "--against", "HEAD") == []


def test_against_gives_only_months_for_a_change_that_lasts_each_whole_life(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cspec("init", ".")
    run("git", "init")
    run("git", "add", ".")
    run("git", "-c", "user.name=A", "-c", "user.email=a@example.com", "commit", "-m", "Start")
    sample = tmp_path / "contracts/ncdex/sample.cspec"
    sample.write_text(sample.read_text("utf-8").replace("500 MT", "400 MT"), "utf-8")
    assert "Contracts: January 2026 onwards\n" in cspec("diff", "--against", "HEAD").stdout
    assert spans(documents("--against", "HEAD")[0])[0] == ("2026-01", None, "2026-01-20")


def test_against_keeps_the_dates_of_a_change_to_a_part_of_a_life(edit):
    edit("bajra", "onwards from 2023-09-01", "onwards from 2023-08-29")
    shown = " ".join(cspec("diff", "--against", "HEAD").stdout.split())
    assert "September 2023 to December 2023, from 29 August 2023 until 31 August 2023 " in shown


def test_against_finds_a_moved_change_of_terms(edit):
    edit("bajra", "onwards from 2023-09-01", "onwards from 2023-08-29")
    (change,) = documents("--against", "HEAD")
    assert spans(change) == [
        (f"2023-{month:02}", "2023-08-29", "2023-08-31") for month in (9, 10, 11, 12)
    ]
    assert rows(change)["position_limits.client"] == ("94,000 MT", "1,00,000 MT")


def test_against_follows_a_new_holiday_into_the_dates(edit):
    edit("exchange", "2024-01-26:", '2024-12-20: "A new holiday"\n2024-01-26:')
    changes = [
        change for document in documents("--against", "HEAD") for change in document["changes"]
    ]
    moved = {change["parameter"]: change["modified"] for change in changes}
    assert (moved["Expiry date"], moved["20 December 2024"]) == ("19 December 2024", "Closed")


def test_against_lists_a_removed_circular(edit, tmp_path):
    (tmp_path / "contracts/ncdex/barleyjpr.cspec").unlink()
    (change,) = documents("--against", "HEAD")
    assert (len(change["applies"]), rows(change)) == (14, {"contract": ("Listed", "Not listed")})


@pytest.mark.parametrize("ref", ["no-such-branch", "--output=x"])
def test_against_an_unknown_commit(edit, ref):
    result = cspec("diff", f"--against={ref}")
    assert result.exit_code == 2
    assert "git knows no commit" in result.stderr


def test_what_was_banned_or_existed_is_not_called_unstated(tmp_path):
    chana = rows(documents("CHANA", "--specs", FIRST_HAND)[0])
    assert chana["quality.khesari"] == ("Banned: a lot must be free from it", "Max 0.1%")
    assert chana["launches"][0] == "Has November 2020 to January 2021 and March 2021 to April 2021"

    first = "quality { stones: max 1% }\ncentres {\nA: basis\nB: additional\n}\ntick: Rs 1/kg\n"
    second = (
        "quality {\nremove stones\nfree_from: stones\n}\ncentres { C: additional }\n"
        "trading: closing only\nlocation_premiums Jun 2021 { B: Rs 3/kg }\n"
        "when date in Jul .. Aug { tick: Rs 2/kg }"
    )
    first += "location_premiums May 2021 { B: Rs 2/kg }"
    source = contract(first, applies="Jan 2021 .. May 2021", then=amendment(second))
    write_files(tmp_path, {"a.cspec": EXCHANGE, "b.cspec": source})
    assert rows(documents("RICE", "--specs", tmp_path)[0]) == {
        "quality.stones": ("Max 1%", "Banned: a lot must be free from it"),
        "quality.free_from": ("Not stated", "Stones"),
        "centres.c": ("Not a centre", "Additional centre"),
        "trading": ("Open", "Only orders that reduce a position"),
        "location_premiums.b": ("None on file; +Rs 2 per kg for May 2021", "+Rs 3 per kg"),
        "tick": ("Rs 1 per kg, as at any other time", "Rs 2 per kg"),
    }
