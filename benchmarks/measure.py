"""What the benchmarks share: timing a call or a process, and a row of the report."""

import os
import shutil
import subprocess
import sys
import timeit
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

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
    """The wall time and the peak memory of a process."""

    seconds: float
    megabytes: float


class Row(NamedTuple):
    """One line of the report: what was done, and what was measured."""

    work: str
    measured: str
    missed: str = ""
    """The target, if it was not reached."""

    def __str__(self) -> str:
        return f"| {self.work} | {self.measured} |"


def copy_first_hand(folder: Path) -> Path:
    """Make a folder with the sources of the four first-hand tickers, and return it."""
    folder.mkdir()
    for stem in "exchange", "bajra", "barleyjpr", "chana", "rmseed":
        shutil.copy(ROOT / f"contracts/ncdex/{stem}.cspec", folder)
    return folder


def at_most(work: str, ours: float, theirs: float, goal: float, unit: str) -> Row:
    """Return a row whose target is that we take at most `goal` times as long as the rival."""
    measured = f"{ours:.3g} {unit} against {theirs:.3g}: {ours / theirs:.2f}×"
    return Row(work, measured, f"at most {goal:g}×" if ours / theirs > goal else "")


def at_least(work: str, ours: float, theirs: float, goal: float | None, unit: str = "µs") -> Row:
    """Return a row whose target, if it has one, is that we are `goal` times as fast or more."""
    measured = f"{ours:.3g} {unit} against {theirs:.3g}: {theirs / ours:.3g}× as fast"
    is_missed = goal is not None and theirs / ours < goal
    return Row(work, measured, f"at least {goal}×" if is_missed else "")


def memory(work: str, megabytes: float) -> Row:
    """Return a row whose target is a peak of under 500 MB."""
    return Row(work, f"{megabytes:.0f} MB", "under 500 MB" if megabytes >= 500 else "")


def microseconds(*works: tuple[Callable[[], object], int], rounds: int = 60) -> list[float]:
    """Return the best wall time of each work, divided by the number of rows that it handles.

    The works take turns, so that noise hits them alike.
    """
    times = [
        [timeit.timeit(work, number=1) / calls for work, calls in works] for _ in range(rounds)
    ]
    return [min(column) * 1e6 for column in zip(*times, strict=True)]


def seconds(*commands: Sequence[object], rounds: int = 15) -> list[float]:
    """Return the best time of each command as a whole process, with its byte code cached."""
    times = [[process(*command).seconds for command in commands] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def process(*command: object, exit_codes: Sequence[int] = (0,)) -> Usage:
    """Run a command, and return its wall time and its peak memory."""
    # A child starts with the peak memory of its parent, so a small one stands between.
    words = [str(word) for word in command]
    watcher = [sys.executable, "-S", "-c", _WATCHER, *words]
    done = subprocess.run(watcher, capture_output=True, env=_ENVIRONMENT, check=True)
    code, seconds, peak = map(float, done.stdout.split())
    if code not in exit_codes:
        raise SystemExit(f"{' '.join(words)} ended with {code:.0f}")
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


@contextmanager
def compiled(name: str, *sources: Path) -> Iterator[tuple[Any, Any]]:
    """Compile some sources, and give the package of one exchange and its `tables`."""
    with TemporaryDirectory() as folder:
        process(*CSPEC, "compile", *sources, "-o", folder)
        for module in [each for each in sys.modules if each.split(".")[0] == name]:
            del sys.modules[module]
        sys.path.insert(0, f"{folder}/python")
        yield import_module(name), import_module(f"{name}.tables")
