"""Seeded rows for each job, near the limits of their contracts, and their scalar answers."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

FIGURES = {
    "assess": ("price_adjustment", "weight_deduction", "price_differential"),
    "orders": ("lower", "upper", "percent", "halted"),
    "positions": ("position_limit", "near_month_limit"),
    "deliveries": ("net_weight", "unit_price", "amount"),
    "outbound": (),
}
ODD = [None, 0.0, -0.0, -1.0, 1e-31, 1e-30, 5e-324, 1e-9, 0.1 + 0.2, 0.35000000000000003]
ODD += [100.0, 100.01, 1e14 + 0.5, 2.0**63, 9.9e29, 1e30, float("inf"), 123456.789012345]
WIDE = Context(prec=200, rounding=ROUND_HALF_UP)


@cache
def contracts_of(package):
    """Some of each ticker's contracts, each with a day of its life."""
    found = []
    for year in sorted(package._EXCHANGE.trading_days.years):
        for day in (date(year, month, 10) for month in (2, 4, 7, 11)):
            for kind in "futures", "options":
                with suppress(package.SpecError):
                    listed = package.listed(day, kind=kind)
                    first = {each.ticker: each for each in reversed(listed)}
                    found += [(each, day) for each in (*first.values(), *listed[-1:])]
    return found


class Rows:
    """`oddness` is the chance of a null, or of a huge, tiny or impossible value, in any cell."""

    def __init__(self, random, oddness):
        self.random, self.pick, self.oddness = random, random.choice, oddness

    def cell(self, value, odd=ODD):
        return self.pick(odd) if self.random.random() < self.oddness else value

    def near(self, *figures, steps=("0", "0", "0.01", "-0.01", "0.25", "-0.5", "0.001")):
        return self.cell(float(abs(Decimal(self.pick(figures)) + Decimal(self.pick(steps)))))

    def maybe(self, value):
        return self.pick([None, value])

    def assay(self, contract, prefix="", like=None):
        row = {}
        for key in contract.measured_keys if "quality" in contract._CLAUSES else ():
            names = (f"_{key.upper()}_{role}" for role in ("BASIS", "MIN", "MAX"))
            terms = {**getattr(contract, "futures", contract)._FIGURES, **contract._FIGURES}
            figures = [terms[name] for name in names if name in terms] or [1, 2, 5]
            usual = float(figures[0]) if self.random.random() < 0.7 else self.near(*figures)
            before = (like or {}).get(f"certificate_{key}")
            if before and before < 1e6:
                usual = self.near(repr(before), steps=("0",) * 9 + ("0.1", "-0.25", "0.5", "1.9"))
            row[prefix + key] = self.cell(usual)
        for key in contract.free_from_keys if "quality" in contract._CLAUSES else ():
            row[prefix + key] = self.pick([None, False] * 12 + [True])
        return row

    def goods(self, contract):
        centres = ["Nowhere"]
        with suppress(LookupError):
            centres = contract.centres
        varieties = dict(contract._VARIETIES) if "varieties" in contract._CLAUSES else [None]
        return {
            "centre": self.cell(self.pick([*centres, centres[0].upper()]), [None, "Nowhere"]),
            "variety": self.cell(self.pick([*varieties]), [None, "Odd"]),
        }

    def assess(self, contract, day):
        return self.assay(contract, "assay_") | self.goods(contract)

    def outbound(self, contract, day):
        certificate = self.assay(contract, "certificate_")
        return certificate | self.assay(contract, "retest_", certificate)

    def deliveries(self, contract, day):
        lots = self.pick([None, 1.0, 2.0, 7.0])
        due = _figure(contract, "delivery_unit", "trading_unit") * Decimal(lots or 1)
        weights = (due * Decimal(share) for share in ("1", "1", "0.98", "1.02"))
        own = {"price": self.near(5034, "812.35"), "weight": self.near(*weights)}
        return self.assess(contract, day) | own | {"lots": self.cell(lots, [*ODD, 1.5])}

    def orders(self, contract, day):
        tick, lot = _figure(contract, "tick"), _figure(contract, "trading_unit")
        clock = time(self.pick([0, 8, 9, 12, 16, 17, 19, 23]), self.pick([0, 29, 30, 59]), 7)
        at = datetime.combine(day + timedelta(self.random.randint(-5, 15)), clock)
        base = self.maybe(self.near(tick * 5000, tick * 4990))
        return {
            "on": None,
            "price": self.near(*(tick * n for n in (5000, 5150, 5151, 4800)), steps=("0", "0.001")),
            "quantity": self.near(lot, lot * 50, lot * 51, steps=("0", "0", "0.5")),
            "at": self.pick([None, at, at, at]),
            "base_price": base,
            "after_limit_close": self.maybe(bool(base) and self.random.random() < 0.3),
            "reduces": self.maybe(self.random.random() < 0.5),
        }

    def positions(self, contract, day):
        sizes = (0, 100, 3250, 6500, 21250, 85000, 212500, 850000)
        return {
            "on": day + timedelta(self.random.randint(-5, 15)),
            "participant": self.cell(self.pick(["member", "client", "Client"]), [None, "x"]),
            "position": self.cell(self.pick([1, -1]) * float(self.pick(sizes))),
            "near_month_position": self.maybe(self.near(*sizes)),
            "open_interest": self.near(130000, 7000001),
            "near_month_open_interest": self.pick([None, *[self.near(65000, 900001)] * 5]),
            "hedge_limit": self.maybe(self.near(0, 1000)),
        }

    def of(self, job, package, count, most_contracts=100):
        known = contracts_of(package)
        known = self.random.sample(known, min(len(known), most_contracts))
        rows = []
        for contract, day in (self.pick(known) for _ in range(count)):
            named = {
                "ticker": self.cell(contract.ticker, [None, "NOSUCH", contract.ticker.lower()]),
                "month": self.cell(contract.month, [None, "1999-01", "April"]),
                "kind": contract.kind if contract.kind == "options" else self.maybe("futures"),
                "on": day,
            }
            rows.append(named | getattr(self, job)(contract, day))
        headings = dict.fromkeys(name for row in rows for name in row)
        return [headings | row for row in rows]


