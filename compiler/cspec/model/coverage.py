"""Says what a reader must know before relying on a product: its notice, and what it leaves out."""

from collections.abc import Iterable

from cspec.model import keys
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.model.wording import Wording

NOTICE = keys.NOTE.named("notice")

# Each term, with the clauses of which any one states it.
_OF_TRADING = {
    "tick": (keys.TICK,),
    "lot": (keys.TRADING_UNIT,),
    "maximum order": (keys.MAX_ORDER,),
    "hours": (keys.HOURS,),
    "price band": (keys.BANDS,),
    "client's position limit": (keys.OVERALL_LIMIT.named("client"),),
    "member's position limit": (keys.OVERALL_LIMIT.named("member"),),
    "margins": (keys.MIN_INITIAL_MARGIN, keys.MARGIN),
}
_OF_GOODS = {
    "quality": (keys.PARAMETER, keys.FREE_FROM),
    "delivery centres": (keys.CENTRE,),
}
_OF_FUTURES = {"settlement price": (keys.SETTLEMENT_PRICE,)}


def notices(products: Iterable[Product]) -> list[str]:
    """Return the text of the note `notice` in each product's newest version, each text once."""
    newest = (product.versions[-1] for product in products if product.versions)
    return list(dict.fromkeys(filter(None, map(notice_of, newest))))


def notice_of(version: Version) -> str:
    """Return the text of a version's note `notice`. It is empty if there is none."""
    note = version.clauses.get(NOTICE)
    return Wording(version).text(note) if note else ""


def is_second_hand(products: Iterable[Product]) -> bool:
    """Return whether there are versions of the products, and each was read at second hand."""
    origins = [version.origin for product in products for version in product.declared]
    return bool(origins) and all(origin.second_hand for origin in origins)


def not_stated(product: Product) -> list[str]:
    """Name the terms for which a product's last contract has no clause when it expires."""
    life = product.timeline.life(product.months[-1]) if product.months else ()
    clauses = (life[-1].terms if life else product.declared[-1]).clauses
    terms = _OF_TRADING
    if product.kind == "futures":
        is_cash = "delivery" in clauses and clauses["delivery"].value == "cash"
        terms = terms | ({} if is_cash else _OF_GOODS) | _OF_FUTURES
    return [
        term
        for term, stating in terms.items()
        if not any(key in clauses or clauses.of_row(key) for key in stating)
    ]


def not_stated_lines(products: Iterable[Product]) -> list[str]:
    """Word what a ticker leaves out, with a line for each kind if it has futures and options."""
    lines = {
        product.kind: ", ".join(not_stated(product)) or "none of these" for product in products
    }
    return [f"{kind}: {line}" if len(lines) > 1 else line for kind, line in lines.items()]
