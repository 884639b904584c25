"""The short cuts and the memo in reading an assay change no answer."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

from cspec.runtime import assays
from cspec.runtime.arguments import percentage
from cspec.runtime.errors import InvalidInput

KEYS = assays.AssayKeys(measured=("weight", "moisture"), not_in_percent=("weight",))
EDGES = ["0", "-0.0", "1", "1.00", "0.1", "1e-30", "9e-31", "100", "100.01", "-1", "inf", "nan"]


def moisture(value):
    return KEYS.readings({"weight": 150.0, "moisture": value})[1]


def outcome(read, *arguments):
    try:
        return repr(read(*arguments))
    except InvalidInput as error:
        return str(error), error.argument


def test_each_value_is_read_as_any_percentage_is_whatever_came_before():
    values = [*map(float, EDGES), *map(Decimal, EDGES), Decimal("sNaN"), 0, 1, True, False, [], "1"]
    for value in [*values, *reversed(values)]:
        assert outcome(moisture, value) == outcome(percentage, value, "moisture")


def test_a_float_that_suits_one_key_is_still_refused_for_another():
    with pytest.raises(InvalidInput, match="moisture is a percentage and cannot be over 100"):
        moisture(150.0)


def test_a_wrong_key_is_reported_before_a_wrong_figure():
    with pytest.raises(InvalidInput, match="lacks moisture"):
        KEYS.readings({"weight": -1.0, "water": 5.0})


def test_the_memo_stays_bounded_and_right_across_threads(monkeypatch):
    monkeypatch.setattr(assays, "_MOST_FLOATS_REMEMBERED", 8)
    texts = [f"{number}.25" for number in range(100)] * 20
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(moisture, map(float, texts))) == list(map(Decimal, texts))
    assert len(assays._FIGURE_OF_FLOAT) <= 8 + 4
