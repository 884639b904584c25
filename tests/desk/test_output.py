import csv
import io
import json
import os
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from support import FIRST_HAND, ROOT, cspec, run_cspec

SAMPLE = ROOT / "samples/assess.csv"
ORDERS = "note,ticker,month,price,quantity\n"


def orders(text, *flags):
    return cspec("run", "orders", "-", "--specs", FIRST_HAND, *flags, stdin=text)


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("+A1", "'+A1"),
        ("-2+3", "'-2+3"),
        (" =1", "' =1"),
        ("\t=1", "'\t=1"),
        ("a\r=1", "a\n=1"),
        ("-1.5", "-1.5"),
        ("-95,000", "-95,000"),
    ],
)
def test_text_cannot_become_a_formula(cell, written):
    result = orders(f'{ORDERS}"{cell}",RMSEED,2021-04,5000,10\n', "--format", "csv")
    assert [row["note"] for row in csv.DictReader(io.StringIO(result.stdout))] == [written]


def test_a_column_with_the_name_of_a_result_is_kept():
    result = orders(ORDERS.replace("note", "ok") + "mine,RMSEED,2021-04,5000,10", "--format", "csv")
    [row] = csv.DictReader(io.StringIO(result.stdout))
    assert (row["input_ok"], row["ok"]) == ("mine", "true")


def test_the_output_files_name_gives_the_format(tmp_path):
    cspec("run", "assess", SAMPLE, "--specs", FIRST_HAND, "-o", tmp_path / "out.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text()))
    assert [row["price_adjustment"] for row in rows] == ["-1", "0.625", ""]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_input_is_never_overwritten(tmp_path, link):
    source, target = tmp_path / "lots.csv", tmp_path / "same.csv"
    source.write_bytes(SAMPLE.read_bytes())
    link(source, target)
    assert cspec("run", "assess", source, "--specs", FIRST_HAND, "-o", target).exit_code == 2
    assert source.read_bytes() == SAMPLE.read_bytes()


def test_a_late_fault_leaves_the_output_as_it_was(tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("yesterday")
    text = ORDERS + "a,RMSEED,2021-04,5000,10\n" * 2000 + "x" * 1_000_001
    assert orders(text, "-o", target).exit_code == 1
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(target, "yesterday")]
    assert orders(text).stdout == ""


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "cspec", "run", "assess", SAMPLE, "--specs", FIRST_HAND]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=False)
    assert b"100%" in os.read(screen, 10_000)


def test_each_kind_of_file_is_what_its_name_says(tmp_path):
    text = ORDERS + '"=1+1\x1b[2J\tb",RMSEED,2021-04,5000,10\n'
    for suffix in "tsv", "json", "xlsx":
        assert orders(text, "-o", tmp_path / f"out.{suffix}").exit_code == 0
    [row] = csv.DictReader(io.StringIO((tmp_path / "out.tsv").read_text()), delimiter="\t")
    assert (row["note"], row["unchecked"]) == ("'=1+1\x1b[2J\tb", "time price_band")
    [record] = json.loads((tmp_path / "out.json").read_text())
    assert (record["note"], record["ok"]) == ("=1+1\x1b[2J\tb", True)
    note, *_, ok = load_workbook(tmp_path / "out.xlsx").active[2][:6]
    assert (note.data_type, note.value, ok.value) == ("s", "=1+1_x001B_[2J\tb", True)


def test_a_read_only_file_is_refused(tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("yesterday")
    target.chmod(0o444)
    result = run_cspec("run", "assess", SAMPLE, "--specs", FIRST_HAND, "-o", target)
    assert (result.returncode, target.read_text()) == (1, "yesterday")
    assert "read-only" in result.stderr


@pytest.mark.parametrize("form", ["table", "csv", "jsonl"])
def test_no_control_character_reaches_a_terminal(form):
    screen, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "cspec", "run", "orders", "-", "--specs", FIRST_HAND]
    text = f"\x1b]0;a{ORDERS}\x1b[2J\x9b,RMSEED,2021-04,\x07,10\n".encode()
    subprocess.run([*command, "--format", form], input=text, stdout=terminal, check=False)
    shown = os.read(screen, 10_000).decode()
    assert "RMSEED" in shown
    assert not set(shown) & set("\x1b\x9b\x07")
