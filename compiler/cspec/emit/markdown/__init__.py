"""Emits a page and its timelines for each ticker, and an index for each exchange."""

from collections.abc import Iterable, Iterator, Sequence

from cspec.emit.markdown.calendar import holiday_sources
from cspec.emit.markdown.page import Page, circular_text
from cspec.emit.markdown.text import escape, folded_table, table, title_metadata, wrap_references
from cspec.emit.rendering import File, environment
from cspec.model import keys, phrases
from cspec.model.coverage import is_second_hand, not_stated_lines, notices
from cspec.model.exchange import Exchange
from cspec.model.figures import Quantity
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Product
from cspec.model.provenance import second_hand_notes
from cspec.vocabulary.units import UNITS

_JINJA = environment("cspec.emit.markdown", {"text": escape, "metadata": title_metadata})
_LONGEST_NAME = 40


def exchanges_page(exchanges: Sequence[Exchange]) -> str:
    """Write the front page, which links to each exchange's index."""
    folders = {package_name(exchange.code): exchange for exchange in exchanges}
    return _JINJA.get_template("exchanges.md.j2").render(exchanges=folders)


def _commodity(products: Sequence[Product]) -> str:
    return products[0].versions[-1].clauses.value(keys.COMMODITY) or ""


def _short_name(commodity: str) -> str:
    """Drop the remark that ends a long name, so that the heading leaves a phone room for terms.

    The page has the whole name in its specification.

    >>> _short_name("Whole raw chana (not for direct human consumption)"), _short_name("Tea (CTC)")
    ('Whole raw chana', 'Tea (CTC)')
    """
    name, _, remark = commodity.partition(" (")
    is_one_remark = remark.endswith(")") and remark.count(")") == 1
    return name if len(commodity) > _LONGEST_NAME and is_one_remark else commodity


def _special_days(exchange: Exchange) -> str:
    """Write the table of days with their own hours, or nothing if there are none."""
    rows = [
        [
            phrases.date_text(day),
            escape(phrases.sentence(hours.text)),
            escape(source or "Not stated"),
        ]
        for source, days in exchange.special_days
        for day, hours in days.items()
    ]
    return folded_table(["Day", "", "Source"], rows, "Hours") if rows else ""


def _own_units(exchange: Exchange) -> str:
    """Write the table of units that the exchange defines, or nothing if there are none."""
    rows = []
    for unit in dict.fromkeys(exchange.units.values()):
        base = next(each for each in UNITS if each.dimension == unit.dimension and each.size <= 1)
        size = phrases.quantity_text(Quantity(unit.size / base.size, base))
        rows.append([escape(unit.symbol), escape(size)])
    return table(["Unit", "Size"], rows) if rows else ""


def ticker_files(products: Sequence[Product]) -> Iterator[File]:
    """Yield the page of one ticker's futures and options, then the timelines that it shows."""
    page = Page(products)
    glance, *sections = page.sections()
    text = _JINJA.get_template("page.md.j2").render(
        ticker=products[0].ticker,
        commodity=_short_name(_commodity(products)),
        exchange=products[0].exchange,
        notices=notices(products),
        has_second_hand=bool(second_hand_notes(products)),
        glance=glance,
        sections=sections,
    )
    yield f"{module_name(products[0].ticker)}.md", wrap_references(text)
    yield from page.timelines


def _index_row(products: Sequence[Product]) -> list[str]:
    """Write a ticker's row in the index."""
    ticker, months = products[0].ticker, products[0].months
    span = phrases.months_text(((months[0], months[-1]),) if months else ())
    if months and products[0].is_endless:
        span = f"{phrases.month_text(months[0])} onwards"
    circulars = dict.fromkeys(
        circular_text(version) + (" (read at second hand)" if version.origin.second_hand else "")
        for product in products
        for version in product.declared
    )
    return [
        f"[{escape(ticker)}]({module_name(ticker)}.md)",
        escape(_commodity(products)),
        phrases.sentence(phrases.listing(product.kind for product in products)),
        span,
        "" if is_second_hand(products) else "<br>".join(map(escape, circulars)),
        "<br>".join(map(phrases.sentence, not_stated_lines(products))),
    ]


def _index_table(tickers: Iterable[Sequence[Product]]) -> str:
    """Write the table of some tickers, or nothing if there are none."""
    headings = ["Ticker", "", "", "Months", "Circulars", "Not stated"]
    rows = [_index_row(products) for products in tickers]
    return folded_table(headings, rows, "Contract") if rows else ""


def index_page(exchange: Exchange, tickers: dict[str, list[Product]]) -> str:
    """Write an exchange's index: its tickers, its calendar and its own units."""
    text = _JINJA.get_template("index.md.j2").render(
        exchange=exchange,
        first_hand=_index_table(each for each in tickers.values() if not is_second_hand(each)),
        second_hand=_index_table(each for each in tickers.values() if is_second_hand(each)),
        week=phrases.weekdays_text(exchange.week),
        holiday_sources=holiday_sources(exchange, exchange.holidays),
        special_days=_special_days(exchange),
        units=_own_units(exchange),
    )
    return wrap_references(text)
