"""Checks that the tickers which count together agree on it, and have units that convert."""

from collections.abc import Callable, Iterator, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted, suggest
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import decimal_places
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.semantics.checks.support import may_have_lost, sure_clause

_Counts = Clause[tuple[str, ...]]


def check_counts(
    products: Sequence[Product], may_have_lost_ticker: Callable[[str], bool]
) -> Iterator[Finding]:
    """Report each `counts` that names a ticker which cannot count with the others."""
    by_name = {(p.exchange.code, p.ticker, p.kind): p for p in products}
    for product in products:
        if not _may_count(product):
            continue
        for terms in product.as_written:
            counts = sure_clause(terms, keys.COUNTS)
            if counts is None:
                continue
            if product.ticker not in counts.value:
                message = f"`counts` leaves out {product.ticker}, whose limits these are"
                hint = f"add {product.ticker} to it, here and in each ticker that it names"
                yield Finding(Code.COUNTS_DIFFER, message, counts.value_span, hint=hint)
                continue
            for ticker in (each for each in counts.value if not may_have_lost_ticker(each)):
                futures = by_name.get((product.exchange.code, ticker, "futures"))
                other = by_name.get((product.exchange.code, ticker, product.kind))
                if other is not None:
                    yield from _check_agreement(terms, counts, other)
                elif futures is None or not counts.follows_futures:
                    yield _unknown(product, counts, ticker, products)


def _may_count(product: Product) -> bool:
    """Return whether `counts` stands anywhere in a product, without merging any of its overlays."""
    overlays = [*product.directives, *(when for each in product.declared for when in each.whens)]
    groups = [each.clauses for each in product.versions]
    groups += [patch.clauses for overlay in overlays for patch in overlay.patches]
    return any(keys.COUNTS in clauses for clauses in groups)


def _unknown(
    product: Product, counts: _Counts, ticker: str, products: Sequence[Product]
) -> Finding:
    known = [
        p.ticker for p in products if p.exchange is product.exchange and p.kind == product.kind
    ]
    message = f"{product.exchange.code} has no {product.kind} {quoted(ticker)} to count"
    hint = suggest(ticker, known, "compile it with the contracts that it counts")
    return Finding(Code.UNKNOWN_REFERENCE, message, counts.value_span, hint=hint)


def _how_counted(terms: Version) -> tuple[object, object]:
    netting = terms.clauses.value(keys.NETTING) or "within a contract"
    return terms.clauses.value(keys.COUNTS), netting


def _check_agreement(terms: Version, counts: _Counts, other: Product) -> Iterator[Finding]:
    """Check that some terms of another ticker count as these do, in a unit that converts."""
    if any(may_have_lost(each, "position_limits.counts") for each in (terms, *other.versions)):
        return
    alike = [each for each in other.as_written if _how_counted(each) == _how_counted(terms)]
    if not alike:
        theirs = other.versions[-1]
        key = "netting" if theirs.clauses.value(keys.COUNTS) == counts.value else "counts"
        message = f"{terms.ticker} counts with {other.ticker}, whose `{key}` is not the same"
        hint = "give each ticker the same `counts`, in the same order, and the same `netting`"
        stated = theirs.clauses.get(f"position_limits.{key}")
        related = (Label(stated.value_span if stated else theirs.span, other.ticker),)
        yield Finding(Code.COUNTS_DIFFER, message, counts.value_span, "", hint, related)
    elif other.ticker == counts.value[0] and other.ticker != terms.ticker:
        yield from _check_unit(terms, counts, alike[-1])


def _check_unit(terms: Version, counts: _Counts, first: Version) -> Iterator[Finding]:
    own, wanted = terms.unit, first.unit
    names = [unit.symbol if unit else "no unit" for unit in (own, wanted)]
    message = (
        f"{terms.ticker} is counted in {names[0]}, which does not convert exactly to "
        f"the {names[1]} of {first.ticker}"
    )
    if own is None or wanted is None or own.dimension != wanted.dimension:
        hint = "give each ticker a `trading_unit` of the same dimension"
        yield Finding(Code.WRONG_UNIT, message, counts.value_span, hint=hint)
    elif decimal_places(own.size / wanted.size) is None:
        hint = "a book is counted in the unit of the first ticker, so name another one first"
        yield Finding(Code.INEXACT_FIGURE, message, counts.value_span, hint=hint)
