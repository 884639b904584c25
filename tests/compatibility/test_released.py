"""Every answer of format 1's release stands. Later ones may only add to it."""

import pytest

import released_answers as answers

# These slips are now read as expressions, prices or plain numbers, and are wrong in another way.
READ_OTHERWISE = {
    "above 2% discount USD%": ["error bad-value 11:51 %"],
    "bands: USD%, 4% after 15 minutes": ["error bad-value 11:11 %"],
    "moisture: 6.4 4%": ["error bad-value 12:15 4%"],
    "lower_limit: Rs 0/MT": ["error missing-clause 11:1 lower_limit: Rs 0/MT"],
    "and 1/3% of open_interest": ["error inexact-figure 11:35 1/3%"],
    "and USD/4 of overall_limit": ["error wrong-unit 12:9 higher of 2,12,500 MT and USD"],
    "and 12021-02-29 of open_interest": ["error wrong-unit 12:27 12021-02"],
}
SECOND_RELEASE_WARNINGS = {"basis-alone", "bands-left-behind", "expiry-on-closed-day"}


def differing(released, now):
    return {key: (was, now.get(key)) for key, was in released.items() if now.get(key) != was}


def test_the_rules():
    for question, (was, now) in differing(answers.pinned("rules"), answers.of_rules()).items():
        assert now is not None, question
        assert list(answers.changes(answers.members(was), answers.members(now))) == [], question


def test_the_terms_documents():
    assert list(answers.changes(answers.pinned("terms"), answers.terms_documents()))[:5] == []


@pytest.mark.slow
def test_each_findings_code_and_place():
    released = answers.pinned("findings")
    for slip, findings in READ_OTHERWISE.items():
        [source] = [source for source in released if f"{slip}\n" in source]
        released = released | {source: findings}
    now = {}
    for source in released:
        found = answers.without_later_warnings(answers.findings(source))
        now[source] = [each for each in found if each.split()[1] not in SECOND_RELEASE_WARNINGS]
    assert list(differing(released, now).items())[:5] == []


@pytest.mark.parametrize("number", range(6))
def test_the_output_of_run(number):
    job, text, (exit_code, rows) = answers.pinned("run")[number]
    code, now = answers.of_run(job, text)
    assert (code, [row[: len(rows[0])] for row in now]) == (exit_code, rows)
