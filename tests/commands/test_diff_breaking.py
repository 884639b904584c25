"""Tests `cspec diff --against --breaking`, and calls both packages to prove each verdict."""

import json
import re
import sys
from datetime import timedelta
from pathlib import Path

import pytest

from cspec.diff.revisions import revisions
from support import (
    EXCHANGE,
    ROOT,
    amendment,
    analysed,
    contract,
    cspec,
    directive,
    package,
    run,
    write_files,
)

TERMS = """\
trading_unit: 10 MT
max_order: 500 MT
quoted_in: Rs/quintal
tick: Rs 1/quintal
quality {
  moisture "Water": max 8%
  size: min 38 g
  free_from: neem, castor
}
centres {
  Kota: basis
  Agra: additional
}
varieties {
  desi: all centres
  bold: all centres
}
location_premiums Apr 2021 { Agra: Rs 5/quintal }
position_limits { client: 900 MT }
price_limit { bands: 3% }
final_settlement { price: average of E0, E-1 }
margins { extra: 2% }
formula fee "Fee" {
  given {
    weight: quantity
    side: one of buyer, seller
  }
  rate: 2% when side = buyer, 1% otherwise
  kept: 5% of weight
}
"""
RICE = contract(TERMS, dates='    notice "Notice day": expiry - 2 trading days')
ASSAY = {"moisture": 7, "size": 40, "neem": False}
OPTIONS = """
options RICE "Options" {
  applies: Jan 2021 .. Dec 2021
  dates { expiry: futures_expiry }
}
"""


def edited(*pairs, source=RICE):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    return source


def compared(old, new, old_exchange=EXCHANGE, new_exchange=EXCHANGE):
    sides = analysed(old, exchange=old_exchange), analysed(new, exchange=new_exchange)
    assert not [f.message for side in sides for f in side.findings if f.severity == "error"]
    return list(revisions(*(side.catalogue for side in sides), with_breaks=True))


def causes(*sides):
    return [each.cause for comparison in compared(*sides) for each in comparison.breaks]


def program(demo):
    """A program written for RICE. It returns the answers that only a changed unit would alter."""
    rice = demo.futures("RICE", "2021-04")
    fee = rice.formulas.fee(weight=20, side="seller")
    _ = rice.max_order, rice.dates["notice"], rice.position_limit("client"), rice.price_band(100)
    _ = rice.assess(ASSAY, variety="bold"), rice.margin(100, 10, on="2021-04-01"), fee.rate + 1
    _ = demo.futures("RICE", "2021-12", on="2021-01-04").expiry_date
    _ = rice.final_settlement_price({rice.expiry_date - timedelta(n): 100 for n in (0, 1)})
    return rice.delivery_value(100, 10, ASSAY, centre="Agra").amount, fee.kept


def outcome(source, exchange=EXCHANGE):
    demo = package(source, exchange=exchange)
    try:
        return program(demo)
    except (demo.SpecError, AttributeError, KeyError, TypeError) as error:
        return error


# 10 MT is 100 quintals, at Rs 100 and a premium of Rs 5. And 5% of 20 is 1.
ANSWERS = (10_500, 1)
OF_FEE = "of the formula 'fee'"


