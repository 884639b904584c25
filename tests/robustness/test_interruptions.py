"""A compile that dies, or runs out of room, leaves whole files for the next to mend."""

import itertools
import sys
from pathlib import Path

import pytest

from support import EXCHANGE, contract, cspec, read_files, run, run_cspec, write_files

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
