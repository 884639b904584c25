"""Words `when` blocks and directives in plain English."""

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
    """Word the condition of a `when` block, to follow the word "when"."""
    return _condition_text(when, terms.plain)


def overlay_name(overlay: Overlay, terms: Version) -> str:
    """Return a phrase that tells an overlay from any other: `when ...` or `under ...`."""
    if isinstance(overlay, WhenBlock):
        return f"when {condition_text(overlay, terms)}"
    return f'under "{overlay.origin.annexure}" ({overlay.origin.circular})'


def order_text(directive: Directive) -> str:
    """Say whose order a directive is, and for which contracts and dates it holds."""
    origin = directive.origin
    issuer = f" of {origin.issuer}" if origin.issuer else ""
    dated = f" of {date_text(origin.dated)}" if origin.dated else ""
    source = f"circular {origin.circular}{dated}"
    return f'by order{issuer}, "{origin.annexure}" ({source}): {applies_text(directive.applies)}'


def overlay_text(overlay: Overlay, terms: Version) -> str:
    """Say when an overlay holds: a directive's order in full, or a block's condition."""
    return order_text(overlay) if isinstance(overlay, Directive) else overlay_name(overlay, terms)


def set_by(clause: Clause, terms: Version) -> Overlay | None:
    """Return the overlay that states a clause of these terms, or None if the annexure does."""
    candidates = terms.overlays_by_block.get(block_of(clause.key), ())
    return next((each for each in candidates if each and each.sets(clause)), None)
