"""The codes of findings. Users' scripts and `allow` annotations name them, so none may change."""

from enum import StrEnum


class Code(StrEnum):
    """The kind of a finding. `explanations.md` explains each one."""

    SYNTAX = "syntax"
    UNCLOSED_BLOCK = "unclosed-block"
    UNREADABLE_FILE = "unreadable-file"
    EMPTY_SOURCE = "empty-source"
    TOO_LARGE = "too-large"
    TODO = "todo"

    BAD_VALUE = "bad-value"
    DIGIT_GROUPING = "digit-grouping"
    MISSING_UNIT = "missing-unit"
    WRONG_UNIT = "wrong-unit"
    INEXACT_FIGURE = "inexact-figure"
    NOT_POSITIVE = "not-positive"
    PERCENT_OVER_100 = "percent-over-100"
    IMPOSSIBLE_DATE = "impossible-date"
    BACKWARDS_RANGE = "backwards-range"
    CLOSES_BEFORE_OPENING = "closes-before-opening"
    SESSION_ON_CLOSED_DAY = "session-on-closed-day"
    ORDER_NOT_WHOLE_LOTS = "order-not-whole-lots"
    TICK_IN_COINS = "tick-in-coins"

    BAD_NAME = "bad-name"
    UNKNOWN_KEY = "unknown-key"
    REPEATED_KEY = "repeated-key"
    MISSING_CLAUSE = "missing-clause"
    UNKNOWN_REFERENCE = "unknown-reference"
    NOTHING_TO_REMOVE = "nothing-to-remove"
    AMENDMENT_CYCLE = "amendment-cycle"
    DATE_CYCLE = "date-cycle"
    FORMULA_CYCLE = "formula-cycle"
    FORMULA_HIDES_JOB = "formula-hides-job"

    VERSION_OVERLAP = "version-overlap"
    UNCOVERED_DAYS = "uncovered-days"
    UNGOVERNED_MONTH = "ungoverned-month"
    EMPTY_AMENDMENT = "empty-amendment"
    CLASH = "clash"
    OVERRIDDEN = "overridden"
    UNIT_CHANGED = "unit-changed"
    TERMS_DROPPED = "terms-dropped"
    INHERITED_MOVE = "inherited-move"
    FORMULA_LEFT_OUT = "formula-left-out"

    LAUNCH_AFTER_EXPIRY = "launch-after-expiry"
    LAUNCHED_TWICE = "launched-twice"
    OPTIONS_BEFORE_FUTURES = "options-before-futures"
    NO_UNDERLYING = "no-underlying"
    DATES_OUT_OF_ORDER = "dates-out-of-order"
    NO_TENDER_DAYS = "no-tender-days"
    YEAR_NOT_COVERED = "year-not-covered"
    NO_BANK_HOLIDAYS = "no-bank-holidays"
    EXPIRY_ON_CLOSED_DAY = "expiry-on-closed-day"

    INCOMPLETE_PARAMETER = "incomplete-parameter"
    BASIS_ALONE = "basis-alone"
    BASIS_OUTSIDE_LIMITS = "basis-outside-limits"
    PART_ABOVE_WHOLE = "part-above-whole"
    SLAB_GAP = "slab-gap"
    SLAB_OVERLAP = "slab-overlap"
    TOLERANCE_WITHOUT_PARAMETER = "tolerance-without-parameter"
    TOLERANCE_ABOVE_TOTAL = "tolerance-above-total"

    NEAR_MONTH_ABOVE_OVERALL = "near-month-above-overall"
    CLIENT_ABOVE_MEMBER = "client-above-member"
    COUNTS_DIFFER = "counts-differ"
    OPTIONS_MULTIPLE = "options-multiple"
    OPTIONS_LEFT_BEHIND = "options-left-behind"
    BANDS_NOT_WIDENING = "bands-not-widening"
    BANDS_LEFT_BEHIND = "bands-left-behind"

    BASIS_CENTRE = "basis-centre"
    NOT_A_CENTRE = "not-a-centre"
    LEFTOVER_CENTRE = "leftover-centre"

    EXAMPLE_FAILED = "example-failed"

    @property
    def is_warning(self) -> bool:
        return self in _WARNINGS

    @property
    def severity(self) -> str:
        return "warning" if self.is_warning else "error"


_WARNINGS = frozenset(
    {
        Code.EMPTY_SOURCE,
        Code.SESSION_ON_CLOSED_DAY,
        Code.EMPTY_AMENDMENT,
        Code.OVERRIDDEN,
        Code.YEAR_NOT_COVERED,
        Code.OPTIONS_LEFT_BEHIND,
        Code.LEFTOVER_CENTRE,
        Code.BASIS_ALONE,
        Code.NO_BANK_HOLIDAYS,
        Code.EXPIRY_ON_CLOSED_DAY,
        Code.BANDS_LEFT_BEHIND,
        Code.FORMULA_HIDES_JOB,
        Code.TICK_IN_COINS,
        Code.UNIT_CHANGED,
        Code.TERMS_DROPPED,
        Code.INHERITED_MOVE,
        Code.FORMULA_LEFT_OUT,
        Code.NO_UNDERLYING,
        Code.NO_TENDER_DAYS,
    }
)
