import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from multiprocessing import get_context
from operator import attrgetter, methodcaller
from pathlib import Path

import pytest

import assays
import ncdex
from cspec.emit.rendering import MARK
from cspec.tools.cli.output_folder import MANIFEST, OutputFolder
from support import CONTRACTS, NCDEX, package, read_files

pytestmark = pytest.mark.slow

ORDER = methodcaller("check_order", 5000, 15, at="2021-03-11T10:00")
LOT = methodcaller("assess", assays.RMSEED | {"moisture": 6})
DELIVERY = methodcaller("delivery_value", 6000, 10, assays.RMSEED, centre="Kota")


def test_contracts_and_verdicts_cross_processes():
    contracts = [ncdex.futures("RMSEED", "2021-04"), ncdex.options("RMSEED", "2021-04")]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for question in ORDER, LOT, DELIVERY:
            verdicts = list(pool.map(question, contracts))
            assert verdicts == [question(contract) for contract in contracts]
            assert list(pool.map(attrgetter("violations"), verdicts)) == [
                v.violations for v in verdicts
            ]
        assert isinstance(
            pool.submit(ncdex.futures, "RMSEED", "2021-03").exception(), ncdex.NoSuchContract
        )
    assert verdicts[0].amount == 600_000


def answers(exchange):
    found = []
    for day in range(1, 29):
        for contract in exchange.listed(f"2021-03-{day:02}"):
            found += [contract.tender_days, repr(ORDER(contract)), repr(LOT(contract))]
    return found


def test_threads_that_race_to_first_use_get_the_same_answers():
    source = (CONTRACTS / "ncdex/rmseed.cspec").read_text("utf-8")
    alone, shared = (package(source, name="ncdex", exchange=NCDEX) for _ in range(2))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(16) as pool:
            results = list(pool.map(answers, [shared] * 16))
    finally:
        sys.setswitchinterval(interval)
    assert results[0]
    assert results == [answers(alone)] * 16


def output(name):
    return {f"python/{path}.py": f"# {MARK}\n# {name}\n" for path in ("a", "b", name)}


class PausedCompile:
    """Stops a compile of `output("first")` after its second rename, half-way through the swap."""

    def __init__(self, monkeypatch, *, then_fails=False):
        self.is_paused, self.may_go_on = threading.Event(), threading.Event()
        replace = Path.replace

        def pausing(source, target):
            replace(source, target)
            if target.name == "a.py" and not self.is_paused.is_set():
                self.is_paused.set()
                assert self.may_go_on.wait(60)
                if then_fails:
                    raise OSError(5, "Input/output error")

        monkeypatch.setattr(Path, "replace", pausing)

    def race(self, folder, other):
        """Start `other` during the pause, see that it waits, and give both futures."""
        with ThreadPoolExecutor(2) as pool:
            first = pool.submit(OutputFolder(folder).update, output("first").items())
            assert self.is_paused.wait(60)
            second = pool.submit(other)
            has_waited = not wait([second], timeout=0.3).done
            self.may_go_on.set()
        assert has_waited
        return first, second


@pytest.mark.parametrize("first_fails", [False, True])
def test_two_compiles_into_one_folder_take_turns(tmp_path, monkeypatch, first_fails):
    out, wanted = tmp_path / "out", output("second")
    paused = PausedCompile(monkeypatch, then_fails=first_fails)
    first, second = paused.race(out, lambda: OutputFolder(out).update(wanted.items()))
    assert (first.exception() is not None) == first_fails
    assert second.result().left_over == ([] if first_fails else ["python/first.py"])
    assert sorted(path.name for path in out.iterdir()) == [MANIFEST, "python"]
    assert read_files(out / "python") == {
        path.removeprefix("python/"): text.encode() for path, text in wanted.items()
    }


def test_a_check_never_sees_a_folder_half_swapped(tmp_path, monkeypatch):
    OutputFolder(tmp_path).update(output("old").items())
    _, check = PausedCompile(monkeypatch).race(
        tmp_path, lambda: OutputFolder(tmp_path).compare(output("first").items())
    )
    assert (check.result().outdated, check.result().left_over) == ({}, [])
