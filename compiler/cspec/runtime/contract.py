"""A contract, with the methods of all the questions. Each set of terms is a generated subclass."""

from decimal import Decimal
from typing import TYPE_CHECKING, cast

from . import citations
from .arguments import Number, not_negative, positive, shown
from .citations import Explanation
from .errors import InvalidInput
from .exact import tidy
from .formulas import FormulaLookup, FormulaRules
from .questions.deliveries import DeliveryRules
from .questions.margins import MarginRules
from .questions.outbound import OutboundRules
from .questions.positions import PositionRules
from .questions.settlement import SettlementRules

if TYPE_CHECKING:
    from .formula_types import Formulas


class Contract(
    MarginRules, PositionRules, DeliveryRules, OutboundRules, SettlementRules, FormulaRules
):
    """One contract month under one set of terms. It cannot be changed."""

    @property
    def formulas(self) -> "Formulas":
        """The contract's formulas, each an attribute that can be called."""
        return cast("Formulas", FormulaLookup(self))

    def initial_margin(self, price: Number, quantity: Number) -> Decimal:
        """Return the minimum initial margin, as money and not rounded."""
        price, quantity = positive(price, "price"), not_negative(quantity, "quantity")
        return tidy(self._initial_margin(price, quantity))

    def explain(self, clause: str) -> Explanation:
        """Explain a clause or a block, named by its key, by a member or by an assay key."""
        if not isinstance(clause, str):
            raise InvalidInput(
                f"clause must be a key such as 'tick', not {shown(clause)}", "clause"
            )
        key = self._CLAUSE_ALIASES.get(clause, clause)
        block, dot, name = key.partition(".")
        if premiums := self._premiums.get(block):
            key = premiums.clause + dot + name
        for fixed in f"moved_expiries.{self.month}", f"expiries.{self.month}":
            if key == "dates.expiry" and fixed in self._CLAUSES:
                key = fixed
        if "quality" in self._CLAUSES and key in self._ASSAY.free_from:
            key = "quality.free_from"
        for candidate in (
            key,
            f"quality.{key}",
            f"formula.{key}",
            f"dates.{key}",
            f"margins.{key}",
        ):
            if found := citations.explain(self.version, candidate, self._CLAUSES):
                return found
        if block in self._CLAUSE_ALIASES.values():
            raise self._lacks(clause)
        known = ", ".join(dict.fromkeys(name.split(".")[0].split()[0] for name in self._CLAUSES))
        raise InvalidInput(f"unknown clause {shown(clause)}; {self} has {known}", "clause")


class Futures(Contract):
    """A futures contract."""

    kind = "futures"
