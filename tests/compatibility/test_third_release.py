"""The frozen sources of margins, quality expressions, listings and nights keep their answers.

A line of `answers.txt` is a Python statement, `QUESTION => ANSWER` or `QUESTION => raises ERROR`.
"""

import json
import sys
from datetime import date
from decimal import Decimal

import pytest

from support import broken, run, write_files
from third_release_sources import FROZEN, PACKAGES, frozen_outputs, frozen_package


def plain(answer):
    if isinstance(answer, list | tuple):
        return [plain(each) for each in answer]
    return answer.isoformat() if isinstance(answer, date) else answer


@pytest.mark.parametrize("case", PACKAGES)
def test_the_answers(case):
    package = frozen_package(case)
    names = {PACKAGES[case]: package, "codes": lambda verdict: sorted(broken(verdict))}
    for line in (FROZEN / case / "answers.txt").read_text("utf-8").splitlines():
        question, arrow, answer = line.rpartition(" => ")
        if not arrow:
            exec(line, names)
        elif answer.startswith("raises "):
            with pytest.raises(getattr(package, answer.removeprefix("raises "))):
                eval(question, names)
        else:
            assert plain(eval(question, names)) == json.loads(answer, parse_float=Decimal), line


@pytest.mark.clients
@pytest.mark.parametrize("case", PACKAGES)
def test_the_package_passes_mypy_strict_and_ruff(case, tmp_path):
    package = write_files(tmp_path, frozen_outputs(case)) / "python" / PACKAGES[case]
    for command in (
        ["ruff", "check", "--isolated", "--no-cache"],
        ["mypy", "--strict", "--config-file=", f"--cache-dir={tmp_path.parent / 'mypy'}"],
    ):
        result = run(sys.executable, "-m", *command, package)
        assert result.returncode == 0, result.stdout
