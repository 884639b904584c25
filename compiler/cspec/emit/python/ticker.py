"""Writes a ticker's module. Each set of terms is a class with what differs from its parent."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cspec.diagnostics.source import SourceFile
from cspec.emit.python.clause_table import ClauseTables
from cspec.emit.python.layout import Brackets, Code, Imported, Printer, row
from cspec.emit.python.literals import class_of, from_runtime, literal
from cspec.emit.python.members import BASES, Datum, Member, member_groups
from cspec.emit.python.modules import module_text
from cspec.emit.python.tables import column_rules
from cspec.emit.rendering import File, version_slugs
from cspec.model import keys
from cspec.model.identifiers import ascii_words, module_name
from cspec.model.overlays import WhenBlock
from cspec.model.phrases import date_text, listing
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.form import Rule
from cspec.runtime import citations
from cspec.runtime.names import unused_name

# Past this, a class restates its terms, so that no chain of amendments makes look-ups slow.
_DEEPEST_INHERITANCE = 8
_LONGEST_SLUG = 36
_SERIES = {
    "futures": row(from_runtime("series", "Series"), "[Futures]"),
    "options": from_runtime("options", "OptionSeries"),
}


class VersionClass(NamedTuple):
    """The generated class of one set of terms, ready for its template."""

    name: str
    base: Code
    summary: str
    groups: list[list[Member]]
    members: dict[str, Member]
    """All its members by name, the inherited ones too. `groups` has only those that it states."""
    depth: int
    """How many generated classes its chain of inheritance has, with itself."""


def _short(slug: str, kind: str) -> str:
    """Keep the first words of a slug, so that names fit a line. A docstring has the rest."""
    first, *others = slug.removeprefix(f"{kind}_").split("_")
    for word in others:
        if len(first) + len(word) >= _LONGEST_SLUG:
            break
        first += f"_{word}"
    return first


def _class_name(kind: str, slug: str) -> str:
    words = (w.upper() if set(w) <= set("ivx") else w.capitalize() for w in slug.split("_"))
    return f"_{kind.capitalize()}{''.join(words)}"


def _summary(version: Version, file: str) -> str:
    """Write a class's docstring, which cites the circular and names the overlays."""
    circular, annexure, dated = (
        version.origin.circular,
        version.origin.annexure,
        version.origin.dated,
    )
    words = f"Circular {circular}{f' of {date_text(dated)}' if dated else ''}, {annexure}"
    if version.parent is not None:
        words += f", amending {version.parent.origin.annexure}"
    if version.like is not None:
        words += f", like {version.like.ticker} {version.like.origin.annexure}"
    if version.futures is not None:
        words += f", with the futures under {version.futures.origin.annexure}"
    words += f" ({file}:{version.span.line})"
    conditions = [each.condition for each in version.all_overlays if isinstance(each, WhenBlock)]
    if conditions:
        words += f", when {listing(map(Wording(version).expression, conditions))}"
    orders = len(version.all_overlays) - len(conditions)
    if orders:
        words += f", under {orders} {'directives' if orders > 1 else 'directive'}"
    return f"{words}."


def _differs(own: Member, inherited: Member | None) -> bool:
    return own is not inherited and own != inherited


def _can_override(own: Member, inherited: Member | None, base: type) -> bool:
    """Tell whether a subclass can replace an inherited member.

    A formula with other inputs or outputs cannot stand in for the one before.
    """
    if not isinstance(own, Rule) or not isinstance(inherited, Rule) or hasattr(base, own.name):
        return True
    return (own.inputs, own.outputs) == (inherited.inputs, inherited.outputs)


