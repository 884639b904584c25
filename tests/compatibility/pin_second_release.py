"""Writes `released/second_*`: seeded questions, with the answers of the second release.

Run it only with the Python of a checkout of d20a79a.
"""

# ruff: noqa: E402
import csv
import io
import re
import sys
from datetime import date, timedelta
from pathlib import Path
from random import Random

import cspec.cli
import cspec.source_files

from cspec.diagnostics.codes import Code

# The tools were at the top level in that release.
sys.modules["cspec.tools.cli"] = cspec.cli
sys.modules["cspec.tools.source_files"] = cspec.source_files
sys.path.insert(0, str(Path(__file__).parent.parent))

from pin_answers import nudged, write

import released_answers as first
import second_release_answers as answers

# Days on which a season, a directive, a session or a calendar makes a difference.
DAYS = {
    "BARLEYJPR 2016-04": "2016-01-29 2016-02-01 2016-03-01",
    "CHANA 2021-09": "2021-08-13 2021-08-20",
    "RMSEED 2021-04": "2021-04-15",
    "RMSEED 2021-11": "2021-10-07 2021-10-11",
    "BAJRA 2023-10": "2023-09-15",
    "BLACKPEPPER 2019-06": "2019-04-30 2019-05-02",
    "BLACKPEPPER 2025-11": "2025-10-31 2025-11-03",
    "MAIZE 2020-03": "2020-03-02",
    "MAIZE 2020-05": "2020-05-19 2020-05-20",
    "CASTORSEED 2022-08": "2022-08-05 2022-08-17",
    "GUAR 2021-04": "2021-04-01",
    "BTC 2025-12": "2025-12-01",
    "GE 2025-02": "2025-02-03",
    "BZ 2025-02": "2024-12-02",
    "BZ 2025-03": "2025-01-02",
    "CL 2025-05": "2025-04-01",
    "ZC 2025-07": "2025-05-19 2025-05-26 2025-06-27",
    "ZC 2025-12": "2025-11-28",
    "ZC 2026-07": "2026-04-02 2026-06-29",
    "GOLD 2026-12": "2026-01-01 2026-02-01 2026-03-03 2026-03-26",
    "MENTHAOIL 2027-01": "2026-12-21",
    "RAIN 2026-07": "2026-07-01",
    "COTTON 2026-03": "2026-03-02",
    "TURMERIC 2026-04": "2026-04-01",
    "TURMERIC 2026-05": "2026-05-04",
    "SESAME 2021-02": "2021-02-01",
    "SESAME 2021-07": "2021-07-01",
}
TIMES = ("03:00", "08:00", "11:00", "12:30", "19:00", "23:45")
MEMBERS = ("dates", "directives", "version", "multiplier", "measured_keys", "free_from_keys")
SPOTS = "spot_1 spot_2 spot_3"
FORMULAS = {
    "late_fee": "price quantity rate paid delivered side repeated",
    "least_penalty": "price quantity",
    "default_penalty": f"price quantity {SPOTS} spot_4 spot_5 repeated",
    "pre_expiry_margin": "today price quantity",
    "payout": "bought_at settled_at position",
    "penalty": f"side price quantity {SPOTS} repeated",
    "storage": "today days_free deposit rebate",
}
FORMULA_TABLES = [
    ("ncdex", "ncdex", "default_penalty", "CASTORSEED 2022-08"),
    ("ncdex", "ncdex", "pre_expiry_margin", "CASTORSEED 2022-08"),
    ("world", "sample", "penalty", "SESAME 2021-02"),
]


def formula_inputs(random, name, day):
    def value(key):
        if key in ("today", "delivered"):
            return str(date.fromisoformat(day) + timedelta(random.randint(-5, 40)))
        if key == "side":
            return random.choice(["buyer", "seller"])
        if key == "repeated":
            return random.random() < 0.5
        if key in ("quantity", "position", "rate", "rebate", "days_free"):
            return random.choice(["0.25", "5", "10", "35"])
        return str(random.randint(27_000, 29_000) / 4)

    return {key: value(key) for key in FORMULAS[name].split()}


