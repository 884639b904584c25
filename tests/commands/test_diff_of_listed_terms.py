import pytest

from cspec.diagnostics.source import SourceFile
from cspec.diff.amendments import amendments
from cspec.diff.differences import changes_anything
from cspec.diff.revisions import revisions
from cspec.syntax.formatter import formatted
from listed_terms import CALENDAR, SOURCE, changed
from support import EXCHANGE, analysed, outputs


def rows(source, ticker="RICE", exchange=CALENDAR):
    """The first month and the words of each change from SOURCE."""
    old, new = analysed(SOURCE, exchange=CALENDAR), analysed(source, exchange=exchange)
    assert not [each for each in new.findings if each.severity == "error"]
    return [
        (each.applies[0].first_month, change.parameter, change.existing, change.modified)
        for each in revisions(old.catalogue, new.catalogue)
        if each.product.ticker == ticker
        for change in each.changes
    ]


@pytest.mark.parametrize("ticker", ["RICE", "MINI"])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('loss": 1%', 'loss": 2%', "2%"),
        ("(98% - whitish)", "(99% - whitish)", "99%"),
        ("(2 × damaged)", "(3 × damaged)", "3 × damaged"),
        ("(husk + damaged)", "(husk + husk)", "husk + husk"),
        ("Tue 19:00 the day before .. 07:00", "Tue 19:00 .. 07:00 opening the trading day before",
         "19:00 on the trading day before to 07:00"),
        ("E-1, due", "E-1, tender_end", "Last tender"),
        ("A broker's list", "A newspaper", "A newspaper"),
    ],
)  # fmt: skip
def test_a_change_is_reported_and_reaches_a_like_ticker(ticker, old, new, words):
    [(month, _, existing, modified), *_] = rows(changed(old, new), ticker)
    assert month == "2020-12"
    assert words in modified
    assert words not in existing


def test_a_special_day_changes_only_contracts_that_trade_on_it():
    [(month, parameter, _, modified)] = rows(changed("09:00 .. 12:00", "09:00 .. 13:00"))
    assert (month, parameter) == ("2021-04", "Special days: 10 March 2021")
    assert "13:00" in modified


def test_a_changed_underlying_names_the_month():
    found = rows(changed("contract_month + 1 month", "contract_month + 3 months"))
    assert ("2020-12", "Underlying futures", "February 2021", "April 2021") in found


def test_an_added_expiry_touches_no_other_contract():
    source = changed("2020-11-19\n", "2020-11-19\n    Dec 2020: 2020-12-18\n")
    assert rows(source, "OIL") == [
        ("2020-12", "Contract", "Not listed", "Listed"),
        ("2020-12", "Announced expiry", "None", "18 December 2020"),
    ]


def test_a_year_stops_being_provisional():
    found = rows(SOURCE, exchange=EXCHANGE)
    assert ("2021-02", "Holiday list of 2021", "Provisional", "On file") in found
    assert ("2021-02", "Expiry date", "15 February 2021 (provisional)", "15 February 2021") in found


def test_without_its_own_end_the_tender_period_ends_at_expiry():
    found = rows(changed('    tender_end "Last tender": expiry + 2 trading days\n', ""))
    assert ("2020-12", "End of tender period", "17 December 2020", "15 December 2020") in found


@pytest.mark.parametrize(
    ("ticker", "circular", "clauses", "parameter"),
    [
        ("RICE", "", "margins { extra: 2% }", "Margins: Extra"),
        ("RICE", "", "quality { damaged: max 2%, discount (3 × damaged) }", "Damaged"),
        ("RICE", "", "quality { impurities: equals (husk), max 4% }", "Impurities"),
        ("RICE", "", "special_days 2021 { 2021-03-12: open 09:00 .. 10:00 }", "12 March 2021"),
        ("RICE", 'second_hand: "A newspaper"', "", "Read at second hand"),
        ("OIL", "", "expiries { Apr 2021: 2021-04-19 }", "Announced expiries: April 2021"),
    ],
)
def test_an_amendment_is_seen_and_worded(ticker, circular, clauses, parameter):
    later = (
        f'circular "DEMO/2" {{\n exchange: DEMO\n dated: 2021-01-04\n {circular}\n}}\n'
        f'futures {ticker} "Second" amends "DEMO/1" "First" {{\n applies: Apr 2021\n {clauses}\n}}'
    )
    futures = analysed(SOURCE, later, exchange=CALENDAR).catalogue.named(ticker)[0]
    assert changes_anything(*futures.declared)
    [comparison] = amendments(futures)
    [change] = comparison.changes
    assert change.parameter.endswith(parameter)
    pages = outputs(SOURCE, later, exchange=CALENDAR)
    assert any(parameter in text for path, text in pages.items() if path.endswith(".md"))


def test_fmt_restores_the_canonical_layout():
    untidy = SOURCE
    for tidy in ("15% - initial - loss", "discount (98% - whitish)", "equals (husk + damaged)"):
        untidy = untidy.replace(tidy, tidy.replace(" ", ""))
    untidy = untidy.replace("from (contract_month + 1", "from(contract_month+1")
    untidy = untidy.replace(",\n      ", ", ").replace(" like ", "   like ")
    assert formatted(SourceFile("a.cspec", untidy)) == SOURCE
    assert formatted(SourceFile("a.cspec", SOURCE)) == SOURCE
    assert rows(untidy) == []
