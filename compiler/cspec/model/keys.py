"""Lists the keys that the compiler asks for, each with the type of its value."""

from datetime import date
from fractions import Fraction

from cspec.model.clauses import Key
from cspec.model.examples import ContractName
from cspec.model.expressions import Expression
from cspec.model.figures import Multiplier, Price, Quantity, Quotation
from cspec.model.formulas import Formula
from cspec.model.values import (
    Average,
    Band,
    Centre,
    Covered,
    Lifted,
    Parameter,
    Reference,
    Session,
)
from cspec.runtime.schedule import Applies
from cspec.runtime.sessions import SpecialDay
from cspec.runtime.settlement import SpotDay

APPLIES = Key[tuple[Applies, ...]]("applies")
ISSUER = Key[str]("issuer")
COVERS = Key[tuple[Covered, ...]]("covers")
LIFTS = Key[tuple[Lifted, ...]]("lifts")
COMMODITY = Key[str]("commodity")
SYMBOL = Key[str]("symbol")
TRADING_UNIT = Key[Quantity]("trading_unit")
DELIVERY_UNIT = Key[Quantity]("delivery_unit")
MAX_ORDER = Key[Quantity]("max_order")
QUOTED_IN = Key[Quotation]("quoted_in")
MULTIPLIER = Key[Multiplier]("multiplier")
NEGATIVE_PRICES = Key[str]("negative_prices")
TICK = Key[Price]("tick")
STRIKES = Key[tuple[int, int]]("strikes")
PARAMETER = Key[Parameter]("quality.<name>")
FREE_FROM = Key[tuple[str, ...]]("quality.free_from")
QUANTITY_VARIATION = Key[Quantity]("quantity_variation")
CENTRE = Key[Centre]("centres.<centre>")
VARIETY = Key[tuple[str, ...] | str]("varieties.<name>")
HOURS = Key[tuple[Session, ...]]("hours")
TRADING = Key[str]("trading")
MONTHS = Key[tuple[int, ...]]("months")
DATE_RULE = Key[Expression]("dates.<name>")
ANNOUNCED_EXPIRY = Key[date]("expiries.<month>")
UNDERLYING = Key[Expression]("underlying")
MARGIN = Key[Expression]("margins.<name>")
MIN_INITIAL_MARGIN = Key[Quantity]("min_initial_margin")
MOVED_EXPIRY = Key[date]("moved_expiries.<month>")
BANDS = Key[tuple[Band, ...]]("price_limit.bands")
BANDS_AFTER_LIMIT_CLOSE = Key[tuple[Band, ...]]("price_limit.after_limit_close")
DURING_WAIT = Key[str]("price_limit.during_wait")
LIMIT_ROUNDING = Key[str]("price_limit.round")
MULTIPLE_OF_FUTURES = Key[Fraction]("position_limits.multiple_of_futures")
COUNTS = Key[tuple[str, ...]]("position_limits.counts")
NETTING = Key[str]("position_limits.netting")
OVERALL_LIMIT = Key[Expression]("position_limits.<participant>")
NEAR_MONTH_LIMIT = Key[Expression]("position_limits.near_month.<participant>")
CLOSE_TO_MONEY = Key[int]("exercise.close_to_money")
SETTLEMENT_PRICE = Key[Average]("final_settlement.price")
SETTLEMENT_REQUIRES = Key[tuple[SpotDay, ...]]("final_settlement.requires")
SETTLEMENT_ROUNDING = Key[Price]("final_settlement.round")
TOLERANCE = Key[Quantity | None]("outbound_tolerance.<name>")
TOTAL_TOLERANCE = Key[Quantity]("outbound_tolerance.total")
LAUNCH = Key[tuple[str, ...]]("launches.<launch>")
FORMULA = Key[Formula]("formula.<name>")
NOTE = Key[tuple[str | Reference, ...]]("notes.<name>")

# Of an exchange, a calendar, and of a circular
EXCHANGE_NAME = Key[str]("name")
TIMEZONE = Key[str]("timezone")
TRADING_WEEK = Key[tuple[int, ...]]("trading_week")
WEEK = Key[tuple[int, ...]]("week")
OPEN = Key[Expression]("open")
SPECIAL_DAY = Key[SpecialDay]("special_days.<date>")
OWN_UNIT = Key[Quantity]("units.<name>")
DIGIT_GROUPING = Key[str]("digit_grouping")
EXCHANGE = Key[str]("exchange")
SECOND_HAND = Key[str]("second_hand")
DATED = Key[date]("dated")

# Of an example
ASKED_CONTRACT = Key[ContractName]("contract")
ASKED_ON = Key[date]("on")
ASKED_FORMULA = Key[str]("formula")
READING = Key[Quantity | bool]("given.assay.<name>")
RETEST_READING = Key[Quantity | bool]("given.retest.<name>")
SPOT = Key[Price | None]("given.spots.<day>")

LEFT_OPEN = (
    "price_limit.round",
    "final_settlement.round",
    "exercise.close_to_money",
    "exercise.assignment",
)
"""No row of a circular is read as one of these keys, so an analyst must assume their values."""
