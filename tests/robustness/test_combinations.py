"""`same as futures` on any key, under any overlay or inheritance, gives findings or a package.

Set CSPEC_COMBINATIONS to try more seeds than the usual few.
"""

import os
from random import Random

import pytest

from cspec.diagnostics.finding import has_errors
from cspec.emit.outputs import emit_all
from cspec.vocabulary.rows import CONTRACTS, ValueType
from cspec.vocabulary.table import ROWS
from support import CIRCULAR, analysed, directive, forget, imported, rendered

SEEDS = int(os.environ.get("CSPEC_COMBINATIONS", "60"))
# Terms that fit each other, by their outermost key.
TERMS = {
    "commodity": 'commodity: "Rice"',
    "trading_system": 'trading_system: "Electronic"',
    "basis": 'basis: "Ex-warehouse"',
    "trading_unit": "trading_unit: 10 MT",
    "delivery_unit": "delivery_unit: 10 MT",
    "max_order": "max_order: 50 lots",
    "quoted_in": "quoted_in: Rs/quintal",
    "tick": "tick: Rs 1/quintal",
    "negative_prices": "negative_prices: allowed",
    "quality": "quality {\nmoisture: max 12%, discount (0.5 × moisture)\nstones: max 1%\n"
    "both: equals (moisture + stones), max 12%\nfree_from: castor\n}",
    "quantity_variation": "quantity_variation: ±2%",
    "centres": "centres {\nJaipur: basis\nAlwar: additional\n}",
    "varieties": "varieties { desi: all centres }",
    "hours": "hours: Mon .. Fri 09:00 .. 17:00,\n"
    "Mon .. Fri 21:00 .. 01:00 opening the trading day before",
    "special_days": "special_days 2021 { 2021-03-01: closed until 12:00 }",
    "trading": "trading: open",
    "delivery": "delivery: compulsory",
    "price_limit": "price_limit {\nbands: 3%, 4% after 15 minutes\nround: inward\n"
    "after_limit_close: 4%, 6% after 15 minutes\nduring_wait: trading halts\n}",
    "position_limits": "position_limits {\nmember: higher of 900 MT and 15% of open_interest\n"
    "client: 90 lots\nscope: this exchange\nnear_month {\nmember: 500 MT\nclient: 50 MT\n}\n}",
    "location_premiums": "location_premiums Apr 2021 { Alwar: -Rs 5/quintal }",
    "variety_premiums": "variety_premiums Apr 2021 { desi: Rs 5/quintal }",
    "final_settlement": "final_settlement {\nprice: average of E0, due\nrequires: E0\n"
    "round: nearest Rs 0.05/quintal\n}",
    "min_initial_margin": "min_initial_margin: 8%",
    "margins": "margins {\nfee: Rs 5 × lots\nlate: 1% × (trading days after due up to date)\n}",
    "margin_confidence": "margin_confidence: 99%",
    "margin_period_of_risk": "margin_period_of_risk: 3 days",
    "calendar_spread_charge": "calendar_spread_charge: 25%",
    "outbound_tolerance": "outbound_tolerance {\nmoisture: ±0.5%\ntotal: ±1%\n}",
    "notes": 'notes { other: "Prose" }',
    "formula": "formula fee {\ngiven { price: price }\nfee: (price + tick) × trading_unit\n}",
}
OTHER_DATES = (
    "tender_start: expiry - 2 trading days\ntender_end: expiry + 1 trading day\n"
    "pay_in: tender_date + 1 trading day\nnear_month_start: 1st day of contract_month\n"
    'due "Due": expiry - 3 trading days\n'
)
RULE = "expiry: 3rd Friday of contract_month\n"
EXPIRIES = "expiries {\nMar 2021: 2021-03-19\nApr 2021: 2021-04-16\nJun 2021: 2021-06-18\n}"
LAUNCHES = "launches {\nJan 2021: Mar 2021, Apr 2021\nFeb 2021: May 2021, Jun 2021\n}"
LISTINGS = [
    f"dates {{\n{RULE}{OTHER_DATES}}}",
    f"dates {{\n{RULE}{OTHER_DATES}}}\nmonths: Mar, Apr, Jun",
    f"dates {{\n{RULE}{OTHER_DATES}}}\n{LAUNCHES}\nmoved_expiries {{ Apr 2021: 2021-04-15 }}",
    f"dates {{\n{OTHER_DATES}}}\n{EXPIRIES}",
    f"dates {{\n{OTHER_DATES}}}\n{EXPIRIES}\n{LAUNCHES}",
]
UNDERLYING = "underlying: first futures from (contract_month + 1 month)"
CHANGES = [
    *TERMS.values(),
    *("trading_unit: 500 kg", "quoted_in: Rs/kg", "multiplier: Rs 50/mm", "months: Apr, May"),
    *("expiries { Apr 2021: 2021-04-15 }", f"dates {{ {RULE}}}", "dates { remove expiry }"),
    *("margins { floor: higher of (15% - initial) and 0% }", "quality { remove stones }"),
]
CONDITIONS = ["contract_month in Apr", "contract_month in Mar .. May", "date in Apr", "date > due"]


