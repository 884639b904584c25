"""The tables of one version."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from cspec.emit.markdown.text import escape, table
from cspec.model import keys, phrases
from cspec.model.clauses import Clause
from cspec.model.formulas import Formula, Given
from cspec.model.phrases import listing, sentence, spot_day_text
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.formulas import Working
from cspec.runtime.days import days_to_average
from cspec.vocabulary.rows import PREMIUM_BLOCKS, Row
from cspec.vocabulary.table import rows_in

_BLOCKS_WITH_A_TABLE = ("quality", "outbound_tolerance", "launches", *PREMIUM_BLOCKS)
_MOST_SCENARIO_DAYS = 6


class Table(NamedTuple):
    title: str
    body: str
    footnote: str = ""


class Readings:
    """Numbers a page's assumptions and misprints, each once."""

    def __init__(self) -> None:
        self._labels: dict[tuple[str, str], str] = {}
        self._clauses: dict[str, dict[str, None]] = {}

    def marks(self, heading: str, assumptions: tuple[str, ...], misprints: tuple[str, ...]) -> str:
        labels = []
        for kind, texts in ("A", assumptions), ("M", misprints):
            for text in texts:
                number = 1 + sum(known == kind for known, _ in self._labels)
                labels.append(self._labels.setdefault((kind, text), f"{kind}{number}"))
                self._clauses.setdefault(labels[-1], {})[heading] = None
        return f" [({', '.join(labels)})](#assumptions-and-misprints)" if labels else ""

    def table(self) -> str:
        wordings = {"A": "Assuming {}", "M": 'Printed as "{}"'}
        rows = [
            [label, escape("; ".join(self._clauses[label])), escape(wordings[kind].format(text))]
            for (kind, text), label in sorted(self._labels.items(), key=lambda item: item[0][0])
        ]
        return table(["Mark", "Clause", "Reading"], rows) if rows else "None."


