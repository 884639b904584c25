import ast
import sys

import pytest

from support import ROOT, run

PACKAGE = ROOT / "generated/python/ncdex"


@pytest.mark.clients
def test_passes_mypy_strict(tmp_path):
    command = ["mypy", "--strict", "--config-file=", f"--cache-dir={tmp_path}", PACKAGE]
    result = run(sys.executable, "-m", *command)
    assert result.returncode == 0, result.stdout


def test_passes_ruff_as_it_comes():
    result = run(sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", PACKAGE)
    assert result.returncode == 0, result.stdout


def test_needs_only_the_standard_library():
    paths = (
        path for path in PACKAGE.rglob("*.py") if path.parent.name not in ("columns", "tables")
    )
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
