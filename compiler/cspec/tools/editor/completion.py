"""Works out what may be typed next, from the vocabulary and the names that sources declare."""

from collections.abc import Iterable, Iterator, Sequence

from lsprotocol.types import CompletionItem, CompletionItemKind

from cspec.diagnostics.codes import Code
from cspec.model.clauses import SAME_AS_FUTURES
from cspec.model.formulas import FormulaStep, Given
from cspec.model.keys import FORMULA, MARGIN, MIN_INITIAL_MARGIN
from cspec.model.product import Catalogue
from cspec.model.version import Version
from cspec.rules.types import Sort
from cspec.runtime.questions.trade import ALLOW_UNCHECKED
from cspec.semantics.declarations import HEADINGS
from cspec.semantics.values import names_for
from cspec.syntax.spelling import place_source, quoted_source
from cspec.syntax.tree import BRACKET_DEPTH, Block, SyntaxTree
from cspec.tools.editor.context import Context, context_at
from cspec.tools.editor.formulas import (
    POSITION_NAMES,
    asked_in,
    blocks_around,
    contract_names,
    formulas_for,
    written_in,
)
from cspec.tools.editor.lookup import version_at
from cspec.tools.editor.overlays import DIRECTIVE_KEYS, directives_by_reference, reference_to
from cspec.vocabulary.examples import REFUSALS
from cspec.vocabulary.names import MONTHS, WEEKDAYS
from cspec.vocabulary.rows import CONTRACTS, KeyForm, Row, ValueType
from cspec.vocabulary.table import chosen_key_row, rows_in
from cspec.vocabulary.units import (
    CURRENCY_BY_SPELLING,
    GOODS_DIMENSIONS,
    INDEX_DIMENSIONS,
    UNITS,
    currency_symbol,
)

_ANNOTATIONS = ("assuming", "printed", "because", "cited", "allow")
_OF_ANNEXURES = ("dates", "moved_expiries", "launches", "months", "expiries", "underlying")
_MONTHS = tuple(name[:3] for name in MONTHS)
_WEEKDAYS = tuple(name[:3] for name in WEEKDAYS)
_CURRENCIES = (
    *dict.fromkeys(map(currency_symbol, CURRENCY_BY_SPELLING.values())),
    "paise",
    "cents",
)
_PRICES = (
    ValueType.PRICE,
    ValueType.PREMIUM,
    ValueType.QUOTATION,
    ValueType.ROUNDING,
    ValueType.SPOT,
)
_DIMENSIONS: dict[ValueType, tuple[str, ...]] = {
    **dict.fromkeys((*_PRICES, ValueType.QUANTITY, ValueType.HOLDINGS), GOODS_DIMENSIONS),
    **dict.fromkeys(
        (ValueType.LIMIT, ValueType.SIGNED, ValueType.MARGIN), (*GOODS_DIMENSIONS, "percentage")
    ),
    **dict.fromkeys((ValueType.PERCENT, ValueType.VARIATION), ("percentage",)),
    **dict.fromkeys(
        (ValueType.PARAMETER, ValueType.TOLERANCE, ValueType.READING),
        ("percentage", "weight", "concentration", "distance"),
    ),
    ValueType.MULTIPLIER: INDEX_DIMENSIONS,
    ValueType.UNIT_SIZE: (*GOODS_DIMENSIONS, *INDEX_DIMENSIONS),
    ValueType.CENTRE: ("distance",),
    ValueType.BANDS: ("percentage", "time"),
    ValueType.DAYS: ("time",),
}
"""These are the dimensions whose units are offered in each type of value."""
_EXPRESSION_WORDS = (
    *("of", "divided by", "higher of", "lower of"),
    *("average of", "average of highest", "average of lowest"),
    *("rounded to", "rounded up to", "rounded down to"),
    *("in", "not", "and", "or", "when", "otherwise", "trading days after", "up to"),
)
_WORDS: dict[ValueType, tuple[str, ...]] = {
    **dict.fromkeys(_PRICES, _CURRENCIES),
    ValueType.MULTIPLIER: _CURRENCIES,
    ValueType.WEEK: _WEEKDAYS,
    ValueType.HOURS: (*_WEEKDAYS, "the day before", "opening the trading day before"),
    ValueType.UNDERLYING: ("first futures from", "month", "months"),
    ValueType.MARGIN: (*_EXPRESSION_WORDS, "trading days", "days", *_CURRENCIES),
    ValueType.SPECIAL_DAY: ("open", "closed from", "closed until"),
    ValueType.CALENDARS: ("and", "or"),
    ValueType.PREMIUM: ("par", *_CURRENCIES),
    ValueType.ROUNDING: ("nearest", *_CURRENCIES),
    ValueType.APPLIES: (*_MONTHS, "onwards", "from", "until"),
    ValueType.MONTH_CYCLE: _MONTHS,
    ValueType.CONTRACT_MONTHS: (*_MONTHS, "none"),
    ValueType.DATE_RULE: (
        *("day of", "trading day", "working day", "days", "last"),
        *("else previous trading day", "else next trading day", "else next working day"),
    ),
    ValueType.PARAMETER: (
        "basis",
        "min",
        "max",
        "part of",
        "premium",
        "discount",
        "weight discount",
        "number",
        "equals",
    ),
    ValueType.TOLERANCE: ("none",),
    ValueType.CENTRE: ("basis", "additional", "within"),
    ValueType.CENTRE_NAMES: ("all centres", "none"),
    ValueType.BANDS: ("after",),
    ValueType.LIMIT: _EXPRESSION_WORDS,
    ValueType.AVERAGE: ("average of", "first", "available of"),
    ValueType.NOTE: ("see", "dated"),
    ValueType.STRIKE_COUNT: ("strikes each side",),
    ValueType.VERDICT: ("accepted", "rejected for"),
    ValueType.HOLDINGS: ("none", "lots", "of", *CONTRACTS, *_MONTHS, "CE", "PE", *_CURRENCIES),
}
"""These are the keywords that are offered in each type of value."""