class VersionTables:
    def __init__(
        self,
        version: Version,
        readings: Readings,
        varying: Collection[str] = (),
        sets: Sequence[Version] = (),
    ) -> None:
        """`varying` has the keys that an overlay changes, and `sets` the terms that can occur."""
        self._version = version
        self._varying, self._sets = varying, sets
        self._clauses = version.clauses
        self._wording = Wording(version)
        self._readings = readings

    def _marks(self, clause: Clause) -> str:
        heading = self._wording.heading(clause)
        if clause.row.block == "outbound_tolerance":
            heading = f"Tolerance: {heading}"
        marks = self._readings.marks(heading, clause.assumptions, clause.misprints)
        block = self._clauses.get(clause.row.block)
        tables = (t.heading for t in self._version.premium_tables if clause in t.clauses.values())
        block = next(tables, block) if clause.row.block in PREMIUM_BLOCKS else block
        is_said = block and block.cited == clause.cited
        marks += f" *({escape(clause.cited)})*" * bool(clause.cited and not is_said)
        return marks + " *(varies: see below)*" * (clause.key in self._varying)

    def _cell(self, clause: Clause) -> str:
        return escape(self._wording.text(clause)) + self._marks(clause)

    def _pair(self, clause: Clause) -> list[str]:
        return [escape(self._wording.heading(clause)), self._cell(clause)]

    def specification(self) -> str:
        version = self._version
        marks = self._readings.marks(
            version.origin.annexure, version.assumptions, version.misprints
        )
        rows = [
            ["Type of contract", sentence(version.kind) + marks],
            ["Ticker symbol", escape(version.ticker)],
        ]
        for row in rows_in(version.kind).values():
            rows += self._rows(row)
        formulas = self._clauses.of_row(keys.FORMULA)
        rows += [[escape(c.heading), f"See the formula below{self._marks(c)}"] for c in formulas]
        return table(["Parameter", "Specification"], rows)

    def _rows(self, row: Row) -> list[list[str]]:
        version = self._version
        if version.premiums_in_force(row.key) and not version.follows_whole(row.key):
            return [[row.heading, "See the table below; other months are not announced"]]
        clauses = self._clauses.of_row(row.key)
        if not clauses or not clauses[0].is_block:
            return [self._followed(self._pair(clause), clause) for clause in clauses]
        (block,) = clauses
        heading, marks = escape(block.heading), self._marks(block)
        if self._version.follows_whole(row.key) and row.key in _BLOCKS_WITH_A_TABLE:
            return [[heading, f"Same as futures{marks}"]]
        if row.key in _BLOCKS_WITH_A_TABLE:
            return [[heading, f"See the table below{marks}"]]
        inner = rows_in(self._version.kind, row.key).values()
        if row.key not in ("notes", "dates") and any(each.key_form for each in inner):
            entries = [c for each in inner for c in self._clauses.of_row(each.key)]
            entries = [*self._version.centres] if row.key == "centres" else entries
            lines = "<br>".join(": ".join(self._pair(clause)) for clause in entries)
            return [self._followed([heading + marks, lines or "None"], block)]
        rows = [cells for each in inner for cells in self._rows(each)]
        return [[heading, marks.strip()], *rows] if marks else rows

    def _followed(self, cells: list[str], clause: Clause) -> list[str]:
        if clause.follows_futures and not cells[1].startswith("Same as futures"):
            return [cells[0], f"Same as futures: {cells[1]}"]
        return cells

    def others(self) -> list[Table]:
        tables: dict[str, Callable[[], list[Table]]] = {
            "quality": self._quality,
            "outbound_tolerance": self._tolerances,
            **{block: partial(self._premiums, block) for block in PREMIUM_BLOCKS},
            "final_settlement": self._scenarios,
        }
        return [
            t
            for block, make in tables.items()
            if not self._version.follows_whole(block)
            for t in make()
        ] + [self.formula(clause) for clause in self._clauses.of_row(keys.FORMULA)]

    def formula(self, clause: Clause[Formula]) -> Table:
        formula, rows = clause.value, []
        # Only terms that can occur are sure to have each figure that it names.
        having = (
            terms
            for terms in self._sets or [self._version]
            if (own := terms.clauses.get(clause.key)) and own.span == clause.span
        )
        units = [""] * len(formula.lines)
        if terms := next(having, None):
            units = [port.type.unit for port in Working(terms, formula).ports(formula.lines)]
        for line, unit in zip(formula.lines, units, strict=True):
            text = self._wording.line(line, formula)
            marks = self._readings.marks(
                f"{clause.heading}: {line.heading}", line.assumptions, line.misprints
            )
            marks += f" *({escape(line.cited)})*" * bool(line.cited)
            value = escape(f"Given: {text}" if isinstance(line, Given) else text) + marks
            rows.append([escape(line.heading), f"`{line.name}`", value, escape(unit)])
        body = table(["Line", "Name", "Value", "Unit"], rows)
        footnote = f"Its name is `{clause.name}`. Nothing is rounded unless a line says so."
        return Table(f"Formula: {escape(clause.heading)}", body, footnote)

    def _quality(self) -> list[Table]:
        rows = []
        for clause in self._version.parameters:
            parameter = clause.value
            name = clause.heading
            if parameter.part_of:
                whole = self._version.parameter_named(parameter.part_of)
                name += f" (part of: {whole.heading if whole else parameter.part_of})"
            limits = [
                "" if figure is None else self._wording.reading(figure, parameter.unit)
                for figure in (parameter.basis, parameter.minimum, parameter.maximum)
            ]
            pricing = "<br>".join(escape(sentence(p)) for p in self._wording.pricing(parameter))
            rows.append([escape(name) + self._marks(clause), f"`{clause.name}`", *limits, pricing])
        headings = ["Parameter", "Assay key", "Basis", "Minimum", "Maximum", "Premium or discount"]
        used = [i for i in range(len(headings)) if any(row[i] for row in rows)]
        body = table([headings[i] for i in used], ([row[i] for i in used] for row in rows))
        banned = self._clauses.get("quality.free_from")
        footnote = f"A lot must be free from: {self._cell(banned)}." if banned else ""
        return [Table("Quality", body if rows else "", footnote)] if rows or banned else []

    def _tolerances(self) -> list[Table]:
        if "outbound_tolerance" not in self._clauses:
            return []
        stated = self._clauses.of_row("outbound_tolerance.<name>")
        rows = [self._pair(c) for c in (*stated, *self._clauses.of_row("outbound_tolerance.total"))]
        footnote = "A parameter with no tolerance must meet its own limit."
        return [Table("Outbound tolerance", table(["Parameter", "Tolerance"], rows), footnote)]

    def _premiums(self, block: str) -> list[Table]:
        priced, meaning = "Variety", "Each adds to the price of a delivery."
        if block == "location_premiums":
            priced, meaning = "Centre", "Prices are relative to the basis centre."
        return [
            Table(
                f"{premiums.heading.row.heading}: {phrases.months_text(premiums.months)}",
                table(
                    [priced, "Premium (+) or discount (-)"],
                    map(self._pair, premiums.clauses.values()),
                ),
                meaning + self._marks(premiums.heading),
            )
            for premiums in self._version.premiums_in_force(block)
        ]

    def _scenarios(self) -> list[Table]:
        average = self._clauses.value(keys.SETTLEMENT_PRICE)
        if average is None or len(average.days) > _MOST_SCENARIO_DAYS:
            return []
        days, count = average.days, average.first_available or len(average.days)
        required = self._clauses.value(keys.SETTLEMENT_REQUIRES) or ()
        required = required if average.first_available else days
        scenarios: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
        for size in range(len(days), 0, -1):
            for available in combinations(days, size):
                if set(required) <= set(available):
                    chosen = tuple(days_to_average(days, count, available))
                    scenarios.setdefault(chosen, []).append(available)
        # The circulars' order: full averages, then those that reach the last day, then the rest.
        order = sorted(
            scenarios, key=lambda c: (len(c) < count, len(c) < count and days[-1] not in c)
        )
        rows = [
            [
                str(number),
                *(
                    "/".join(dict.fromkeys("Yes" if day in a else "No" for a in scenarios[chosen]))
                    for day in days
                ),
                ", ".join(map(spot_day_text, chosen)),
            ]
            for number, chosen in enumerate(order, start=1)
        ]
        footnote = (
            "E0 is the expiry day, and E-1 the trading day before it. "
            "Yes means that its spot price is available."
        )
        if required:
            footnote += (
                f" Without {listing(map(spot_day_text, required), 'or')}, no price is specified."
            )
        headings = ["Scenario", *map(spot_day_text, days), "Average of"]
        return [Table("Final settlement scenarios", table(headings, rows), footnote)]
