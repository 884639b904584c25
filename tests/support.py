"""Builds small sources, and compiles them."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import nullcontext
from functools import lru_cache
from pathlib import Path

import pytest
from click.testing import CliRunner

from cspec.diagnostics.source import SourceFile
from cspec.diagnostics.terminal import render_finding
from cspec.emit.outputs import emit_all
from cspec.emit.python import PackageFiles
from cspec.model.identifiers import package_name
from cspec.semantics.analysis import analyse
from cspec.syntax.parser import parse
from cspec.tools.cli import cli
from memory_import import forget as forget
from memory_import import import_package
from shared_compiles import sharing_compiles

ROOT = Path(__file__).parent.parent
CONTRACTS = ROOT / "contracts"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")

MILLET_CIRCULAR = (ROOT / "tests/circulars/millet.txt").read_text("utf-8")
MILLET = (ROOT / "tests/circulars/millet.cspec").read_text("utf-8")
NCDEX = (CONTRACTS / "ncdex/exchange.cspec").read_text("utf-8")
# In 2021: 1 January is a Friday, and 1 April a Thursday.
EXCHANGE = """\
exchange DEMO {
  timezone: "Asia/Kolkata"
  trading_week: Mon .. Fri
  holidays 2020 {
  }
  holidays 2021 {
    2021-04-14: "First holiday"
    2021-04-21: "Second holiday"
  }
}
"""
CIRCULAR = 'circular "DEMO/1" {\n  exchange: DEMO\n}\n'
EXPIRY = "20th day of contract_month else previous trading day"

_scratch = tempfile.TemporaryDirectory(prefix="cspec-tests-")

# A folder like `contracts/`, with only the exchange and the four circulars that were read at first
# hand. A test uses it, and not CONTRACTS, unless it is about every contract that we ship.
FIRST_HAND_TICKERS = ("BAJRA", "BARLEYJPR", "CHANA", "RMSEED")
FIRST_HAND = Path(_scratch.name, "contracts")
(FIRST_HAND / "ncdex").mkdir(parents=True)
for _name in ("exchange", *FIRST_HAND_TICKERS):
    shutil.copy(CONTRACTS / f"ncdex/{_name.lower()}.cspec", FIRST_HAND / "ncdex")


def contract(clauses="", *, applies="Jan 2021 .. Dec 2021", dates="", expiry=EXPIRY, then=""):
    """A file with one version of the futures RICE. Its own clauses start on line 5."""
    return (
        f'{CIRCULAR}futures RICE "First" {{\n{clauses}\n  applies: {applies}\n'
        f"  dates {{\n    expiry: {expiry}\n{dates}\n  }}\n}}\n{then}\n"
    )


def amendment(clauses, *, applies="Jun 2021 .. Dec 2021", name="Second", of="First"):
    return f'futures RICE "{name}" amends "{of}" {{\n  applies: {applies}\n{clauses}\n}}\n'


def directive(clauses, *, name="A", covers="RICE", applies="from 2021-02-01", dated="2021-02-01"):
    return (
        f'circular "SEBI/1" {{\n  exchange: DEMO\n  dated: {dated}\n}}\n'
        f'directive "{name}" {{\n  covers: {covers}\n  applies: {applies}\n{clauses}\n}}\n'
    )


@lru_cache(maxsize=16)
def _parsed_exchange(text):
    return parse(SourceFile("exchange.cspec", text))


def analysed(*sources, exchange=EXCHANGE):
    files = [SourceFile(f"source{n or ''}.cspec", text) for n, text in enumerate(sources)]
    return analyse([_parsed_exchange(exchange), *map(parse, files)])


def codes(*sources, **options):
    return [finding.code.value for finding in analysed(*sources, **options).findings]


def rendered(findings):
    return "\n".join(map(render_finding, findings))


def _catalogue(*sources, **options):
    analysis = analysed(*sources, **options)
    errors = [finding for finding in analysis.findings if finding.severity == "error"]
    assert not errors, rendered(errors)
    return analysis.catalogue


def outputs(*sources, **options):
    return dict(emit_all(_catalogue(*sources, **options)))


def write_files(folder, files):
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, "utf-8")
    return folder


def read_files(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def imported(files, name="demo"):
    """A generated package, under a name that no other test uses."""
    folder = f"python/{name}/"
    inside = (path for path in files if path.startswith(folder))
    return import_package(name, {path.removeprefix(folder): files[path] for path in inside})


def package(*sources, name="demo", **options):
    """The Python package of the sources. Their pages and schemas are not made."""
    catalogue = _catalogue(*sources, **options)
    [exchange] = [each for each in catalogue.exchanges if package_name(each.code) == name]
    maker = PackageFiles(catalogue, exchange)
    files = dict(maker.common())
    for ticker in maker.tickers:
        files.update(maker.of_ticker(ticker))
    return import_package(name, files)


def rice(clauses="", month="2021-04", **options):
    return package(contract(clauses, **options)).futures("RICE", month)


def broken(verdict):
    return [violation.code for violation in verdict.violations]


def cspec(*arguments, stdin=None):
    """Runs the command in this process."""
    words = [str(argument) for argument in arguments]
    is_a_compile = words[:1] in (["compile"], ["check"])
    with nullcontext() if is_a_compile else sharing_compiles(ROOT, FIRST_HAND):
        return CliRunner().invoke(cli, words, input=stdin, catch_exceptions=False)


def run(*command, env=None, **options):
    return subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | (env or {}),
        check=False,
        **options,
    )


def run_cspec(*arguments, **options):
    """Runs the command in a process of its own."""
    return run(sys.executable, "-m", "cspec", *arguments, **options)