def _items(labels: Iterable[str], kind: CompletionItemKind) -> list[CompletionItem]:
    return [CompletionItem(label, kind=kind) for label in dict.fromkeys(labels)]


def _names(version: Version | None, row_key: str) -> list[str]:
    """Return the names that a version gives to the clauses of one row, such as its centres."""
    clauses = version.clauses.of_row(row_key) if version else []
    return [place_source(c.name) if c.row.key_form is KeyForm.PLACE else c.name for c in clauses]


def _keys(context: Context, version: Version | None) -> Iterator[CompletionItem]:
    """Yield the keys and keywords that may start a statement in this block."""
    is_removal = any(token.type == "REMOVE" for token in context.words)
    barred: tuple[str, ...] = ()
    if context.is_in_directive:
        barred = _OF_ANNEXURES
    elif context.when:
        barred = ("applies",)
    for row in rows_in(context.scope, context.block).values():
        if row.key_form is None and row.key not in barred:
            ending = "" if is_removal else " " if row.type is ValueType.BLOCK else ": "
            yield CompletionItem(
                row.name,
                kind=CompletionItemKind.Property,
                detail=row.heading or None,
                documentation=row.help,
                insert_text=row.name + ending,
            )
    if chosen := chosen_key_row(context.scope, context.block):
        named_in = {
            "outbound_tolerance": "quality.<name>",
            "location_premiums": "centres.<centre>",
            "variety_premiums": "varieties.<name>",
        }
        if context.block in named_in or chosen.key_form in (KeyForm.NAME, KeyForm.PLACE):
            names = _names(version, named_in.get(context.block, chosen.key))
            yield from _items(names, CompletionItemKind.Variable)
    if context.scope in CONTRACTS and not context.block:
        is_in_overlay = context.is_in_directive or context.when
        keywords = ["formula"] if is_in_overlay else ["formula", "when"]
        yield from _items(keywords, CompletionItemKind.Keyword)
        for key, text in DIRECTIVE_KEYS.items() if context.is_in_directive else ():
            kind = CompletionItemKind.Property
            yield CompletionItem(key, kind=kind, documentation=text, insert_text=f"{key}: ")
        if "formula" in context.words:
            inherited = _names(version.base if version else None, FORMULA)
            yield from _items(inherited, CompletionItemKind.Function)
    yield from _items(("remove", *_ANNOTATIONS), CompletionItemKind.Keyword)


def _margin_names(version: Version | None) -> list[str]:
    """Return the names that a margin may use: the position's, the entries' and the contract's."""
    minimum = ["initial"] if version and MIN_INITIAL_MARGIN in version.clauses else []
    entries = [*minimum, *_names(version, MARGIN)]
    return [*POSITION_NAMES, "long", "short", *entries, *contract_names(version)]


