import io
import shutil
import sys
import threading
from pathlib import Path

import pytest

from cspec.emit.outputs import emit_all
from cspec.tools.cli import compile as compile_command
from cspec.tools.cli import status_line
from cspec.tools.cli.sources import load
from support import CONTRACTS, EXCHANGE, ROOT, contract, cspec, directive, read_files, write_files


@pytest.fixture
def specs(tmp_path):
    return write_files(tmp_path / "specs", {"exchange.cspec": EXCHANGE, "rice.cspec": contract()})


@pytest.fixture
def out(specs, tmp_path):
    assert cspec("compile", specs, "-o", tmp_path / "out").exit_code == 0
    return tmp_path / "out"


@pytest.mark.slow
def test_output_does_not_depend_on_where_the_sources_lie(tmp_path):
    copy = shutil.copytree(CONTRACTS, tmp_path / "elsewhere")
    files = sorted(copy.rglob("*.cspec"), reverse=True)
    assert cspec("compile", *files, copy, "-o", tmp_path / "out").exit_code == 0
    assert read_files(tmp_path / "out").items() <= read_files(ROOT / "generated").items()


def test_check_writes_nothing(specs, out, tmp_path):
    assert cspec("compile", specs, "-o", out, "--check").exit_code == 0
    (out / "python/demo/rice.py").write_text("edited")
    before = read_files(out)
    result = cspec("compile", specs, "-o", out, "--check")
    assert (result.exit_code, read_files(out)) == (1, before)
    assert "rice.py" in result.stdout
    assert cspec("compile", specs, "-o", tmp_path / "new", "--check").exit_code == 1
    assert not (tmp_path / "new").exists()


def test_an_error_leaves_the_folder_as_it_was(specs, out):
    before = read_files(out)
    (specs / "rice.cspec").write_text(contract("  tick: 5"))
    result = cspec("compile", specs, "-o", out)
    assert (result.exit_code, read_files(out)) == (1, before)
    assert "rice.cspec:5:9" in result.stderr


def test_a_failure_half_way_is_rolled_back(specs, out, monkeypatch):
    before, replace = read_files(out), Path.replace

    def fail_on_markdown(path, target):
        if path.name.startswith("new-") and target.suffix == ".md":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    (specs / "rice.cspec").write_text(contract().replace("RICE", "OATS"))
    monkeypatch.setattr(Path, "replace", fail_on_markdown)
    assert cspec("compile", specs, "-o", out).exit_code == 1
    assert read_files(out) == before
    assert not (out / "schemas/demo/oats").exists()


def test_removes_only_its_own_stale_files(specs, out):
    own = {"python/demo/mine.py": "x = 1", "markdown/demo/rice.md": "My page now"}
    write_files(out, own)
    shutil.copy(out / "python/demo/rice.py", out / "python/demo/copy.py")
    (specs / "rice.cspec").write_text(contract().replace("RICE", "OATS"))
    assert cspec("compile", specs, "-o", out).exit_code == 0
    assert not (out / "python/demo/rice.py").exists()
    assert not (out / "schemas/demo/rice").exists()
    assert {*own, "python/demo/copy.py", "python/demo/oats.py"} <= read_files(out).keys()


def test_does_not_overwrite_a_file_that_it_did_not_write(specs, tmp_path):
    out = write_files(tmp_path / "out", {"python/pyproject.toml": "mine"})
    result = cspec("compile", specs, "-o", out)
    assert (result.exit_code, read_files(out)) == (1, {"python/pyproject.toml": b"mine"})
    assert "pyproject.toml is in the way" in result.stderr


def test_an_edited_manifest_cannot_reach_outside(specs, out, tmp_path):
    outside = shutil.copy(out / "python/demo/rice.py", tmp_path / "outside.py")
    with (out / ".cspec-manifest").open("a") as manifest:
        manifest.write(f"../outside.py\n{outside}\n")
    assert cspec("compile", specs, "-o", out).exit_code == 0
    assert outside.exists()