def test_the_program_works_on_the_old_package():
    assert outcome(RICE) == ANSWERS
    assert compared(RICE, RICE) == []


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        (("10 MT", "100 quintal"), "The unit of quantities changes from MT to quintal."),
        (("in: Rs/quintal", "in: Rs/kg"), "The unit of prices changes from INR/quintal to INR/kg."),
        (("38 g", "38000 kg"), "The unit of the assay key 'size' changes from g to kg."),
        (("moisture", "water"), "The assay key 'moisture' is renamed 'water'."),
        (("moisture", "Moisture"), "The assay key 'moisture' is renamed 'Moisture'."),
        (("moisture", "wet", "8%", "9%"), "The assay key 'moisture' is renamed 'wet'."),
        (("size", "mass"), "The assay key 'size' is renamed 'mass'."),
        (("neem, castor", "nim, arandi"), "The assay key 'neem' is renamed 'nim'."),
        (("neem, castor", "castor"), "The assay key 'neem' is removed."),
        (("  size: min 38 g\n", ""), "The assay key 'size' is removed."),
        (("max 8%", "equals (2%), max 8%"), "The assay key 'moisture' is removed."),
        (("size:", "sand: max 1%\nsize:"), "The assay key 'sand' must now be given."),
        ((", castor", "\ncastor: max 1%"), "The assay key 'castor' must now be given."),
        (("formula fee", "formula cost"), "The formula 'fee' is renamed 'cost'."),
        (("weight", "mass"), f"The input 'weight' {OF_FEE} is renamed 'mass'."),
        (("kept", "held"), f"The step 'kept' {OF_FEE} is renamed 'held'."),
        (("  kept: 5% of weight\n", ""), f"The step 'kept' {OF_FEE} is removed."),
        (("side:", "paid: date\nside:"), f"The input 'paid' {OF_FEE} must now be given."),
        (("seller", "broker"), f"The choice 'seller' of the input 'side' {OF_FEE} is removed."),
        (
            ("5% of weight", "expiry"),
            f"The unit of the step 'kept' {OF_FEE} changes from quantity in MT to date.",
        ),
        (("notice ", "warning "), "The date 'notice' is renamed 'warning'."),
        (("Agra", "Tonk"), "The centre 'Agra' is removed."),
        (("  bold: all centres\n", ""), "The variety 'bold' is removed."),
        (("premiums Apr", "premiums May"), "The premium of the centre 'Agra' is removed."),
        (("max_order: 500 MT", ""), "The term 'max_order' is removed."),
        (("price_limit { bands: 3% }", ""), "The term 'price_limit.bands' is removed."),
        (("margins { extra: 2% }", ""), "The margin is removed."),
        (
            ("900 MT", "higher of 900 MT and 5% of open_interest"),
            "The argument 'open_interest' for the term 'position_limits.client' must now be given.",
        ),
        (
            ("bold: all centres", "bold: Kota"),
            "The argument 'centre' for the variety 'bold' must now be given.",
        ),
        (
            ("margins", "variety_premiums Apr 2021 { bold: Rs 9/quintal }\nmargins"),
            "The argument 'variety' for the term 'centres' must now be given.",
        ),
        (("E0, E-1", "E0, E-1, E-2"), "The spot price 'E-2' must now be given."),
        (("Dec 2021", "Nov 2021"), "The contract is removed."),
        (("Dec 2021", "Dec 2021 from 2021-01-10"), "No version governs the contract on some days."),
        (("RICE", "OATS"), "The ticker 'RICE' is removed."),
    ],
)
def test_a_break_is_named_and_really_breaks_the_program(edits, cause):
    assert cause in causes(RICE, edited(*edits))
    assert outcome(edited(*edits)) != ANSWERS


@pytest.mark.parametrize(
    "edits",
    [
        ("500 MT", "400 MT"),
        ("max 8%", "max 7.5%"),
        ("of E0, E-1", "of first 2 available of E0, E-1, E-2"),
        ("900 MT", "8000 quintal"),
        ("20th day", "16th day"),
        ("Dec 2021", "Mar 2022"),
        ("in: Rs/quintal", "in: Rs/100 kg"),
        ("castor", "castor, mahua"),
        ('moisture "Water": max 8%\n', "", "castor", "castor, moisture"),
        ("size:", "double: equals (2 × moisture), max 20%\nsize:"),
        ("Agra: additional", "Agra: additional\nTonk: additional"),
        ("buyer, seller", "buyer, seller, broker"),
        ("  kept:", "  twice: 2 × weight\n  kept:"),
        ("margins {", "formula other {\ngiven { n: number }\nm: n + 1\n}\nmargins {"),
        ("margins { extra: 2% }", "min_initial_margin: 4%"),
        ("tick:", "delivery_unit: 10 MT\ntick:"),
    ],
)
def test_a_harmless_change_is_reported_and_the_program_goes_on(edits):
    assert compared(RICE, edited(*edits))
    assert causes(RICE, edited(*edits)) == []
    assert not isinstance(outcome(edited(*edits)), Exception)


def test_a_rename_is_one_break_and_a_row_with_both_keys():
    [comparison] = compared(RICE, edited("moisture", "water"))
    assert len(comparison.breaks) == 1
    assert ("Name of the assay key", "moisture", "water") in [c[1:4] for c in comparison.changes]


def test_a_renamed_key_that_its_own_discount_uses():
    old = contract("quality { whitish: min 90%, discount (0.5 × (98% - whitish)) }")
    assert causes(old, old.replace("whitish", "white")) == [
        "The assay key 'whitish' is renamed 'white'."
    ]


def test_a_renamed_step_that_uses_a_renamed_input():
    assert causes(RICE, edited("weight", "mass", "kept", "held")) == [
        f"The input 'weight' {OF_FEE} is renamed 'mass'.",
        f"The step 'kept' {OF_FEE} is renamed 'held'.",
    ]


def test_a_removed_formula_is_one_break():
    new = re.sub(r"formula fee.*weight\n}\n", "", RICE, flags=re.DOTALL)
    assert causes(RICE, new) == ["The formula 'fee' is removed."]


def test_a_first_quality_breaks_only_where_deliveries_were_valued():
    quality, centres = "quality { sand: max 1% }\n", "centres { Kota: basis }"
    assert causes(contract(), contract(quality)) == []
    assert causes(contract(centres), contract(quality + centres)) == [
        "The assay key 'sand' must now be given."
    ]


