"""What the benchmarks share: timing a call or a process, and a row of the report."""

import os
import subprocess
import sys
import timeit
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
_ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
CSPEC = (sys.executable, "-m", "cspec")
_WATCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    work: str
    measured: str
    missed: str = ""
    """The target, if it was not reached."""

    def __str__(self) -> str:
        return f"| {self.work} | {self.measured} |"


def at_most(work: str, ours: float, theirs: float, goal: float, unit: str) -> Row:
    measured = f"{ours:.3g} {unit} against {theirs:.3g}: {ours / theirs:.2f}×"
    return Row(work, measured, f"at most {goal:g}×" * (ours / theirs > goal))


def at_least(work: str, ours: float, theirs: float, goal: float | None, unit: str = "µs") -> Row:
    measured = f"{ours:.3g} {unit} against {theirs:.3g}: {theirs / ours:.3g}× as fast"
    is_missed = goal is not None and theirs / ours < goal
    return Row(work, measured, f"at least {goal}×" * is_missed)


def memory(work: str, megabytes: float) -> Row:
    return Row(work, f"{megabytes:.0f} MB", "under 500 MB" * (megabytes >= 500))


def microseconds(*works: tuple[Callable[[], object], int], rounds: int = 60) -> list[float]:
    """For each of the calls that a work makes. Works take turns, so noise hits them alike."""
    times = [
        [timeit.timeit(work, number=1) / calls for work, calls in works] for _ in range(rounds)
    ]
    return [min(column) * 1e6 for column in zip(*times, strict=True)]


def seconds(*commands: Sequence[object], rounds: int = 15) -> list[float]:
    """The best time of each whole process, with its byte code cached."""
    times = [[process(*command).seconds for command in commands] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def process(*command: object, exit_codes: Sequence[int] = (0,)) -> Usage:
    # A child starts with the peak memory of its parent, so a small one stands between.
    words = [str(word) for word in command]
    watcher = [sys.executable, "-S", "-c", _WATCHER, *words]
    done = subprocess.run(watcher, capture_output=True, env=_ENVIRONMENT, check=True)
    code, seconds, peak = map(float, done.stdout.split())
    if code not in exit_codes:
        raise SystemExit(f"{' '.join(words)} ended with {code:.0f}")
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
