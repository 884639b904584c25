"""The generated look-up, against a plain merge of every day's blocks and orders."""

import pickle
from datetime import date, timedelta
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import CIRCULAR, directive, forget, package

START = date(2020, 10, 1)
KEYS = ("min_initial_margin", "margin_confidence", "calendar_spread_charge", "quantity_variation")
CONDITIONS = {
    "date in Nov .. Jan": lambda day, expiry: day.month in (11, 12, 1),
    "date in Feb, Apr": lambda day, expiry: day.month in (2, 4),
    "date in 2020-12-10 .. 2021-02-03": lambda day, _: (
        date(2020, 12, 10) <= day <= date(2021, 2, 3)
    ),
    "contract_month in Mar": lambda day, expiry: expiry.month == 3,
    "date = expiry": lambda day, expiry: day == expiry,
    "date >= expiry - 9 days and not date in Mar": lambda d, e: (e - d).days <= 9 and d.month != 3,
    "date + 40 days < expiry or contract_month in Feb": lambda d, e: (
        (e - d).days > 40 or e.month == 2
    ),
    "days after date up to expiry in 3 .. 6": lambda day, expiry: 3 <= (expiry - day).days <= 6,
}


class Order(NamedTuple):
    name: str
    covers: str
    start: date
    until: date
    figures: dict
    lifts: str | None


class Case:
    def __init__(self, random):
        def some_day():
            return START + timedelta(random.randrange(220))

        self.has_opening, self.amended_on = random.random() < 0.5, some_day()
        # Each block has a key of its own, so that none clash.
        chosen = zip(random.sample(sorted(CONDITIONS), random.randint(0, 3)), KEYS, strict=False)
        self.whens = dict(chosen)
        self.dropped = random.choice([None, *self.whens])
        self.orders = []
        for number in range(random.randint(0, 4)):
            start, covers = some_day(), random.choice(["RICE", "RICE futures", "all options"])
            until = start + timedelta(random.choice([0, 20, 900]))
            lifts = random.choice([None, *(each.name for each in self.orders)])
            figures = {random.choice(KEYS): 50 + number}
            self.orders.append(Order(f"N{number}", covers, start, until, figures, lifts))

    def sources(self):
        whens = "".join(f"when {test} {{ {key}: 20% }}\n" for test, key in self.whens.items())
        opening = "opening: 1st day of (contract_month - 3 months)" * self.has_opening
        first = "".join(f"{key}: 1%\n" for key in KEYS)
        followed = "".join(f"{key}: same as futures\n" for key in KEYS)
        removal = f"remove when {self.dropped}" if self.dropped else ""
        yield (
            f'{CIRCULAR}futures RICE "First" {{\napplies: Feb 2021 .. Apr 2021\n{first}{whens}'
            f"dates {{\n{opening}\nexpiry: 20th day of contract_month\n}}\n}}\n"
            f'futures RICE "Second" amends "First" {{\n{removal}\n{KEYS[0]}: 2%\n'
            f"applies: Mar 2021 .. Apr 2021 from {self.amended_on}\n}}\n"
            f'options RICE "First" {{\napplies: Feb 2021 .. Apr 2021\n{followed}'
            f"dates {{\n{opening}\nexpiry: 10th day of contract_month\n}}\n}}\n"
        )
        for number, each in enumerate(self.orders, start=1):
            lines = [f"{key}: {figure}%" for key, figure in each.figures.items()]
            lines += [f'lifts: "SEBI/1" "{each.lifts}"'] if each.lifts else []
            applies, dated = f"from {each.start} until {each.until}", f"2020-01-0{number}"
            yield directive(
                "\n".join(lines), name=each.name, covers=each.covers, applies=applies, dated=dated
            )

    def in_force(self, kind, day):
        holding = []
        for each in reversed(self.orders):
            covers = each.covers == "RICE" or each.covers.endswith(kind)
            lifted = any(other.lifts == each.name for other in holding)
            holding += [each] * (covers and each.start <= day <= each.until and not lifted)
        return holding[::-1]

    def merged(self, kind, month, on):
        """The annexure of the futures, the figures, and the names of the orders."""
        expiry = date(2021, month, 20)
        opening = date(2020 + (month > 3), (month - 4) % 12 + 1, 1)
        last = expiry if kind == "futures" else expiry.replace(day=10)
        day = min(max(on or last, opening if self.has_opening else date.min), last)
        is_amended = month > 2 and (on or last) >= self.amended_on
        figures = dict.fromkeys(KEYS, 1) | ({KEYS[0]: 2} if is_amended else {})
        # Options follow the futures of the nearest day that has the same annexure.
        theirs = max(day, self.amended_on) if is_amended else day
        theirs = (
            min(theirs, self.amended_on - timedelta(1)) if month > 2 and not is_amended else theirs
        )
        theirs = min(max(theirs, opening if self.has_opening else date.min), expiry)
        days = {"futures": theirs} | {kind: day}
        for test, key in self.whens.items():
            if CONDITIONS[test](days["futures"], expiry) and not (
                is_amended and test == self.dropped
            ):
                figures[key] = 20
        for layer in days:
            for each in self.in_force(layer, days[layer]):
                figures |= each.figures
        names = [each.name for each in self.in_force(kind, day)]
        return "Second" if is_amended else "First", figures, names


def found(contract):
    futures = getattr(contract, "futures", contract)
    figures = {key: getattr(contract, key) for key in KEYS}
    return futures.version.annexure, figures, [each.annexure for each in contract.directives]


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 3)
@given(st.randoms(use_true_random=False))
def test_every_day_has_the_terms_of_a_plain_merge(random):
    case, seen = Case(random), set()
    demo = package(*case.sources())
    days = [None, *(START + timedelta(n) for n in range(-400, 230))]
    for kind in "futures", "options":
        for month in 2, 3, 4:
            look_up, before = getattr(demo, kind), None
            for on in days:
                contract = look_up("RICE", f"2021-0{month}", on)
                assert found(contract) == case.merged(kind, month, on), (kind, month, on)
                if type(contract) not in seen:
                    assert pickle.loads(pickle.dumps(contract)) is contract
                if on and before and before is not contract:
                    with pytest.raises(demo.NotInForce):
                        before.check_order(1, 1, at=on)
                seen.add(type(contract))
                before = contract
    # No class is generated for a combination that never occurs.
    assert {
        kind for name, kind in vars(demo.rice).items() if name[:8] in ("_Futures", "_Options")
    } == seen
    forget(demo)
