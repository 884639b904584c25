"""Lists the families of clauses, each with the function that lowers it to rules.

This lowers the `dates` family of a small contract:

>>> from cspec.diagnostics.source import SourceFile
>>> from cspec.semantics.analysis import analyse_sources
>>> text = '''
... exchange DEMO { name: "Demo"
...   trading_week: Mon .. Fri }
... circular "DEMO/1" { exchange: DEMO }
... futures RICE "First" { applies: Jan 2021
...   dates { expiry: 20th day of contract_month } }'''
>>> [rice] = analyse_sources([SourceFile("rice.cspec", text)]).catalogue.products
>>> [rule] = FAMILIES["dates"](rice.versions[0])
>>> [answer] = rule.body
>>> rule.name, answer.values[0].function, answer.values[0].numbers
('_date_expiry', 'day_of', (20,))
"""

from collections.abc import Callable, Iterable

from cspec.model import keys
from cspec.model.version import Version
from cspec.rules.conditions import condition_rules
from cspec.rules.dates import date_rules
from cspec.rules.form import NamedFigure, Rule
from cspec.rules.formulas import formula_rule
from cspec.rules.margins import margin_rule
from cspec.rules.money import delivery_rules, value_rules
from cspec.rules.orders import order_rules
from cspec.rules.outbound import outbound_rules
from cspec.rules.positions import position_rules
from cspec.rules.quality import quality_rules
from cspec.rules.settlement import settlement_rules


def judges_lots_as_futures(version: Version) -> bool:
    """Return whether options leave the judging of a lot to their futures, and so need no rules."""
    return version.follows_whole("quality") and (
        version.follows_whole("outbound_tolerance") or "outbound_tolerance" not in version.clauses
    )


def _judges_lots(version: Version) -> bool:
    return "quality" in version.clauses and not judges_lots_as_futures(version)


def _judges_retests(version: Version) -> bool:
    return _judges_lots(version) and "outbound_tolerance" in version.clauses


FAMILIES: dict[str, Callable[[Version], Iterable[NamedFigure | Rule]]] = {
    "conditions": lambda terms: condition_rules(terms).values(),
    "orders": order_rules,
    "dates": date_rules,
    "positions": position_rules,
    "money": value_rules,
    "margins": margin_rule,
    "quality": lambda terms: quality_rules(terms) if _judges_lots(terms) else (),
    "outbound": lambda terms: outbound_rules(terms) if _judges_retests(terms) else (),
    "delivery": lambda terms: delivery_rules(terms) if terms.centres else (),
    "settlement": settlement_rules,
    "formulas": lambda terms: (formula_rule(terms, c) for c in terms.clauses.of_row(keys.FORMULA)),
}
