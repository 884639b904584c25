"""The keys of an `example` block."""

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

_YES_NO = ("yes", "no")
_PRICE = "Rs 6,000/quintal"
_DELIVERY = "price weight centre"
_OPTION = "right strike settlement_price"


def _row(
    key: str, kind: T, help: str, example: str = "", needs: str = "", choices: tuple[str, ...] = ()
) -> Row:
    example = example or "".join(choices[:1])
    return Row(
        key, kind, "", help, example, ("example",), choices=choices, needs=tuple(needs.split())
    )


# fmt: off
EXAMPLE_ROWS = (
    _row("contract", T.CONTRACT, "The contract asked about.", "RMSEED futures Apr 2021"),
    _row("on", T.DATE, "The date whose terms hold. Without it, those at expiry.", "2020-11-23"),
    _row("formula", T.NAME, "The formula asked. `given` then holds its inputs, and `expect` its "
         "steps.", "default_penalty"),

    _row("given", T.BLOCK, "The facts of the question."),
    _row("given.<name>", T.LITERAL, "With `formula`: an input, as a figure, a date or a word.",
         _PRICE),
    _row("given.price", T.PREMIUM, "The price of an order, a delivery or a margin.", _PRICE),
    _row("given.quantity", T.QUANTITY, "The size of an order.", "20 MT"),
    _row("given.at", T.MOMENT, "The time of an order or a price band.", "2021-03-01 11:15"),
    _row("given.base_price", T.PREMIUM, "The price that the day's band is around.", _PRICE),
    _row("given.hits", T.MOMENTS, "When each band was reached.", "2021-03-01 11:00"),
    _row("given.after_limit_close", T.CHOICE, "Whether a contract closed at its limit the day "
         "before.", choices=_YES_NO),
    _row("given.reduces", T.CHOICE, "Whether an order reduces a position.", choices=_YES_NO),
    _row("given.participant", T.CHOICE, "Whose position it is.", choices=("member", "client")),
    _row("given.position", T.SIGNED, "The overall position.", "-90,000 MT"),
    _row("given.near_month_position", T.SIGNED, "The position in the near month.", "5,000 MT"),
    _row("given.open_interest", T.SIGNED, "Market-wide open interest.", "9,00,000 MT"),
    _row("given.near_month_open_interest", T.SIGNED, "That of the near month.", "50,000 MT"),
    _row("given.hedge_limit", T.SIGNED, "A hedger's further limit.", "10,000 MT"),
    _row("given.tender_date", T.DATE, "The day of a tender.", "2021-04-19"),
    _row("given.centre", T.PLACE, "A delivery centre.", "Jaipur"),
    _row("given.variety", T.NAME, "A lot's variety.", "desi"),
    _row("given.weight", T.QUANTITY, "The weight delivered.", "10.1 MT"),
    _row("given.lots", T.NUMBER, "The lots that a delivery settles.", "2"),
    _row("given.right", T.CHOICE, "A call or a put.", choices=("CE", "PE")),
    _row("given.strike", T.PRICE, "An option's strike.", _PRICE),
    _row("given.settlement_price", T.PRICE, "The price at which options expire.", _PRICE),
    _row("given.instruction", T.CHOICE, "What the holder says.", choices=("exercise", "decline")),
    _row("given.assay", T.BLOCK, "A lot's assay, or its certificate."),
    _row("given.assay.<name>", T.READING, "A reading, or `found` or `absent`.", "6%"),
    _row("given.retest", T.BLOCK, "The readings that differ from `assay` on outbound."),
    _row("given.retest.<name>", T.READING, "A reading, or `found` or `absent`.", "6.4%"),
    _row("given.spots", T.BLOCK, "Spot prices."),
    _row("given.spots.<day>", T.SPOT, "The price, or `none`, on a date or on `E0`, `E-1`, ...",
         _PRICE),

    _row("expect", T.BLOCK, "The answers."),
    _row("expect.<name>", T.LITERAL, "With `formula`: a step, as a figure, a date or a word.",
         "Rs 2,400"),
    _row("expect.version", T.TEXT, "The annexure that governs.", '"Annexure III"'),
    _row("expect.opening", T.DATE, "The first trading day.", "2020-11-02"),
    _row("expect.near_month_start", T.DATE, "When near-month limits start.", "2021-04-01"),
    _row("expect.tender_start", T.DATE, "The first tender day.", "2021-04-13"),
    _row("expect.tender_days", T.DATES, "All tender days.", "2021-04-19, 2021-04-20"),
    _row("expect.expiry", T.DATE, "The last trading day.", "2021-04-20"),
    _row("expect.pay_in", T.DATE, "When a tender is settled.", "2021-04-22", "tender_date"),
    _row("expect.trade_date", T.DATE, "The day to which a time belongs.", "2021-03-01", "at"),
    _row("expect.trading_unit", T.QUANTITY, "One lot.", "10 MT"),
    _row("expect.delivery_unit", T.QUANTITY, "One lot as delivered.", "10 MT"),
    _row("expect.max_order", T.QUANTITY, "The largest order.", "500 MT"),
    _row("expect.tick", T.PRICE, "The smallest step in price.", "Rs 1/quintal"),
    _row("expect.centres", T.CENTRE_NAMES, "All centres, in any order.", "Jaipur, Alwar"),
    _row("expect.location_premium", T.PREMIUM, "A centre's premium.", "par", "centre"),
    _row("expect.variety_premium", T.PREMIUM, "A variety's premium.", "par", "variety"),
    _row("expect.lower_limit", T.PREMIUM, "The foot of the band.", _PRICE, "base_price"),
    _row("expect.upper_limit", T.PREMIUM, "The top of the band.", _PRICE, "base_price"),
    _row("expect.order", T.VERDICT, "An order's verdict.", "rejected for tick, lot",
         "price quantity"),
    _row("expect.initial_margin", T.MONEY, "The minimum margin.", "Rs 48,000", "price quantity"),
    _row("expect.position_limit", T.QUANTITY, "The overall limit.", "85,000 MT", "participant"),
    _row("expect.near_month_limit", T.QUANTITY, "The near-month limit.", "21,250 MT",
         "participant"),
    _row("expect.position", T.VERDICT, "A position's verdict. It needs `on` too.", "accepted",
         "participant position"),
    _row("expect.lot", T.VERDICT, "A lot's verdict.", "rejected for moisture", "assay"),
    _row("expect.price_adjustment", T.SIGNED, "A lot's premium or discount.", "-1%", "assay"),
    _row("expect.weight_deduction", T.SIGNED, "What comes off its weight.", "1%", "assay"),
    _row("expect.price_differential", T.PREMIUM, "What its slabs in money add.", "par", "assay"),
    _row("expect.outbound", T.VERDICT, "A retest's verdict.", "accepted", "assay retest"),
    _row("expect.delivery", T.VERDICT, "A delivery's verdict.", "accepted", _DELIVERY),
    _row("expect.net_weight", T.QUANTITY, "Its weight after deductions.", "9.9 MT", _DELIVERY),
    _row("expect.unit_price", T.PRICE, "Its price after adjustments.", _PRICE, _DELIVERY),
    _row("expect.amount", T.MONEY, "What is payable.", "Rs 5,84,595", _DELIVERY),
    _row("expect.settlement_price", T.PRICE, "The final settlement price.", _PRICE, "spots"),
    _row("expect.settlement_days", T.SPOT_DAYS, "The days averaged.", "E0, E-1, E-3", "spots"),
    _row("expect.symbol", T.TEXT, "An option's symbol.", '"CHANA20APR21CE4800S"', "right strike"),
    _row("expect.moneyness", T.CHOICE, "Its moneyness.", "", _OPTION, ("ITM", "CTM", "OTM")),
    _row("expect.exercised", T.CHOICE, "Whether it is exercised.", "", _OPTION, _YES_NO),
)
# fmt: on
