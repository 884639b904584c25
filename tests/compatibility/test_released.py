"""Every answer of format 1's release stands. Later ones may only add to it."""

import pytest

import released_answers as answers


def differing(released, now):
    return {key: (was, now.get(key)) for key, was in released.items() if now.get(key) != was}


def test_the_rules():
    assert list(differing(answers.pinned("rules"), answers.of_rules()).items())[:5] == []


def test_the_terms_documents():
    now = answers.terms_documents()
    for path, released in answers.pinned("terms").items():
        assert differing(released, now[path]) == {}, path


def test_each_findings_code_and_place():
    released = answers.pinned("findings")
    now = {source: answers.findings(source) for source in released}
    assert list(differing(released, now).items())[:5] == []


@pytest.mark.parametrize("number", range(6))
def test_the_output_of_run(number):
    job, text, (exit_code, rows) = answers.pinned("run")[number]
    code, now = answers.of_run(job, text)
    assert (code, [row[: len(rows[0])] for row in now]) == (exit_code, rows)
