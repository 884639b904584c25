"""Every key of the language. Contract clauses stand in the order of the circulars' tables."""

from functools import cache

from cspec.vocabulary.examples import EXAMPLE_ROWS
from cspec.vocabulary.rows import Row
from cspec.vocabulary.rows import ValueType as T

_EXCHANGE = ("exchange",)
_CALENDAR = ("calendar",)
_WITH_HOLIDAYS = ("exchange", "calendar")
_CIRCULAR = ("circular",)
_DIRECTIVE = ("directive",)
_OPTIONS = ("options",)

# fmt: off
ROWS = (
    Row("name", T.TEXT, "Name", "The exchange's full name.", '"Example Exchange"', _EXCHANGE),
    Row("timezone", T.TIME_ZONE, "Time zone",
        "The time zone in which the trading hours are written.", '"Asia/Kolkata"', _EXCHANGE),
    Row("trading_week", T.WEEK, "Trading week", "The weekdays on which the exchange trades.",
        "Mon .. Fri", _EXCHANGE),
    Row("digit_grouping", T.CHOICE, "Digit grouping",
        "Where the pages put commas in large figures. By default, rupee contracts get Indian "
        "grouping.", "western", _EXCHANGE, choices=("indian", "western")),
    Row("holidays", T.BLOCK, "Holidays",
        "The days of one year on which the market is closed. An answer that needs a year with no "
        "list is refused.", "2021", _WITH_HOLIDAYS),
    Row("holidays.source", T.TEXT, "Source", "Where the list comes from.",
        '"The exchange\'s notice"', _WITH_HOLIDAYS),
    Row("holidays.provisional", T.TEXT, "Provisional",
        "Why the list is not final. An answer that depends on the list is marked as provisional.",
        '"The exchange has not published its list"', _WITH_HOLIDAYS),
    Row("holidays.<date>", T.TEXT, "", "The name of the holiday on this date.", '"Republic Day"',
        _WITH_HOLIDAYS),
    Row("bank_holidays", T.BLOCK, "Bank holidays",
        "The days of one year on which banks are closed. The exchange may trade, but they are not "
        "working days.", "2021", _EXCHANGE),
    Row("bank_holidays.source", T.TEXT, "Source", "Where the list comes from.",
        '"The central bank\'s list"', _EXCHANGE),
    Row("bank_holidays.<date>", T.TEXT, "", "The name of the bank holiday on this date.",
        '"Annual closing"', _EXCHANGE),
    Row("special_days", T.BLOCK, "Special days",
        "The days of one year with unusual hours. They decide whether an order is in hours, and "
        "change no date rule.", "2026", _EXCHANGE),
    Row("special_days.source", T.TEXT, "Source", "Where the list comes from.",
        '"The exchange\'s notice"', _EXCHANGE),
    Row("special_days.<date>", T.SPECIAL_DAY, "",
        "The hours on this date. `open` gives the day's only hours. `closed` takes hours out of "
        "the usual ones.", "closed until 17:00", _EXCHANGE),
    Row("units", T.BLOCK, "Units", "Units that you add to the built-in ones.", scopes=_EXCHANGE),
    Row("units.<name>", T.UNIT_SIZE, "", "The size of the new unit.", "355.62 kg", _EXCHANGE),

    Row("week", T.WEEK, "Week", "The weekdays on which the calendar is open.", "Mon .. Fri",
        _CALENDAR),
    Row("open", T.CALENDARS, "Open",
        "The calendars or exchanges that this one combines. With `and`, all must be open. With "
        "`or`, one is enough.", "LONDON and CME", _CALENDAR),

    Row("exchange", T.NAME, "Exchange", "The exchange that issued the circular.", "NCDEX",
        _CIRCULAR),
    Row("dated", T.DATE, "Date", "The circular's date.", "2020-10-23", _CIRCULAR),
    Row("subject", T.TEXT, "Subject", "What the circular is about.", '"New delivery centres"',
        _CIRCULAR),
    Row("issuer", T.TEXT, "Issuer", "Who issued the circular, if the exchange did not.", '"SEBI"',
        _CIRCULAR),
    Row("second_hand", T.TEXT, "Read at second hand",
        "Where you read the terms, if you did not read the circular itself.",
        '"A broker\'s contract master"', _CIRCULAR),

    Row("covers", T.COVERS, "Covers",
        "The contracts that the directive changes: a ticker, a ticker's `futures` or `options`, "
        "`all futures`, `all options` or `all contracts`.", "CHANA futures", _DIRECTIVE,
        repeats=True),
    Row("applies", T.IN_FORCE, "Applies to",
        "The dates on which the directive holds. Name contract months to limit it to them.",
        "from 2021-08-16", _DIRECTIVE, repeats=True),
    Row("lifts", T.LIFTS, "Lifts",
        "The circular and the name of another directive, which is suspended wherever this one "
        "applies.", '"SEBI/1" "Price limits"', _DIRECTIVE, repeats=True),

    Row("applies", T.APPLIES, "Applies to",
        "The contract months that this version governs, and on which dates.",
        "Apr 2021 onwards from 2020-11-23", repeats=True),
    Row("commodity", T.TEXT, "Name of commodity", "What is traded.", '"Barley"',
        attribute="commodity"),
    Row("trading_system", T.TEXT, "Trading system", "The system on which the contract is traded.",
        '"Electronic"'),
    Row("symbol", T.CHOICE, "Symbol",
        "The last letter of an option's symbol: S for options on goods, F for options on futures. "
        "Before it come the ticker, the expiry as DDMMMYY, CE or PE, and the strike.", "ends in S",
        _OPTIONS, choices=("ends in S", "ends in F")),
    Row("option_type", T.CHOICE, "Options type", "When an option can be exercised.", "european",
        _OPTIONS, "option_type", ("european", "american")),
    Row("underlying", T.UNDERLYING, "Underlying",
        "The futures contract that an option is on: the earliest in or after the given month. By "
        "default, it is the futures of the option's own month.",
        "first futures from (contract_month + 1 month)", _OPTIONS),
    Row("basis", T.TEXT, "Basis",
        "The place and conditions of delivery that the quoted price is for.",
        '"Ex-warehouse Jaipur"'),
    Row("trading_unit", T.QUANTITY, "Unit of trading",
        "The size of one lot. The generated code takes and gives every quantity in this unit.",
        "10 MT", attribute="trading_unit"),
    Row("delivery_unit", T.QUANTITY, "Delivery unit", "The size of one lot at delivery.", "10 MT",
        attribute="delivery_unit"),
    Row("max_order", T.QUANTITY, "Maximum order size", "The largest single order.", "500 MT",
        attribute="max_order"),
    Row("quoted_in", T.QUOTATION, "Quotation",
        "The currency and the quantity in which prices are quoted. The generated code takes and "
        "gives every price in this unit. For an index, write a unit with no currency.",
        "Rs/quintal"),
    Row("multiplier", T.MULTIPLIER, "Multiplier",
        "The money that one unit of an index is worth on one lot.", "Rs 50/mm",
        attribute="multiplier"),
    Row("tick", T.PRICE, "Tick size", "The smallest step in price.", "Rs 0.50/quintal",
        attribute="tick"),
    Row("negative_prices", T.CHOICE, "Negative prices",
        "Whether an order may have a price of zero or less.", "allowed",
        choices=("allowed", "not allowed")),
    Row("strike_interval", T.PRICE, "Strike interval", "The step between strikes.",
        "Rs 50/quintal", _OPTIONS, "strike_interval"),
    Row("strikes", T.LADDER, "Number of strikes",
        "How many strikes are listed below, at and above the strike nearest the price.", "7-1-7",
        _OPTIONS),

    Row("quality", T.BLOCK, "Quality specification",
        "The limits that a lot must meet, and its premiums and discounts."),
    Row("quality.<name>", T.PARAMETER, "",
        "The limits and price adjustments of one parameter. An assay gives its reading under the "
        "same key, unless `equals` computes it.", "basis 5%, max 6.5%, weight discount 1:1"),
    Row("quality.free_from", T.ASSAY_KEYS, "Free from", "What a lot must not contain at all.",
        "castor, argemone"),
    Row("quantity_variation", T.VARIATION, "Quantity variation",
        "How far a delivery's net weight may differ from the weight of the lots that it settles.",
        "±2%", attribute="quantity_variation"),
    Row("centres", T.BLOCK, "Delivery centres", "Where goods are delivered."),
    Row("centres.<centre>", T.CENTRE, "",
        "Whether the centre is `basis` or `additional`, its radius, or both. Exactly one centre is "
        "the basis.", "basis, within 50 km"),
    Row("varieties", T.BLOCK, "Deliverable varieties", "Which variety is accepted where."),
    Row("varieties.<name>", T.CENTRE_NAMES, "",
        "The centres that accept a variety: their names, `all centres` or `none`.", "all centres"),
    Row("hours", T.HOURS, "Trading hours",
        "The trading sessions, by the weekday to which each belongs. A session may open `the day "
        "before`, or be marked `opening the trading day before`. An order at the closing time is "
        "out of hours.", "Mon .. Fri 09:00 .. 17:00", repeats=True),
    Row("special_days", T.BLOCK, "Special days",
        "The days of one year on which this contract's hours differ from its exchange's.", "2026"),
    Row("special_days.source", T.TEXT, "Source", "Where the list comes from.",
        '"The exchange\'s notice"'),
    Row("special_days.<date>", T.SPECIAL_DAY, "",
        "The hours on this date. They replace the exchange's entry for the date.",
        "open 09:00 .. 12:00"),
    Row("trading", T.CHOICE, "Trading", "Whether an order may open a position.", "closing only",
        choices=("open", "closing only")),
    Row("delivery", T.CHOICE, "Delivery logic", "How open positions are settled.", "compulsory",
        attribute="delivery",
        choices=("compulsory", "sellers option", "both options", "intention matching", "cash")),

    Row("months", T.MONTH_CYCLE, "Contract months",
        "The months of each year that have a contract. Use it where there is no launch calendar.",
        "Mar, May, Jul"),
    Row("dates", T.BLOCK, "Dates", "The rules for a contract's dates."),
    Row("dates.opening", T.DATE_RULE, "Opening of contracts", "The first trading day.",
        "1st day of launch_month else next trading day", attribute="opening_date"),
    Row("dates.tender_start", T.DATE_RULE, "Start of tender period",
        "The first tender day.", "expiry - 4 trading days", attribute="tender_start"),
    Row("dates.tender_end", T.DATE_RULE, "End of tender period",
        "The last tender day. By default, it is the expiry.", "expiry + 2 trading days",
        attribute="tender_end"),
    Row("dates.pay_in", T.DATE_RULE, "Pay-in and pay-out", "The day on which a tender is settled.",
        "tender_date + 2 days else next working day", attribute="pay_in_date"),
    Row("dates.expiry", T.DATE_RULE, "Expiry date", "The last trading day.",
        "20th day of contract_month else previous trading day", attribute="expiry_date"),
    Row("dates.near_month_start", T.DATE_RULE, "Start of near-month limits",
        "The day from which near-month limits hold.",
        "1st day of contract_month else next trading day", attribute="near_month_start"),
    Row("dates.<name>", T.DATE_RULE, "", "The rule for a date that you add. It needs a label.",
        "last trading day of (contract_month - 1 month)"),
    Row("expiries", T.BLOCK, "Announced expiries",
        "The contract months that exist, each with its announced expiry. Use it in place of "
        "`dates.expiry` and `months`."),
    Row("expiries.<month>", T.DATE, "", "The expiry of this contract month.", "2026-12-18"),
    Row("moved_expiries", T.BLOCK, "Moved expiries",
        "The expiries that a notice has moved to another day."),
    Row("moved_expiries.<month>", T.DATE, "", "The new expiry of this contract month.",
        "2022-08-17"),

    Row("price_limit", T.BLOCK, "Daily price limit", "How far a price may move in a day."),
    Row("price_limit.bands", T.BANDS, "Price bands",
        "The day's price bands, in order. Each percent or price is the total band, not the "
        "increase. A wait starts when the previous band is reached.", "3%, 4% after 15 minutes"),
    Row("price_limit.after_limit_close", T.BANDS, "Bands after a limit close",
        "The bands that replace `bands` on the day after any contract of the commodity closed at "
        "its widest band.", "4%, 6% after 15 minutes"),
    Row("price_limit.during_wait", T.CHOICE, "During the wait",
        "Whether trading stops during the wait for a wider band. By default, it continues.",
        "trading continues", choices=("trading continues", "trading halts")),
    Row("price_limit.round", T.CHOICE, "Rounding of price limits",
        "How the limit prices are rounded to the tick. By default, they are not rounded.",
        "inward", choices=("inward", "outward", "nearest")),

    Row("position_limits", T.BLOCK, "Position limits",
        "The largest open positions that a member or a client may hold."),
    Row("position_limits.scope", T.CHOICE, "Scope of position limits",
        "Whether the limits cover positions on this exchange or on all exchanges.",
        "all exchanges", choices=("this exchange", "all exchanges")),
    Row("position_limits.counts", T.TICKERS, "Counted together",
        "The tickers whose positions are added together, in the unit of the first ticker. By "
        "default, this ticker counts alone.", "GOLD, GOLDM"),
    Row("position_limits.netting", T.CHOICE, "Netting",
        "Which longs and shorts offset each other. By default, they offset only within one "
        "contract.", "across months", choices=("within a contract", "across months")),
    Row("position_limits.multiple_of_futures", T.NUMBER, "Multiple of the futures' limits",
        "The options' overall limits as a multiple of the futures' limits. The compiler checks "
        "that the figures agree.", "2", _OPTIONS),
    Row("position_limits.member", T.LIMIT, "Member limit", "A member's overall limit.",
        "higher of 8,50,000 MT and 15% of open_interest"),
    Row("position_limits.client", T.LIMIT, "Client limit", "A client's overall limit.",
        "85,000 MT"),
    Row("position_limits.near_month", T.BLOCK, "Near-month limits",
        "The limits that hold for a contract from its `dates.near_month_start`."),
    Row("position_limits.near_month.member", T.LIMIT, "Near-month member limit",
        "A member's limit in the near month.", "higher of 2,12,500 MT and 1/4 of overall_limit"),
    Row("position_limits.near_month.client", T.LIMIT, "Near-month client limit",
        "A client's limit in the near month.", "21,250 MT"),

    Row("exercise", T.BLOCK, "Mechanism of exercise", "What happens to options at expiry.",
        scopes=_OPTIONS),
    Row("exercise.close_to_money", T.STRIKE_COUNT, "Close-to-money strikes",
        "How many strikes are close to the money, on each side of the strike nearest the "
        "settlement price.", "3 strikes each side", _OPTIONS),
    *(
        Row(f"exercise.{key}", T.CHOICE, f"Exercise {where} the money",
            f"When an option {where} the money is exercised.", example, _OPTIONS,
            choices=("unless declined", "on instruction", "never"))
        for key, where, example in (
            ("itm", "in", "unless declined"),
            ("ctm", "close to", "on instruction"),
            ("otm", "out of", "never"),
        )
    ),
    Row("exercise.assignment", T.CHOICE, "Assignment",
        "How exercised lots are shared among short positions.", "pro rata", _OPTIONS,
        choices=("pro rata",)),

    Row("location_premiums", T.BLOCK, "Location premiums",
        "Each centre's premium over the basis centre. The block holds only for the contract months "
        "that it names.", "Apr 2021"),
    Row("location_premiums.<centre>", T.PREMIUM, "",
        "The premium as a price, or `par`. A discount is a negative price.", "-Rs 60/quintal"),
    Row("variety_premiums", T.BLOCK, "Variety premiums",
        "Each variety's premium. The block holds only for the contract months that it names. If a "
        "version has any variety premium, each delivery must name its variety.", "Apr 2026"),
    Row("variety_premiums.<name>", T.PREMIUM, "",
        "The premium as a price, or `par`. A discount is a negative price.", "Rs 300/quintal"),
    Row("final_settlement", T.BLOCK, "Final settlement price",
        "How the final settlement price is found."),
    Row("final_settlement.price", T.AVERAGE, "Final settlement price",
        "The days whose spot prices are averaged. E0 is the expiry day, and E-1 is the trading day "
        "before it. You can also name a day by its key in `dates`.",
        "average of first 3 available of E0, E-1, E-2, E-3"),
    Row("final_settlement.requires", T.SPOT_DAYS, "Spot prices required",
        "The days that must have a spot price. If one has none, there is no settlement price.",
        "E0"),
    Row("final_settlement.round", T.ROUNDING, "Rounding of the settlement price",
        "The step to which the average is rounded. A half step rounds up.",
        "nearest Rs 0.05/quintal"),
    Row("min_initial_margin", T.PERCENT, "Minimum initial margin",
        "The least initial margin, as a percent of the position's value.", "8%",
        attribute="min_initial_margin"),
    Row("margins", T.BLOCK, "Margins", "Margins that add to the minimum initial margin."),
    Row("margins.<name>", T.MARGIN, "",
        "One margin, as an expression that gives money or a percent of the position's value.",
        "1%"),
    Row("margin_confidence", T.PERCENT, "Value at risk covered",
        "The least confidence level that the initial margin covers.", "99%",
        attribute="margin_confidence"),
    Row("margin_period_of_risk", T.DAYS, "Margin period of risk",
        "The least period that the initial margin covers.", "3 days",
        attribute="margin_period_of_risk"),
    Row("calendar_spread_charge", T.PERCENT, "Calendar spread charge, each leg",
        "The charge on each leg of a calendar spread.", "25%", attribute="calendar_spread_charge"),

    Row("outbound_tolerance", T.BLOCK, "Outbound tolerance",
        "How far a retest may differ from the certificate when goods leave the warehouse."),
    Row("outbound_tolerance.<name>", T.TOLERANCE, "",
        "How far this parameter may change, or `none`. If the parameter is not measured in "
        "percent, a percent here is a share of the certificate's reading.", "±0.5%"),
    Row("outbound_tolerance.total", T.VARIATION, "Total of all changes",
        "The cap on the sum of the changes that have a percentage tolerance.", "±1%"),
    Row("launches", T.BLOCK, "Launch calendar",
        "The launch calendar, which says which contracts exist and when each is launched."),
    Row("launches.<launch>", T.CONTRACT_MONTHS, "",
        "The contract months that are launched, or `none`. The key is the launch month or a fixed "
        "opening day.", "Nov 2020"),
    Row("formula.<name>", T.FORMULA, "",
        "A calculation of your own, written `formula NAME { ... }`. It lists its inputs, then its "
        "steps.", "formula fee { ... }"),
    Row("notes", T.BLOCK, "Notes", "Prose for the contract's page. Nothing is computed from it."),
    Row("notes.<name>", T.NOTE, "", "The text of one note, and any references to other documents.",
        '"Set by the exchange.", see "NCDEX/RISK-034/2016/209" dated 2016-09-08'),

    *EXAMPLE_ROWS,
)
# fmt: on


@cache
def rows_in(scope: str, block: str = "") -> dict[str, Row]:
    """Return the rows directly inside a block, by name. `scope` is the kind of top-level block."""
    return {row.name: row for row in ROWS if scope in row.scopes and row.block == block}


@cache
def chosen_key_row(scope: str, block: str) -> Row | None:
    """Return the row for the keys that authors choose in a block, if it has one.

    The row for a formula's names in an example does not count.
    """
    rows = (row for row in rows_in(scope, block).values() if row.type is not T.LITERAL)
    return next((row for row in rows if row.key_form), None)


def standard_dates() -> dict[str, Row]:
    """Return the rows of the dates that the language names, such as `expiry`."""
    return {name: row for name, row in rows_in("futures", "dates").items() if not row.key_form}


def row_for(scope: str, key: str) -> Row:
    """Return the row of a dotted key in a kind of top-level block."""
    block, _, name = key.rpartition(".")
    return rows_in(scope, block)[name]
