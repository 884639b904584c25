"""Calls the formulas that authors write: it finds one, reads its arguments and holds its result."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from inspect import Parameter, Signature
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn

from .arguments import Number, When, choice, flag, number
from .citations import Source
from .contract_base import ContractBase
from .errors import InvalidInput, SpecError
from .exact import tidy
from .unsure import sure

_ANNOTATIONS: dict[object, object] = {"decimal": Number, "date": When, "flag": bool}


class Formula(NamedTuple):
    """What a contract knows of one of its formulas."""

    rule: str
    """The contract's method that works it out."""
    given: Mapping[str, str | tuple[str, ...]] = {}
    """Each input's kind, or its choices."""
    steps: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class FormulaLine:
    """One step of the working."""

    name: str
    value: Decimal | date | bool | str
    description: str
    source: Source
    unit: str
    """The unit of a figure, such as `%`, `MT`, `INR/quintal` or `INR`. Other values have none."""

    def __str__(self) -> str:
        if isinstance(self.value, bool):
            return f"{self.description} = {'yes' if self.value else 'no'}"
        space = "" if self.unit in ("", "%") else " "
        return f"{self.description} = {self.value}{space}{self.unit}"


class FormulaResult:
    """What a formula worked out. It has each step as an attribute."""

    _contract: "FormulaRules"
    _name: str
    _steps: dict[str, Any]

    def __init__(self, contract: "FormulaRules", name: str, steps: dict[str, Any]) -> None:
        vars(self).update(steps, _contract=contract, _name=name, _steps=steps)

    def __getattr__(self, name: str) -> Any:
        steps = ", ".join(vars(self).get("_steps", ()))
        raise AttributeError(f"this formula has no step {name!r}; it has {steps}")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"cannot set {name}: a result is immutable")

    @property
    def source(self) -> Source:
        return self._contract._source(f"formula.{self._name}")

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Our readings of the clauses that the answer rests on."""
        return self._contract._FORMULAS[self._name].assumptions

    @property
    def lines(self) -> tuple[FormulaLine, ...]:
        """The working, in the order in which the source has it."""
        return tuple(self._line(name, value) for name, value in self._steps.items())

    def _line(self, name: str, value: Decimal | date | bool | str) -> FormulaLine:
        key = f"formula.{self._name}.{name}"
        clause, source = self._contract._CLAUSES[key], self._contract._source(key)
        words = f"{clause.heading}: {clause.text}"
        return FormulaLine(name, value, words, source, clause.unit.strip())

    def _fields(self) -> tuple[object, ...]:
        return self.source, *self._steps.items()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FormulaResult) and self._fields() == other._fields()

    def __hash__(self) -> int:
        return hash(self._fields())

    def __repr__(self) -> str:
        return f"{self._name}({', '.join(f'{n}={v!r}' for n, v in self._steps.items())})"


def _as_given_out(value: object) -> object:
    if isinstance(value, date):
        return sure(value)
    return tidy(value) if isinstance(value, Decimal) else value


class _BoundFormula:
    """One formula of one contract, which is called with its inputs as keywords."""

    def __init__(self, contract: "FormulaRules", name: str) -> None:
        self._contract = contract
        self._formula = contract._FORMULAS[name]
        self.__name__ = name

    @property
    def __signature__(self) -> Signature:
        parameters = [
            Parameter(name, Parameter.KEYWORD_ONLY, annotation=_ANNOTATIONS.get(kind, str))
            for name, kind in self._formula.given.items()
        ]
        return Signature(parameters, return_annotation=FormulaResult)

    def __call__(self, /, **arguments: object) -> FormulaResult:
        rule, given, steps, _ = self._formula
        if arguments.keys() != given.keys():
            raise self._wrong_names(arguments)
        inputs = [self._read(arguments[name], name, kind) for name, kind in given.items()]
        try:
            found = getattr(self._contract, rule)(*inputs)
        except InvalidInput as error:
            raise InvalidInput(f"in {self.__name__}, {error}", error.argument) from None
        except (OverflowError, ValueError):
            raise InvalidInput(f"in {self.__name__}, a date is out of range") from None
        values = (_as_given_out(v) for v in (found if len(steps) > 1 else [found]))
        return FormulaResult(self._contract, self.__name__, dict(zip(steps, values, strict=True)))

    def _read(self, value: object, name: str, kind: str | tuple[str, ...]) -> object:
        if isinstance(kind, tuple):
            return choice(value, kind, name)
        if kind == "date":
            return self._contract._EXCHANGE.day(value, name)
        return flag(value, name) if kind == "flag" else number(value, name)

    def _wrong_names(self, arguments: Mapping[str, object]) -> SpecError:
        given, faults = self._formula.given, []
        if unknown := [name for name in arguments if name not in given]:
            faults.append(f"takes no {', '.join(unknown)}")
        if missing := [name for name in given if name not in arguments]:
            faults.append(f"lacks {', '.join(missing)}")
        needed = ", ".join(given) or "nothing"
        return InvalidInput(
            f"{self.__name__} {' and '.join(faults)}; it needs {needed}", [*unknown, *missing][0]
        )


class FormulaLookup:
    """A contract's formulas, each an attribute."""

    def __init__(self, contract: "FormulaRules") -> None:
        self._contract = contract

    def __getattr__(self, name: str) -> Callable[..., FormulaResult]:
        if name.startswith("_"):
            raise AttributeError(name)
        contract = self._contract
        if name in contract._FORMULAS:
            return _BoundFormula(contract, name)
        if name in contract._EXCHANGE.formulas:
            raise contract._lacks(f"the formula {name}")
        known = ", ".join(contract._FORMULAS) or "none"
        raise AttributeError(f"there is no formula {name!r}; {contract} has {known}")

    def __dir__(self) -> Iterable[str]:
        return self._contract._FORMULAS

    def __repr__(self) -> str:
        return f"<formulas of {self._contract}: {', '.join(dir(self)) or 'none'}>"


class FormulaRules(ContractBase):
    """A contract with its table of formulas."""

    _FORMULAS: Mapping[str, Formula] = MappingProxyType({})
