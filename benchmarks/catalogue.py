"""The whole catalogue: a question about one ticker, and a broker's master, in CPU time."""

import csv
import resource
from collections.abc import Iterator, Sequence
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import CSPEC, ROOT, Row, at_most, compiled, copy_first_hand, process

_CONTRACTS = ROOT / "contracts"
_MASTER_ROWS, _MASTER_DAY = 15_269, "2026-08-18"
_ROUNDS = 5


def _cpu_seconds(*commands: Sequence[object]) -> list[float]:
    """Return the least CPU time of each `cspec` command. They take turns."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def once(command: Sequence[object]) -> float:
        before = used()
        process(*CSPEC, *command)
        return used() - before

    times = [[once(command) for command in commands] for _ in range(_ROUNDS)]
    return [min(column) for column in zip(*times, strict=True)]


def _write_master(path: Path) -> None:
    """List MCX's futures of one day, and fill the master up with strikes of its options."""
    with compiled("mcx", _CONTRACTS) as (mcx, _), path.open("w", newline="") as file:
        futures = [(each, "XX", 0) for each in mcx.listed(on=_MASTER_DAY)]
        options = mcx.listed(on=_MASTER_DAY, kind="options")
        strikes = (
            (each, right, step * each.strike_interval)
            for step in count(100)
            for each in options
            for right in ("CE", "PE")
        )
        writer = csv.writer(file)
        writer.writerow(
            ["Exchange", "Symbol", "Expiry", "LotSize", "TickSize", "OptionType", "Strike"]
        )
        for each, *series in [*futures, *islice(strikes, _MASTER_ROWS - len(futures))]:
            expiry = f"{each.expiry_date:%d-%b-%Y}"
            writer.writerow(["MCX", each.ticker, expiry, each.trading_unit, each.tick, *series])


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        four, orders, master = (Path(name, each) for each in ("four", "orders.csv", "master.csv"))
        copy_first_hand(four)
        orders.write_text("ticker,month,price,quantity\nRMSEED,2021-04,5000,10\n")
        for command in ("show", "RMSEED", "2021-04"), ("run", "orders", orders):
            whole, few = _cpu_seconds(*((*command, "--specs", each) for each in (_CONTRACTS, four)))
            work = f"`cspec {command[0]}` on one ticker of the catalogue, against one of four"
            yield at_most(work, whole, few, 1.5, "s")
        _write_master(master)
        run = "run", "master", master, "--specs", _CONTRACTS, "--format", "csv"
        ours, check = _cpu_seconds(run, ("check", _CONTRACTS))
        work = f"`cspec run master` on {_MASTER_ROWS:,} rows, against `cspec check contracts`"
        yield at_most(work, ours, check, 3, "s")
