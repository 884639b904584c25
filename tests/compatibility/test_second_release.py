"""Every answer of the second release, d20a79a, stands. Later ones may only add to it."""

import pytest

import second_release_answers as answers
from released_answers import changes, members, pinned, without_later_warnings


def first_changes(released, now):
    return list(changes(released, now))[:5]


def test_the_rules():
    for group, name, look_up, released in pinned("second_rules"):
        now = answers.of_rules(group, name, look_up, released)
        assert first_changes(released, now) == [], f"{name}.{look_up}"


def test_the_terms_documents():
    now = {group: answers.terms_documents(group) for group in answers.SOURCES}
    assert first_changes(pinned("second_terms"), now) == []


def test_the_findings():
    now = {group: without_later_warnings(answers.findings(group)) for group in answers.SOURCES}
    assert now == pinned("second_findings")


@pytest.mark.parametrize("pin", pinned("second_run"), ids=lambda pin: f"{pin[0]}-{pin[1]}")
def test_the_output_of_run(pin):
    *question, released = pin
    assert first_changes(released, answers.of_run(*question)) == []


@pytest.mark.parametrize("pin", pinned("second_tables"), ids=lambda pin: f"{pin[1]}-{pin[2]}")
def test_the_output_of_tables(pin):
    *question, released = pin
    assert first_changes(released, answers.of_tables(*question)) == []


def test_a_pin_allows_an_added_member_and_no_other_change():
    released = members("Verdict(ok=True, violations=())")
    assert not first_changes(released, members("Verdict(ok=True, violations=(), more=1)"))
    for changed in ("ok=False, violations=()", "ok=True", "ok=True, violations=(1,)"):
        assert first_changes(released, members(f"Verdict({changed})"))
