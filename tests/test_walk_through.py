import os
import re
import sys
from pathlib import Path

from support import MILLET_CIRCULAR, ROOT, run, write_files


def test_the_walk_through_runs_as_written(tmp_path):
    page = (ROOT / "docs/authoring.md").read_text("utf-8")
    script = "".join(re.findall(r"(?ms)^```sh\n(.*?)^```$", page))
    write_files(tmp_path, {"millet.txt": MILLET_CIRCULAR})
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = run("sh", "-ec", script, cwd=tmp_path, env={"PATH": path})
    assert result.returncode == 0, result.stderr
    assert result.stdout.endswith("2021-06-30\n")