def _values(
    row: Row, scope: str, version: Version | None, catalogue: Catalogue
) -> Iterator[CompletionItem]:
    """Yield the units, keywords and names that may stand in the value of a row's entry."""
    known = [*UNITS, *(version.exchange.units.values() if version else ())]
    units = (unit.symbol for unit in known if unit.dimension in _DIMENSIONS.get(row.type, ()))
    calendars = [name for exchange in catalogue.exchanges for name in exchange.calendars]
    yield from _items(units, CompletionItemKind.Unit)
    keywords = [*row.choices, *_WORDS.get(row.type, ())]
    if row.key == f"given.{ALLOW_UNCHECKED.name}":
        keywords += ALLOW_UNCHECKED.choices
    if scope == "options" and "futures" in row.scopes:
        keywords.append(SAME_AS_FUTURES)
    yield from _items(keywords, CompletionItemKind.Keyword)
    days = [clause.name for clause in version.dates if clause.name != "pay_in"] if version else []
    tickers = [product.ticker for product in catalogue.products]
    names = {
        **dict.fromkeys((ValueType.AVERAGE, ValueType.SPOT_DAYS), days),
        ValueType.UNDERLYING: ["contract_month"],
        ValueType.MARGIN: _margin_names(version) if row.type is ValueType.MARGIN else [],
        ValueType.DATE_RULE: [*names_for(row, scope), *_names(version, "dates.<name>"), *calendars],
        ValueType.CALENDARS: calendars,
        ValueType.LIMIT: names_for(row, scope),
        ValueType.PARAMETER: _names(version, "quality.<name>"),
        ValueType.CENTRE_NAMES: _names(version, "centres.<centre>"),
        ValueType.NAME: [each.code for each in catalogue.exchanges if row.key == "exchange"],
        **dict.fromkeys((ValueType.CONTRACT, ValueType.TICKERS, ValueType.HOLDINGS), tickers),
    }
    yield from _items(names.get(row.type, ()), CompletionItemKind.Variable)


def _likes(context: Context, catalogue: Catalogue) -> list[CompletionItem]:
    """Return the versions that may follow `like`: each by its circular, ticker and annexure."""
    references = (
        f"{quoted_source(each.origin.circular)} {each.ticker} {quoted_source(each.origin.annexure)}"
        for product in catalogue.products
        if product.kind == context.first_word
        for each in product.declared
    )
    return _items(references, CompletionItemKind.Variable)


def _heading(context: Context, catalogue: Catalogue) -> list[CompletionItem]:
    """Return what may come next in the heading of a top-level block."""
    if not context.words or (len(context.words) == 1 and context.first_word not in HEADINGS):
        return _items(HEADINGS, CompletionItemKind.Keyword)
    if "like" in context.words[3:]:
        return _likes(context, catalogue)
    if "amends" not in context.words:
        tickers = (product.ticker for product in catalogue.products)
        return _items([*tickers, "amends", "like"], CompletionItemKind.Variable)
    own = (p for p in catalogue.products if [p.kind, p.ticker] == context.words[:2])
    references = (reference_to(version.origin) for product in own for version in product.declared)
    return _items(references, CompletionItemKind.Variable)


def _figure_words() -> list[CompletionItem]:
    """Return the units and currencies that may stand beside a number in a formula."""
    units = (unit.symbol for unit in UNITS if unit.dimension in _DIMENSIONS[ValueType.SIGNED])
    return _items([*units, *_CURRENCIES], CompletionItemKind.Unit)


def _in_formula(context: Context, formula: Block, version: Version | None) -> list[CompletionItem]:
    """Return what may be typed inside a `formula` block."""
    is_in_given = context.block.endswith(".given")
    if not context.is_in_value:
        keywords = _ANNOTATIONS if is_in_given else ("given", *_ANNOTATIONS)
        return _items(keywords, CompletionItemKind.Keyword)
    if is_in_given:
        types = (sort.value for sort in Sort if sort is not Sort.MONTH)
        return _items(types, CompletionItemKind.TypeParameter)
    blocks = (each for each in formula.body if isinstance(each, Block))
    inputs = {name: text for block in blocks for name, text in written_in(block).items()}
    lists = (text.partition("one of")[2] for text in inputs.values())
    choices = [word for text in lists for item in text.split(",") for word in item.split()[:1]]
    steps = [name for name in written_in(formula) if name != context.first_word]
    return [
        *_items([*inputs, *steps, *contract_names(version)], CompletionItemKind.Variable),
        *_items(choices, CompletionItemKind.EnumMember),
        *_items([*_EXPRESSION_WORDS, *_WORDS[ValueType.DATE_RULE]], CompletionItemKind.Keyword),
        *_figure_words(),
    ]


