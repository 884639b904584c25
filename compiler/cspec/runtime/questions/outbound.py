"""The question about goods that leave a warehouse: is the retest close to the certificate?"""

from typing import TYPE_CHECKING, cast

from ..arguments import mapping
from ..assays import Assay, Readings
from ..declaration import Answer, Given, Ground, Input, Question, ValueKind
from ..errors import InvalidInput
from ..verdicts import Verdict
from .assess import LotRules, judge_free_from, read_free_from

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome

CERTIFICATE = Input("certificate", ValueKind.ASSAY, "The assay on the way in.", is_needed=True)
RETEST = Input("retest", ValueKind.ASSAY, "The assay on the way out.", is_needed=True)


class OutboundRules(LotRules):
    """The method of a contract that judges a retest."""

    def check_outbound(self, certificate: Assay, retest: Assay) -> Verdict:
        """Judge a retest against the warehouse certificate."""
        if "outbound_tolerance" not in self._CLAUSES:
            raise self._lacks("outbound_tolerance")
        certificate, retest = cast(Assay, mapping(certificate)), cast(Assay, mapping(retest))
        before, after = self._read(certificate, "certificate"), self._read(retest, "retest")
        broken = self._check_own_limits(after) + self._ASSAY.found(retest)
        return Verdict(
            self, broken + self._check_changes(before, after), self._ASSAY.unasked(retest)
        )

    def _read(self, assay: Assay, name: str) -> Readings:
        """Return the readings of the certificate or the retest. An error says which it was."""
        try:
            self._ASSAY.require_keys(assay)
        except InvalidInput as error:
            raise InvalidInput(f"in the {name}, {error}", name) from None
        try:
            readings = self._ASSAY.readings(assay)
            # These refuse an impossible assay. It is not priced, so no discount needs a value.
            self._check_lot(readings)
            self._ASSAY.found(assay)
        except InvalidInput as error:
            argument = name if error.argument is None else f"{name}.{error.argument}"
            raise InvalidInput(f"in the {name}, {error}", argument) from None
        return readings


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
    grounds=(
        Ground(RETEST.name, "outbound_tolerance.{key}"),
        Ground(RETEST.name, "quality.{key}"),
        Ground("", "outbound_tolerance.total"),
    ),
    ask=_ask,
    in_columns=_in_columns,
)
