"""A contract: all its rules together. Each version is a generated subclass."""

from decimal import Decimal

from . import citations
from .arguments import Number, not_negative, positive, shown
from .citations import Explanation
from .delivery import DeliveryRules
from .errors import InvalidInput
from .exact import tidy
from .formulas import FormulaRules
from .orders import OrderRules
from .positions import PositionRules
from .settlement import SettlementRules


class Contract(OrderRules, PositionRules, DeliveryRules, SettlementRules, FormulaRules):
    """One contract month under one version of its terms. Immutable."""

    def initial_margin(self, price: Number, quantity: Number) -> Decimal:
        """The minimum, as money, unrounded."""
        price, quantity = positive(price, "price"), not_negative(quantity, "quantity")
        return tidy(self._initial_margin(price, quantity))

    def explain(self, clause: str) -> Explanation:
        """A clause or block by its key (`quality.moisture`), or by a member or assay key."""
        if not isinstance(clause, str):
            raise InvalidInput(f"clause must be a key such as 'tick', not {shown(clause)}")
        key = self._CLAUSE_ALIASES.get(clause, clause)
        block, dot, name = key.partition(".")
        if premiums := self._premiums.get(block):
            key = premiums.clause + dot + name
        if key == "dates.expiry" and f"moved_expiries.{self.month}" in self._CLAUSES:
            key = f"moved_expiries.{self.month}"
        if "quality" in self._CLAUSES and key in self._ASSAY.free_from:
            key = "quality.free_from"
        for candidate in (key, f"quality.{key}", f"formula.{key}", f"dates.{key}"):
            if found := citations.explain(self.version, candidate, self._CLAUSES):
                return found
        if block in self._CLAUSE_ALIASES.values():
            raise self._lacks(clause)
        known = ", ".join(dict.fromkeys(name.split(".")[0].split()[0] for name in self._CLAUSES))
        raise InvalidInput(f"unknown clause {shown(clause)}; {self} has {known}")


class Futures(Contract):
    """A futures contract."""

    kind = "futures"
