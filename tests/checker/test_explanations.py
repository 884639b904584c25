"""Each code's wrong example gives that finding and no other; its right example gives none."""

import json
import re

import pytest

from cspec.diagnostics.codes import Code
from cspec.diagnostics.explanations import explanations
from support import CIRCULAR, EXCHANGE, EXPIRY, cspec, write_files


def whole_file(example):
    if example.startswith("#"):
        return example
    if not example.startswith(("futures ", "exchange ")):
        lines = [] if "applies:" in example else ["applies: Jan 2021 .. Jun 2021"]
        lines += [] if "dates {" in example else [f"dates {{ expiry: {EXPIRY} }}"]
        inside = re.sub(r"(?m)^", "  ", "\n".join([*lines, example]))
        example = f'futures RICE "First" {{\n{inside}\n}}'
    return CIRCULAR + example.replace("<NUL>", "\0")


def found(example, code, folder):
    write_files(folder, {"exchange.cspec": EXCHANGE, "rice.cspec": whole_file(example)})
    command = "test" if code is Code.EXAMPLE_FAILED else "check"
    return json.loads(cspec(command, folder, "--format", "json").stdout)


@pytest.mark.parametrize("code", Code)
def test_the_wrong_example_gives_the_finding(code, tmp_path):
    (finding,) = found(explanations()[code].wrong, code, tmp_path)
    assert (finding["code"], finding["severity"]) == (code, code.severity)
    assert finding["hint"]
    assert not re.search(r"\b(NEWLINE|WORD|_COLON|TEXT|Token)\b|\$END", finding["message"])


@pytest.mark.parametrize("code", Code)
def test_the_right_example_gives_none(code, tmp_path):
    assert found(explanations()[code].right, code, tmp_path) == []


def test_explain_prints_both_examples():
    output = cspec("explain", "digit-grouping").stdout
    assert output.index("client: 23,5000 MT") < output.index("Right:") < output.index("23,500 MT")


def test_explain_suggests_a_code():
    result = cspec("explain", "slab-gaps")
    assert result.exit_code == 2
    assert "did you mean `slab-gap`?" in result.stderr


def test_explain_fits_the_screen(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for arguments in [[], *([code] for code in Code)]:
        assert max(map(len, cspec("explain", *arguments).stdout.splitlines())) <= 80