def test_removed_options():
    assert causes(RICE + OPTIONS, RICE) == ["The options of 'RICE' are removed."]
    assert causes(RICE, RICE + OPTIONS) == []


def test_a_removed_holiday_year():
    exchange = re.sub(r"holidays 2021 {.*?}", "", EXCHANGE, flags=re.DOTALL)
    assert "The 2021 holiday list of 'DEMO' is removed." in causes(RICE, RICE, EXCHANGE, exchange)
    assert type(outcome(RICE, exchange)).__name__ == "CalendarNotCovered"
    assert causes(RICE, RICE, exchange, EXCHANGE) == []


def test_a_removed_year_of_another_calendar_breaks_only_its_users():
    london = "calendar LONDON {\nweek: Mon .. Fri\nholidays 2020 {\n}\nholidays 2021 {\n}\n}\n"
    sides = EXCHANGE + london, EXCHANGE + london.replace("holidays 2021 {\n}\n", "")
    user = edited("5% of weight", "expiry + 2 LONDON days")
    assert causes(user, user, *sides) == ["The 2021 holiday list of 'LONDON' is removed."]
    assert causes(RICE, RICE, *sides) == []


def test_another_time_zone():
    assert causes(RICE, RICE, EXCHANGE, EXCHANGE.replace("Kolkata", "Dubai")) == [
        "The time zone changes from Asia/Kolkata to Asia/Dubai."
    ]


def test_a_unit_that_keeps_its_name_and_changes_its_size():
    sides = (EXCHANGE.replace("{", f"{{\nunits {{ candy: {kg} kg }}", 1) for kg in (355, 356))
    source = contract("trading_unit: 1 candy")
    assert causes(source, source, *sides) == [
        "The unit of quantities changes from candy (355 kg) to candy (356 kg)."
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("quoted_in: cents/lb", "quoted_in: USD/lb", "from cents/lb to USD/lb"),
        ("quoted_in: Rs/kg", "quoted_in: USD/kg", "currency of amounts changes from INR to USD"),
        (
            "trading_unit: 2 MT\nquoted_in: Rs/lot",
            "trading_unit: 1 MT\nquoted_in: Rs/lot",
            "from INR/lot (a lot is 2 MT) to INR/lot (a lot is 1 MT)",
        ),
    ],
)
def test_other_units_of_prices(old, new, words):
    assert words in " ".join(causes(contract(old), contract(new)))


def test_a_book_is_counted_in_the_unit_of_its_first_ticker():
    mini = 'futures MINI "Mini" like RICE "First" {\napplies: Apr 2021\ntrading_unit: 100 kg\n}'
    limits = "trading_unit: 1 MT\nposition_limits {\ncounts: RICE, MINI\nclient: 9 MT\n}"
    old = contract(limits, then=mini)
    cause = "The unit of a book's verdict changes from MT to kg."
    assert causes(old, edited("RICE, MINI", "MINI, RICE", source=old)) == [cause, cause]


def test_a_unit_reaches_contracts_that_inherit_it():
    mini = 'futures MINI "Mini" like RICE "First" { applies: Apr 2021 }'
    options = OPTIONS.replace("  dates", "  trading_unit: same as futures\n  dates")
    old = contract("trading_unit: 10 MT", then=mini + options)
    found = compared(old, edited("10 MT", "100 quintal", source=old))
    assert [(each.product.ticker, each.product.kind) for each in found if each.breaks] == [
        ("MINI", "futures"),
        ("RICE", "futures"),
        ("RICE", "options"),
    ]


@pytest.mark.parametrize(
    "new",
    [
        edited("margins", "when date in Jun .. Jun { quality { size: min 0.038 kg } }\nmargins"),
        RICE
        + directive("quality { size: min 0.038 kg }", applies="from 2021-06-01 until 2021-06-30"),
    ],
)
def test_a_unit_that_changes_only_on_some_days(new):
    [comparison] = [each for each in compared(RICE, new) if each.breaks]
    assert {rule.start.month for rule in comparison.applies} == {6}
    assert [each.key for each in comparison.breaks] == ["quality.size"]


def test_a_new_month_in_a_new_unit():
    [added] = compared(RICE, RICE + amendment("trading_unit: 100 quintal", applies="Jan 2022"))
    assert added.breaks[0].cause == "The unit of quantities changes from MT to quintal."
    assert causes(RICE, RICE + amendment("trading_unit: 5 MT", applies="Jan 2022")) == []


def test_an_end_to_contracts_that_went_on_for_ever():
    [comparison] = compared(contract(applies="Jan 2021 onwards"), contract())
    assert comparison.applies[0].first_month == "2022-01"
    assert [each.cause for each in comparison.breaks] == ["The contract is removed."]


