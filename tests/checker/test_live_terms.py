"""Each mistake in margins, quality expressions, listings and nights is one finding at its place."""

import pytest

from support import CIRCULAR, EXPIRY, amendment, analysed, contract, directive, rendered

UNITS = "trading_unit: 10 MT\nquoted_in: Rs/quintal\n"
DATES = f"dates {{ expiry: {EXPIRY} }}\n"
MARCH = "expiries { Mar 2021: 2021-03-19 }\n"
NIGHT = "opening the trading day before"
LATER = "underlying: first futures from (contract_month + 1 month)\n"


def block(heading, clauses, applies="Jan 2021 .. Jun 2021"):
    return f"{heading} {{\napplies: {applies}\n{clauses}\n}}\n"


def futures(clauses, **options):
    return CIRCULAR + block('futures RICE "First"', clauses, **options)


def like(clauses="", of='RICE "First"', ticker="MINI", kind="futures", **options):
    return block(f'{kind} {ticker} "First" like {of}', clauses, **options)


def with_options(clauses, of_futures=DATES + "months: Mar, Jun", **options):
    return futures(of_futures) + block('options RICE "First"', clauses, **options)


def margins(*entries, beside=""):
    return contract(UNITS + beside + "\nmargins {\n" + "\n".join(entries) + "\n}")


def quality(*entries):
    return contract(UNITS + "quality {\nstones: max 1%\n" + "\n".join(entries) + "\n}")


def tender(start, end):
    return contract(dates=f"tender_start: expiry {start} days\n{end} days")