def _figure(contract, *names):
    return next(
        (getattr(contract, name) for name in names if name in contract._CLAUSES), Decimal(1)
    )


def _assay(contract, row, prefix):
    keys = (*contract.measured_keys, *contract.free_from_keys)
    return {key: row[prefix + key] for key in keys if row.get(prefix + key) is not None}


def ask(package, job, contract, row):
    """By the public methods alone."""

    def given(*names):
        return {name: row[name] for name in names if row.get(name) is not None}

    if job == "assess":
        verdict = contract.assess(_assay(contract, row, "assay_"), **given("centre", "variety"))
    elif job == "outbound":
        assays = (_assay(contract, row, prefix) for prefix in ("certificate_", "retest_"))
        verdict = contract.check_outbound(*assays)
    elif job == "deliveries":
        assay = _assay(contract, row, "assay_") if "quality" in contract._CLAUSES else {}
        verdict = contract.delivery_value(
            row["price"], row["weight"], assay, centre=row["centre"], **given("variety", "lots")
        )
    elif job == "positions":
        interests = given("open_interest", "near_month_open_interest")
        others = given("near_month_position", "hedge_limit") | interests
        who, near = row["participant"], None
        verdict = contract.check_position(who, row["position"], on=row["on"], **others)
        with suppress(package.InvalidInput, package.NotSpecified):
            near = contract.near_month_limit(who, **interests)
        return verdict, (contract.position_limit(who, **given("open_interest")), near)
    else:
        band = None
        if row["base_price"] is None and row["after_limit_close"]:
            raise package.InvalidInput
        if row["base_price"] is not None and "price_limit.bands" in contract._CLAUSES:
            band = contract.price_band(row["base_price"], **given("at", "after_limit_close"))
        order = row["price"], row["quantity"]
        verdict = contract.check_order(*order, band=band, **given("at", "reduces"))
        return verdict, [getattr(band, name, None) for name in FIGURES[job]]
    return verdict, [getattr(verdict, name) for name in FIGURES[job]]


def in_column(package, figure):
    if not isinstance(figure, Decimal):
        return figure
    if abs(figure) >= 10**26:
        raise package.InvalidInput
    return figure.quantize(Decimal("1e-12"), context=WIDE)


def scalar_answer(package, job, row):
    """`error` is only whether there is one."""
    answer = {"ok": False, **dict.fromkeys(FIGURES[job]), "violations": "", "unchecked": ""}
    answer |= {"version": None, "error": True}
    with suppress(package.SpecError):
        look_up = getattr(package, row["kind"] or "futures")
        contract = look_up(row["ticker"], row["month"], row["on"] or row.get("at"))
        answer["version"] = str(contract.version)
        verdict, figures = ask(package, job, contract, row)
        answer |= zip(FIGURES[job], [in_column(package, each) for each in figures], strict=True)
        answer["violations"] = " ".join(each.code for each in verdict.violations)
        answer |= {"ok": verdict.ok, "unchecked": " ".join(verdict.unchecked), "error": False}
    return answer
