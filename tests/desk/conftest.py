import json
from types import SimpleNamespace

import pytest

from support import FIRST_HAND, cspec


@pytest.fixture
def judge(tmp_path):
    """Runs a job on a file's text or bytes, and reads its JSON Lines."""

    def run(job, content, *flags):
        file = tmp_path / "input"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        result = cspec("run", job, file, "--specs", FIRST_HAND, "--format", "jsonl", *flags)
        rows = [json.loads(line) for line in result.stdout.split("\n") if line]
        return SimpleNamespace(rows=rows, stderr=result.stderr, exit_code=result.exit_code)

    return run
