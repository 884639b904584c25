"""Leaves a directive's formula out of a product that states no unit for it, with a warning.

An order for `all futures` must go on compiling when a ticker whose lot is not known joins them.
"""

from collections.abc import Sequence

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding
from cspec.model import keys
from cspec.model.clauses import Clause, Clauses
from cspec.model.formulas import Formula
from cspec.model.overlays import Directive
from cspec.model.product import Product
from cspec.rules.formulas import Working
from cspec.rules.types import DependsOn
from cspec.semantics.annotations import Report
from cspec.semantics.checks.support import may_have_lost


def without_unfit_formulas(
    directive: Directive, product: Product, errors: Sequence[Finding], report: Report
) -> Directive:
    """Return the directive without the formulas that failed for want of the product's unit.

    If none did, the directive itself is returned.
    """
    [patch] = directive.patches
    formulas = patch.clauses.of_row(keys.FORMULA)
    unfit = [each for each in formulas if _is_unfit(each, product, errors)]
    if not unfit:
        return directive
    for clause in unfit:
        message = (
            f"{product.ticker} {product.kind} do not get this formula: "
            "it uses a quantity, and they have no `trading_unit`"
        )
        hint = "state their `trading_unit`, or name the other tickers in `covers`"
        report.add(Finding(Code.FORMULA_LEFT_OUT, message, clause.span, hint=hint))
    left_out = {clause.key for clause in unfit}
    kept = {key: clause for key, clause in patch.clauses.items() if key not in left_out}
    return evolve(directive, patches=(patch._replace(clauses=Clauses(kept)),))


def _is_unfit(clause: Clause[Formula], product: Product, errors: Sequence[Finding]) -> bool:
    """Return whether a formula failed because no version of the product has a unit."""
    versions = product.versions
    if any(each.unit or may_have_lost(each, keys.TRADING_UNIT) for each in versions):
        return False
    failed = {error.span for error in errors if error.code is Code.MISSING_CLAUSE}
    return any(
        isinstance(mistake, DependsOn)
        and mistake.key == keys.TRADING_UNIT
        and mistake.finding.span in failed
        for version in versions
        for mistake in Working(version, clause.value).mistakes
    )
