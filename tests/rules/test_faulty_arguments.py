"""An `InvalidInput` names the argument that is at fault."""

import copy
import pickle

import pytest

import ncdex
from cspec.runtime import arguments, errors

FUTURES = ncdex.futures("RMSEED", "2021-04")
OPTIONS = ncdex.options("CHANA", "2021-04")
LOT = dict.fromkeys(FUTURES.measured_keys, 0.5)
NOON = "2021-03-01T12:00"


@pytest.mark.parametrize(
    ("ask", "argument"),
    [
        (lambda: FUTURES.check_order("dear", 10), "price"),
        (lambda: FUTURES.check_order(5000, 10, at="soon"), "at"),
        (lambda: FUTURES.price_band(5000, at=NOON, hits=[NOON] * 9), "hits"),
        (lambda: FUTURES.location_premium("Tonk"), "centre"),
        (lambda: ncdex.futures("RMSEED", "April"), "month"),
        (lambda: FUTURES.assess(LOT | {"moisture": 101}), "moisture"),
        (lambda: FUTURES.assess(LOT | {"colour": 1}), "assay"),
        (lambda: FUTURES.assess({}), "assay"),
        (lambda: FUTURES.assess(None), "assay"),
        (lambda: FUTURES.check_outbound(LOT | {"ffa": -1}, LOT), "certificate.ffa"),
        (lambda: FUTURES.check_outbound(LOT, LOT | {"ffa": None}), "retest.ffa"),
        (lambda: FUTURES.check_outbound(LOT, {}), "retest"),
        (lambda: OPTIONS.assign(1, {"A": -1}, seed=1), "shorts"),
        (lambda: OPTIONS.assign(2, {"A": 1}, seed=1), "exercised_lots"),
        (lambda: OPTIONS.assign(1, {"A": 1}, seed=None), "seed"),
        (lambda: ncdex.parse_symbol("CHANA20APR21CE0S"), "text"),
    ],
)
def test_the_error_names_its_argument(ask, argument):
    with pytest.raises(ncdex.InvalidInput) as raised:
        ask()
    assert raised.value.argument == argument


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda error: pickle.loads(pickle.dumps(error))]
)
def test_a_copy_keeps_the_message_and_the_argument(duplicate):
    error = duplicate(ncdex.InvalidInput("too wet", "moisture"))
    assert (error.args, error.argument) == (("too wet",), "moisture")


def test_the_subject_of_a_message_may_differ_from_the_argument():
    with pytest.raises(errors.InvalidInput, match=r"^a hit must be a date") as raised:
        arguments.day_or_moment("soon", arguments.Subject("a hit", "hits"))
    assert raised.value.argument == "hits"
