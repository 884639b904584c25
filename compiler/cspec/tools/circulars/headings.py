"""Lists the headings of an annexure's rows, with their usual spellings."""

import re
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 80
_CENTRE = "(delivery)?cent(re|er)s?"
_FREE_TEXTS = ("commodity", "trading_system", "basis", "basis_centre", "other_centres")


class Heading(NamedTuple):
    """A known heading of a row in a specification table."""

    topic: str
    """The topic names what the row states. It is the key of the clause or block, if one exists."""
    spellings: str
    """This pattern matches the heading in lower case, with everything except letters removed."""
    opens_with: str = ""
    """This pattern finds the row's first line, where that stands above a centred heading."""
    inner_rows: str = ""
    """This pattern finds the lines of a table inside the row, which extraction moves left."""

    @property
    def is_free_text(self) -> bool:
        """Whether the row's clause takes any words, so that another row's would pass unseen."""
        return self.topic in _FREE_TEXTS


HEADINGS = (
    Heading("kind", "typeof(the)?contract|contracttype"),
    Heading("ticker", "ticker(symbol)?|underlying(symbol)?|tradingsymbol"),
    Heading("symbol", "symbol"),
    Heading("commodity", "nameof(the)?commodity|commodity(name)?"),
    Heading("trading_system", "tradingsystem"),
    Heading("option_type", "options?type"),
    Heading("basis", "basis|pricequote"),
    Heading("trading_unit", "unitoftrading|tradingunit|lotsize"),
    Heading("delivery_unit", "deliveryunit|unitofdelivery"),
    Heading("max_order", "max(imum)?order(size|quantity)?"),
    Heading("quoted_in", "(premium|price)?quotation(basevalue)?"),
    Heading("tick", "tick(size)?(minimumpricemovement)?"),
    Heading("strike_interval", "strike(price)?intervals?"),
    Heading("strikes", "(number|no)ofstrikes"),
    Heading(
        "quality",
        "quality(specifications?|parameters?)",
        opens_with=r"conform|free from|\bmax|\bmin\b|specifications|shall be sound",
        inner_rows=r"\b(max|min|maximum|minimum|basis)\b|not more than",
    ),
    Heading(
        "pricing",
        "(quality|location)?premiums?(and|or)?discounts?|alsodeliverable",
    ),
    Heading("outbound_tolerance", "tolerancelimits?(foroutbound(delivery|deliveries)?)?"),
    Heading("quantity_variation", "quantity(variation|tolerance)"),
    Heading("basis_centre", f"(basis|base|delivery){_CENTRE}", opens_with="to be delivered"),
    Heading("other_centres", f"additional{_CENTRE}"),
    Heading("varieties", "deliverablevariet(y|ies)"),
    Heading("hours", "tradinghours|hoursoftrading|tradingsessions?|tradetimings?"),
    Heading("delivery", "deliverylogic|settlementtype"),
    Heading("dates.opening", "openingof(the)?contracts?"),
    Heading("tender", "tenderperiod"),
    Heading("dates.expiry", "(duedate)?expirydate|duedate|lasttradingday"),
    Heading(
        "price_limit",
        "(daily)?price(fluctuation)?(limits?|bands?)(dpl)?|dpl",
        opens_with=r"^(the )?(daily price|DPL is)",
    ),
    Heading(
        "position_limits",
        "(open)?positionlimits?",
        opens_with=r"(member|client)[- ]*wise|position limits|limits on open",
    ),
    Heading("exercise", "mechanismofexercise"),
    Heading(
        "final_settlement",
        "final(settlementprice|pricesettlement)(fsp)?|fsp",
        inner_rows=r"^(scenario|\d\s(yes|no))",
    ),
    Heading("min_initial_margin", "min(imum)?initialmargins?"),
    Heading("launches", "(options?|contract)?launchcalendar"),
    Heading("closing", "closingof(the)?contracts?"),
    Heading("delivery_specification", "deliveryspecifications?"),
    Heading("active_contracts", "(no|number)ofactivecontracts"),
    Heading("special_margin", "specialmargins?"),
    Heading("price_range", "dailypricerange"),
    Heading("exercise_day", "exerciseofoptions?"),
    Heading("settlement_method", "finalsettlementmethod"),
    Heading("initial_margin", "initialmargins?"),
    Heading("other_margins", "othermargins?"),
)


@lru_cache(maxsize=1000)
def heading_for(words: str) -> Heading | None:
    """Return the heading that these words spell, or None if they spell no known one."""
    letters = re.sub(r"[^a-z]", "", words.lower()) if len(words) <= _LONGEST else ""
    return next((each for each in HEADINGS if re.fullmatch(each.spellings, letters)), None)