# A source, then the code, the start of the marked text, and words of the message or the hint.
ONE_FINDING = [
    (futures(DATES + MARCH), "clash", "expiries", "keep one"),
    (futures(MARCH + "months: Mar"), "clash", "expiries", "`months`"),
    (futures(DATES) + like(MARCH), "clash", "expiries", "dates { remove expiry }"),
    (futures(MARCH) + amendment("months: Jun"), "clash", "Jun", "remove expiries"),
    (futures(DATES + f"when contract_month in Mar {{ {MARCH}}}"), "clash", "expiries", "remove"),
    (futures("expiries { Apr 2021: 2021-04-14 }"), "impossible-date", "2021-04-14", "trading day"),
    (futures("expiries { Aug 2021: 2021-08-18 }"), "ungoverned-month", "Aug 2021", "`applies`"),
    (
        futures(MARCH + "when contract_month in Mar { expiries { Apr 2021: 2021-04-16 } }"),
        *("ungoverned-month", "Apr 2021", "condition"),
    ),
    (futures("expiries {\n}"), "missing-clause", "expiries", "no month"),
    (futures("expiries { Mar 2021: soon }"), "bad-value", "soon", "date"),
    (futures(MARCH + "launches { Apr 2021: Mar 2021 }"), "launch-after-expiry", "Apr", "03-19"),
    *(
        (with_options(f"{LATER}{DATES}{key}: same as futures"), "bad-value", "same", "underlying")
        for key in ("months", "launches", "moved_expiries")
    ),
    (with_options(f"{LATER}expiries: same as futures", MARCH), "bad-value", "same", "underlying"),
    (with_options("expiries: same as futures"), "unknown-reference", "expiries", "do not state"),
    (with_options(DATES + "months: Feb, Mar"), "no-underlying", "months", "February"),
    (
        with_options("expiries {\nFeb 2021: 2021-02-05\nMar 2021: 2021-03-05\n}"),
        *("no-underlying", "Feb 2021", "February"),
    ),
    (
        with_options(LATER + DATES + "launches { Jan 2021: May 2021, Jun 2021 }"),
        *("no-underlying", "Jan 2021", "June"),
    ),
    (
        with_options(DATES + "launches { Jan 2021: May 2021, Jun 2021 }"),
        *("options-before-futures", "Jan 2021", "May 2021"),
    ),
    (contract("final_settlement { price: tender_start }"), "unknown-reference", "tender", "dates"),
    (
        contract("final_settlement { price: average of E0, expiry }"),
        *("repeated-key", "average", "same day"),
    ),
    (
        contract("final_settlement { price: average of expiry, expiry }"),
        *("repeated-key", "expiry", "twice"),
    ),
    (tender("- 2", "tender_end: expiry - 3"), "dates-out-of-order", "expiry - 3", "ends"),
    (tender("- 2", 'tender_end "Own": expiry - 3'), "no-tender-days", "expiry - 3", "ends"),
    (tender("+ 2", 'tender_end "Own": expiry + 1'), "dates-out-of-order", "expiry + 1", "ends"),
    (
        contract(f"hours: Fri 09:00 .. 22:00, Mon 21:00 .. 23:00 {NIGHT}"),
        *("repeated-key", "Fri", "Friday"),
    ),
    (
        contract(f"hours: Tue 09:00 .. 17:00, Tue 21:00 .. 10:00 {NIGHT}"),
        *("repeated-key", "Tue", "Tuesday"),
    ),
    (futures(DATES) + like(of='rice "First"'), "unknown-reference", "rice", 'RICE "First"'),
    (futures("") + like(), "missing-clause", "futures RICE", "expiry"),
    (
        futures("dates { expiry: 31st day of contract_month }")
        + like(applies="Apr 2021 .. Jun 2021"),
        *("impossible-date", "31st", "February"),
    ),
    (futures(DATES + "tick: 5") + like(), "missing-unit", "5", "currency"),
    (
        CIRCULAR + like(of='MINI "First"', ticker="RICE") + like(),
        *("amendment-cycle", "futures", "inherits from"),
    ),
    (
        futures(DATES + "trading_unit: 1 MT\nmax_order: 5 MT") + like("trading_unit: 1 barrel"),
        *("wrong-unit", "5 MT", "convert"),
    ),
    (
        futures(DATES + "price_limit {\nbands: 3%\nafter_limit_close: 6%\n}")
        + like("price_limit { bands: 4% }"),
        *("bands-left-behind", "4%", "inherited"),
    ),
    (margins("a: 5"), "missing-unit", "5", "percent or money"),
    (margins("a: price"), "wrong-unit", "price", "percent or money"),
    (margins("a: 1%", "b: c + a", "d: b"), "unknown-reference", "c", "`a`"),
    (margins("a: b", "b: a"), "formula-cycle", "a", "these margins"),
    (margins("a: 1% × × 2", "b: a"), "bad-value", "×", "a value"),
    (margins("a: 2 × 1% when side = long"), "bad-value", "long", "otherwise"),
    (margins("a: initial", beside="min_initial_margin: 5"), "missing-unit", "5", "unit"),
    (margins("min_initial_margin: 1%"), "bad-name", "min_initial", "another use"),
    (quality("a: equals (b)", "b: equals (a), discount (a)"), "formula-cycle", "a", "computed"),
    (quality("a: max 2%, discount (2 × stone)"), "unknown-reference", "stone", "`stones`"),
    (quality("a: max 2%, discount (2 × × a)"), "bad-value", "×", "a value"),
    (quality("a: max 2%, discount (2 × a), mix 1%"), "bad-value", "mix", "`m"),
    (quality("a: max 2% + stones"), "bad-value", "max 2%", "no expression"),
    (contract(UNITS + "max_order: 5 × trading_unit"), "bad-value", "5 ×", "no expression"),
    (contract("min_initial_margin: higher of 4% and 5%"), "bad-value", "higher", "`margins {"),
    (contract(UNITS + "max_order: trading_unit"), "bad-value", "trading", "no expression"),
    (contract("final_settlement { price: expiry-1 }"), "bad-value", "-1", "no meaning"),
    (
        futures(MARCH) + amendment("dates { remove expiry }"),
        *("nothing-to-remove", "remove", "`remove expiries`"),
    ),
    (contract("tick: 0.25 cents/bushel"), "tick-in-coins", "0.25", "quoted_in: cents/bushel"),
    (contract(UNITS, then=amendment("quoted_in: Rs/kg")), "unit-changed", "Rs/kg", "prices"),
    (contract(UNITS + "when date in May { trading_unit: 5 kg }"), "unit-changed", "5 kg", "MT"),
    (contract(UNITS, then=directive("trading_unit: 5 kg")), "unit-changed", "5 kg", "quantities"),
    (
        futures(DATES + "hours: Mon 09:00 .. 17:00")
        + block('futures RICE "Next"', DATES, "Jul 2021 .. Aug 2021"),
        *("terms-dropped", 'futures RICE "Next"', "`hours`"),
    ),
    (
        contract(
            "moved_expiries { Feb 2021: 2021-02-18 }",
            then='futures MINI "Small" like RICE "First" {\n  applies: Jan 2021 .. Mar 2021\n'
            "  dates { expiry: last trading day of contract_month }\n}",
        ),
        *("inherited-move", "last trading day", "February 2021 from RICE"),
    ),
    *(
        (contract(f"formula {job} {{ a: 1 }}"), "formula-hides-job", "", f"`{job}`")
        for job in ("margins", "master", "trade")
    ),
]


