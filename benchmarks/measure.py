"""What the benchmarks share: timing a call or a process, and a row of the report."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
CSPEC = (sys.executable, "-m", "cspec")


class Usage(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    work: str
    measured: str
    goal: str = ""
    is_met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "missed", None: ""}[self.is_met]
        return f"| {self.work} | {self.measured} | {self.goal} | {verdict} |"


def at_most(work: str, ours: float, theirs: float, goal: float, unit: str) -> Row:
    measured = f"{ours:.3g} {unit} against {theirs:.3g}: {ours / theirs:.2f}×"
    return Row(work, measured, f"at most {goal:g}×", ours / theirs <= goal)


def process(*command: object, exit_codes: Sequence[int] = (0,)) -> Usage:
    start = time.perf_counter()
    words = [str(word) for word in command]
    child = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    if child.returncode not in exit_codes:
        raise SystemExit(f"{' '.join(words)} ended with {child.returncode}")
    return Usage(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
