"""The keys of an `example` block. Those of each question are made from its declaration."""

from collections.abc import Iterator

from cspec.runtime.declaration import ABOVE_ZERO, Input, Output, Question, ValueKind
from cspec.runtime.questions import all_questions
from cspec.vocabulary.rows import Row
from cspec.vocabulary.rows import ValueType as T

REFUSALS = {
    "NoSuchContract": "no such contract",
    "NotInForce": "not in force",
    "NotSpecified": "not specified",
    "CalendarNotCovered": "no holiday list",
    "InvalidInput": "invalid input",
}
"""What an example writes for each error of the generated code."""

RENAMED_INPUTS = {"certificate": "assay"}
"""The inputs that an example gives under another key."""

_YES_NO = ("yes", "no")
_PRICE = "Rs 6,000/quintal"
_OPTION = "right strike settlement_price"

_TYPES_AND_SAMPLES = {
    ValueKind.PRICE: (T.PREMIUM, _PRICE),
    ValueKind.QUANTITY: (T.SIGNED, "20 MT"),
    ValueKind.MONEY: (T.MONEY, "Rs 48,000"),
    ValueKind.PERCENT: (T.SIGNED, "1%"),
    ValueKind.NUMBER: (T.NUMBER, "2"),
    ValueKind.FLAG: (T.CHOICE, "yes"),
    ValueKind.NAME: (T.NAME, "name"),
    ValueKind.PLACE: (T.PLACE, "Jaipur"),
    ValueKind.TEXT: (T.TEXT, '"text"'),
    ValueKind.DATE: (T.DATE, "2021-04-20"),
    ValueKind.DATES: (T.SPOT_DAYS, "E0, E-1, E-3"),
    ValueKind.MOMENT: (T.MOMENT, "2021-03-01 11:15"),
    ValueKind.MOMENTS: (T.MOMENTS, "2021-03-01 11:00"),
    ValueKind.NAMES: (T.ASSAY_KEYS, "price_band"),
    ValueKind.HOLDINGS: (T.HOLDINGS, "4,000 kg of GOLD futures Dec 2026"),
    ValueKind.VERDICT: (T.VERDICT, "accepted"),
}
_TYPES_ABOVE_ZERO = {ValueKind.PRICE: T.PRICE, ValueKind.QUANTITY: T.QUANTITY}
_ENTRIES_OF_BLOCKS = {
    ValueKind.ASSAY: (
        "<name>",
        T.READING,
        "The reading of a parameter. For a `free_from` key, write `found` or `absent`.",
        "6%",
    ),
    ValueKind.SPOTS: (
        "<day>",
        T.SPOT,
        "The spot price, or `none`. The key is a date, or a day such as `E0` or `E-1`.",
        _PRICE,
    ),
}


def _row(
    key: str, kind: T, help: str, example: str = "", needs: str = "", choices: tuple[str, ...] = ()
) -> Row:
    example = example or (choices[0] if choices else "")
    return Row(
        key, kind, "", help, example, ("example",), choices=choices, needs=tuple(needs.split())
    )


def _given_rows(declared: Input) -> Iterator[Row]:
    key = f"given.{declared.name}"
    if declared.kind in _ENTRIES_OF_BLOCKS:
        form, *entry = _ENTRIES_OF_BLOCKS[declared.kind]
        yield _row(key, T.BLOCK, declared.help)
        yield _row(f"{key}.{form}", *entry)  # type: ignore[arg-type]
    elif declared.kind in (ValueKind.NAMES, ValueKind.HOLDINGS):
        kind, sample = _TYPES_AND_SAMPLES[declared.kind]
        yield _row(key, kind, declared.help, sample)._replace(repeats=True)
    elif choices := _YES_NO if declared.kind is ValueKind.FLAG else declared.choices:
        yield _row(key, T.CHOICE, declared.help, choices=choices)
    else:
        kind, sample = _TYPES_AND_SAMPLES[declared.kind]
        if declared.bounds is ABOVE_ZERO:
            kind = _TYPES_ABOVE_ZERO.get(declared.kind, kind)
        yield _row(key, kind, declared.help, declared.sample or sample)


def _needs(inputs: tuple[Input, ...]) -> str:
    return " ".join(RENAMED_INPUTS.get(each.name, each.name) for each in inputs if each.is_needed)


def _expected_row(output: Output, inputs: tuple[Input, ...]) -> Row:
    kind, sample = _TYPES_AND_SAMPLES[output.kind]
    if not output.is_signed:
        kind = _TYPES_ABOVE_ZERO.get(output.kind, kind)
    choices = _YES_NO if output.kind is ValueKind.FLAG else ()
    return _row(f"expect.{output.name}", kind, output.help, sample, _needs(inputs), choices)


