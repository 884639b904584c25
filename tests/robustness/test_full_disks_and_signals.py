"""A writer that runs out of room, or is told to stop, says little and leaves nothing behind."""

import signal
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from support import EXCHANGE, ROOT, contract, read_files, run, run_cspec, write_files

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource")

SIGNALLED_AT_A_FILE = """
import os, sys
from cspec.tools.cli import main

*sys.argv, number, event, name = sys.argv

unsent = [True]

def send(seen, arguments):
    if seen == event and name in str(arguments[0]) and unsent and unsent.pop():
        os.kill(os.getpid(), int(number))

sys.addaudithook(send)
main()
"""
RUN = ["run", "orders", "orders.csv", "--specs", "specs"]


def limited_to(room):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, which holds the temporary files too."""
    orders = "ticker,month,price,quantity\n" + "RICE,2021-04,100,20\n" * 300
    rice = contract("trading_unit:   10 MT\nquoted_in: Rs/quintal")
    files = {"specs/x.cspec": EXCHANGE, "specs/rice.cspec": rice, "orders.csv": orders}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    return write_files(tmp_path, files)


@pytest.mark.parametrize(
    ("name", "room"),
    [*((f"out.{form}", 500) for form in ("csv", "json", "parquet", "xlsx")), ("out.xlsx", 20_000)],
)
def test_a_file_with_no_room(folder, name, room):
    before = read_files(folder)
    done = run_cspec(*RUN, "-o", name, preexec_fn=limited_to(room))
    [line] = done.stderr.splitlines()
    assert line.startswith("Error: ") and line.endswith(": File too large")
    assert (done.returncode, read_files(folder)) == (1, before)


def test_a_workbook_whose_last_bytes_have_no_room_is_not_saved(folder):
    run_cspec(*RUN, "-o", "whole.xlsx")
    with ZipFile("whole.xlsx") as whole:
        room = whole.getinfo("xl/worksheets/sheet1.xml").file_size - 1
    done = run_cspec(*RUN, "-o", "out.xlsx", preexec_fn=limited_to(room))
    assert done.stderr.startswith("Error: the workbook's temporary file in ")
    assert not Path("out.xlsx").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize(
    "arguments",
    [
        RUN,
        [*RUN, "--format", "xlsx", "-o", "/dev/full"],
        [*RUN, "--format", "parquet", "-o", "/dev/full"],
        ["draft", ROOT / "tests/circulars/millet.txt"],
    ],
)
def test_a_full_device(folder, arguments, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "cspec", *arguments]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    [line] = done.stderr.splitlines()
    assert (done.returncode, line.endswith(": No space left on device")) == (1, True)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize(
    ("arguments", "event", "name"),
    [
        ([*RUN, "-o", "out.csv"], "os.rename", ".cspec-"),
        ([*RUN, "-o", "out.xlsx"], "os.remove", "openpyxl."),
        (["run", "orders", "-", "--specs", "specs"], "open", "/input"),
        (["fmt", "specs"], "os.rename", ".cspec-"),
        (["init", "new"], "open", "new/README.md"),
    ],
)
def test_a_signal_leaves_nothing(folder, arguments, event, name, number):
    before = read_files(folder), sorted(folder.iterdir())
    script = SIGNALLED_AT_A_FILE
    done = run(sys.executable, "-c", script, *arguments, int(number), event, name, input="a,b")
    assert (done.returncode, done.stderr) == (128 + number, "")
    assert (read_files(folder), sorted(folder.iterdir())) == before
