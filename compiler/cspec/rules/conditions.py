"""Lowers the conditions of `when` blocks to rules."""

from cspec.model.identifiers import ascii_words
from cspec.model.overlays import WhenBlock
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules import form
from cspec.rules.expressions import Lowering
from cspec.rules.types import Scope, Sort, Typed
from cspec.runtime.names import unused_name


def condition_value(version: Version, when: WhenBlock) -> form.Node:
    """Lower the condition of a `when` block. It raises a `Mistake` if the types are wrong."""
    scope = Scope(version, {"date": Typed(form.Ref("on"), Sort.DATE)}).with_dates()
    return Lowering(scope, when.span).condition(when.condition)


def condition_rules(version: Version) -> dict[WhenBlock, form.Rule]:
    """Return a rule for each `when` block of a version, which says whether the block holds."""
    rules, taken = {}, set[str]()
    for when in version.whens:
        words = Wording(version).expression(when.condition)
        name = unused_name("_".join(["_when", *ascii_words(words)]).lower(), taken)
        inputs = () if when.is_by_month else (form.Port("on", form.DATE),)
        answer = form.Answer((condition_value(version, when),), (f"When {words}",))
        rules[when] = form.Rule(name, inputs, (answer,), (form.Port("holds", form.FLAG),))
    return rules
