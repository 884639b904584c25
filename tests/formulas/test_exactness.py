"""Holds the generated Python of random formulas against exact fractions."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formula_writer import EXPIRY, FIGURES, SET_UPS, figure_given, some_steps
from support import forget, package


@pytest.mark.slow
@given(units=st.sampled_from(SET_UPS), random=st.randoms(use_true_random=True))
def test_every_step_is_the_exact_fraction(units, random):
    text, steps = some_steps(units, random)
    demo = package(text)
    formula = demo.futures("RICE", "2021-04").formulas.sample
    for _ in range(8):
        figures = {(k, f"{k}_{n}"): Decimal(figure_given(random)) for k in FIGURES for n in (1, 2)}
        others = {
            "today": EXPIRY + timedelta(random.randint(-20, 20)),
            "urgent": random.random() < 0.5,
            "side": random.choice(["buyer", "seller"]),
        }
        arguments = {name: value for (_, name), value in figures.items()} | others
        env = {name: F(value) * units.size(kind) for (kind, name), value in figures.items()}
        env |= {"trading_unit": F(5) * units.size("quantity"), "tick": units.size("price") / 4}
        env |= others | {"expiry": EXPIRY}
        try:
            for name, (_, term) in steps.items():
                env[name] = term.value(env)
        except ZeroDivisionError:
            with pytest.raises(demo.InvalidInput):
                formula(**arguments)
            continue
        result = formula(**arguments)
        for name, (kind, _) in steps.items():
            assert F(getattr(result, name)) * units.size(kind) == env[name], (name, text, arguments)
    forget(demo)
