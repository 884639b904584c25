"""Checks that each example names a contract, and gives what its questions need."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted, suggest
from cspec.model.clauses import Clauses
from cspec.model.examples import Example
from cspec.model.figures import Quantity
from cspec.model.keys import ASKED_CONTRACT, ASKED_FORMULA, FORMULA, READING, RETEST_READING
from cspec.model.months import holds
from cspec.model.product import Catalogue, Product, UnknownTicker
from cspec.semantics.annotations import Report
from cspec.semantics.declarations import Declarations, StatedExample
from cspec.semantics.exchanges import missing, nothing_inherited
from cspec.semantics.formula_examples import entries, wrong_names
from cspec.semantics.lost_keys import may_be_lost
from cspec.semantics.values.figures import without_unit
from cspec.vocabulary.table import row_for
from cspec.vocabulary.units import NUMBER


def resolve_examples(
    declarations: Declarations, catalogue: Catalogue, report: Report
) -> Iterator[Example]:
    for stated in declarations.examples:
        report.add(*_check_clauses(stated))
        clauses = Clauses(stated.body.clauses)
        clause = clauses.get(ASKED_CONTRACT)
        if clause is None:
            continue
        name = clause.value.ticker
        products = catalogue.products
        try:
            # The file's own exchange comes first, so that another's ticker cannot break it.
            own = tuple(
                p for p in products if (p.exchange.code, p.ticker) == (stated.exchange, name)
            )
            product = catalogue._replace(products=own or products).named(name)[0]
        except UnknownTicker as error:
            is_declared = any(
                each.ticker.upper() == name.upper() for each in declarations.contracts
            )
            is_ambiguous = any(product.ticker.upper() == name.upper() for product in products)
            if is_ambiguous or not (is_declared or declarations.may_have_lost(name)):
                hint = "put the example below its `circular` block" if is_ambiguous else error.hint
                report.add(
                    Finding(Code.UNKNOWN_REFERENCE, error.cause, clause.value_span, hint=hint)
                )
            continue
        if ASKED_FORMULA in clauses and not declarations.may_have_lost(name):
            report.add(*_check_formula(stated, product, catalogue))
        if not declarations.may_have_lost(name):
            report.add(*_readings_without_unit(clauses, product, catalogue))
        ticker = f"{product.exchange.code}:{product.ticker}"
        yield Example(stated.title, ticker, clauses, stated.span)


def _readings_without_unit(
    clauses: Clauses, named: Product, catalogue: Catalogue
) -> Iterator[Finding]:
    for clause in (*clauses.of_row(READING), *clauses.of_row(RETEST_READING)):
        if isinstance(clause.value, Quantity) and clause.value.unit is NUMBER:
            products = catalogue.tickers(named.exchange)[named.ticker]
            stated = (v.parameter_named(clause.name) for p in products for v in p.as_written)
            if not any(each and each.value.unit is NUMBER for each in stated):
                yield without_unit(clause.value_span, None).finding


def _check_formula(
    stated: StatedExample, named: Product, catalogue: Catalogue
) -> Iterator[Finding]:
    """Check the formula that an example asks.

    It may be another contract's, to show that this one has no such formula.
    """
    clauses = Clauses(stated.body.clauses)
    asked, (_, kind, month) = clauses[ASKED_FORMULA], clauses[ASKED_CONTRACT].value
    key = FORMULA.named(asked.value)
    products = [product for product in catalogue.products if product.exchange is named.exchange]
    versions = [version for product in products for version in product.as_written]
    if any(may_be_lost(key, version.lost_keys, version.clauses) for version in versions):
        return
    own = [
        version
        for version in versions
        if (version.ticker, version.kind) == (named.ticker, kind) and holds(version.months, month)
    ]
    having = [v for v in own if key in v.clauses] or [v for v in versions if key in v.clauses]
    if having:
        formulas = [version.clauses[key].value for version in having]
        yield from wrong_names(clauses, formulas, may_have_lost=bool(stated.body.lost_keys))
    else:
        known = [clause.name for version in own for clause in version.clauses.of_row(FORMULA)]
        message = f"no contract of {named.exchange.code} has a formula {quoted(asked.value)}"
        hint = suggest(asked.value, known) or f"state it in the {kind}: `formula NAME {{ ... }}`"
        yield Finding(Code.UNKNOWN_REFERENCE, message, asked.value_span, hint=hint)


def _check_clauses(stated: StatedExample) -> Iterator[Finding]:
    body = stated.body
    yield from (nothing_inherited(removal.span) for removal in body.removals)
    if body.lacks("contract"):
        yield missing("example", "contract", stated.span)
    answers = entries(Clauses(body.clauses), "expect")
    if not answers and not body.lost_keys:
        hint = "add `expect { expiry: 2021-04-20 }`, say"
        yield Finding(Code.MISSING_CLAUSE, "this example expects nothing", stated.span, hint=hint)
    reported = set()
    for answer in answers:
        needed = [name if name == "on" else f"given.{name}" for name in answer.row.needs]
        for key in filter(body.lacks, needed):
            if key not in reported:
                reported.add(key)
                row = row_for("example", key)
                entry = f"{row.name}: {row.example}" if row.example else f"{row.name} {{ ... }}"
                hint = f"add `{entry}` to `given`" if row.block else f"add `{entry}`"
                message = f"`{answer.name}` cannot be answered without `{row.name}`"
                yield Finding(Code.MISSING_CLAUSE, message, answer.span, hint=hint)
