"""Follows the README and each task page as a reader would, and compares what the commands print.

A `console` block has commands and their output, in which `...` stands for any text. A `cspec` or
`diff` block changes a file if the sentence before it ends with that file's path and a colon.
"""

import doctest
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from support import ROOT, run

BLOCK = re.compile(r"(?ms)^(?P<lead>(?:[^\n]+\n)*)\n```(?P<kind>\w+)\n(?P<text>.*?)^```$")
COMMAND = re.compile(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)")
FILES_AT_HAND = {
    "README.md": ["contracts"],
    "docs/tutorial.md": [],
    "docs/analyst.md": ["samples/millet-circular.txt"],
    "docs/broker.md": ["contracts", "samples"],
    "docs/assayer.md": ["contracts", "samples"],
}


def edit(file, lead, kind, text):
    if kind == "diff":
        old, new = (line[1:] for line in text.splitlines())
        pattern = re.escape(old).replace(re.escape("..."), ".*")
        text, count = re.subn(pattern, new, file.read_text("utf-8"))
        assert count == 1
    elif "to the end of" in " ".join(lead.split()):
        text = f"{file.read_text('utf-8')}\n{text}"
    file.write_text(text, "utf-8")


def follow(page, folder):
    """Yield each command of a page, with the output that the page shows and the real one."""
    for name in FILES_AT_HAND[page]:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, folder / Path(name).name)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = {"PATH": path, "COLUMNS": "80", "PYTHONUNBUFFERED": "1"}
    for lead, kind, text in BLOCK.findall((ROOT / page).read_text("utf-8")):
        if kind in ("cspec", "diff") and (file := re.search(r"`(\S+\.cspec)`:$", lead)):
            edit(folder / file[1], lead, kind, text)
        for command, shown in COMMAND.findall(text) if kind == "console" else ():
            if command.startswith("cd "):
                folder /= command.removeprefix("cd ")
            else:
                yield command, shown, run("sh", "-c", f"{command} 2>&1", cwd=folder, env=env).stdout


@pytest.mark.slow
@pytest.mark.parametrize("page", FILES_AT_HAND)
def test_each_command_prints_what_the_page_shows(page, tmp_path):
    steps = list(follow(page, tmp_path))
    assert steps
    for command, shown, printed in steps:
        is_same = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
        assert is_same, f"$ {command}\n{printed}"
        assert max(map(len, shown.splitlines()), default=0) <= 80