class TickerModule:
    """The modules of one ticker, for its futures and its options."""

    def __init__(self, products: Sequence[Product], file_names: Mapping[SourceFile, str]) -> None:
        self._products = products
        self._module = module_name(products[0].ticker)
        self._file_names = file_names
        self._classes: dict[Version, VersionClass] = {}
        self._taken: set[str] = set()
        self._tables = ClauseTables(file_names)
        self._directives = {
            each: unused_name(
                "_".join(["_ORDER", *ascii_words(each.origin.annexure)]).upper(), self._taken
            )
            for each in dict.fromkeys(each for product in products for each in product.directives)
        }

    def files(self, *, has_tables: bool) -> Iterator[File]:
        """Yield the module, its clauses in words and, if wanted, its rules over columns."""
        ticker = self._products[0].ticker
        commodity = self._products[0].versions[-1].clauses.value(keys.COMMODITY)
        module = module_text(
            f"{ticker}{f': {commodity}' if commodity else ''}.",
            "ticker.py.j2",
            Printer(),
            sections=[self._section(product) for product in self._products],
            directives=self._directives,
            exported=literal([product.kind for product in self._products]),
            When=from_runtime("arguments", "When"),
        )
        yield f"{self._module}.py", module
        yield f"_clauses/{self._module}.py", self._tables.module(ticker)
        if has_tables:
            yield f"_tables/{self._module}.py", column_rules(ticker, self._methods())

    def _methods(self) -> Iterator[tuple[str, Rule]]:
        """List each rule that a class states, with the name of that class."""
        return (
            (each.name, member)
            for each in self._classes.values()
            for group in each.groups
            for member in group
            if isinstance(member, Rule)
        )

    def _section(self, product: Product) -> dict[str, object]:
        """Build a product's classes, and give the template all that it needs to print them."""
        for version, slug in version_slugs(product).items():
            name, like = _short(slug, product.kind), self._most_like(version)
            self._classes[version] = self._version_class(version, name, like)
        classes = [self._classes[version] for version in product.timeline.term_sets]
        return {
            "kind": product.kind,
            "base": class_of(BASES[product.kind]),
            "series": _SERIES[product.kind],
            "classes": classes,
            "versions": Brackets("[", tuple(each.name for each in classes), "]"),
            "directives": [
                each.order._replace(name=row(self._directives[each]))  # type: ignore[arg-type]
                for each in product.directives
            ],
            "launches": literal({month: row.launch for month, row in product.launches.items()}),
        }

    def _most_like(self, version: Version) -> Version | None:
        """Choose the terms to inherit from: the nearest of this annexure or the one it amends."""
        parent = version.parent.origin if version.parent else None
        kin = [
            terms
            for terms, written in self._classes.items()
            if terms.kind == version.kind and terms.origin in (version.origin, parent)
            if written.depth < _DEEPEST_INHERITANCE
        ]
        overlays = set(version.all_overlays)

        def distance(terms: Version) -> tuple[bool, int, bool]:
            apart = len(overlays.symmetric_difference(terms.all_overlays))
            return terms.origin != version.origin, apart, terms.plain is not version.plain

        return min(reversed(kin), key=distance, default=None)

    def _links(self, version: Version, slug: str, like: Version | None) -> list[Member]:
        """Make the members that point to the exchange, the clauses, directives and futures."""
        table = self._tables.add(version, f"{version.kind}_{slug}".upper(), like)
        links: list[Member] = [
            Datum("_EXCHANGE", Imported("._exchange", "EXCHANGE")),
            Datum("_CLAUSE_ALIASES", Imported("._exchange", "CLAUSE_ALIASES")),
            Datum("_CLAUSES", row(Imported("._clauses", self._module, "clauses"), f".{table}")),
        ]
        if orders := tuple(row(self._directives[each]) for each in version.directives):
            links.append(Datum("directives", orders, item_type=citations.Version))
        if version.second_hand:
            links.append(Datum("second_hand", version.second_hand, item_type=str))
        if version.futures is not None:
            links.append(Datum("_FUTURES_VERSION", row(self._classes[version.futures].name)))
        return links

    def _version_class(self, version: Version, slug: str, like: Version | None) -> VersionClass:
        """Build the class of some terms, as a subclass of that of `like` if it can be one."""
        name = unused_name(_class_name(version.kind, slug), self._taken, "No")
        summary = _summary(version, self._file_names[version.span.file])
        groups, base = member_groups(version), BASES[version.kind]
        ticker, citation, *scope = groups[0]
        groups[0] = [ticker, citation, *self._links(version, slug, like), *scope]
        own = {member.name: member for group in groups for member in group}
        parent = self._classes[like] if like else None
        if parent is None or not all(
            _can_override(own[n], parent.members.get(n), base) for n in own
        ):
            return VersionClass(name, class_of(base), summary, groups, own, 1)

        gone = [n for n in parent.members if n not in own and hasattr(base, n)]
        groups.append([Datum(n, row(class_of(base), f".{n}"), ("Not stated",)) for n in gone])
        groups = [[m for m in group if _differs(m, parent.members.get(m.name))] for group in groups]
        members = parent.members | {member.name: member for group in groups for member in group}
        return VersionClass(name, parent.name, summary, groups, members, parent.depth + 1)