def _in_quality_expression(context: Context, version: Version | None) -> list[CompletionItem]:
    """Return what may be typed in the brackets after `premium`, `discount` or `equals`."""
    # The entry that is being typed is not in the model yet.
    readings = [str(context.first_word), *_names(version, "quality.<name>")]
    return [
        *_items(readings, CompletionItemKind.Variable),
        *_items(_EXPRESSION_WORDS, CompletionItemKind.Keyword),
        *_figure_words(),
    ]


def _asking_formula(context: Context, lines: Sequence[Given | FormulaStep]) -> list[CompletionItem]:
    """Return what may be typed in the `given` or `expect` of an example that asks a formula."""
    is_in_given = context.block == "given"
    own = {line.name: line for line in lines if isinstance(line, Given) == is_in_given}
    if not context.is_in_value:
        kind = CompletionItemKind.Property
        return [
            CompletionItem(name, kind=kind, detail=line.label, insert_text=f"{name}: ")
            for name, line in own.items()
        ]
    line = own.get(context.first_word)
    if not isinstance(line, Given):
        words = ["yes", "no", *REFUSALS.values()]
        return [*_items(words, CompletionItemKind.Keyword), *_figure_words()]
    choices = ("yes", "no") if line.type == Sort.FLAG else line.choices
    return _items(choices, CompletionItemKind.EnumMember) or _figure_words()


def _in_condition(version: Version | None) -> list[CompletionItem]:
    """Return what may be typed in the condition of a `when` block."""
    dates = [c.name for c in version.clauses.of_block("dates") if not c.is_block] if version else []
    names = ["date", "contract_month", *(name for name in dates if name != "pay_in")]
    words = ["in", "not", "and", "or", *_MONTHS, *_WORDS[ValueType.DATE_RULE]]
    return [*_items(names, CompletionItemKind.Variable), *_items(words, CompletionItemKind.Keyword)]


def _in_directive_entry(key: str, catalogue: Catalogue) -> list[CompletionItem]:
    """Return what may be typed in the value of a directive's `covers` or `lifts`."""
    if key == "lifts":
        return _items(directives_by_reference(catalogue), CompletionItemKind.Variable)
    words = [*CONTRACTS, "all futures", "all options", "all contracts"]
    return [
        *_items((product.ticker for product in catalogue.products), CompletionItemKind.Variable),
        *_items(words, CompletionItemKind.Keyword),
    ]


def completions(document: SyntaxTree, offset: int, catalogue: Catalogue) -> list[CompletionItem]:
    """Return what may be typed at an offset in a source."""
    context = context_at(document.file, offset)
    if context.is_in_prose:
        return []
    if "allow" in context.words:
        return _items((code for code in Code if code.is_warning), CompletionItemKind.EnumMember)
    if not context.scope:
        return _heading(context, catalogue)
    version = version_at(catalogue, document.file.path, offset)
    if context.is_in_condition:
        return _in_condition(version)
    if context.is_in_directive and context.is_in_value and context.first_word in DIRECTIVE_KEYS:
        return _in_directive_entry(context.first_word, catalogue)
    blocks = list(blocks_around(document.body, offset))
    outer, inner = next(iter(blocks), None), [b for b in blocks[1:] if b.first_word != "when"]
    if context.block.partition(".")[0] == "formula" and inner and inner[0].first_word == "formula":
        return _in_formula(context, inner[0], version)
    if context.scope == "example" and outer:
        if context.is_in_value and not context.block and context.first_word == "formula":
            names = (clause.name for _, clause in formulas_for(outer, catalogue))
            return _items(names, CompletionItemKind.Function)
        if context.block and "formula" in written_in(outer):
            asked = (clause.value for _, clause in asked_in(outer, catalogue))
            return _asking_formula(context, [line for each in asked for line in each.lines])
    if not context.is_in_value:
        return list(_keys(context, version))
    if context.block == "quality" and sum(BRACKET_DEPTH.get(t.type, 0) for t in context.words) > 0:
        return _in_quality_expression(context, version)
    return list(_values(context.row, context.scope, version, catalogue)) if context.row else []
