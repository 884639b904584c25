"""What users rely on. A snapshot here may gain lines, and must never lose or change one."""

import dataclasses
import inspect
from pathlib import Path

import click

import ncdex
from cspec.diagnostics.codes import Code
from cspec.tools.cli import cli
from cspec.vocabulary.table import ROWS
from cspec.vocabulary.units import UNIT_BY_SPELLING
from ncdex import tables
from support import FIRST_HAND, ROOT, cspec

FROZEN = Path(__file__).parent / "format_1"


def described(name, member):
    if not inspect.isfunction(member):
        return name
    signature = inspect.signature(member)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return f"{name}{inspect.Signature(bare)}"


def members(kind):
    if issubclass(kind, Exception):
        return [f"is {base.__name__}" for base in kind.__mro__[1:-3]]
    annotated = (name for base in kind.__mro__ for name in vars(base).get("__annotations__", ()))
    names = sorted(name for name in {*dir(kind), *annotated} if not name.startswith("_"))
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
    return [described(name, getattr(kind, name, None)) for name in names]


def test_the_generated_api(snapshot):
    lines = []
    for module in ncdex, ncdex.chana, tables:
        for name in module.__all__:
            member = getattr(module, name)
            lines.append(described(f"{module.__name__}.{name}", member))
            lines += [f"  {line}" for line in members(member)] if inspect.isclass(member) else []
    assert "\n".join(lines) == snapshot


def test_the_commands_and_flags(snapshot):
    lines = []
    for name in cli.list_commands(click.Context(cli)):
        for parameter in cli.get_command(click.Context(cli), name).params:
            choices = "|".join(getattr(parameter.type, "choices", ()))
            is_option = isinstance(parameter, click.Option)
            words = parameter.opts if is_option else [parameter.metavar or parameter.name.upper()]
            lines.append(
                " ".join(filter(None, [name, *words, choices, "required" * parameter.required]))
            )
    assert "\n".join(lines) == snapshot


def test_the_finding_codes(snapshot):
    assert "\n".join(sorted(f"{code} {code.severity}" for code in Code)) == snapshot


def test_the_keys_and_units(snapshot):
    keys = sorted(
        f"{'/'.join(row.scopes)} {row.key} {'|'.join(row.choices)}".strip() for row in ROWS
    )
    assert "\n".join([*keys, " ".join(sorted(UNIT_BY_SPELLING))]) == snapshot


def test_the_columns_of_run(snapshot):
    results = (
        cspec("run", path.stem, path, "--specs", FIRST_HAND, "--format", "csv")
        for path in sorted(ROOT.glob("samples/*.csv"))
    )
    assert "\n".join(result.stdout.splitlines()[0] for result in results) == snapshot


def test_the_frozen_sources_compile_and_keep_their_answers(tmp_path):
    result = cspec("compile", FROZEN, "-o", tmp_path)
    assert result.exit_code == 0, result.stderr
    assert cspec("test", FROZEN / "catalogue").stdout == "45 examples: 45 passed, 0 failed\n"
    assert cspec("test", FROZEN / "world").stdout == "8 examples: 8 passed, 0 failed\n"