def questions(random, terms, month, day):
    row = next((row for row in terms["contracts"] if row["month"] == month), {"month": month})
    yield from (f"c.{member}" for member in (*first.FIGURES, *MEMBERS))
    yield from (f"c.explain('{clause}')" for clause in ("hours", "price_limit", "position_limits"))
    yield from first._questions(random, terms, row | {"expiry": day})
    for time in TIMES:
        order = f"{random.choice([5000, -37.63, 4.5025])}, {random.choice([1, 10, 360, 5000])}"
        yield f"c.trade_date('{day}T{time}')"
        yield f"c.check_order({order}, at='{day}T{time}', reduces={random.random() < 0.3})"
    yield "c.variety_premium('rajapore')"
    yield "[c.location_premium(centre) for centre in c.centres]"
    yield "c.formulas.least_penalty(price='many', quantity=1)"
    for name in FORMULAS:
        if f"formula.{name}" in terms["clauses"]:
            for _ in range(3):
                yield f"c.formulas.{name}(**{formula_inputs(random, name, day)})"
    yield f"c.formulas.least_penalty(**{formula_inputs(random, 'least_penalty', day)})"
    yield f"[(each.ticker, each.month) for each in listed('{day}')]"


def asked_contracts(group):
    """For each of DAYS: the package's name, the first terms of the product, the month, the day."""
    seen = set()
    for path, terms in sorted(answers.terms_documents(group).items()):
        name = path.split("/")[1]
        for contract, days in DAYS.items():
            ticker, month = contract.split()
            months = [row["month"] for row in terms["contracts"]]
            key = (name, terms["kind"], contract)
            if ticker == terms["ticker"] and month in months and key not in seen:
                seen.add(key)
                yield from ((name, terms, month, day) for day in days.split())


def rules():
    for group in answers.SOURCES:
        for name, terms, month, day in asked_contracts(group):
            look_up = f"{terms['kind']}('{terms['ticker']}', '{month}', on='{day}')"
            asked = list(questions(Random(look_up), terms, month, day))
            yield [group, name, look_up, answers.of_rules(group, name, look_up, asked)]


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list({key: 0 for row in rows for key in row}), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def rows_of(random, job, terms, month, day):
    row = {"ticker": terms["ticker"], "month": month, "on": day}
    quantity = random.choice([1, 10, 360, 5000])
    if job == "orders":
        for time in random.sample(TIMES, 3):
            order = {"price": random.choice([5000, 5150.5, 4.5]), "quantity": quantity}
            more = {
                "base_price": random.choice([5000, ""]),
                "reduces": random.choice(["yes", "no"]),
            }
            yield row | order | {"at": f"{day} {time}"} | more
    elif job in ("positions", "book"):
        for _ in range(3):
            who = random.choice(["client", "member"])
            held = {"participant": who, "position": random.choice([100, -7000, 90_000])}
            interest = {"open_interest": 400_000, "near_month_open_interest": 1000}
            yield {"account": who[0].upper()} | row | held | interest
    elif job == "deliveries" and (lot := first._assay(random, terms)):
        centres = [c["name"] for key, c in terms["clauses"].items() if key.startswith("centres.")]
        weight = terms["clauses"]["trading_unit"]["value"]["amount"]
        yield row | {"price": 5000, "weight": weight, "centre": [*centres, ""][0]} | lot


def tables():
    """Each is the group of sources, the package, the job and the CSV text."""
    random = Random(2)
    for path in sorted(answers.FROZEN.glob("tables/*.csv")):
        heading, *rows = path.read_text("utf-8").splitlines()
        for row in rows * 4 if path.stem != "settlement" else ():
            rows.append(re.sub(r"(?<=[,.])\d+(?=,|$)", lambda m: nudged(random, m[0]), row))
        yield "ncdex", "ncdex", path.stem, "\n".join([heading, *rows, ""])
    for group, name, job, contract in FORMULA_TABLES:
        row = dict(zip(("ticker", "month"), contract.split(), strict=True))
        day = DAYS[contract].split()[0]
        yield group, name, job, as_csv([row | formula_inputs(random, job, day) for _ in range(12)])
    for group, name, jobs in [
        ("ncdex", "ncdex", "orders positions book deliveries"),
        ("world", "cme", "orders"),
        ("world", "mcx", "orders"),
        ("world", "demo", "positions deliveries"),
        ("samples", "cbot", "orders positions"),
    ]:
        own = [c for n, *c in asked_contracts(group) if n == name and c[0]["kind"] == "futures"]
        for job in jobs.split():
            yield group, name, job, as_csv([r for c in own for r in rows_of(random, job, *c)])


if __name__ == "__main__":
    asked = list(tables())
    in_columns = [each for each in asked if each[2] not in ("book", "settlement")]
    write("second_rules", list(rules()))
    write("second_terms", {group: answers.terms_documents(group) for group in answers.SOURCES})
    write("second_codes", sorted(code.value for code in Code))
    write("second_findings", {group: answers.findings(group) for group in answers.SOURCES})
    write("second_run", [[g, job, text, answers.of_run(g, job, text)] for g, _, job, text in asked])
    write("second_tables", [[*each, answers.of_tables(*each)] for each in in_columns])
