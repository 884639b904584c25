"""A compile that dies, or runs out of room, leaves whole files for the next to mend."""

import itertools
import signal
import sys
from pathlib import Path

import pytest

from support import EXCHANGE, contract, cspec, read_files, run, run_cspec, write_files

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource")

KILLED_AT_A_RENAME = """
import itertools, os, signal, sys
from cspec.tools.cli import main

renames, fatal = itertools.count(), int(sys.argv.pop())

def kill(event, arguments):
    if event == "os.rename" and "staging" in str(arguments[0]) and next(renames) == fatal:
        os.kill(os.getpid(), signal.SIGKILL)

sys.addaudithook(kill)
main()
"""

SIGNALLED = """
import itertools, os, sys
from cspec.tools.cli import main

*sys.argv, number, fatal_event, first = sys.argv
events = itertools.count()

def send(event, arguments):
    # From the first on, every such event brings a signal: those of the roll-back too.
    if event == fatal_event and "staging" in str(arguments[0]) and next(events) >= int(first):
        os.kill(os.getpid(), int(number))

sys.addaudithook(send)
main()
"""


@pytest.fixture
def folders(tmp_path):
    """`out` holds the old output, and `specs` now gives that of `wanted`."""
    specs, out = tmp_path / "specs", tmp_path / "out"
    write_files(specs, {"exchange.cspec": EXCHANGE, "a.cspec": contract()})
    cspec("compile", specs, "-o", out)
    write_files(specs, {"a.cspec": contract().replace("RICE", "OATS")})
    cspec("compile", specs, "-o", tmp_path / "wanted")
    return specs, out, read_files(out), read_files(tmp_path / "wanted")


@pytest.mark.parametrize("rename", [0, 1, 3, 7])
def test_a_killed_compile(folders, rename):
    specs, out, old, wanted = folders
    result = run(sys.executable, "-c", KILLED_AT_A_RENAME, "compile", specs, "-o", out, rename)
    assert result.returncode == -9
    for path, data in read_files(out).items():
        assert path.startswith(".cspec-") or data in (old.get(path), wanted.get(path))
    assert cspec("compile", specs, "-o", out).exit_code == 0
    assert read_files(out) == wanted


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 1), (signal.SIGTERM, 143)])
@pytest.mark.parametrize("event", ["open", "os.rename"])
def test_signals_while_staging_or_swapping_leave_the_folder_as_it_was(folders, number, code, event):
    specs, out, old, _ = folders
    entries = sorted(out.rglob("*"))
    arguments = "compile", specs, "-o", out, int(number), event, 5
    result = run(sys.executable, "-c", SIGNALLED, *arguments)
    assert (result.returncode, read_files(out), sorted(out.rglob("*"))) == (code, old, entries)
    assert "Traceback" not in result.stderr


def test_a_terminated_first_compile_leaves_no_folder(folders, tmp_path):
    arguments = "compile", folders[0], "-o", tmp_path / "new/out", int(signal.SIGTERM), "open", 5
    assert run(sys.executable, "-c", SIGNALLED, *arguments).returncode == 143
    assert not (tmp_path / "new").exists()


def test_a_signal_after_the_last_file_is_in_place_is_too_late(folders):
    specs, out, _, wanted = folders
    arguments = "compile", specs, "-o", out, int(signal.SIGTERM), "shutil.rmtree", 0
    assert run(sys.executable, "-c", SIGNALLED, *arguments).returncode == 0
    assert read_files(out) == wanted


def test_a_back_end_that_fails_after_some_files_leaves_the_folder_as_it_was(folders, monkeypatch):
    specs, out, old, _ = folders

    def fail(products):
        assert list(out.glob(".cspec-staging-*/*")), "the earlier files are on disk by now"
        raise OSError(5, "Input/output error")

    monkeypatch.setattr("cspec.emit.outputs.ticker_files", fail)
    assert "Input/output error" in cspec("compile", specs, "-o", out).stderr
    assert read_files(out) == old


def test_a_compile_with_no_room(folders):
    specs, out, old, wanted = folders

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))

    result = run_cspec("compile", specs, "-o", out, preexec_fn=little_room)
    assert (result.returncode, read_files(out)) == (1, old)
    assert "cannot write to" in result.stderr
    assert cspec("compile", specs, "-o", out).exit_code == 0
    assert read_files(out) == wanted


@pytest.mark.parametrize("rename", range(6))
def test_ctrl_c_just_after_a_rename_leaves_the_old_files(folders, monkeypatch, rename):
    specs, out, old, _ = folders
    count, replace = itertools.count(), Path.replace

    def interrupted(source, target):
        replace(source, target)
        if next(count) == rename:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    assert cspec("compile", specs, "-o", out).exit_code == 1
    assert read_files(out) == old
