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