def commit():
    for command in "init", "add .", "-c user.name=T -c user.email=t@example.com commit -m Add":
        assert run("git", *command.split()).returncode == 0


@pytest.fixture
def rice(tmp_path, monkeypatch):
    """The file of RICE, in a repository that has it committed."""
    write_files(tmp_path / "contracts", {"exchange.cspec": EXCHANGE, "rice.cspec": RICE})
    monkeypatch.chdir(tmp_path)
    commit()
    return Path("contracts/rice.cspec")


@pytest.mark.parametrize("form", ["text", "markdown", "json"])
def test_only_the_flag_makes_a_break_fail(rice, form):
    rice.write_text(edited("10 MT", "100 quintal"), "utf-8")
    command = "diff", "--against", "HEAD", "--format", form
    plain, gate = cspec(*command), cspec(*command, "--breaking")
    assert (plain.exit_code, gate.exit_code) == (0, 1)
    assert "Unit of quantities" in plain.stdout
    assert "break" not in plain.stdout.lower()
    assert "The unit of quantities changes from MT to quintal." in gate.stdout
    assert "would break" in gate.stderr


def test_a_break_has_its_ticker_contracts_and_cause(rice):
    rice.write_text(edited("Dec 2021", "Oct 2021"), "utf-8")
    command = "diff", "--against", "HEAD", "--breaking", "--format"
    row = "| DEMO RICE futures | November 2021 to December 2021 | The contract is removed. |"
    assert row in cspec(*command, "markdown").stdout
    [document] = json.loads(cspec(*command, "json").stdout)
    assert [rule["first_month"] for rule in document["applies"]] == ["2021-11", "2021-12"]
    assert document["breaks"] == [{"key": "contract", "cause": "The contract is removed."}]


def test_a_changed_limit_passes_the_gate(rice):
    rice.write_text(edited("500 MT", "400 MT"), "utf-8")
    result = cspec("diff", "--against", "HEAD", "--breaking")
    assert (result.exit_code, "400 MT" in result.stdout) == (0, True)
    assert result.stdout.endswith("No change breaks a program.\n")


def test_a_second_exchange_is_no_break_but_renames_the_package(rice):
    other = (EXCHANGE + contract()).replace("DEMO", "ACE")
    rice.with_name("ace.cspec").write_text(other, "utf-8")
    result = cspec("diff", "--against", "HEAD", "--breaking")
    assert result.exit_code == 0
    assert "the package 'demo-contracts' is renamed 'ace-demo-contracts'" in result.stderr


def test_a_removed_exchange_with_no_ticker(rice):
    other = rice.with_name("ace.cspec")
    other.write_text(EXCHANGE.replace("DEMO", "ACE"), "utf-8")
    commit()
    other.unlink()
    result = cspec("diff", "--against", "HEAD", "--breaking", "--format", "json")
    [document] = json.loads(result.stdout)
    assert (result.exit_code, document["ticker"]) == (1, None)
    assert document["breaks"] == [{"key": "exchange", "cause": "The exchange 'ACE' is removed."}]
    assert cspec("diff", "RICE", "--against", "HEAD", "--breaking").exit_code == 0


def test_breaking_needs_a_commit(rice):
    result = cspec("diff", "RICE", "--breaking")
    assert (result.exit_code, "needs --against" in result.stderr) == (2, True)


def test_an_amendments_new_unit_is_noted_below_its_table(rice):
    rice.write_text(contract("trading_unit: 10 MT", then=amendment("trading_unit: 100 quintal")))
    note = "For programs: Unit of quantities was MT, and is now quintal."
    assert note in cspec("diff", "RICE").stdout
    assert note in cspec("diff", "RICE", "--format", "markdown").stdout
    [document] = json.loads(cspec("diff", "RICE", "--format", "json").stdout)
    assert (document["changes"], document["for_programs"][0]["modified"]) == ([], "quintal")


@pytest.mark.parametrize(("accepted", "code"), [("false", 1), ("true", 0)])
def test_the_workflow_writes_its_summary_whether_or_not_it_fails(rice, accepted, code):
    page = (ROOT / "docs/ci.md").read_text("utf-8")
    script = re.search(r"run: \|\n(.*?--breaking.*?)\n +env:", page, re.DOTALL)[1]
    rice.write_text(edited("10 MT", "100 quintal"), "utf-8")
    env = {"BASE": "HEAD", "GITHUB_STEP_SUMMARY": "summary.md", "ACCEPTED": accepted}
    alias = f'cspec() {{ "{sys.executable}" -m cspec "$@"; }}\n'
    assert run("bash", "-e", "-c", alias + script, env=env).returncode == code
    assert "## Breaking changes" in Path("summary.md").read_text("utf-8")
