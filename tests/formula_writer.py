"""Writes well-typed formulas, each with an oracle in exact fractions.

The oracle shares nothing with the compiler. It works in kilograms, in money a kilogram, and with
5% as 1/20, so it converts no units on the way.
"""

import math
import operator
from collections.abc import Callable
from datetime import date, timedelta
from fractions import Fraction as F
from typing import NamedTuple

from support import contract

KILOGRAMS = {"MT": 1000, "quintal": 100, "kg": 1, "10 g": F(1, 100), "lb": F("0.45359237")}
KILOGRAMS |= {"3 kg": 3, "20 kg": 20}
CASES, OR, AND, NOT, COMPARISON, ROUNDING, CHOICE, SUM, PRODUCT, SIGN, OF, ATOM = range(12)
FIGURES = ("number", "percent", "quantity", "price", "money")
COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
COMPARISONS |= {">=": operator.ge, ">": operator.gt}
WHOLE_STEPS = {
    "rounded to": lambda n: int(n + F(1, 2)) if n > 0 else int(n - F(1, 2)),
    "rounded up to": math.ceil,
    "rounded down to": math.floor,
}
HOLIDAYS = (date(2021, 4, 14), date(2021, 4, 21))
EXPIRY = date(2021, 4, 20)


class Units(NamedTuple):
    currency: str
    goods: tuple[str, ...]
    """The contract's own first, then those that convert to it in ending decimals."""
    per: tuple[str, ...]
    product_ends: bool

    def size(self, kind):
        sizes = {"quantity": KILOGRAMS[self.goods[0]], "price": 1 / F(KILOGRAMS[self.per[0]])}
        return (sizes | {"percent": F(1, 100)}).get(kind, 1)


SET_UPS = [
    Units("Rs", ("MT", "quintal", "kg", "lb"), ("quintal", "MT", "kg", "20 kg"), True),
    Units("Rs", ("kg", "MT"), ("10 g", "kg"), True),
    Units("USD", ("lb",), ("lb",), True),
    Units("USD", ("MT", "lb"), ("lb", "MT"), False),
    Units("Rs", ("quintal", "kg"), ("3 kg", "kg"), False),
]


class Term(NamedTuple):
    text: str
    level: int
    value: Callable

    def at(self, least):
        return self.text if self.level >= least else f"({self.text})"


def joined(left, sign, right, level, combine):
    text = f"{left.at(level)} {sign} {right.at(level + 1)}"
    return Term(text, level, lambda env: combine(left.value(env), right.value(env)))


def named(name):
    return Term(name, ATOM, lambda env: env[name])


def trading_days(after, up_to):
    days = (after + timedelta(n + 1) for n in range((up_to - after).days))
    return F(sum(day.weekday() < 5 and day not in HOLIDAYS for day in days))


