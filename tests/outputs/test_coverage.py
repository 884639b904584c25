"""Notices, what a ticker does not state, and what follows from reading it at second hand."""

import json
import tomllib

import pytest

from support import (
    CIRCULAR,
    EXCHANGE,
    ROOT,
    amendment,
    contract,
    cspec,
    directive,
    outputs,
    write_files,
)

SUSPENDED = 'notes { notice: "Trading is *suspended*." }'
TRADING = "tick, lot, maximum order, hours, price band"
LIMITS = "client's position limit, member's position limit"


def at_second_hand(source):
    return source.replace(CIRCULAR, CIRCULAR.replace("}", '  second_hand: "A broker"\n}'))


def gaps(source):
    row = next(x for x in outputs(source)["markdown/demo/index.md"].splitlines() if "[RICE]" in x)
    return row.split("**Not stated:** ")[1].removesuffix(" |").lower()


def test_a_notice_stands_once_under_the_title():
    page = outputs(contract(SUSPENDED, then=amendment("tick: Rs 1/kg")))["markdown/demo/rice.md"]
    assert "# RICE\n\n> **Notice:** Trading is \\*suspended\\*.\n" in page
    assert page.count("suspended") == 1


def test_a_replaced_notice_stays_with_its_version():
    source = contract(SUSPENDED, then=amendment('notes { notice: "Trading has resumed." }'))
    top, rest = outputs(source)["markdown/demo/rice.md"].split("## Contents")
    assert ("resumed" in top, "suspended" in top, "suspended" in rest) == (True, False, True)


@pytest.mark.parametrize("month", [[], ["2021-04"]])
def test_show_prints_the_notice(tmp_path, month):
    write_files(tmp_path, {"exchange.cspec": EXCHANGE, "rice.cspec": contract(SUSPENDED)})
    command = ("show", "RICE", *month, "--specs", tmp_path)
    assert cspec(*command).stdout.splitlines()[1] == "Notice: Trading is *suspended*."
    found = json.loads(cspec(*command, "--format", "json").stdout)
    assert (found if month else found[0])["notices"] == ["Trading is *suspended*."]


def test_a_bare_contract_states_nothing():
    goods = "quality, delivery centres"
    assert gaps(contract()) == f"{TRADING}, {LIMITS}, margins, {goods}, settlement price"


def test_the_gaps_are_those_of_the_latest_terms():
    latest = amendment("delivery: cash\nmin_initial_margin: 8%")
    assert gaps(contract(then=latest)) == f"{TRADING}, {LIMITS}, settlement price"


def test_a_term_that_only_a_directive_states_is_at_a_glance():
    source = contract(then=directive("min_initial_margin: 8%"))
    row = "| Minimum initial margin | **Stated for some contracts or days: see below** |"
    assert row in outputs(source)["markdown/demo/rice.md"]
    assert "margins" not in gaps(source)


def test_the_index_keeps_second_hand_contracts_apart():
    wheat = at_second_hand(contract()).replace("RICE", "WHEAT").replace("DEMO/1", "DEMO/2")
    index = outputs(contract(), wheat)["markdown/demo/index.md"]
    marks = ["## Read at first hand", "[RICE]", "## Read at second hand", "[WHEAT]"]
    assert sorted(marks, key=index.index) == marks


@pytest.mark.parametrize(
    ("demo", "added", "name"),
    [
        (contract(), contract(), "added-demo"),
        (contract(), "", "added-demo"),
        (contract(), at_second_hand(contract()), "demo"),
        (at_second_hand(contract()), at_second_hand(contract()), "added-demo"),
    ],
    ids=["first hand", "no contracts", "second hand", "both second hand"],
)
def test_an_exchange_at_second_hand_does_not_rename_the_project(demo, added, name):
    files = outputs(demo, (EXCHANGE + added).replace("DEMO", "ADDED"))
    project = tomllib.loads(files["python/pyproject.toml"])
    assert project["project"]["name"] == f"{name}-contracts"
    assert {"added", "demo"} <= set(project["tool"]["setuptools"]["packages"])


def test_the_catalogue_keeps_its_released_name():
    project = tomllib.loads((ROOT / "generated/python/pyproject.toml").read_text("utf-8"))
    assert project["project"]["name"] == "ncdex-contracts"
    assert {"mcx", "ncdex"} <= set(project["tool"]["setuptools"]["packages"])
