"""A ticker's module, and the module of its clauses in words."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from cspec.diagnostics.source import SourceFile
from cspec.emit.python import dates, literals, options, positions, quality, terms
from cspec.emit.python.clause_table import clause_entries
from cspec.emit.python.imports import import_lines
from cspec.emit.python.literals import bracketed, indented, string, strings
from cspec.emit.python.members import JINJA, Members
from cspec.emit.rendering import Files, version_slugs
from cspec.model.clauses import Origin
from cspec.model.identifiers import ascii_words, module_name, unused_name
from cspec.model.phrases import date_text
from cspec.model.product import Product
from cspec.model.version import Version

_PARTS = (
    terms.add_scope,
    terms.add_figures,
    options.add_options,
    terms.add_centres,
    terms.add_orders,
    dates.add_dates,
    positions.add_positions,
    quality.add_quality,
    terms.add_settlement,
)
# Past this, a class restates its terms, so that no chain of amendments makes look-ups slow.
_DEEPEST_INHERITANCE = 8


class VersionClass(NamedTuple):
    name: str
    base: str
    summary: str
    body: str


class _Written(NamedTuple):
    """A version whose class has been written."""

    class_name: str
    table_name: str
    members: dict[str, str]
    entries: dict[str, str]
    depth: int


def _class_name(kind: str, slug: str) -> str:
    words = (w.upper() if set(w) <= set("ivx") else w.capitalize() for w in slug.split("_"))
    return f"_{kind.capitalize()}{''.join(words)}"


def _summary(version: Version, file: str) -> str:
    circular, annexure, dated = version.origin
    words = f"Circular {circular}{f' of {date_text(dated)}' if dated else ''}, {annexure}"
    if version.parent is not None:
        words += f", amending {version.parent.origin.annexure}"
    if version.futures is not None:
        words += f", with the futures under {version.futures.origin.annexure}"
    return f"{words} ({file}:{version.span.line})."


class TickerModule:
    def __init__(self, products: Sequence[Product], file_names: Mapping[SourceFile, str]) -> None:
        self._products = products
        self._file_names = file_names
        self._written: dict[Version, _Written] = {}
        self._taken: set[str] = set()
        self._documents: dict[tuple[Origin, SourceFile], str] = {}
        self._tables: list[str] = []
        self._document_lines: list[str] = []

    def files(self) -> Files:
        ticker = self._products[0].ticker
        module = module_name(ticker)
        sections = [self._section(product) for product in self._products]
        body = JINJA.get_template("ticker.py.j2").render(sections=sections)
        tables = "\n".join(self._document_lines) + "\n\n" + "\n\n".join(self._tables) + "\n"
        frame = JINJA.get_template("module.py.j2")
        commodity = self._products[0].versions[-1].clauses.value("commodity")
        exported = strings(product.kind for product in self._products)
        return {
            f"{module}.py": frame.render(
                summary=f"{ticker}{f': {commodity}' if commodity else ''}.",
                imports=import_lines(body, first=f"from ._clauses import {module} as clauses"),
                body=f"__all__ = [{', '.join(exported)}]\n{body}",
            ),
            f"_clauses/{module}.py": frame.render(
                summary=f"The clauses of {ticker} in words, for messages and `explain`.",
                imports=import_lines(tables, dots=".."),
                body=tables,
            ),
        }

    def _section(self, product: Product) -> dict[str, object]:
        for version in product.declared:
            self._declare(version)
        classes: list[VersionClass] = []
        previous: dict[Origin, _Written] = {}
        for version, slug in version_slugs(product).items():
            parent = version.parent.origin if version.parent else None
            like = previous.get(version.origin) or (previous.get(parent) if parent else None)
            classes.append(self._version_class(version, slug, like))
            previous[version.origin] = self._written[version]
        launches = [
            f"{string(month)}: {literals.day(at) if isinstance(at, date) else string(at)}"
            for month, (at, _) in product.launches.items()
        ]
        return {
            "kind": product.kind,
            "classes": classes,
            "versions": bracketed("versions=[", [each.name for each in classes], "]"),
            "launches": bracketed("launches={", launches, "}"),
        }

    def _declare(self, version: Version) -> None:
        if (version.origin, version.span.file) in self._documents:
            return
        words = "_".join(ascii_words(version.origin.annexure)).upper()
        name = unused_name(f"_IN_{words}", self._taken)
        self._documents[version.origin, version.span.file] = name
        cited = bracketed("Version(", strings(version.origin[:2]), ")")
        file = string(self._file_names[version.span.file])
        self._document_lines.append(bracketed(f"{name} = Document(", [cited, file], ")", depth=0))

    def _version_class(self, version: Version, slug: str, like: _Written | None) -> VersionClass:
        name = unused_name(_class_name(version.kind, slug), self._taken, "No")
        table_name = f"{version.kind}_{slug}".upper()
        members = Members(version)
        members.constant("ticker", string(version.ticker))
        members.call("version", "Version", strings(version.origin[:2]))
        members.constant("_EXCHANGE", "EXCHANGE")
        members.constant("_CLAUSE_ALIASES", "CLAUSE_ALIASES")
        members.constant("_CLAUSES", f"clauses.{table_name}")
        if version.futures is not None:
            members.constant("_FUTURES_VERSION", self._written[version.futures].class_name)
        for add_part in _PARTS:
            add_part(members)
        entries = clause_entries(version, self._documents)
        self._tables.append(_table(table_name, entries, like))

        code, base, depth = members.code, version.kind.capitalize(), 1
        if like and like.members.keys() <= code.keys() and like.depth < _DEEPEST_INHERITANCE:
            base, depth = like.class_name, like.depth + 1
            code = _differences(code, like.members)
        self._written[version] = _Written(name, table_name, members.code, entries, depth)
        summary = _summary(version, self._file_names[version.span.file])
        return VersionClass(name, base, summary, indented(_joined(code)))


def _differences(members: dict[str, str], inherited: dict[str, str]) -> dict[str, str]:
    """The members that differ, still in their groups."""
    kept, gap = {}, ""
    for name, code in members.items():
        gap = "\n" if code.startswith("\n") else gap
        if code.strip() != inherited.get(name, "").strip():
            kept[name], gap = gap + code.strip(), ""
    return kept


def _joined(members: dict[str, str]) -> str:
    pieces: list[str] = []
    follows_method = False
    for code in members.values():
        pieces.append("\n" + code.lstrip("\n") if follows_method else code)
        follows_method = code.lstrip("\n").startswith("def ")
    return "\n".join(pieces)


def _table(name: str, entries: dict[str, str], like: _Written | None) -> str:
    if like is None:
        return bracketed(f"{name}: Clauses = {{", list(entries.values()), "}", depth=99)
    changed = [code for key, code in entries.items() if like.entries.get(key) != code]
    arguments = [like.table_name, bracketed("{", changed, "}")]
    if removed := [key for key in like.entries if key not in entries]:
        arguments.append(bracketed("removed=[", strings(removed), "]"))
    return bracketed(f"{name}: Clauses = amended(", arguments, ")", depth=0)
