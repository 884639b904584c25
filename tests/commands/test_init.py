import re
import sys
from pathlib import Path

import pytest

from support import CONTRACTS, cspec, read_files, run, write_files


@pytest.mark.parametrize("flags", [[], ["--exchange", "MCX"]])
def test_a_new_project_compiles_and_passes_its_example(tmp_path, flags):
    project = tmp_path / "new/project"
    assert cspec("init", project, *flags).exit_code == 0
    for command in ["check", "--strict"], ["fmt", "--check"], ["compile", "-o", project / "out"]:
        assert cspec(*command, project / "contracts").exit_code == 0
    assert "1 passed, 0 failed" in cspec("test", project / "contracts").stdout


@pytest.mark.parametrize(("flags", "folder"), [([], "ncdex"), (["--exchange", "mcx"], "mcx")])
def test_its_calendar_is_the_catalogues(tmp_path, flags, folder):
    cspec("init", tmp_path, *flags)
    name = f"{folder}/exchange.cspec"
    assert f"contracts/{folder}/TICKER" in (tmp_path / "README.md").read_text("utf-8")
    assert read_files(tmp_path / "contracts")[name] == (CONTRACTS / name).read_bytes(), (
        "run `make docs`"
    )


def test_an_unknown_exchange_is_refused(tmp_path):
    result = cspec("init", tmp_path, "--exchange", "CBOT")
    assert (result.exit_code, read_files(tmp_path)) == (2, {})


def test_nothing_is_overwritten(tmp_path):
    write_files(tmp_path, {"README.md": "mine"})
    assert cspec("init", tmp_path).exit_code == 0
    (tmp_path / "contracts/ncdex/exchange.cspec").unlink()
    before = read_files(tmp_path)
    assert cspec("init", tmp_path).exit_code == 1
    assert read_files(tmp_path) == before
    assert before["README.md"] == b"mine"


def test_git_ignores_leftovers_and_keeps_the_outputs(tmp_path):
    cspec("init", tmp_path)
    run("git", "init", cwd=tmp_path)
    python = "generated/python"
    leftovers = [f"{python}/build/lib/a.py", f"{python}/ncdex.egg-info/PKG-INFO", ".venv/bin/pip"]
    leftovers += [f"{python}/ncdex/__pycache__/a.pyc", "release/python/a.py", "site/index.html"]
    ignored = run("git", "check-ignore", *leftovers, f"{python}/ncdex/a.py", cwd=tmp_path)
    assert ignored.stdout.splitlines() == leftovers


def test_a_gitignore_is_kept_and_what_it_lacks_is_named(tmp_path):
    write_files(tmp_path, {".gitignore": "__pycache__/\n"})
    shown = cspec("init", tmp_path).stdout
    assert (tmp_path / ".gitignore").read_text() == "__pycache__/\n"
    assert "    *.egg-info/\n" in shown
    assert "__pycache__" not in shown


@pytest.mark.parametrize("exchange", ["NCDEX", "MCX"])
def test_the_next_steps_and_the_readme_run_as_written(tmp_path, monkeypatch, exchange):
    monkeypatch.chdir(tmp_path)
    shown = cspec("init", "my rules", "--exchange", exchange).stdout
    assert "  cd 'my rules'\n" in shown
    monkeypatch.chdir("my rules")
    readme = Path("README.md").read_text("utf-8")
    commands = set(re.findall(r"(?m)^ *cspec (.*?) +#", shown + readme))
    assert len(commands) == 5
    assert [each for each in commands if cspec(*each.split()).exit_code] == []
    [program] = re.findall(r'python -c "(.*)"', readme)
    answer = run(sys.executable, "-c", program, env={"PYTHONPATH": "generated/python"})
    assert answer.stdout == "2027-06-18\n"
