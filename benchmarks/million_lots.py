"""`cspec run assess` on a million lots, against copying them with the csv module."""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from lots import RANGES, lots
from measure import CSPEC, ROOT, Row, at_most, process

COUNT = 1_000_000
COPY = """
import csv, sys
with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as target:
    reader = csv.DictReader(source)
    writer = csv.DictWriter(target, reader.fieldnames)
    writer.writeheader()
    writer.writerows(reader)
"""


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "lots.csv"), Path(folder, "judged.csv")
        with source.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["receipt", "ticker", "month", *RANGES])
            for number, lot in enumerate(lots(COUNT)):
                month = "2021-04" if number % 2 else "2021-02"
                writer.writerow([f"W-{number}", "RMSEED", month, *lot.values()])
        copy = process(sys.executable, "-c", COPY, source, target)
        arguments = ("run", "assess", source, "--specs", ROOT / "contracts", "-o", target)
        run = process(*CSPEC, *arguments, exit_codes=[1])
        with target.open(encoding="utf-8", newline="") as file:
            accepted = sum(row["ok"] == "true" for row in csv.DictReader(file))
    if accepted != COUNT - COUNT // 3:
        raise SystemExit(f"{accepted} of {COUNT} lots were accepted")
    yield at_most("A million lots, against a CSV copy", run.seconds, copy.seconds, 6, "s")
    yield Row("Its memory", f"{run.megabytes:.0f} MB", "under 150 MB", run.megabytes < 150)