@pytest.mark.parametrize(("source", "code", "place", "words"), ONE_FINDING, ids=lambda x: x[-30:])
def test_a_mistake_is_one_finding_at_its_place(source, code, place, words):
    findings = analysed(source).findings
    assert [each.code for each in findings] == [code], rendered(findings)
    assert findings[0].span.text.startswith(place), rendered(findings)
    assert words in f"{findings[0].message} {findings[0].hint}", rendered(findings)


SOUND = [
    futures(DATES) + like("dates { remove expiry }\n" + MARCH),
    futures(MARCH) + like(applies="Mar 2021 .. Mar 2021"),
    futures("expiries { Apr 2021: 2021-04-14 }\nmoved_expiries { Apr 2021: 2021-04-13 }"),
    with_options(DATES + "months: Mar, Jun, Sep", applies="Jan 2021 onwards"),
    with_options(LATER + DATES + "months: Feb, Jun", applies="Jan 2021 onwards"),
    with_options(DATES),
    with_options("dates: same as futures") + like() + like(kind="options"),
    tender("+ 1", "tender_end: expiry + 3"),
    contract(f"hours: Mon 19:00 the day before .. 07:00, Mon 21:00 .. 23:00 {NIGHT}"),
    futures(DATES + UNITS + "max_order: 5 lots") + like("trading_unit: 100 kg\nquoted_in: Rs/kg"),
    contract(UNITS, then=amendment("trading_unit: 5 MT\nquoted_in: Rs/100 kg")),
]


@pytest.mark.parametrize("source", SOUND, ids=range(len(SOUND)))
def test_a_sound_source_has_no_finding(source):
    assert rendered(analysed(source).findings) == ""


@pytest.mark.parametrize(
    "source",
    [
        margins("lost: 1% +", "echo: lost", "wrong: nothing"),
        quality("lost: max", "echo: equals (lost)", "wrong: max 1%, discount (nothing)"),
    ],
)
def test_an_unreadable_entry_neither_hides_nor_multiplies_findings(source):
    lost, wrong = analysed(source).findings
    assert (wrong.span.line - lost.span.line, wrong.span.text) == (2, "nothing")


def test_a_directives_margin_is_checked_against_each_contract():
    dollars = block('futures CORN "First"', DATES + "trading_unit: 1 MT\nquoted_in: $/MT")
    order = directive("margins { special: Rs 500 × lots }", covers="all futures")
    (finding,) = analysed(contract(UNITS, then=dollars), order).findings
    assert (finding.code, finding.label) == ("wrong-unit", "for CORN futures")


def test_a_hint_offers_no_figure_that_the_contract_lacks():
    (finding,) = analysed(margins("a: nothing")).findings
    assert "`trading_unit`" in finding.hint
    assert "`max_order`" not in finding.hint


def test_a_hint_offers_no_date_of_another_ticker():
    corn = block('futures CORN "First"', "dates {\nexpiry: notice\n}")
    (finding,) = analysed(contract(dates='notices "Notices": expiry', then=corn)).findings
    assert "notices" not in finding.hint
