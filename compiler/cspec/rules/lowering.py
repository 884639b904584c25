"""All the rules of one version."""

from cspec.model import keys
from cspec.model.version import Version
from cspec.rules.conditions import condition_rules
from cspec.rules.dates import date_rules
from cspec.rules.form import Figure, Rule
from cspec.rules.formulas import formula_rule
from cspec.rules.money import delivery_rules, margin_rules
from cspec.rules.orders import order_rules
from cspec.rules.outbound import outbound_rules
from cspec.rules.positions import position_rules
from cspec.rules.quality import quality_rules
from cspec.rules.settlement import settlement_rules


def judges_lots_as_futures(version: Version) -> bool:
    """Such options have no rules for a lot, since they ask their futures."""
    return version.follows_whole("quality") and (
        version.follows_whole("outbound_tolerance") or "outbound_tolerance" not in version.clauses
    )


def lowered(version: Version) -> dict[str, list[Figure | Rule]]:
    """By family."""
    clauses = version.clauses
    judges_lots = "quality" in clauses and not judges_lots_as_futures(version)
    judges_retests = judges_lots and "outbound_tolerance" in clauses
    return {
        "conditions": [*condition_rules(version).values()],
        "orders": [*order_rules(version)],
        "dates": [*date_rules(version)],
        "positions": [*position_rules(version)],
        "margins": [*margin_rules(version)],
        "quality": [*quality_rules(version)] if judges_lots else [],
        "outbound": [*outbound_rules(version)] if judges_retests else [],
        "delivery": [*delivery_rules(version)] if version.centres else [],
        "settlement": [*settlement_rules(version)],
        "formulas": [formula_rule(version, clause) for clause in clauses.of_row(keys.FORMULA)],
    }
