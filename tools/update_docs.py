"""Writes the reference pages that come from the compiler's own tables and the catalogue."""

import re
from pathlib import Path

from cspec.diagnostics.explanations import explanations
from cspec.emit.markdown.text import table
from cspec.model.coverage import is_second_hand, not_stated_lines
from cspec.model.identifiers import module_name, package_name
from cspec.model.phrases import sentence
from cspec.tools.cli.sources import load
from cspec.vocabulary.rows import Row, ValueType
from cspec.vocabulary.table import ROWS
from cspec.vocabulary.units import COINS, CURRENCY_BY_SPELLING, UNITS

DOCS = Path(__file__).parent.parent / "docs"
NOTICE = "<!-- Written by `make docs` from the compiler's tables. -->"
GAPS = re.compile(r"(?s)(?<=<!-- Written by `make docs` from contracts/. -->\n).*(?=<!-- End -->)")
SECTIONS = {
    ("exchange",): (
        "Exchange",
        "An `exchange` block states what all the contracts of one exchange share.",
    ),
    ("calendar",): (
        "Calendar",
        "A `calendar` block gives the open days of another market, for use in date rules. "
        "It also takes `holidays`, as an exchange does.",
    ),
    ("circular",): (
        "Circular",
        "A `circular` block identifies the notice from which a file's terms come.",
    ),
    ("futures", "options"): (
        "Futures and options",
        "A `futures` or `options` block is a [version](language.md#versions): "
        "the terms that one annexure states.",
    ),
    ("options",): ("Options only", "Only an `options` block takes these keys."),
    ("directive",): (
        "Directives",
        "A [directive](language.md#directives) is one order that changes many contracts. "
        "It takes these keys beside the clauses that it changes.",
    ),
    ("example",): (
        "Examples",
        "An `example` block asks a question about a contract and states the answers that you "
        "expect. [`cspec test`](checking.md#cspec-test) runs it. Where an answer needs other "
        "keys, the example must give them.",
    ),
}
"""The title and the opening words of each section of the vocabulary, by the blocks it is for."""


def _key_row(row: Row) -> list[str]:
    """Return the cells that describe one key: its name, its meaning and an example."""
    example = f"`{row.example}`"
    if row.type is ValueType.BLOCK:
        example = f"`{' '.join(filter(None, [row.name, row.example]))} {{ ... }}`"
    elif row.choices:
        example = ", ".join(f"`{choice}`" for choice in row.choices)
    needs = f" Needs {', '.join(f'`{name}`' for name in row.needs)}." if row.needs else ""
    return [f"`{row.key}`", row.help + needs, example]


def _vocabulary() -> str:
    """Return the page that lists every key and unit of the language."""
    parts = [
        f"{NOTICE}\n# Vocabulary",
        "This page lists every key of [the language](language.md). A dot means that a key is "
        "inside a block: `dates.expiry` is written `dates { expiry: ... }`. A word in angle "
        "brackets, such as `<name>`, stands for a key that you choose. The Value column shows "
        "an example, or all the choices.",
    ]
    for scopes, (title, opening) in SECTIONS.items():
        rows = [
            _key_row(row)
            for row in ROWS
            if scopes in (row.scopes, row.scopes[:1] * ("calendar" in row.scopes))
        ]
        parts += [f"## {title}", opening, table(["Key", "Meaning", "Value"], rows)]
    dimensions: dict[str, list[str]] = {}
    for unit in UNITS:
        dimensions.setdefault(unit.dimension, []).append(unit.symbol)
    dimensions["currency"] = [*CURRENCY_BY_SPELLING, *COINS]
    rows = [[name, ", ".join(f"`{u}`" for u in units)] for name, units in dimensions.items()]
    opening = "These units are built in. You can also write a unit in the plural, as in `50 lots`."
    parts += ["## Units", opening, table(["Dimension", "Units"], rows)]
    return "\n\n".join(parts) + "\n"


def _findings() -> str:
    """Return the page that explains each finding, with a wrong and a right example."""
    parts = [
        f"{NOTICE}\n# Findings",
        "A finding is an error or a warning that [`cspec check`](checking.md) reports about a "
        "source. This page explains the code of each finding. `cspec explain CODE` prints the "
        "same explanation.",
        "An example that shows only clauses is the inside of a `futures` block. Every example "
        'belongs to `circular "DEMO/1"`, whose exchange trades Monday to Friday in 2020 and 2021.',
    ]
    for code, (text, wrong, right) in explanations().items():
        parts += [f"## {code}", f"{code.severity.capitalize()}. {text}"]
        parts.append(f"```\n# Wrong\n{wrong}\n\n# Right\n{right}\n```")
    return "\n\n".join(parts) + "\n"


def _catalogue() -> str:
    """Return the catalogue's page, with fresh tables of what each ticker does not state."""
    catalogue = load([DOCS.parent / "contracts"], show_warnings=False).catalogue
    groups: dict[str, list[list[str]]] = {}
    for exchange in catalogue.exchanges:
        for ticker, products in catalogue.tickers(exchange).items():
            hand = "second" if is_second_hand(products) else "first"
            page = f"../generated/markdown/{package_name(exchange.code)}/{module_name(ticker)}.md"
            row = [f"[{ticker}]({page})", "<br>".join(map(sentence, not_stated_lines(products)))]
            groups.setdefault(f"At {hand} hand: {exchange.code}", []).append(row)
    tables = "".join(
        f"\n### {title}\n\n{table(['Ticker', 'Not stated'], rows)}\n"
        for title, rows in sorted(groups.items())
    )
    return GAPS.sub(lambda _: f"{tables}\n", (DOCS / "catalogue.md").read_text("utf-8"))


def pages() -> dict[str, str]:
    """Return the text of each reference page, by its file name in `docs/`."""
    return {
        "vocabulary.md": _vocabulary(),
        "findings.md": _findings(),
        "catalogue.md": _catalogue(),
    }


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, "utf-8", newline="\n")
