"""RMSEED's quality rule for OpenFisca."""

from collections.abc import Mapping
from typing import Any

import numpy
from openfisca_core.entities import build_entity
from openfisca_core.periods import DateUnit, period
from openfisca_core.simulations import SimulationBuilder
from openfisca_core.taxbenefitsystems import TaxBenefitSystem
from openfisca_core.variables import Variable

from lots import RANGES

_LOT = build_entity("lot", "lots", "A lot", is_person=True)
_MONTH = period("2021-04")


def _ok(lot: Any, month: Any) -> Any:
    return (
        (lot("moisture", month) <= 6.5)
        & (lot("oil_content", month) >= 38)
        & (lot("ffa", month) <= 1)
        & (lot("foreign_matter", month) <= 1.5)
        & (lot("damaged", month) <= 0.75)
        & (lot("insect_damaged", month) <= 0.75)
    )


def _price(lot: Any, month: Any) -> Any:
    return lot("oil_content", month) - 42 - numpy.maximum(lot("foreign_matter", month) - 0.5, 0)


def _weight(lot: Any, month: Any) -> Any:
    return numpy.maximum(lot("moisture", month) - 5, 0)


_FORMULAS = {"ok": _ok, "price": _price, "weight": _weight}
_SYSTEM = TaxBenefitSystem([_LOT])
for _name in (*RANGES, *_FORMULAS):
    _members = {"entity": _LOT, "definition_period": DateUnit.MONTH}
    _members["value_type"] = bool if _name == "ok" else float
    _members |= {"formula": _FORMULAS[_name]} if _name in _FORMULAS else {}
    _SYSTEM.add_variable(type(_name, (Variable,), _members))


def simulate(columns: Mapping[str, Any]) -> dict[str, Any]:
    simulation = SimulationBuilder().build_default_simulation(_SYSTEM, len(columns["ffa"]))
    for name, column in columns.items():
        simulation.set_input(name, _MONTH, column)
    return {name: simulation.calculate(name, _MONTH) for name in _FORMULAS}
