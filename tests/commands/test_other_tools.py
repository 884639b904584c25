"""What git, calendars and code scanning need of us."""

import json
import shutil
from datetime import UTC, datetime

import pytest
from icalendar import Calendar

from support import EXCHANGE, FIRST_HAND, contract, cspec, read_files, run, write_files

ICS = ("calendar", "bajra", "--specs", FIRST_HAND, "--format", "ics")


def repository(folder, tick):
    sources = {"contracts/a.cspec": EXCHANGE, "contracts/b.cspec": contract(f"tick: Rs {tick}/kg")}
    git = ["git", "-C", write_files(folder, sources), "-c", "user.name=T", "-c", "user.email=t@t"]
    for arguments in ["init"], ["add", "."], ["commit", "-m", "Terms"]:
        assert run(*git, *arguments).returncode == 0
    return folder


def test_a_checkout_with_crlf_is_up_to_date(tmp_path):
    shutil.copytree(FIRST_HAND, tmp_path / "contracts")
    assert cspec("compile", tmp_path / "contracts", "-o", tmp_path / "generated").exit_code == 0
    for path, data in read_files(tmp_path).items():
        (tmp_path / path).write_bytes(data.replace(b"\n", b"\r\n"))
    compile_ = ("compile", tmp_path / "contracts", "-o", tmp_path / "generated", "--check")
    assert cspec("fmt", tmp_path / "contracts", "--check").exit_code == 0
    assert cspec(*compile_).exit_code == 0
    page = tmp_path / "generated/markdown/ncdex/bajra.md"
    page.write_bytes(page.read_bytes().replace(b"10 MT", b"20 MT"))
    assert cspec(*compile_).exit_code == 1


def test_init_writes_git_attributes(tmp_path):
    cspec("init", tmp_path)
    run("git", "init", tmp_path)
    found = run("git", "-C", tmp_path, "check-attr", "eol", "contracts/a.cspec", "generated/a/b.md")
    assert found.stdout.count("eol: lf") == 2


def stamps():
    events = Calendar.from_ical(cspec(*ICS).stdout_bytes).walk("VEVENT")
    return {event["dtstamp"].dt for event in events}


def test_an_event_is_stamped_with_the_time_of_the_export(monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    start, [stamp] = datetime.now(UTC).replace(microsecond=0), stamps()
    assert start <= stamp <= datetime.now(UTC)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert stamps() == {datetime(1970, 1, 2, tzinfo=UTC)}
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "soon")
    assert "SOURCE_DATE_EPOCH must be a whole number" in cspec(*ICS).stderr


@pytest.mark.parametrize("is_absolute", [False, True])
def test_findings_for_code_scanning(is_absolute, tmp_path, monkeypatch):
    folder = repository(tmp_path, 1) / "contracts"
    (folder / "b.cspec").write_text('todo: "see {0} and [a](b)"')
    monkeypatch.chdir(folder)
    given = folder if is_absolute else "."
    [log] = json.loads(cspec("check", given, "--format", "sarif").stdout)["runs"]
    [result], [rule] = log["results"], log["tool"]["driver"]["rules"]
    assert r"see {{0}} and \[a\](b)" in result["message"]["text"]
    [place] = result["locations"]
    assert place["physicalLocation"]["artifactLocation"] == {"uri": "contracts/b.cspec"}
    assert rule["help"]["text"].startswith(rule["fullDescription"]["text"])
    assert " file=contracts/b.cspec," in cspec("check", given, "--format", "github").stdout


@pytest.mark.parametrize("store", ["own/.git", "other/.git", ".git"])
def test_diff_in_a_hook(store, tmp_path, monkeypatch):
    repository(tmp_path / "other", 3)
    monkeypatch.chdir(repository(tmp_path / "own", 1))
    monkeypatch.setenv("GIT_DIR", store if store == ".git" else str(tmp_path / store))
    write_files(tmp_path, {"own/contracts/b.cspec": contract("tick: Rs 2/kg")})
    [found] = json.loads(cspec("diff", "--against", "HEAD", "--format", "json").stdout)
    assert [(c["existing"], c["modified"]) for c in found["changes"]] == [
        ("Rs 1 per kg", "Rs 2 per kg")
    ]


def test_diff_with_a_repository_kept_elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(repository(tmp_path / "own", 1))
    shutil.move(".git", tmp_path / "store")
    monkeypatch.setenv("GIT_DIR", "../store")
    assert cspec("diff", "--against", "HEAD").stdout == "No answer differs from HEAD.\n"


def test_diff_shows_the_error_of_git(tmp_path, monkeypatch):
    monkeypatch.chdir(repository(tmp_path, 1))
    (tmp_path / ".git/config").write_text("[broken")
    assert "git: fatal: bad config line" in cspec("diff", "--against", "HEAD").stderr
