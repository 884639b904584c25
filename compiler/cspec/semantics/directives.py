"""Resolves each directive: what it covers, what it lifts, and what it changes."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.overlays import Directive, Patch
from cspec.model.product import Product
from cspec.model.values import Covered
from cspec.runtime import citations
from cspec.semantics.annotations import Report
from cspec.semantics.declarations import Declarations, StatedDirective
from cspec.semantics.exchanges import missing, nothing_inherited
from cspec.semantics.keys import repeated
from cspec.semantics.left_out_formulas import without_unfit_formulas
from cspec.semantics.patches import DECIDE_LIVES, patch_of, without


class ProductName(NamedTuple):
    """What identifies a product. `kind` is `futures` or `options`."""

    exchange: str
    ticker: str
    kind: str


class _Resolved(NamedTuple):
    directive: Directive
    stated: StatedDirective
    covers: set[ProductName]


def _names(stated: StatedDirective, ticker: str) -> bool:
    """Return whether a directive's `covers` has a ticker by its name, and not only by `all`."""
    covered = stated.scope.as_clauses().value(keys.COVERS) or ()
    return any(each.ticker and each.ticker.upper() == ticker.upper() for each in covered)


class Directives:
    """All the directives of one compile, each with the products that it covers."""

    def __init__(
        self, declarations: Declarations, products: Collection[ProductName], report: Report
    ) -> None:
        self._declarations = declarations
        self._products = products
        self._report = report
        found = [each for stated in declarations.directives if (each := self._resolved(stated))]
        self._all = sorted(found, key=lambda each: each.directive.origin.dated or date.min)
        self._check_names()
        self._all = [each for each in self._all if self._lifts_soundly(each)]

    def over(self, product: ProductName) -> list[Directive]:
        """Return the directives that cover a product, by date and then in the sources' order."""
        return [each.directive for each in self._all if product in each.covers]

    def fitted_to(self, product: Product, findings: Sequence[Finding]) -> list[Directive]:
        """Return a product's directives, without the formulas that its findings show cannot fit.

        A directive that names the ticker is meant for it, so that one is left as it is.
        """
        general = [each.directive for each in self._all if not _names(each.stated, product.ticker)]
        return [
            without_unfit_formulas(each, product, findings, self._report)
            if each in general
            else each
            for each in product.directives
        ]

    def _resolved(self, stated: StatedDirective) -> _Resolved | None:
        report, scope = self._report, stated.scope
        report.add(*(nothing_inherited(removal.span) for removal in scope.removals))
        report.add(
            *(missing("directive", k, stated.span) for k in ("covers", "applies") if scope.lacks(k))
        )
        if stated.origin.dated is None and not stated.circular.has_lost_keys:
            message = "a circular with a directive needs `dated`, since the later order wins"
            hint = "add `dated: 2021-08-16`, say"
            report.add(Finding(Code.MISSING_CLAUSE, message, stated.circular.span, hint=hint))
        hint = "a contract's dates are set by its own circulars: write an amendment"
        patch = without(patch_of(stated.body, report), DECIDE_LIVES, "a directive", hint, report)
        clauses = scope.as_clauses()
        covers = {n for each in clauses.value(keys.COVERS) or () for n in self._named(each, stated)}
        applies, lifts = clauses.value(keys.APPLIES), clauses.value(keys.LIFTS) or ()
        if not (applies and stated.origin.dated) or not self._fits(patch, covers):
            return None
        directive = Directive(
            patches=(patch,),
            origin=stated.origin,
            span=stated.span,
            applies=applies,
            lifts=tuple(citations.Version(each.circular, each.name) for each in lifts),
            assumptions=stated.annotations.assumptions,
            misprints=stated.annotations.misprints,
            reason=stated.annotations.reason,
        )
        return _Resolved(directive, stated, covers)

    def _named(self, covered: Covered, stated: StatedDirective) -> list[ProductName]:
        """Return the products that one item of `covers` names."""
        ticker, kind, span = covered
        own = [each for each in self._products if each.exchange == stated.exchange]
        of_ticker = [
            each for each in own if ticker is None or each.ticker.upper() == ticker.upper()
        ]
        found = [each for each in of_ticker if kind in (None, each.kind)]
        is_known = stated.exchange in self._declarations.exchanges
        if ticker and is_known and not found and not self._declarations.may_have_lost(ticker):
            message = f"{stated.exchange} has no {kind if of_ticker else 'ticker'} {quoted(ticker)}"
            otherwise = "compile it with the contracts that it covers, or write `all futures`"
            hint = suggest(ticker, [] if of_ticker else [each.ticker for each in own], otherwise)
            self._report.add(Finding(Code.UNKNOWN_REFERENCE, message, span, hint=hint))
        return found

    def _fits(self, patch: Patch, covers: Collection[ProductName]) -> bool:
        """Return whether every covered product can have the patch's clauses. Report it if not."""
        of_options = [
            clause
            for clause in patch.clauses.values()
            if clause.follows_futures or "futures" not in clause.row.scopes
        ]
        if not (of_options and any(each.kind == "futures" for each in covers)):
            return True
        message = f"only options can have this `{of_options[0].key}`, but futures are covered too"
        hint = "give it a directive of its own, which covers only options"
        self._report.add(Finding(Code.UNKNOWN_KEY, message, of_options[0].span, hint=hint))
        return False

    def _check_names(self) -> None:
        """Report two directives of one product that have the same circular and name.

        Generated code could not tell them apart.
        """
        for place, later in enumerate(self._all):
            for earlier in self._all[:place]:
                name = later.directive.order.name
                if earlier.directive.order.name == name and earlier.covers & later.covers:
                    what, spans = quoted(name.annexure), (later.stated.span, earlier.stated.span)
                    self._report.add(repeated(what, *spans, "give each directive its own name"))

    def _lifts_soundly(self, resolved: _Resolved) -> bool:
        """Check what a directive lifts, and return False if it ends up lifting itself."""
        stated, name = resolved.stated, resolved.directive.order.name
        kin = [each for each in self._declarations.directives if each.exchange == stated.exchange]
        known = [(each.origin.circular, each.origin.annexure) for each in kin]
        for lifted in stated.scope.as_clauses().value(keys.LIFTS) or ():
            is_known = (lifted.circular, lifted.name) in known
            if not is_known and "directive" not in self._declarations.lost:
                message = f"there is no directive {quoted(lifted.span.text)} to lift"
                spellings = [f'"{circular}" "{title}"' for circular, title in known]
                hint = suggest(lifted.span.text, spellings, "compile it with the file that has it")
                self._report.add(Finding(Code.UNKNOWN_REFERENCE, message, lifted.span, hint=hint))
        reached = list(resolved.directive.lifts)
        for target in reached:
            for each in self._all:
                if each.directive.order.name == target and each.covers & resolved.covers:
                    reached += [other for other in each.directive.lifts if other not in reached]
        if name in reached:
            message = "this directive lifts itself, or one that lifts it"
            hint = "the later order lifts the earlier, and never the other way"
            self._report.add(Finding(Code.AMENDMENT_CYCLE, message, stated.span, hint=hint))
        return name not in reached

    def idle_removals(self, products: Sequence[Product]) -> Iterator[Finding]:
        """Report each `remove` in a directive that has nothing to remove.

        That is so only if no covered version has the clause, even under an overlay.
        """
        for directive, _, covers in self._all:
            covered = [product for product in products if directive in product.directives]
            if len(covered) < len(covers) or any(v.lost_keys for p in covered for v in p.declared):
                continue
            for removal in directive.patches[0].removals:
                if covered and not any(_may_have(product, removal.key) for product in covered):
                    yield _nothing_covered_has(removal.key, removal.span)


def _may_have(product: Product, key: str) -> bool:
    overlays = [*product.directives, *(when for each in product.declared for when in each.whens)]
    patches = [patch for overlay in overlays for patch in overlay.patches]
    patches += [Patch(version.clauses, version.premium_tables) for version in product.versions]
    tables = (table for each in patches for table in each.premium_tables)
    return any(key in each.clauses for each in patches) or any(t.block == key for t in tables)


def _nothing_covered_has(key: str, span: Span) -> Finding:
    message = f"no version that this directive covers has `{key}` to remove"
    return Finding(Code.NOTHING_TO_REMOVE, message, span, hint="check the key, or delete this line")
