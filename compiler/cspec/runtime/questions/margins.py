"""The question about margin: what is the least that a position must have deposited on a day?"""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from ..arguments import Number, When
from ..declaration import Answer, Given, Input, LookUp, Output, Question, ValueKind
from ..exact import magnitude, tidy
from ..margins import Margin, MarginEntry, MarginLine
from .orders import OrderRules, check_price
from .positions import ON

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome

PRICE = Input(
    "price", ValueKind.PRICE, "The price of the position.", is_needed=True, check=check_price
)
QUANTITY = Input(
    "quantity",
    ValueKind.QUANTITY,
    "The size of the position, which is below zero if it is short.",
    is_needed=True,
)
_AMOUNT = Output("amount", ValueKind.MONEY, "The least margin.", in_examples=False)
_MINIMUM = "min_initial_margin"


class MarginRules(OrderRules):
    """The method of a contract that gives a position's margin."""

    _MARGINS: tuple[MarginEntry, ...] = ()

    def margin(self, price: Number, quantity: Number, *, on: When) -> Margin:
        """Return the least margin that the specification demands. A short quantity is negative."""
        price, held = self._price(price, PRICE.name), QUANTITY.read(quantity)
        day, size = self._day_in_force(on), magnitude(held)
        amount, *figures = self._margin(day, price, size, "short" if held < 0 else "long")
        return Margin(amount, self._margin_lines(figures, price, size))

    def _margin_lines(
        self, figures: Sequence[Decimal], price: Decimal, size: Decimal
    ) -> tuple[MarginLine, ...]:
        """Make a line of each entry's two figures: the one that it states, and its amount."""
        lines = []
        for entry, figure, amount in zip(self._MARGINS, figures[::2], figures[1::2], strict=True):
            key = entry.clause
            if key.lower() == "margins.initial" and _MINIMUM in self._CLAUSES:
                least = self.min_initial_margin
                if not entry.is_percent:
                    least = self._initial_margin(magnitude(price), size)
                key = _MINIMUM if figure == least else key
            clause, percent = self._CLAUSES[key], tidy(figure) if entry.is_percent else None
            words = f"{clause.heading}: {clause.text}"
            lines.append(MarginLine(entry.name, percent, tidy(amount), words, self._source(key)))
        return tuple(lines)


def _margin(contract: MarginRules, given: Given) -> Margin:
    return contract.margin(given["price"], given["quantity"], on=given["on"])


def _ask(contract: MarginRules, given: Given) -> Answer:
    return Answer(None, (_margin(contract, given).amount,))


def _in_columns(inputs: "Inputs") -> "Outcome":
    rows, outcome = inputs.rows, inputs.outcome()
    price = inputs.figure(PRICE._replace(bounds=rows.terms._price_bounds))
    held = inputs.figure(QUANTITY)
    day = rows.step(rows.look_up("_day_in_force", inputs.moment(ON)))
    side = rows.cases((held < rows.number(0), rows.term("short")), otherwise=rows.term("long"))
    amount = rows.output("_margin", day, price, abs(held), side)
    outcome.show_as_rounded(rows.flag(True), amount=amount)
    return outcome


QUESTION = Question(
    "margins",
    "Give the least margin that the specification demands for a position.",
    inputs=(ON, PRICE, QUANTITY),
    outputs=(_AMOUNT,),
    ask=_ask,
    in_full=_margin,
    in_columns=_in_columns,
    look_ups=(
        LookUp(
            _AMOUNT._replace(name="margin"),
            (ON, PRICE, QUANTITY),
            lambda contract, given: _margin(contract, given).amount,
        ),
    ),
)
