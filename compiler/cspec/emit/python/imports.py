"""The import lines that a piece of generated code needs."""

from cspec.emit.python.literals import bracketed, names_used
from cspec.vocabulary.names import WEEKDAYS

# An import that is split at this width stays sorted under any line length that a user lints with.
_NARROWEST_LINE_LIMIT = 88
_STANDARD = {
    "datetime": "date datetime time timedelta",
    "decimal": "Decimal",
}
_OWN = {
    "_exchange": "CLAUSE_ALIASES EXCHANGE TRADING_DAYS WORKING_DAYS",
    "_runtime": "breaches",
    "_runtime.arguments": "When",
    "_runtime.assays": "Assay AssayKeys Readings part_above_whole",
    "_runtime.bands": "Band",
    "_runtime.citations": "Clause Clauses Document Version amended",
    "_runtime.contract": "Futures",
    "_runtime.goods": "Premiums Variety",
    "_runtime.options": "Options OptionSeries",
    "_runtime.orders": "Session",
    "_runtime.contract_base": "unspecified",
    "_runtime.days": (
        f"{' '.join(WEEKDAYS).upper()} add_days add_months day_of months_later weekday_of"
    ),
    "_runtime.exact": (
        "divide multiply percent_of remainder round_down round_half_up round_up subtract"
    ),
    "_runtime.exchange": "Exchange",
    "_runtime.schedule": "Applies",
    "_runtime.series": "Series",
    "_runtime.settlement": "Settlement Spots",
    "_runtime.verdicts": "Assessment Verdict",
}
IMPORTABLE = frozenset(name for names in (_STANDARD | _OWN).values() for name in names.split())


def _isort_order(name: str) -> tuple[bool, bool, str]:
    return not name.isupper(), not name[0].isupper(), name.lower()


def _lines(modules: dict[str, str], prefix: str, used: set[str]) -> list[str]:
    lines = []
    for module, names in sorted(modules.items()):
        if needed := sorted(used.intersection(names.split()), key=_isort_order):
            start = f"from {prefix}{module} import "
            line = start + ", ".join(needed)
            is_wide = len(line) > _NARROWEST_LINE_LIMIT
            lines.append(bracketed(f"{start}(", needed, ")", depth=99) if is_wide else line)
    return lines


def import_lines(code: str, *, dots: str = ".", first: str = "", without: str = "") -> str:
    """`first` is a line to put before the package's own imports; `without` a module to skip."""
    used = names_used(code)
    own = {module: names for module, names in _OWN.items() if module != without}
    groups = [_lines(_STANDARD, "", used), [*filter(None, [first]), *_lines(own, dots, used)]]
    return "\n\n".join("\n".join(group) for group in groups if group)
