"""How much `draft` gets right and `audit` catches, on a folder of the four NCDEX circulars."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from cspec.diagnostics.finding import has_errors
from cspec.diagnostics.source import SourceFile
from cspec.diff.differences import meaning
from cspec.model import months
from cspec.model.keys import LAUNCH
from cspec.model.version import Version
from cspec.semantics.analysis import Analysis, analyse
from cspec.syntax.parser import parse
from cspec.syntax.tokens import tokenize
from cspec.tools.circulars.audit.annexures import audit
from cspec.tools.circulars.circular import PrintedCircular, read_circular
from cspec.tools.circulars.draft import draft
from cspec.vocabulary.rows import ValueType
from measure import ROOT

CONTRACTS = ROOT / "contracts/ncdex"
_EXCHANGE = parse(SourceFile("exchange.cspec", (CONTRACTS / "exchange.cspec").read_text("utf-8")))
# A draft makes its keys from the circular's words, and an author chooses others. This list keeps
# the measurement apart from the audit's own pairing of names.
AUTHORS_KEYS = {
    "damaged_immature": "damaged",
    "ergot_affected": "ergot",
    "weeviled": "weevilled",
    "impurities_animal_origin": "animal_impurities",
    "tcw": "thousand_grain_weight",
    "mahuas": "mahua",
    "foul_odor": "foul_odour",
}
_FIGURE = re.compile(r"<[^<>]*>|(\d+(?:[,.]\d+)*)")
_FIRST_ROW = re.compile(r"(?im)^type of contract\t")
_PAGE_FURNITURE = re.compile(r"(?m)^Registered Office.*|\b\d+ ?/ ?\d{0,2}$")


def analysed(source: str) -> Analysis:
    return analyse([_EXCHANGE, parse(SourceFile("source.cspec", source))])


def _typed(version: Version) -> dict[str, object]:
    """Return a version's typed clauses, without prose or the launches of earlier contracts."""
    prose = (ValueType.BLOCK, ValueType.TEXT, ValueType.NOTE)
    clauses = [clause for clause in version.clauses.values() if clause.row.type not in prose]
    terms = {
        clause.key: meaning(clause, version)
        for clause in clauses
        if version.states(clause)
        or clause.row.block != "launches"
        or any(
            months.holds(version.months, month)
            for month in version.clauses[LAUNCH.named(clause.name)].value
        )
    }
    terms["applies"] = sorted(version.applies)
    for table in version.premiums_in_force("location_premiums"):
        terms |= {f"{key} {table.months}": clause.value for key, clause in table.clauses.items()}
    return terms


def draft_score(circular: str, source: str) -> dict[str, list[str]]:
    """Return the futures' typed clauses that a draft gets right, misses and gets wrong."""
    drafted = draft(read_circular(SourceFile("", circular)))
    drafted = re.sub(r"\w+", lambda word: AUTHORS_KEYS.get(word[0], word[0]), drafted)
    ours, theirs = (analysed(text).catalogue.products[0].declared for text in (drafted, source))
    score: dict[str, list[str]] = {"right": [], "missing": [], "wrong": []}
    for got, wanted in zip(map(_typed, ours), map(_typed, theirs), strict=True):
        for key in sorted(got.keys() | wanted.keys()):
            is_right = key in got and key in wanted and got[key] == wanted[key]
            score["right" if is_right else "wrong" if key in got else "missing"].append(key)
    return score


def _changed(text: str, end: int) -> str:
    """Return the text with the smallest slip in a figure: its last digit is one off."""
    digit = int(text[end - 1])
    return f"{text[: end - 1]}{digit - 1 if digit == 9 else digit + 1}{text[end:]}"


def source_slips(source: str) -> Iterator[str]:
    """Yield the source with a slip in each figure in turn. Examples are left alone."""
    terms = source.partition("\nexample ")[0]
    for token in tokenize(SourceFile("", terms)):
        if token.type in ("NUMBER", "DATE", "PAIR"):
            yield _changed(terms, token.span.end)


def circular_slips(circular: str) -> Iterator[str]:
    """Yield the circular with a slip in each figure in turn, from its first specification table.

    Page numbers and footers are left alone.
    """
    start = _FIRST_ROW.search(circular)
    tables = _PAGE_FURNITURE.sub(lambda match: " " * len(match[0]), circular)
    for figure in _FIGURE.finditer(tables, start.start() if start else 0):
        if figure[1]:
            yield _changed(circular, figure.end())


def _differs(circular: PrintedCircular, analysis: Analysis) -> bool:
    return any(outcome.mismatches for outcome in audit(circular, analysis.catalogue.products))


def source_catches(circular: str, source: str, step: int = 1) -> Counter[str]:
    """Count the slips in a source that the checker catches, that `audit` catches, and that pass.

    `audit` shows the checker's errors in place of comparing, so those are counted apart.
    """
    read = read_circular(SourceFile("", circular))
    return Counter(
        "checker" if has_errors(each.findings) else "audit" if _differs(read, each) else "missed"
        for each in map(analysed, list(source_slips(source))[::step])
    )


def circular_catches(circular: str, source: str, step: int = 1) -> Counter[str]:
    analysis = analysed(source)
    return Counter(
        "audit" if _differs(read_circular(SourceFile("", text)), analysis) else "missed"
        for text in list(circular_slips(circular))[::step]
    )


def pairs(folder: Path) -> list[tuple[str, str]]:
    """Return the text of each circular with that of its source. A file is named `TICKER-...txt`."""
    return [
        (
            path.read_text("utf-8"),
            (CONTRACTS / f"{path.name.split('-')[0]}.cspec").read_text("utf-8"),
        )
        for path in sorted(folder.glob("*.txt"))
    ]


def _caught(work: str, counts: Counter[str]) -> tuple[str, str]:
    share = 1 - counts["missed"] / counts.total()
    measured = f"{counts.total() - counts['missed']} of {counts.total()}: {share:.1%}"
    if counts["checker"]:
        measured += f", {counts['checker']} of them by the checker"
    return work, measured


def rows(folder: Path) -> Iterator[tuple[str, str]]:
    texts = list(zip(*pairs(folder), strict=True))
    counts = Counter(
        kind for s in map(draft_score, *texts) for kind, keys in s.items() for _ in keys
    )
    share = counts["right"] / counts.total()
    measured = f"{counts['right']} of {counts.total()}: {share:.1%}, and {counts['wrong']} wrong"
    yield "Typed clauses that `draft` gets right", measured
    with ProcessPoolExecutor() as pool:
        for work, catches in ("a source", source_catches), ("a circular", circular_catches):
            total = sum(pool.map(catches, *texts), Counter[str]())
            yield _caught(f"Changed figures in {work} that `audit` catches", total)


if __name__ == "__main__":
    for work, measured in rows(Path(sys.argv[1])):
        print(f"| {work} | {measured} |", flush=True)
