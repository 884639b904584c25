"""A made-up question. A test copies it into `runtime/questions/`, and changes nothing else."""

from cspec.runtime.declaration import ABOVE_ZERO, Answer, Input, Output, Question, ValueKind
from cspec.runtime.exact import percent_of, tidy

PRICE = Input("price", ValueKind.PRICE, "The traded price.", is_needed=True, bounds=ABOVE_ZERO)
TRADED = Input("traded", ValueKind.QUANTITY, "The size traded.", is_needed=True, bounds=ABOVE_ZERO)
RATE = Input("rate", ValueKind.PERCENT, "The broker's rate; 1% without it.", bounds=ABOVE_ZERO)


def _ask(contract, given):
    value = contract._money(PRICE.read(given["price"]), TRADED.read(given["traded"]))
    return Answer(None, (tidy(percent_of(RATE.read(given.get("rate", 1)), value)),))


QUESTION = Question(
    "brokerage",
    "Give a broker's fee.",
    inputs=(PRICE, TRADED, RATE),
    outputs=(Output("fee", ValueKind.MONEY, "What the broker takes."),),
    ask=_ask,
)