class Writer:
    """One method for each type, and one branch for each rung of the grammar's ladder."""

    def __init__(self, random, units):
        self.random, self.pick, self.units = random, random.choice, units
        self.names = {kind: [f"{kind}_1", f"{kind}_2"] for kind in FIGURES}
        self.names["quantity"].append("trading_unit")
        self.names["price"].append("tick")

    def literal(self, kind, digits=("0", "1", "3", "0.05", "2.5", "7", "150", "1,250.75")):
        amount, units = self.pick(digits), self.units
        goods, per = self.pick(units.goods), self.pick(units.per)
        text, size = {
            "number": (amount, 1),
            "percent": (f"{amount}%", F(1, 100)),
            "quantity": (f"{amount} {goods}", KILOGRAMS[goods]),
            "price": (f"{units.currency} {amount}/{per}", 1 / F(KILOGRAMS[per])),
            "money": (f"{units.currency} {amount}", 1),
        }[kind]
        return Term(text, ATOM, lambda env: F(amount.replace(",", "")) * size)

    def figure(self, kind, depth):
        if depth == 0:
            return self.pick([self.literal(kind), *map(named, self.names[kind])])
        forms = [self.sum, self.scaled, self.share, self.negative, self.extreme, self.cases]
        forms += [self.rounded] * 3 + [self.figure]
        forms += [self.worth] * 2 * (kind == "money" and self.units.product_ends)
        forms += [self.count] * (kind == "number")
        return self.pick(forms)(kind, depth - 1)

    def sum(self, kind, depth):
        sign, combine = self.pick([("+", operator.add), ("-", operator.sub)])
        return joined(self.figure(kind, depth), sign, self.figure(kind, depth), SUM, combine)

    def scaled(self, kind, depth):
        scale = "number" if kind == "number" else self.pick(["number", "percent"])
        sides = self.random.sample([self.figure(kind, depth), self.figure(scale, depth)], 2)
        return joined(sides[0], self.pick("×*"), sides[1], PRODUCT, operator.mul)

    def share(self, kind, depth):
        part, whole = self.figure(self.pick(["number", "percent"]), depth), self.figure(kind, depth)
        text = f"{part.at(ATOM)} of {whole.at(OF)}"
        return Term(text, OF, lambda env: part.value(env) * whole.value(env))

    def worth(self, _, depth):
        sides = self.random.sample([self.figure(k, depth) for k in ("price", "quantity")], 2)
        return joined(sides[0], "×", sides[1], PRODUCT, operator.mul)

    def negative(self, kind, depth):
        inner = self.figure(kind, depth)
        return Term(f"-{inner.at(OF)}", SIGN, lambda env: -inner.value(env))

    def extreme(self, kind, depth):
        word, choose = self.pick([("higher", max), ("lower", min)])
        a, b = self.figure(kind, depth), self.figure(kind, depth)
        text = f"{word} of {a.at(SUM)} and {b.at(SUM)}"
        return Term(text, CHOICE, lambda env: choose(a.value(env), b.value(env)))

    def cases(self, kind, depth):
        a, b, flag = self.figure(kind, depth), self.figure(kind, depth), self.flag(depth)
        text = f"{a.at(OR)} when {flag.at(OR)}, {b.at(OR)} otherwise"
        return Term(text, CASES, lambda env: (a if flag.value(env) else b).value(env))

    def count(self, *_):
        word, counted = self.pick(
            [("trading days", trading_days), ("days", lambda a, b: F(max((b - a).days, 0)))]
        )
        a, b = self.random.sample(["today", "expiry"], 2)
        return Term(f"{word} after {a} up to {b}", CHOICE, lambda env: counted(env[a], env[b]))

    def rounded(self, kind, depth):
        forms = [self.figure, self.quotient, self.quotient, self.mean, self.sevenths]
        exact = self.pick(forms + [self.worth] * 3 * (kind == "money"))(kind, depth)
        steps = [self.literal(kind, ("0.01", "0.05", "1", "3"))]
        step = self.pick(steps + [named("tick")] * (kind == "price"))
        words, whole = self.pick(list(WHOLE_STEPS.items()))
        return Term(
            f"{exact.at(CHOICE)} {words} {step.text}",
            ROUNDING,
            lambda env: whole(exact.value(env) / step.value(env)) * step.value(env),
        )

    def quotient(self, kind, depth):
        pairs = [(kind, "number")] + [(kind, "percent")] * (kind != "percent")
        pairs += {
            "number": [(like, like) for like in FIGURES],
            "price": [("money", "quantity")] * 2,
            "quantity": [("money", "price")] * 2,
        }.get(kind, [])
        above, below = self.pick(pairs)
        # A literal zero would be a finding; a name that is zero is bad input.
        divisor = self.pick([self.literal(below, ("3", "0.07")), *map(named, self.names[below])])
        return joined(self.figure(above, depth), "divided by", divisor, PRODUCT, operator.truediv)

    def sevenths(self, kind, depth):
        whole = self.figure(kind, depth)
        return Term(f"2/7 of {whole.at(OF)}", OF, lambda env: whole.value(env) * 2 / 7)

    def mean(self, kind, depth):
        items = [self.figure(kind, min(depth, 1)) for _ in range(self.random.randint(2, 4))]
        word = self.pick(["", "highest", "lowest"])
        count = self.random.randint(1, len(items)) if word else len(items)

        def value(env):
            ranked = sorted((item.value(env) for item in items), reverse=word == "highest")
            return sum(ranked[:count]) / count

        among = f"{word} {count} of " if word else ""
        return Term(f"average of {among}({', '.join(i.at(OR) for i in items)})", ATOM, value)

    def flag(self, depth):
        form, kind = self.random.randrange(7 if depth else 4), self.pick(FIGURES)
        if form == 0:
            return named("urgent")
        if form == 1:
            return Term("side = seller", COMPARISON, lambda env: env["side"] == "seller")
        if form == 2:
            a, b = self.figure(kind, depth), self.figure(kind, 0)
            sign, holds = self.pick(list(COMPARISONS.items()))
            text = f"{a.at(ROUNDING)} {sign} {b.text}"
            return Term(text, COMPARISON, lambda env: holds(a.value(env), b.value(env)))
        if form == 3:
            x, low = self.figure(kind, 0), self.figure(kind, 0)
            high = named(self.pick(self.names[kind]))
            text = f"{x.text} in {low.text} .. {high.text}"
            return Term(text, COMPARISON, lambda e: low.value(e) <= x.value(e) <= high.value(e))
        a, b = self.flag(depth - 1), self.flag(depth - 1)
        if form == 4:
            return Term(f"not {a.at(NOT)}", NOT, lambda env: not a.value(env))
        if form == 5:
            return Term(f"{a.at(AND)} and {b.at(NOT)}", AND, lambda e: a.value(e) and b.value(e))
        return Term(f"{a.at(OR)} or {b.at(AND)}", OR, lambda e: a.value(e) or b.value(e))


def source(units, lines):
    inputs = [f"{kind}_{n}: {kind}" for kind in FIGURES for n in (1, 2)]
    inputs += ["today: date", "urgent: yes or no", "side: one of buyer, seller"]
    quotation = f"{units.currency}/{units.per[0]}"
    return contract(
        "\n".join(
            [
                f"trading_unit: 5 {units.goods[0]}\nquoted_in: {quotation}",
                f"tick: {quotation.replace('/', ' 0.25/')}",
                *("formula sample {", "given {", *inputs, "}", *lines, "}"),
            ]
        )
    )


def figure_given(random):
    wide = f"{random.randrange(-(10**45), 10**45)}e-25"
    return random.choice(["0", "1", "-1", "0.5", "-2.5", "3", "7000", "-0.025", "12.345", wide])


def some_steps(units, random):
    """Their source, and the kind and the term of each."""
    writer, steps = Writer(random, units), {}
    for number in range(5):
        kind = random.choice(FIGURES)
        steps[f"step_{number}"] = kind, writer.figure(kind, random.randint(1, 3))
        writer.names[kind].append(f"step_{number}")
    lines = [f"{name}: {term.text}" for name, (_, term) in steps.items()]
    return source(units, random.sample(lines, len(lines))), steps
