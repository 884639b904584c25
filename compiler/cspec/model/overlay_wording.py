"""`when` blocks and directives in plain English."""

from functools import lru_cache

from cspec.model.clauses import Clause, block_of
from cspec.model.overlays import Directive, Overlay, WhenBlock
from cspec.model.phrases import applies_text, date_text
from cspec.model.version import Version
from cspec.model.wording import Wording


@lru_cache(maxsize=1000)
def _condition_text(when: WhenBlock, plain: Version) -> str:
    text = Wording(plain).expression(when.condition)
    return text[:1].lower() + text[1:]


def condition_text(when: WhenBlock, terms: Version) -> str:
    return _condition_text(when, terms.plain)


def overlay_name(overlay: Overlay, terms: Version) -> str:
    """Enough to tell it from any other: `when ...` or `under ...`."""
    if isinstance(overlay, WhenBlock):
        return f"when {condition_text(overlay, terms)}"
    return f'under "{overlay.origin.annexure}" ({overlay.origin.circular})'


def order_text(directive: Directive) -> str:
    """Whose order it is, and on which dates it holds."""
    origin = directive.origin
    issuer = f" of {origin.issuer}" if origin.issuer else ""
    dated = f" of {date_text(origin.dated)}" if origin.dated else ""
    source = f"circular {origin.circular}{dated}"
    return f'by order{issuer}, "{origin.annexure}" ({source}): {applies_text(directive.applies)}'


def overlay_text(overlay: Overlay, terms: Version) -> str:
    return order_text(overlay) if isinstance(overlay, Directive) else overlay_name(overlay, terms)


def set_by(clause: Clause, terms: Version) -> Overlay | None:
    """The block that a clause of these terms is written in, unless that is an annexure's own."""
    candidates = terms.overlays_by_block.get(block_of(clause.key), ())
    return next((each for each in candidates if each and each.sets(clause)), None)
