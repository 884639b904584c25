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
    Row("timezone", T.TIME_ZONE, "Time zone", "The zone of the trading hours.",
        '"Asia/Kolkata"', _EXCHANGE),
    Row("trading_week", T.WEEK, "Trading week", "The weekdays on which the exchange trades.",
        "Mon .. Fri", _EXCHANGE),
    Row("digit_grouping", T.CHOICE, "Digit grouping",
        "How pages write large figures. Without it, rupee contracts get Indian grouping.",
        "western", _EXCHANGE, choices=("indian", "western")),
    Row("holidays", T.BLOCK, "Holidays", "One year's closures. A year with no list is not covered.",
        "2021", _WITH_HOLIDAYS),
    Row("holidays.source", T.TEXT, "Source", "Where the list comes from.",
        '"The exchange\'s notice"', _WITH_HOLIDAYS),
    Row("holidays.provisional", T.TEXT, "Provisional",
        "Why the list is not final. Answers that rest on it are given, and marked.",
        '"The exchange has not published its list"', _WITH_HOLIDAYS),
    Row("holidays.<date>", T.TEXT, "", "A closure and its name.", '"Republic Day"', _WITH_HOLIDAYS),
    Row("bank_holidays", T.BLOCK, "Bank holidays", "Days that may trade but are not working days.",
        "2021", _EXCHANGE),
    Row("bank_holidays.source", T.TEXT, "Source", "Where the list comes from.",
        '"The central bank\'s list"', _EXCHANGE),
    Row("bank_holidays.<date>", T.TEXT, "", "A bank holiday and its name.", '"Annual closing"',
        _EXCHANGE),
    Row("special_days", T.BLOCK, "Special days",
        "Days with other hours. They decide only whether an order is in hours.", "2026", _EXCHANGE),
    Row("special_days.source", T.TEXT, "Source", "Where the list comes from.",
        '"The exchange\'s notice"', _EXCHANGE),
    Row("special_days.<date>", T.SPECIAL_DAY, "",
        "`open` with the only hours, or `closed` with those that are taken out of the usual ones.",
        "closed until 17:00", _EXCHANGE),
    Row("units", T.BLOCK, "Units", "Units of the author's own.", scopes=_EXCHANGE),
    Row("units.<name>", T.UNIT_SIZE, "", "A unit and its size.", "355.62 kg", _EXCHANGE),

    Row("week", T.WEEK, "Week", "The weekdays on which the calendar is open.", "Mon .. Fri",
        _CALENDAR),
    Row("open", T.CALENDARS, "Open", "Other calendars or exchanges, joined by `and` or `or`.",
        "LONDON and CME", _CALENDAR),

    Row("exchange", T.NAME, "Exchange", "The exchange that issued the circular.", "NCDEX",
        _CIRCULAR),
    Row("dated", T.DATE, "Date", "The circular's date.", "2020-10-23", _CIRCULAR),
    Row("subject", T.TEXT, "Subject", "What the circular is about.", '"New delivery centres"',
        _CIRCULAR),
    Row("issuer", T.TEXT, "Issuer", "Who issued it, if not the exchange.", '"SEBI"', _CIRCULAR),
    Row("second_hand", T.TEXT, "Read at second hand",
        "Where the terms were read, if not in the circular itself.",
        '"A broker\'s contract master"', _CIRCULAR),

    Row("covers", T.COVERS, "Covers",
        "A ticker, its `futures` or `options`, `all futures`, `all options` or `all contracts`.",
        "CHANA futures", _DIRECTIVE, repeats=True),
    Row("applies", T.IN_FORCE, "Applies to",
        "The dates on which it holds, and the contract months if it is not for all.",
        "from 2021-08-16", _DIRECTIVE, repeats=True),
    Row("lifts", T.LIFTS, "Lifts",
        "A directive that is suspended wherever this one applies: its circular and its name.",
        '"SEBI/1" "Price limits"', _DIRECTIVE, repeats=True),

    Row("applies", T.APPLIES, "Applies to",
        "The contract months that this version governs, and on which dates.",
        "Apr 2021 onwards from 2020-11-23", repeats=True),
    Row("commodity", T.TEXT, "Name of commodity", "What is traded.", '"Barley"',
        attribute="commodity"),
    Row("trading_system", T.TEXT, "Trading system", "Where it is traded.", '"Electronic"'),
    Row("symbol", T.CHOICE, "Symbol",
        "A symbol is the ticker, the expiry as DDMMMYY, CE or PE, the strike and this letter: "
        "S for goods, F for futures.", "ends in S", _OPTIONS, choices=("ends in S", "ends in F")),
    Row("option_type", T.CHOICE, "Options type", "When an option can be exercised.", "european",
        _OPTIONS, "option_type", ("european", "american")),
    Row("underlying", T.UNDERLYING, "Underlying",
        "The earliest futures contract in a month or after it. Without it, the same month's.",
        "first futures from (contract_month + 1 month)", _OPTIONS),
    Row("basis", T.TEXT, "Basis", "What the quoted price is for.", '"Ex-warehouse Jaipur"'),
    Row("trading_unit", T.QUANTITY, "Unit of trading",
        "One lot. Its unit is the unit of every quantity in the generated code.", "10 MT",
        attribute="trading_unit"),
    Row("delivery_unit", T.QUANTITY, "Delivery unit", "One lot as delivered.", "10 MT",
        attribute="delivery_unit"),
    Row("max_order", T.QUANTITY, "Maximum order size", "The largest single order.", "500 MT",
        attribute="max_order"),
    Row("quoted_in", T.QUOTATION, "Quotation",
        "The currency and quantity of a price: the unit of every price in the generated code. "
        "For an index, a unit alone.", "Rs/quintal"),
    Row("multiplier", T.MULTIPLIER, "Multiplier", "What one unit of an index is worth, for a lot.",
        "Rs 50/mm", attribute="multiplier"),
    Row("tick", T.PRICE, "Tick size", "The smallest step in price.", "Rs 0.50/quintal",
        attribute="tick"),
    Row("negative_prices", T.CHOICE, "Negative prices",
        "Whether an order may have a price of zero or less.", "allowed",
        choices=("allowed", "not allowed")),
    Row("strike_interval", T.PRICE, "Strike interval", "The step between strikes.",
        "Rs 50/quintal", _OPTIONS, "strike_interval"),
    Row("strikes", T.LADDER, "Number of strikes",
        "Strikes below, at and above the one nearest the price.", "7-1-7", _OPTIONS),

    Row("quality", T.BLOCK, "Quality specification", "What a lot must meet, and how it is priced."),
    Row("quality.<name>", T.PARAMETER, "",
        "A measured parameter, whose key is its key in an assay, or one that `equals` computes.",
        "basis 5%, max 6.5%, weight discount 1:1"),
    Row("quality.free_from", T.ASSAY_KEYS, "Free from", "What a lot must not hold at all.",
        "castor, argemone"),
    Row("quantity_variation", T.VARIATION, "Quantity variation",
        "How far a delivery's net weight may be from its lots.", "±2%",
        attribute="quantity_variation"),
    Row("centres", T.BLOCK, "Delivery centres", "Where goods are delivered."),
    Row("centres.<centre>", T.CENTRE, "",
        "A centre: `basis` or `additional`, its radius, or both. Exactly one is the basis.",
        "basis, within 50 km"),
    Row("varieties", T.BLOCK, "Deliverable varieties", "Which variety is accepted where."),
    Row("varieties.<name>", T.CENTRE_NAMES, "",
        "The centres that accept a variety: their names, `all centres` or `none`.", "all centres"),
    Row("hours", T.HOURS, "Trading hours",
        "The sessions of a trade date. One may open `the day before`, or be marked "
        "`opening the trading day before`. The closing minute is outside.",
        "Mon .. Fri 09:00 .. 17:00", repeats=True),
    Row("special_days", T.BLOCK, "Special days",
        "Days on which this contract keeps other hours than its exchange.", "2026"),
    Row("special_days.source", T.TEXT, "Source", "Where the list comes from.",
        '"The exchange\'s notice"'),
    Row("special_days.<date>", T.SPECIAL_DAY, "",
        "The hours of a day, in place of the exchange's entry for it.", "open 09:00 .. 12:00"),
    Row("trading", T.CHOICE, "Trading", "Whether an order may open a position.", "closing only",
        choices=("open", "closing only")),
    Row("delivery", T.CHOICE, "Delivery logic", "How open positions are settled.", "compulsory",
        attribute="delivery",
        choices=("compulsory", "sellers option", "both options", "intention matching", "cash")),

    Row("months", T.MONTH_CYCLE, "Contract months",
        "The months of each year that have a contract, where there is no launch calendar.",
        "Mar, May, Jul"),
    Row("dates", T.BLOCK, "Dates", "The rules for a contract's dates."),
    Row("dates.opening", T.DATE_RULE, "Opening of contracts", "The first trading day.",
        "1st day of launch_month else next trading day", attribute="opening_date"),
    Row("dates.tender_start", T.DATE_RULE, "Start of tender period",
        "The first tender day.", "expiry - 4 trading days", attribute="tender_start"),
    Row("dates.tender_end", T.DATE_RULE, "End of tender period",
        "The last tender day. Without it, that is the expiry.", "expiry + 2 trading days",
        attribute="tender_end"),
    Row("dates.pay_in", T.DATE_RULE, "Pay-in and pay-out", "When a tender is settled.",
        "tender_date + 2 days else next working day", attribute="pay_in_date"),
    Row("dates.expiry", T.DATE_RULE, "Expiry date", "The last trading day.",
        "20th day of contract_month else previous trading day", attribute="expiry_date"),
    Row("dates.near_month_start", T.DATE_RULE, "Start of near-month limits",
        "The day from which near-month limits hold.",
        "1st day of contract_month else next trading day", attribute="near_month_start"),
    Row("dates.<name>", T.DATE_RULE, "", "A date of the author's own. It needs a label.",
        "last trading day of (contract_month - 1 month)"),
    Row("expiries", T.BLOCK, "Announced expiries",
        "The contracts that exist and when they expire, in place of `dates.expiry` and `months`."),
    Row("expiries.<month>", T.DATE, "", "A contract month and its expiry.", "2026-12-18"),
    Row("moved_expiries", T.BLOCK, "Moved expiries", "Single expiries that a notice has moved."),
    Row("moved_expiries.<month>", T.DATE, "", "A contract month and its new expiry.", "2022-08-17"),

    Row("price_limit", T.BLOCK, "Daily price limit", "How far a price may move in a day."),
    Row("price_limit.bands", T.BANDS, "Price bands",
        "Each percentage or price is the total band; a wait runs from reaching the band before.",
        "3%, 4% after 15 minutes"),
    Row("price_limit.after_limit_close", T.BANDS, "Bands after a limit close",
        "Replaces `bands` on the day after any contract closed at its widest band.",
        "4%, 6% after 15 minutes"),
    Row("price_limit.during_wait", T.CHOICE, "During the wait",
        "Whether trading stops before a band widens. It stops only if this says so.",
        "trading continues", choices=("trading continues", "trading halts")),
    Row("price_limit.round", T.CHOICE, "Rounding of price limits",
        "How limit prices are put on the tick. Without it they are not rounded.", "inward",
        choices=("inward", "outward", "nearest")),

    Row("position_limits", T.BLOCK, "Position limits", "The largest open positions."),
    Row("position_limits.scope", T.CHOICE, "Scope of position limits",
        "Which positions are counted.", "all exchanges",
        choices=("this exchange", "all exchanges")),
    Row("position_limits.counts", T.TICKERS, "Counted together",
        "The tickers whose positions add up, in the unit of the first. Without it, this one alone.",
        "GOLD, GOLDM"),
    Row("position_limits.netting", T.CHOICE, "Netting",
        "Which longs and shorts offset each other. Without it, those in one contract.",
        "across months", choices=("within a contract", "across months")),
    Row("position_limits.multiple_of_futures", T.NUMBER, "Multiple of the futures' limits",
        "The stated ratio of the overall limits to the futures'. The checker verifies it.", "2",
        _OPTIONS),
    Row("position_limits.member", T.LIMIT, "Member limit", "A member's overall limit.",
        "higher of 8,50,000 MT and 15% of open_interest"),
    Row("position_limits.client", T.LIMIT, "Client limit", "A client's overall limit.",
        "85,000 MT"),
    Row("position_limits.near_month", T.BLOCK, "Near-month limits",
        "Limits from `dates.near_month_start`."),
    Row("position_limits.near_month.member", T.LIMIT, "Near-month member limit",
        "A member's limit in the near month.", "higher of 2,12,500 MT and 1/4 of overall_limit"),
    Row("position_limits.near_month.client", T.LIMIT, "Near-month client limit",
        "A client's limit in the near month.", "21,250 MT"),

    Row("exercise", T.BLOCK, "Mechanism of exercise", "What happens to options at expiry.",
        scopes=_OPTIONS),
    Row("exercise.close_to_money", T.STRIKE_COUNT, "Close-to-money strikes",
        "Strikes on each side of the one nearest the settlement price.", "3 strikes each side",
        _OPTIONS),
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
        "Premiums over the basis centre, for the months named and no others.", "Apr 2021"),
    Row("location_premiums.<centre>", T.PREMIUM, "", "A signed price, or `par`.", "-Rs 60/quintal"),
    Row("variety_premiums", T.BLOCK, "Variety premiums",
        "Premiums for the months named and no others. With any, a delivery needs its variety.",
        "Apr 2026"),
    Row("variety_premiums.<name>", T.PREMIUM, "", "A signed price, or `par`.", "Rs 300/quintal"),
    Row("final_settlement", T.BLOCK, "Final settlement price", "The price at expiry."),
    Row("final_settlement.price", T.AVERAGE, "Final settlement price",
        "The spot prices to average. E0 is the expiry day, E-1 the trading day before. "
        "A key of `dates` names a day too.",
        "average of first 3 available of E0, E-1, E-2, E-3"),
    Row("final_settlement.requires", T.SPOT_DAYS, "Spot prices required",
        "Days without whose price there is no settlement price.", "E0"),
    Row("final_settlement.round", T.ROUNDING, "Rounding of the settlement price",
        "The step to which the average is rounded, half up.", "nearest Rs 0.05/quintal"),
    Row("min_initial_margin", T.PERCENT, "Minimum initial margin", "A share of contract value.",
        "8%", attribute="min_initial_margin"),
    Row("margins", T.BLOCK, "Margins", "Margins that add to the minimum initial margin."),
    Row("margins.<name>", T.MARGIN, "",
        "A margin: an expression that gives a percent of the position's value, or money.", "1%"),
    Row("margin_confidence", T.PERCENT, "Value at risk covered",
        "The least confidence level that the initial margin covers.", "99%",
        attribute="margin_confidence"),
    Row("margin_period_of_risk", T.DAYS, "Margin period of risk",
        "The least period that the initial margin covers.", "3 days",
        attribute="margin_period_of_risk"),
    Row("calendar_spread_charge", T.PERCENT, "Calendar spread charge, each leg",
        "The charge on each leg of a calendar spread.", "25%", attribute="calendar_spread_charge"),

    Row("outbound_tolerance", T.BLOCK, "Outbound tolerance",
        "How far a retest may be from the certificate."),
    Row("outbound_tolerance.<name>", T.TOLERANCE, "",
        "A parameter's tolerance, or `none`. A percentage on a parameter in another unit is "
        "relative to the certificate.", "±0.5%"),
    Row("outbound_tolerance.total", T.VARIATION, "Total of all changes",
        "The cap on the sum of the changes that have a percentage tolerance.", "±1%"),
    Row("launches", T.BLOCK, "Launch calendar", "Which contracts exist."),
    Row("launches.<launch>", T.CONTRACT_MONTHS, "",
        "A launch month or a fixed opening day, and the contract months that it opens, or `none`.",
        "Nov 2020"),
    Row("formula.<name>", T.FORMULA, "",
        "A calculation of the author's own, written `formula NAME { ... }`: inputs, then steps.",
        "formula fee { ... }"),
    Row("notes", T.BLOCK, "Notes", "Rows that are only prose."),
    Row("notes.<name>", T.NOTE, "", "Texts, and references to other documents.",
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