def following(key):
    *blocks, name = key.split(".")
    return "".join(f"{b} {{\n" for b in blocks) + f"{name}: same as futures" + "\n}" * len(blocks)


ROWS_OF_BOTH = [row for row in ROWS if set(CONTRACTS) <= set(row.scopes) and not row.key_form]
KEYS = [row.key for row in ROWS_OF_BOTH if row.key != "applies"]
KEYS += ["quality.moisture", "quality.both", "margins.fee", "dates.due", "centres.Jaipur"]
REMOVABLE = [row.key for row in ROWS_OF_BOTH if not row.block or row.type is ValueType.BLOCK]


def change(random, kind):
    draw = random.random()
    if draw < 0.15:
        return f"remove {random.choice(REMOVABLE)}"
    if kind == "options" and draw < 0.7:
        return following(random.choice(KEYS)) if draw < 0.65 else UNDERLYING
    return random.choice(CHANGES)


def when(random, kind):
    if random.random() < 0.6:
        return ""
    return f"when {random.choice(CONDITIONS)} {{\n{change(random, kind)}\n}}"


def first_options(random):
    lines = [
        following(key) if key != "formula" and random.random() < 0.6 else text
        for key, text in TERMS.items()
    ]
    followed = ["dates", *random.sample(["months", "launches", "expiries"], random.randint(0, 1))]
    listing = random.choice([random.choice(LISTINGS), "\n".join(map(following, followed))])
    return "\n".join([*lines, listing, UNDERLYING if random.random() < 0.3 else ""])


def sources(seed):
    random = Random(seed)
    bodies = {
        "futures": "\n".join([*TERMS.values(), random.choice(LISTINGS)]),
        "options": first_options(random),
    }
    whole = random.choice(["Jan 2021 .. Jun 2021", "Jan 2021 onwards"])
    text, has_like = CIRCULAR, random.random() < 0.4
    for kind, body in bodies.items():
        applies = "same as futures" if kind == "options" and random.random() < 0.3 else whole
        text += f'{kind} RICE "A" {{\napplies: {applies}\n{body}\n{when(random, kind)}\n}}\n'
        heirs = {'RICE "B" amends "A"': "Apr 2021 .. Jun 2021"} if random.random() < 0.4 else {}
        heirs |= {'MINI "A" like RICE "A"': applies} if has_like else {}
        for heading, months in heirs.items():
            own = f"{change(random, kind)}\n{when(random, kind)}"
            text += f"{kind} {heading} {{\napplies: {months}\n{own}\n}}\n"
    if random.random() < 0.6:
        return [text]
    covers, kind = random.choice([("RICE options", "options"), ("all contracts", "futures")])
    return [text, directive(change(random, kind), covers=covers)]


def compiles(*texts):
    analysis = analysed(*texts)
    assert all(finding.message for finding in analysis.findings), rendered(analysis.findings)
    if has_errors(analysis.findings):
        return False
    package = imported(dict(emit_all(analysis.catalogue)))
    assert callable(package.futures)
    forget(package)
    return True


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, SEEDS, 20))
def test_any_combination_gives_findings_or_a_package(first):
    compiled = []
    for seed in range(first, first + 20):
        try:
            compiled.append(compiles(*sources(seed)))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert any(compiled), "every source had an error, so nothing was emitted"


@pytest.mark.parametrize("key", KEYS)
def test_each_key_can_follow_the_futures_beside_a_when_block(key):
    futures = "\n".join([*TERMS.values(), LISTINGS[0]])
    is_dates = key.startswith("dates")
    analysis = analysed(
        f'{CIRCULAR}futures RICE "A" {{\napplies: Mar 2021 .. Apr 2021\n{futures}\n}}\n'
        f'options RICE "A" {{\napplies: same as futures\n{following(key)}\n'
        f"{'' if is_dates else following('dates')}\n"
        "when contract_month in Apr { strike_interval: Rs 50/quintal }\n}\n"
    )
    assert [product.kind for product in analysis.catalogue.products] == ["futures", "options"]
