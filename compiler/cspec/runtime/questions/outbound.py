"""The question about goods that leave a warehouse: is the retest close to the certificate?"""

from typing import TYPE_CHECKING

from ..declaration import Answer, Given, Input, Question, ValueKind
from .assess import LotRules, judge_free_from, read_free_from

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome

CERTIFICATE = Input("certificate", ValueKind.ASSAY, "The assay on the way in.", is_needed=True)
RETEST = Input("retest", ValueKind.ASSAY, "The assay on the way out.", is_needed=True)


class OutboundRules(LotRules):
    """The method of a contract that judges a retest."""


def _ask(contract: OutboundRules, given: Given) -> Answer:
    return Answer(contract.check_outbound(**given), ())


def _in_columns(inputs: "Inputs") -> "Outcome":
    if getattr(inputs.rows.terms, "_OUTBOUND_AS_FUTURES", False):
        inputs = inputs.under_futures()
    rows, outcome = inputs.rows, inputs.outcome()
    before, after = inputs.readings(CERTIFICATE), inputs.readings(RETEST)
    for readings in before, after:
        # This refuses a part that is above its whole. The limits themselves do not count here.
        rows.judge("_check_lot", readings)
    rows.checks.clear()
    read_free_from(inputs, CERTIFICATE)
    rows.judge("_check_own_limits", after)
    judge_free_from(inputs, RETEST, outcome)
    rows.judge("_check_changes", before, after)
    return outcome


QUESTION = Question(
    "outbound",
    "Judge a retest against the warehouse certificate.",
    inputs=(CERTIFICATE, RETEST),
    verdict="outbound",
    ask=_ask,
    in_columns=_in_columns,
)
