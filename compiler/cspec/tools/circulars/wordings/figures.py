"""Reads the rows that hold one figure, one choice or one text."""

import re
from decimal import Decimal

from cspec.model.phrases import per_text
from cspec.syntax.spelling import quoted_source
from cspec.tools.circulars.passage import PLUS_MINUS, Unread, whole
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.rows import PrintedRow
from cspec.tools.circulars.text import Text
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.units import UNIT_BY_SPELLING, currency_symbol

TOPICS = (
    *("commodity", "trading_system", "basis", "trading_unit", "delivery_unit", "max_order"),
    *("quoted_in", "tick", "strike_interval", "strikes", "quantity_variation"),
    *("min_initial_margin", "delivery", "option_type"),
)
UNIT = r"(?P<unit>metric ton(?:ne)?s?|kilograms?|gms|m\.t|[a-z]+)\.?"
CURRENCY = r"(?P<currency>R[se]\b\.?|R[se](?=\d)|₹|INR|rupees?|USD|\$)"
PER = rf"(?:per|/) (?:{{size}} )?{UNIT}"

_SPELLINGS = {"metric": "MT", "m.t": "MT", "kilogram": "kg", "kilograms": "kg", "gms": "g"}
_DELIVERY = {
    "compulsory(?: delivery)?": "compulsory",
    "seller'?s'? option": "sellers option",
    "both options?": "both options",
    "intention matching": "intention matching",
    "cash(?: settle(?:d|ment))?": "cash",
}


def unit_source(words: str) -> str:
    """Return the symbol that a source uses for a printed unit."""
    word = words.lower().split()[0]
    unit = UNIT_BY_SPELLING.get(_SPELLINGS.get(word, word).casefold())
    if unit is None:
        raise Unread(f"{words} is not a known unit")
    return unit.symbol


def price_source(found: dict[str, str], reading: Reading) -> str:
    """Spell a price from a phrase's values. A missing currency or unit is the quotation's."""
    quoted = reading.get("quoted_in")
    is_whole = "unit" in found and ("currency" in found or "paise" in found)
    if not is_whole and (quoted is None or isinstance(quoted.value, str)):
        raise Unread("it has no unit, and the quotation gives none")
    currency = found.get("currency") or "Rs"
    per = f"{found.get('size', '')} {unit_source(found['unit'])}".strip() if "unit" in found else ""
    if quoted and not is_whole:
        per = per or per_text(quoted.value)
        if "currency" not in found and "paise" not in found:
            currency = currency_symbol(quoted.value.currency)
    amount = found.get("amount", "")
    if "paise" in found:
        amount = f"{Decimal(found['paise']) / 100:f}"
    return f"{'USD' if currency.upper() in ('$', 'USD') else 'Rs'} {amount}".strip() + f"/{per}"


def _without_specks(row: PrintedRow) -> Text:
    """Return a row's text without the stray letters that extraction makes of a table's borders."""
    if len(row.lines) == 1:
        first, *others = row.lines[0].filled
        if first.string.endswith("%") and all(len(cell.string) == 1 for cell in others):
            return first
    return row.text


def _source(kind: ValueType, key: str, text: Text, reading: Reading) -> str:
    """Spell a row's text as a value of the given type, or raise `Unread`."""
    if kind is ValueType.TEXT:
        if "\t" in text.string or not text:
            raise Unread("its words are broken across cells" if text else "it is empty")
        return quoted_source(text.string)
    if kind is ValueType.QUANTITY:
        found = whole(f"{{amount}} {UNIT}", text)
        return f"{found['amount']} {unit_source(found['unit'])}"
    if kind is ValueType.QUOTATION:
        return price_source(whole(f"{CURRENCY} {PER}", text), reading)
    if kind is ValueType.PRICE:
        price = rf"(?:(?P<paise>[0-9]{{1,3}}) pais[ae]|{CURRENCY}? {{amount}}(?: /-)?)(?: {PER})?"
        return price_source(whole(price, text), reading)
    if kind is ValueType.VARIATION:
        return "±{amount}%".format_map(whole(f"{PLUS_MINUS} {{amount}} %", text))
    if kind is ValueType.PERCENT:
        return "{amount}%".format_map(whole("{amount} %", text))
    if kind is ValueType.LADDER:
        return "{low}-{middle}-{high}".format_map(whole("{low} - {middle} - {high}", text))
    if key == "option_type":
        return whole("{style:word}(?: (?:style|options?))?", text)["style"].lower()
    for phrase, choice in _DELIVERY.items():
        if re.fullmatch(phrase + r"\.?", str(text), re.IGNORECASE):
            return choice
    raise Unread


def read(key: str, row: PrintedRow, reading: Reading) -> None:
    """Read a row whose topic is one of `TOPICS`."""
    text, vocabulary_row = _without_specks(row), reading.row_for(key)
    if vocabulary_row is None:
        raise Unread(f"{reading.kind} have no such clause")
    reading.add(key, _source(vocabulary_row.type, key, text, reading), text)
