import json

import pytest

from support import (
    CONTRACTS,
    EXCHANGE,
    SHARED,
    amendment,
    contract,
    cspec,
    needs_shared,
    write_files,
)


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(source, name="rice.cspec"):
        write_files(tmp_path, {"specs/exchange.cspec": EXCHANGE, f"specs/{name}": source})
        return "specs"

    return write


def test_the_catalogue_has_no_findings():
    result = cspec("check", CONTRACTS, "--strict", "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)) == (0, [])


@needs_shared
def test_the_design_examples_have_no_findings():
    assert cspec("check", SHARED / "design/examples", "--strict").stdout == "no findings\n"


def test_three_broken_lines_give_three_findings(sources):
    result = cspec(
        "check", sources(contract('tick Rs 1\nbasis: "open\nmax_order:')), "--format", "json"
    )
    places = [(f["code"], f["file"], f["line"], f["column"]) for f in json.loads(result.stdout)]
    assert result.exit_code == 1
    assert places == [("syntax", "specs/rice.cspec", *at) for at in [(5, 1), (6, 8), (7, 10)]]


def test_strict_fails_on_a_warning(sources):
    folder = sources(contract(then=amendment("")))
    assert "warning[empty-amendment]" in cspec("check", folder).stdout
    assert [cspec("check", folder, *flag).exit_code for flag in ([], ["--strict"])] == [0, 1]


def test_compile_makes_the_same_checks(sources, tmp_path):
    result = cspec(
        "compile", sources(contract("trading_unit: 3 MT\nmax_order: 10 MT")), "-o", "out"
    )
    assert "error[order-not-whole-lots]" in result.stderr
    assert not (tmp_path / "out").exists()


def test_text_cannot_start_an_annotation_of_its_own(sources):
    folder = sources(
        contract('timezone: 1\nquality { a: max 1%, part of "x\\n::error::50%" }'), "a,b.cspec"
    )
    first, second = cspec("check", folder, "--format", "github").stdout.splitlines()
    assert first.startswith(
        "::error file=specs/a%2Cb.cspec,line=5,col=1,endLine=5,endColumn=9,title=unknown-key::"
    )
    assert "50%25" in second


def test_sarif_has_both_places(sources):
    folder = sources(contract("tick: Rs 1/quintal\ntick: Rs 2/quintal"), "a b.cspec")
    log = json.loads(cspec("check", folder, "--format", "sarif").stdout)
    (run,) = log["runs"]
    (result,) = run["results"]
    places = [at["physicalLocation"] for at in result["locations"] + result["relatedLocations"]]
    assert log["version"] == "2.1.0"
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == "repeated-key"
    assert [place["region"]["startLine"] for place in places] == [6, 5]
    assert places[0]["artifactLocation"]["uri"] == "specs/a%20b.cspec"


@pytest.mark.parametrize("command", ["check", "test", "fmt --check", "compile -o out", "show"])
def test_the_folder_contracts_is_the_default(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    missing = cspec(*command.split())
    assert (missing.exit_code, "cspec init" in missing.stderr) == (2, True)
    (tmp_path / "contracts").mkdir()
    empty = cspec(*command.split())
    assert (empty.exit_code, "contracts holds no .cspec file" in empty.stderr) == (2, True)
    write_files(tmp_path, {"contracts/a.cspec": "tick = 1"})
    assert "contracts/a.cspec:1:" in cspec(*command.split()).output


def test_fmt_rewrites_nothing_that_is_not_named(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"contracts/a.cspec": "exchange   X {\n}"}))
    assert cspec("fmt").exit_code == 2
    assert (tmp_path / "contracts/a.cspec").read_text() == "exchange   X {\n}"


@pytest.mark.parametrize(
    ("text", "line"), [("", 1), (" \r\n\t\n", 1), ("\ufeff", 1), ("\n# To do.\n  # Soon.", 2)]
)
def test_an_empty_source_is_a_warning(sources, text, line):
    folder = sources(text)
    [finding] = json.loads(cspec("check", folder, "--format", "json").stdout)
    assert (finding["code"], finding["line"], finding["column"]) == ("empty-source", line, 1)
    for form in "text", "github", "sarif":
        result = cspec("check", folder, "--format", form)
        assert (result.exit_code, "empty-source" in result.stdout) == (0, True)
    assert cspec("check", folder, "--strict").exit_code == 1
