"""Whole processes: importing a ticker, checking and compiling, and how those grow."""

import shutil
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import CSPEC, ROOT, Row, Usage, at_most, copy_first_hand, memory, process, seconds

_CONTRACTS = ROOT / "contracts/ncdex"
_QUESTION = (
    "import sys; sys.path.insert(0, sys.argv[1]); from ncdex import rmseed; "
    "rmseed.futures('2021-04').check_order(5000, 10).ok"
)
_AMENDMENT = """
circular "CHAIN/{number}" {{ exchange: NCDEX }}
futures RMSEED "Annexure III" amends "{amended}" "Annexure III" {{
  applies: Apr 2021 onwards from {start}
  max_order: {size} MT
}}
"""
_DIRECTIVE = """
circular "ORDER/{number}" {{
  exchange: NCDEX
  dated: {start}
}}
directive "Order {number}" {{
  covers: all futures
  applies: from {start} {until}
  {change}
}}
"""
_CHANGES = (
    "min_initial_margin: {}%",
    "max_order: {}0 MT",
    "price_limit {{ bands: 2%, 4% after {} minutes }}",
    "position_limits {{ near_month {{ client: {},000 MT }} }}",
    "hours: Mon .. Fri 09:00 .. 17:{:02}",
)


def _project(folder: Path) -> Path:
    folder.mkdir()
    for name in "exchange.cspec", "rmseed.cspec":
        shutil.copy(_CONTRACTS / name, folder)
    return folder


def many_circulars(folder: Path, count: int) -> Path:
    """Write copies of the RMSEED circular, with its options and examples, under other tickers."""
    source = (_project(folder) / "rmseed.cspec").read_text("utf-8")
    for number in range(1, count):
        copy = source.replace("RMSEED", f"SEED{number}").replace("-052/", f"-052-{number}/")
        (folder / f"seed{number}.cspec").write_text(copy, "utf-8")
    return folder


def chain(folder: Path, count: int) -> Path:
    """Write circulars a day apart, each amending the one before. The options follow them all."""
    amended = "NCDEX/TRADING-052/2020"
    _project(folder)
    for number in range(count):
        start = date(2020, 12, 1) + timedelta(number)
        text = _AMENDMENT.format(
            number=number, amended=amended, start=start, size=510 + 10 * number
        )
        (folder / f"chain{number}.cspec").write_text(text, "utf-8")
        amended = f"CHAIN/{number}"
    return folder


def under_directives(folder: Path, count: int) -> Path:
    """Write directives over all futures, a week or two apart. Every other one is temporary."""
    for number in range(count):
        start = date(2020, 12, 1) + timedelta(weeks=3 * number // 2)
        until = f"until {start + timedelta(6)}" if number % 2 else ""
        change = _CHANGES[number % len(_CHANGES)].format(number + 1)
        text = _DIRECTIVE.format(number=number, start=start, until=until, change=change)
        (folder / f"order{number}.cspec").write_text(text, "utf-8")
    return folder


def _directive_rows(folder: Path, alone: float) -> Iterator[Row]:
    sources = under_directives(many_circulars(folder / "directed", 200), 20)
    seconds = _compile_afresh(sources, folder / "directives", 1).seconds
    work = "Compiling 200 circulars under 20 directives, against the 200 alone"
    yield at_most(work, seconds, alone, 3, "s")


def _compile_afresh(sources: Path, output: Path, rounds: int) -> Usage:
    usages = []
    for _ in range(rounds):
        shutil.rmtree(output, ignore_errors=True)
        usages.append(process(*CSPEC, "compile", sources, "-o", output))
    return min(usages)


def start_up_rows(folder: Path) -> Iterator[Row]:
    libraries = (sys.executable, "-c", "import lark, jinja2, click, attrs")
    sources = copy_first_hand(folder / "first-hand")
    check = (*CSPEC, "check", sources)
    floors, checks, compiles = [], [], []
    for _ in range(15):
        floors.append(process(*libraries).seconds)
        checks.append(process(*check).seconds)
        compiles.append(_compile_afresh(sources, folder / "four", 1).seconds)
    for work, times, goal in ("check", checks, 4), ("compile", compiles, 4):
        title = f"`cspec {work}` on four tickers, against importing its libraries"
        yield at_most(title, min(times), min(floors), goal, "s")


def _growth_rows(folder: Path) -> Iterator[Row]:
    for work, build, few in ("circulars", many_circulars, 20), ("amendments", chain, 10):
        small, large = (
            _compile_afresh(build(folder / f"{work}{count}", count), folder / work, 3)
            for count in (few, 10 * few)
        )
        yield at_most(
            f"Compiling {10 * few} {work}, against {few}", large.seconds, small.seconds, 12, "s"
        )
        yield memory("Its memory", large.megabytes)
        if build is many_circulars:
            yield from _directive_rows(folder, large.seconds)


def import_rows(folder: Path, packages: dict[str, str]) -> Iterator[Row]:
    floor, *ours = seconds(
        (sys.executable, "-c", "import decimal, datetime, dataclasses"),
        *((sys.executable, "-c", _QUESTION, folder / name / "python") for name in packages),
        rounds=40,
    )
    for size, time in zip(packages.values(), ours, strict=True):
        work = f"Importing a ticker of {size} and one question, against three standard modules"
        yield at_most(work, time * 1000, floor * 1000, 2, "ms")


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        yield from start_up_rows(folder)
        yield from _growth_rows(folder)
        yield from import_rows(folder, {"four": "4", "circulars": "200"})
