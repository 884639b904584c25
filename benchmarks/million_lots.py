"""`cspec run assess` on a million lots, against copying them with the csv module."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from lots import RANGES, lots
from measure import CSPEC, ROOT, Row, Usage, at_least, memory, process

COUNT = 1_000_000
COPY = """
import csv, sys
with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as target:
    reader = csv.DictReader(source)
    writer = csv.DictWriter(target, reader.fieldnames)
    writer.writeheader()
    writer.writerows(reader)
"""


def _write_lots(path: Path, millions: int) -> None:
    """Write a CSV file of lots. Past the first million, the readings repeat."""
    readings = [",".join(lot.values()) for lot in lots(COUNT)]
    with path.open("w", encoding="utf-8") as file:
        file.write(",".join(["receipt", "ticker", "month", *RANGES]) + "\n")
        for number in range(millions * COUNT):
            month = "2021-04" if number % 2 else "2021-02"
            file.write(f"W-{number},RMSEED,{month},{readings[number % COUNT]}\n")


def _judge(source: Path, target: Path, millions: int) -> Usage:
    arguments = ("run", "assess", source, "--specs", ROOT / "contracts", "-o", target)
    usage = process(*CSPEC, *arguments, exit_codes=[1])
    with target.open(encoding="utf-8") as file:
        accepted = sum(",true," in line for line in file)
    if accepted != millions * (COUNT - COUNT // 3):
        raise SystemExit(f"{accepted} lots of {millions} million were accepted")
    return usage


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "lots.csv"), Path(folder, "judged.csv")
        _write_lots(source, 1)
        rounds = [
            (_judge(source, target, 1), process(sys.executable, "-c", COPY, source, target))
            for _ in range(3)
        ]
        run, copy = map(min, zip(*rounds, strict=True))
        work = "`cspec run assess` on a million lots, against a CSV copy"
        yield at_least(work, run.seconds, copy.seconds, 1, "s")
        _write_lots(source, 10)
        for size, usage in ("one", run), ("ten", _judge(source, target, 10)):
            yield memory(f"Its memory at {size} million", usage.megabytes)