def _expected_rows(question: Question) -> Iterator[Row]:
    if question.ask and question.verdict:
        key, help = f"expect.{question.verdict}", f"The verdict of `{question.name}`."
        yield _row(key, T.VERDICT, help, "accepted", _needs(question.inputs))
    for output in question.outputs:
        if question.ask and output.in_examples:
            yield _expected_row(output, question.inputs)
    for look_up in question.look_ups:
        yield _expected_row(look_up.output, look_up.inputs)


def _either(known: str, other: str) -> str:
    """Join two questions' descriptions of one input with "or", unless `known` has both."""
    phrase = other.removesuffix(".")
    if phrase.lower() in known.lower():
        return known
    return f"{known.removesuffix('.')}, or {phrase[0].lower()}{phrase[1:]}."


def _rows_of_inputs() -> list[Row]:
    """Return a row for each input. Questions that name an input alike share its row."""
    rows: dict[str, Row] = {}
    for question in all_questions().values():
        inputs = [each for look_up in question.look_ups for each in look_up.inputs]
        for declared in [*question.inputs, *inputs] if question.ask else inputs:
            # `on` stands directly in the example, since it picks the terms too.
            if declared.name != "on" and declared.name not in RENAMED_INPUTS:
                for row in _given_rows(declared):
                    known = rows.setdefault(row.key, row)
                    kind = row.type if row.type in (T.SIGNED, T.PREMIUM) else known.type
                    rows[row.key] = known._replace(type=kind, help=_either(known.help, row.help))
    return list(rows.values())


# fmt: off
EXAMPLE_ROWS = (
    _row("contract", T.CONTRACT, "The contract that the example asks about.",
         "RMSEED futures Apr 2021"),
    _row("on", T.DATE, "The date whose terms are used. By default, it is the expiry.",
         "2020-11-23"),
    _row("formula", T.NAME,
         "The formula to test. `given` then holds its inputs, and `expect` holds its steps.",
         "default_penalty"),

    _row("given", T.BLOCK, "The facts of the question."),
    _row("given.<name>", T.LITERAL,
         "An input of the formula under test: a figure, a date or a word.", _PRICE),
    *_rows_of_inputs(),
    _row("given.tender_date", T.DATE, "The day of a tender.", "2021-04-19"),
    _row("given.settlement_price", T.PRICE, "The price at which options expire.", _PRICE),
    _row("given.instruction", T.CHOICE, "The instruction that the option's holder gives.",
         choices=("exercise", "decline")),

    _row("expect", T.BLOCK, "The answers that you expect."),
    _row("expect.<name>", T.LITERAL,
         "The result of a step of the formula under test: a figure, a date or a word.", "Rs 2,400"),
    *(row for question in all_questions().values() for row in _expected_rows(question)),
    _row("expect.version", T.TEXT, "The annexure of the version that governs.", '"Annexure III"'),
    _row("expect.opening", T.DATE, "The first trading day.", "2020-11-02"),
    _row("expect.near_month_start", T.DATE, "The first day of near-month limits.", "2021-04-01"),
    _row("expect.tender_start", T.DATE, "The first tender day.", "2021-04-13"),
    _row("expect.tender_end", T.DATE, "The last tender day.", "2021-04-20"),
    _row("expect.tender_days", T.DATES, "All tender days.", "2021-04-19, 2021-04-20"),
    _row("expect.expiry", T.DATE, "The last trading day.", "2021-04-20"),
    _row("expect.pay_in", T.DATE, "The day on which a tender is settled.", "2021-04-22",
         "tender_date"),
    _row("expect.trade_date", T.DATE, "The trade date to which the time `at` belongs.",
         "2021-03-01", "at"),
    _row("expect.trading_unit", T.QUANTITY, "The size of one lot.", "10 MT"),
    _row("expect.delivery_unit", T.QUANTITY, "The size of one lot at delivery.", "10 MT"),
    _row("expect.max_order", T.QUANTITY, "The largest order.", "500 MT"),
    _row("expect.tick", T.PRICE, "The smallest step in price.", "Rs 1/quintal"),
    _row("expect.centres", T.CENTRE_NAMES, "All centres, in any order.", "Jaipur, Alwar"),
    _row("expect.location_premium", T.PREMIUM, "A centre's premium.", "par", "centre"),
    _row("expect.variety_premium", T.PREMIUM, "A variety's premium.", "par", "variety"),
    _row("expect.initial_margin", T.MONEY, "The minimum initial margin, in money.", "Rs 48,000",
         "price quantity"),
    _row("expect.symbol", T.TEXT, "An option's symbol.", '"CHANA20APR21CE4800S"', "right strike"),
    _row("expect.moneyness", T.CHOICE, "Whether an option is in, close to or out of the money.",
         "", _OPTION, ("ITM", "CTM", "OTM")),
    _row("expect.exercised", T.CHOICE, "Whether an option is exercised.", "", _OPTION, _YES_NO),
)
# fmt: on
