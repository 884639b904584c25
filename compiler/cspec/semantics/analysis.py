"""Turns sources into a checked catalogue. The command line and the editor both start here."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, in_reading_order, quoted, suggest
from cspec.diagnostics.source import SourceFile, Span
from cspec.model import keys
from cspec.model.examples import Example
from cspec.model.identifiers import module_name
from cspec.model.product import Catalogue, Product
from cspec.semantics.amendments import Inheritance, follow_applies
from cspec.semantics.annotations import Report
from cspec.semantics.checks import check_product
from cspec.semantics.checks.counts import check_counts
from cspec.semantics.declarations import Declaration, Declarations
from cspec.semantics.directives import Directives, ProductName
from cspec.semantics.examples import resolve_examples
from cspec.semantics.likes import without_echoes
from cspec.semantics.missing_lists import once_for_each_list
from cspec.semantics.products import build_product
from cspec.syntax.parser import Parsed, parse
from cspec.syntax.tree import SyntaxTree


class Analysis(NamedTuple):
    """All that was learnt from the sources of one compile."""

    catalogue: Catalogue
    """The resolved products. If any finding is an error, it is partial and not fit to emit."""
    findings: list[Finding]
    documents: list[SyntaxTree]
    examples: list[Example]


def analyse_sources(files: Iterable[SourceFile]) -> Analysis:
    """Parse some sources, and analyse them together.

    >>> source = SourceFile("a.cspec", "exchange X { trading_wek: Mon .. Fri }")
    >>> [finding] = analyse_sources([source]).findings
    >>> finding.message, finding.hint
    ('`exchange` has no key `trading_wek`', 'did you mean `trading_week`?')
    """
    return analyse([parse(file) for file in files])


def analyse(parsed: Sequence[Parsed], left_out: Collection[str] = ()) -> Analysis:
    """Resolve parsed sources into a catalogue, and check each of its products.

    A mistake in a source becomes a finding, and the rest is still analysed. `left_out` has, in
    capitals, the tickers whose blocks were not read, and which the others may name all the same.
    """
    report = Report()
    documents = sorted((document for document, _ in parsed), key=lambda d: d.file.path)
    report.add(*(finding for _, findings in parsed for finding in findings))
    report.add(*(_empty_source(tree) for tree in documents if _is_empty(tree)))
    declarations = Declarations(documents, report, left_out)
    _check_exchange_names(declarations, report)

    products: dict[tuple[str, str, str], Product] = {}
    trusted: set[Product] = set()
    found: dict[Product, list[Finding]] = {}
    groups = _by_product(declarations, report)
    directives = Directives(declarations, sorted(groups), report)
    inheritances: dict[tuple[str, str], Inheritance] = {}
    # All futures come first, since options take months from theirs.
    for code, ticker, kind in sorted(groups, key=lambda name: (name.kind, name)):
        blocks = groups[ProductName(code, ticker, kind)]
        may_be_incomplete = declarations.may_have_lost(ticker)
        futures = products.get((code, ticker, "futures"))
        if (code, kind) not in inheritances:
            kin = {
                n.ticker: each for n, each in groups.items() if (n.exchange, n.kind) == (code, kind)
            }
            inheritances[code, kind] = _inheritance(kin, code, declarations, products, report)
        versions = inheritances[code, kind].versions(blocks)
        if kind == "options" and futures is None:
            if (code, ticker, "futures") not in groups and not may_be_incomplete:
                known = [
                    each.ticker
                    for each in groups
                    if each.exchange == code and each.kind == "futures"
                ]
                report.add(_no_futures(blocks[0], known))
        elif versions:
            covering = directives.over(ProductName(code, ticker, kind))
            has_sound_futures = futures is None or futures in trusted
            is_whole = len(versions) == len(blocks) and not may_be_incomplete and has_sound_futures
            is_whole = is_whole and code not in declarations.unsound_calendars
            product = build_product(versions, futures, report, covering)
            own, has_dates = check_product(product, is_whole=is_whole)
            if own and (fitted := directives.fitted_to(product, own)) != list(product.directives):
                product = build_product(versions, futures, report, fitted)
                own, has_dates = check_product(product, is_whole=is_whole)
            products[code, ticker, kind], found[product] = product, own
            if has_dates:
                trusted.add(product)
    report.add(*without_echoes(found))

    exchanges = tuple(exchange for _, exchange in sorted(declarations.exchanges.items()))
    in_order = tuple(product for _, product in sorted(products.items()))
    catalogue = Catalogue(exchanges, in_order, tuple(sorted(left_out)))
    report.add(*check_counts(catalogue.products, declarations.may_have_lost))
    if not left_out:
        report.add(*directives.idle_removals(catalogue.products))
    examples = list(resolve_examples(declarations, catalogue, report))
    findings = list(once_for_each_list(in_reading_order(report.findings())))
    return Analysis(catalogue, findings, documents, examples)


def _is_empty(tree: SyntaxTree) -> bool:
    """Return whether a source holds nothing except white space and comments."""
    # The text decides, since a tree also has no statements when all of them were left out.
    lines = (line.strip() for line in tree.file.text.split("\n"))
    return not tree.body and all(not line or line.startswith("#") for line in lines)


def _empty_source(tree: SyntaxTree) -> Finding:
    message = "this file holds only comments" if tree.comments else "this file is empty"
    span = tree.comments[0] if tree.comments else Span(tree.file, 0, 0)
    hint = "write the source, or delete the file"
    return Finding(Code.EMPTY_SOURCE, message, span, hint=hint)


def _inheritance(
    by_ticker: dict[str, list[Declaration]],
    code: str,
    declarations: Declarations,
    products: dict[tuple[str, str, str], Product],
    report: Report,
) -> Inheritance:
    for ticker, blocks in by_ticker.items():
        for declared in blocks:
            follow_applies(declared.body, products.get((code, ticker, "futures")))
    return Inheritance(by_ticker, declarations.exchanges[code], declarations.may_have_lost, report)


def _no_futures(options: Declaration, tickers: list[str]) -> Finding:
    message = f"these options have no underlying: no file states futures on {options.ticker}"
    hint = suggest(options.ticker, tickers, "compile them together with their futures")
    return Finding(Code.UNKNOWN_REFERENCE, message, options.span, hint=hint)


def _check_exchange_names(declarations: Declarations, report: Report) -> None:
    for circular in declarations.circulars:
        clause = circular.clauses.get(keys.EXCHANGE)
        if (
            clause
            and clause.value not in declarations.exchanges
            and "exchange" not in declarations.lost
        ):
            message = f"no file declares the exchange {quoted(clause.value)}"
            otherwise = "give the file with its `exchange` block too, or the whole folder"
            hint = suggest(clause.value, declarations.exchanges, otherwise)
            report.add(Finding(Code.UNKNOWN_REFERENCE, message, clause.value_span, hint=hint))


def _by_product(declarations: Declarations, report: Report) -> dict[ProductName, list[Declaration]]:
    """Group the `futures` and `options` blocks by their product."""
    groups: dict[ProductName, list[Declaration]] = {}
    modules: dict[tuple[str, str], tuple[str, Span]] = {}
    for declared in declarations.contracts:
        code, module = declared.circular.clauses[keys.EXCHANGE].value, module_name(declared.ticker)
        ticker, first = modules.setdefault((code, module), (declared.ticker, declared.span))
        if ticker != declared.ticker:
            message = f"{declared.ticker} and {ticker} would both become the module `{module}`"
            related = (Label(first, "the other ticker"),)
            hint = "spell one ticker the same way everywhere"
            report.add(Finding(Code.BAD_NAME, message, declared.span, "", hint, related))
        if code in declarations.exchanges:
            groups.setdefault(ProductName(code, ticker, declared.kind), []).append(declared)
        else:
            declarations.lose(declared.kind, declared.span.text)
    return groups