def test_wrong_use_exits_2(specs, tmp_path):
    (tmp_path / "empty").mkdir()
    for arguments in (
        [specs],
        [tmp_path / "missing", "-o", tmp_path / "out"],
        [tmp_path / "empty", "-o", tmp_path / "out"],
        [specs, "-o", specs / "rice.cspec"],
    ):
        assert cspec("compile", *arguments).exit_code == 2


def test_a_file_where_a_folder_must_be_is_named(specs, tmp_path):
    out = write_files(tmp_path / "out", {"schemas": "mine"})
    result = cspec("compile", specs, "-o", out)
    assert (result.exit_code, [path.name for path in out.iterdir()]) == (1, ["schemas"])
    assert "schemas is in the way" in result.stderr


def test_a_package_version_changes_one_line(specs, tmp_path):
    cspec("compile", specs, "-o", tmp_path / "plain")
    cspec("compile", specs, "-o", tmp_path / "out", "--package-version", "v2027.01\n")
    plain, versioned = read_files(tmp_path / "plain"), read_files(tmp_path / "out")
    one, other = (files.pop("python/pyproject.toml").splitlines() for files in (plain, versioned))
    assert plain == versioned
    assert [line for line in other if line not in one] == [b'version = "2027.1"']


def test_check_needs_the_same_package_version(specs, tmp_path):
    command = "compile", specs, "-o", tmp_path / "out"
    cspec(*command, "--package-version", "2.0")
    assert cspec(*command, "--check", "--package-version", "2.0").exit_code == 0
    for flags in [], ["--package-version", "2.1"]:
        result = cspec(*command, "--check", *flags)
        assert result.exit_code == 1
        assert "give the same version" in result.stderr


@pytest.mark.parametrize("version", ["", "latest", '1"\nname = "x', "1.0+\u017f", "1..2"])
def test_a_bad_package_version_is_wrong_use(specs, tmp_path, version):
    result = cspec("compile", specs, "-o", tmp_path / "out", "--package-version", version)
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert "PEP 440" in result.stderr


def test_only_the_last_tickers_caches_are_kept(specs):
    oats = contract().replace("RICE", "OATS").replace("DEMO/1", "DEMO/2")
    order = directive("  min_initial_margin: 9%", covers="all futures")
    catalogue = load([write_files(specs, {"oats.cspec": oats, "order.cspec": order})]).catalogue
    turns = []
    files = list(emit_all(catalogue, turns.append))
    assert turns == ["OATS", "RICE"]
    assert len(dict(files)) == len(files)
    kept = [any(product.versions[0].shared_work.values()) for product in catalogue.products]
    assert kept == [False, True]
    assert list(emit_all(catalogue)) == files


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.shows_a_ticker = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "Compiling ticker 1 of 1" in text:
            self.shows_a_ticker.set()
        return super().write(text)


def test_a_long_compile_shows_progress_in_a_terminal_and_wipes_it(specs, tmp_path, monkeypatch):
    terminal = Terminal()

    def slow_page(products):
        assert terminal.shows_a_ticker.wait(60)
        return []

    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(status_line, "QUIET_SECONDS", 0)
    monkeypatch.setattr("cspec.emit.outputs.ticker_files", slow_page)
    compile_command.command.callback([specs], tmp_path / "out", check=False, version=None)
    *_, last_drawn, wipe, rest = terminal.getvalue().split("\r")
    assert (wipe, rest) == (" " * len(last_drawn), "")


def test_no_progress_is_shown_in_a_log_or_for_a_short_compile(specs, tmp_path, monkeypatch):
    monkeypatch.setattr(status_line, "QUIET_SECONDS", 0)
    assert "\r" not in cspec("compile", specs, "-o", tmp_path / "out").stderr
    monkeypatch.setattr(status_line, "QUIET_SECONDS", 600)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    compile_command.command.callback([specs], tmp_path / "out", check=False, version=None)
    assert "\r" not in terminal.getvalue()
