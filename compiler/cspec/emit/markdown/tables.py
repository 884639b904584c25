"""Writes the tables that follow a version's main table."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

from cspec.emit.markdown.cells import PageCells, changed_mark
from cspec.emit.markdown.text import TitledTable, escape, folded_table, table
from cspec.model import keys, phrases
from cspec.model.clauses import Clause
from cspec.model.formulas import Formula, Given
from cspec.model.phrases import listing, sentence
from cspec.model.values import Parameter
from cspec.model.version import Version
from cspec.rules.formulas import Working
from cspec.runtime.days import days_to_average
from cspec.runtime.settlement import SpotDay, spot_day_text
from cspec.vocabulary.rows import PREMIUM_BLOCKS

_MOST_SCENARIO_DAYS = 6
_LIMITS = "Basis", "Minimum", "Maximum"
_MARGINS_ADD = "The margins add up. One that is a percent is a share of the position's value."
_LEAST_MARGIN = (
    "The sum is the least that the specification demands, "
    "and the clearing house's risk model may ask for more."
)


class VersionTables:
    """The tables of one version's quality, tolerances, premiums, settlement, margins and formulas.

    `sets` has the version's sets of terms that can occur.
    """

    def __init__(self, cells: PageCells, sets: Sequence[Version] = ()) -> None:
        self._cells, self._sets = cells, sets
        self._version, self._wording = cells.version, cells.wording
        self._clauses = cells.version.clauses

    def all(self) -> list[TitledTable]:
        """Write every table, except for a block that options take whole from their futures."""
        tables: dict[str, Callable[[], list[TitledTable]]] = {
            "quality": self._quality,
            "outbound_tolerance": self._tolerances,
            **{block: partial(self._premiums, block) for block in PREMIUM_BLOCKS},
            "final_settlement": self._scenarios,
            "margins": self._margins,
        }
        return [
            t
            for block, make in tables.items()
            if not self._version.follows_whole(block)
            for t in make()
        ] + [self.formula(clause) for clause in self._clauses.of_row(keys.FORMULA)]

    def formula(self, clause: Clause[Formula]) -> TitledTable:
        """Write a formula as a table, with a row for each input and each step."""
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
            marks = f" (in {escape(line.cited)})" if line.cited else ""
            marks += self._cells.readings.marks(f"{clause.heading}: {line.heading}", line)
            value = escape(f"Given: {text}" if isinstance(line, Given) else text) + marks
            rows.append([escape(line.heading), value, f"`{line.name}`", escape(unit)])
        body = folded_table(["Line", "", "Name", "Unit"], rows, "Value")
        footnote = f"Its name is `{clause.name}`. Nothing is rounded unless a line says so."
        return TitledTable(f"Formula: {escape(clause.heading)}", body, footnote)

    def _limits(self, parameter: Parameter) -> list[str]:
        """Write the cells for a parameter's basis, minimum and maximum."""
        figures = parameter.basis, parameter.minimum, parameter.maximum
        return ["" if n is None else self._wording.reading(n, parameter.unit) for n in figures]

    def _quality_row(self, clause: Clause[Parameter]) -> list[str]:
        cells, parameter, name = self._cells, clause.value, clause.heading
        if parameter.part_of:
            whole = self._version.parameter_named(parameter.part_of)
            name += f" (part of: {whole.heading if whole else parameter.part_of})"
        meanings = [escape(sentence(each)) for each in self._wording.pricing(parameter)]
        count, marks = len(parameter.adjustments), ""
        if count and clause.assumptions:
            ratios = (f"{a.kind} 1:{self._wording.number(a.rate)}" for a in parameter.adjustments)
            reading = f"*Our reading: {'; '.join(meanings[:count])}*"
            meanings[:count] = (
                sentence(", ".join(ratios)),
                reading + cells.marks(clause, is_brief=True),
            )
        else:
            marks = cells.marks(clause)
        pricing = "<br>".join(meanings)
        note = self._clauses.get(keys.NOTE.named(clause.name))
        is_changed = any(each.key in cells.changed for each in (clause, note) if each)
        title = escape(name) + changed_mark(is_changed) + marks
        remark = cells.text(note) if note else ""
        key, computed = f"`{clause.name}`", ""
        if parameter.equals:
            key += " (not in an assay)"
            computed = escape(self._wording.of_readings(parameter.equals))
        return [title, computed, *self._limits(parameter), pricing, remark, key]

    def _quality(self) -> list[TitledTable]:
        rows = list(map(self._quality_row, self._version.parameters))
        headings = [
            "Parameter",
            "Computed as",
            *_LIMITS,
            "Premium or discount",
            "Note",
            "Assay key",
        ]
        footnote, banned = "", self._clauses.get(keys.FREE_FROM)
        if banned:
            lead = "A lot must be free from" + changed_mark(banned.key in self._cells.changed)
            footnote = f"{lead}: {self._cells.text(banned)}."
        if any(each.value.expressions for each in self._version.parameters):
            footnote += " In a calculation, an assay key stands for the lot's reading."
        body = folded_table(headings, rows) if rows else ""
        return [TitledTable("Quality", body, footnote.strip())] if rows or banned else []

    def _margins(self) -> list[TitledTable]:
        """Write the margins that add up, with the minimum initial margin first."""
        if "margins" not in self._clauses:
            return []
        cells, footnote = self._cells, _MARGINS_ADD
        entries: list[tuple[str, Clause]] = [(c.name, c) for c in self._clauses.of_row(keys.MARGIN)]
        if minimum := self._clauses.get(keys.MIN_INITIAL_MARGIN):
            if keys.MARGIN.named("initial") in self._clauses:
                footnote += " Of the two that are named `initial`, only the higher counts."
            entries.insert(0, ("initial", minimum))
        rows = [[cells.name(each), cells.text(each), f"`{name}`"] for name, each in entries]
        body = folded_table(["Margin", "", "Name"], rows, "Amount") if rows else "None."
        return [TitledTable("Margins", body, f"{footnote} {_LEAST_MARGIN}")]

    def _tolerances(self) -> list[TitledTable]:
        if "outbound_tolerance" not in self._clauses:
            return []
        cells, rows = self._cells, []
        for measured in self._version.parameters:
            key = keys.TOLERANCE.named(measured.name)
            own, name = self._clauses.get(key), escape(measured.heading)
            name = cells.name(own) if own else name + changed_mark(key in cells.changed)
            rows.append([name, *self._limits(measured.value), cells.text(own) if own else ""])
        if total := self._clauses.get(keys.TOTAL_TOLERANCE):
            rows.append([cells.name(total), "", "", "", cells.text(total)])
        body = folded_table(["Parameter", *_LIMITS, "Tolerance"], rows) if rows else ""
        footnote = "*Where there is no tolerance, we hold a retest to the minimum and the maximum.*"
        return [TitledTable("Outbound tolerance", body, footnote)]

    def _premiums(self, block: str) -> list[TitledTable]:
        priced, meaning = "Variety", "Each adds to the price of a delivery."
        if block == "location_premiums":
            priced, meaning = "Centre", "Prices are relative to the basis centre."
        return [
            TitledTable(
                f"{premiums.heading.row.heading}: {phrases.months_text(premiums.months)}",
                table(
                    [priced, "Premium (+) or discount (-)"],
                    ([self._cells.name(c), self._cells.text(c)] for c in premiums.clauses.values()),
                ),
                meaning + self._cells.marks(premiums.heading),
            )
            for premiums in self._version.premiums_in_force(block)
        ]

    def _scenarios(self) -> list[TitledTable]:
        """Write which spot prices settlement averages, for each way in which some are missing."""
        average = self._clauses.value(keys.SETTLEMENT_PRICE)
        if average is None or len(average.days) > _MOST_SCENARIO_DAYS:
            return []
        days, count = average.days, average.first_available or len(average.days)
        required = self._clauses.value(keys.SETTLEMENT_REQUIRES) or ()
        required = required if average.first_available else days
        scenarios: dict[tuple[SpotDay, ...], list[tuple[SpotDay, ...]]] = {}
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
                self._availability(days, scenarios[chosen]),
                ", ".join(map(self._day_heading, chosen)),
            ]
            for number, chosen in enumerate(order, start=1)
        ]
        footnote = ""
        if any(isinstance(day, int) for day in days):
            footnote = "E0 is the expiry day, and E-1 the trading day before it."
        if required:
            needed = escape(listing(map(self._wording.spot_day, required), "or"))
            footnote += f" Without {needed}, no price is specified."
        stated = self._clauses[keys.SETTLEMENT_PRICE]
        footnote += self._cells.readings.marks(stated.heading, stated, is_brief=True)
        headings = ["Scenario", "Spot price available", "Average of"]
        return [TitledTable("Final settlement scenarios", table(headings, rows), footnote.strip())]

    def _availability(self, days: Sequence[SpotDay], cases: Sequence[Sequence[SpotDay]]) -> str:
        """Say which days have a spot price in all of a scenario's cases, in none, and in some."""
        groups: dict[str, list[str]] = {"Yes": [], "No": [], "Either": []}
        for day in days:
            count = sum(day in case for case in cases)
            answer = {len(cases): "Yes", 0: "No"}.get(count, "Either")
            groups[answer].append(self._day_heading(day))
        return "<br>".join(f"{word}: {', '.join(names)}" for word, names in groups.items() if names)

    def _day_heading(self, day: SpotDay) -> str:
        """Name a day of spot prices in a table. A key of `dates` has the heading of its rule."""
        rule = self._clauses.get(keys.DATE_RULE.named(day)) if isinstance(day, str) else None
        return escape(rule.heading if rule else spot_day_text(day))
