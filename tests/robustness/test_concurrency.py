import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from operator import attrgetter, methodcaller

import assays
import ncdex
from support import CONTRACTS, NCDEX, package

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
