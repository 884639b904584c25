"""Defines a row of the vocabulary, which describes one key of the language."""

from enum import StrEnum
from typing import NamedTuple


class ValueType(StrEnum):
    """The kind of value that a key takes. It selects a grammar rule and a reader."""

    BLOCK = "block"
    TEXT = "text"
    NAME = "name"
    CHOICE = "choice"
    NUMBER = "number"
    QUANTITY = "quantity"
    PERCENT = "percent"
    VARIATION = "variation"
    DAYS = "days"
    PRICE = "price"
    PREMIUM = "premium"
    MULTIPLIER = "multiplier"
    QUOTATION = "quotation"
    DATE = "date"
    TIME_ZONE = "time zone"
    WEEK = "week"
    HOURS = "hours"
    SPECIAL_DAY = "special hours"
    CALENDARS = "calendars"
    UNIT_SIZE = "size of a unit"
    APPLIES = "applies"
    MONTH_CYCLE = "month names"
    CONTRACT_MONTHS = "contract months"
    DATE_RULE = "date rule"
    PARAMETER = "quality limits"
    ASSAY_KEYS = "assay keys"
    TOLERANCE = "tolerance"
    CENTRE = "centre"
    CENTRE_NAMES = "centre names"
    BANDS = "bands"
    LIMIT = "position limit"
    AVERAGE = "average"
    SPOT_DAYS = "spot days"
    ROUNDING = "rounding"
    NOTE = "note"
    LADDER = "strike ladder"
    STRIKE_COUNT = "strike count"
    FORMULA = "formula"
    MARGIN = "margin"
    TICKERS = "tickers"
    UNDERLYING = "underlying"

    IN_FORCE = "dates in force"
    COVERS = "covered contracts"
    LIFTS = "lifted directives"

    CONTRACT = "contract"
    PLACE = "centre name"
    MOMENT = "moment"
    MOMENTS = "moments"
    DATES = "dates"
    SIGNED = "signed figure"
    MONEY = "money"
    READING = "reading"
    SPOT = "spot price"
    VERDICT = "verdict"
    HOLDINGS = "holdings"
    LITERAL = "literal"

    @property
    def rule(self) -> str:
        """The rule of `grammar/cspec.lark` that parses a value of this type."""
        return f"{self.name.lower()}_value"


class KeyForm(StrEnum):
    """The keys that an author chooses. Each stands in the table in place of a fixed key."""

    NAME = "<name>"
    PLACE = "<centre>"
    MONTH = "<month>"
    LAUNCH = "<launch>"
    DATE = "<date>"
    DAY = "<day>"


CONTRACTS = ("futures", "options")
PREMIUM_BLOCKS = {"location_premiums": "centres", "variety_premiums": "varieties"}
"""The blocks of premiums by contract month, each with the block whose entries it prices."""


class Row(NamedTuple):
    """One key of the language: where it may stand, what it takes and how pages show it."""

    key: str
    """The dotted key, from the outermost block: `position_limits.near_month.client`."""
    type: ValueType
    heading: str
    help: str
    example: str = ""
    """A value, as a source writes it. For a block, what follows its name."""
    scopes: tuple[str, ...] = CONTRACTS
    attribute: str = ""
    """The member of a generated contract that gives this clause's value."""
    choices: tuple[str, ...] = ()
    repeats: bool = False
    """Whether several entries with this key add up to one list."""
    needs: tuple[str, ...] = ()
    """For an example's answer, the keys that `given` must have."""

    @property
    def block(self) -> str:
        block, _, _ = self.key.rpartition(".")
        return block

    @property
    def name(self) -> str:
        _, _, name = self.key.rpartition(".")
        return name

    @property
    def key_form(self) -> KeyForm | None:
        """The form of the key if the author chooses it, or None if the key is fixed."""
        return KeyForm(self.name) if self.key.endswith(">") else None
