"""Puts an example's inputs to a formula, and compares its steps."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, one_of, quoted
from cspec.model.clauses import Clause, Clauses
from cspec.model.examples import Refusal
from cspec.model.figures import Money, Price, Quantity, decimal_places, decimal_text
from cspec.model.keys import ASKED_FORMULA, FORMULA
from cspec.model.phrases import money_text, number_text, price_text, quantity_text
from cspec.model.version import Version
from cspec.model.wording import digit_grouping
from cspec.rules.form import Kind, Port
from cspec.rules.formulas import Working
from cspec.rules.types import Sort
from cspec.runtime.contract import Contract
from cspec.runtime.errors import NotSpecified
from cspec.semantics.formula_examples import entries, wrong_names
from cspec.tools.evaluation.questions import WrongUnit, in_quotation, in_unit
from cspec.vocabulary.units import PERCENT

Figure: TypeAlias = Fraction | Quantity | Price | Money


class FormulaQuestion:
    """An example that asks a formula, under the terms of its contract."""

    def __init__(self, clauses: Clauses, contract: Contract, version: Version) -> None:
        self._clauses, self._contract, self._version = clauses, contract, version
        name = clauses[ASKED_FORMULA].value
        stated = version.clauses.get(FORMULA.named(name))
        if stated is None:
            raise NotSpecified(f"{contract.version} has no formula {quoted(name)}")
        self._stated = stated
        self._working = Working(version, stated.value)
        ports = self._working.ports(stated.value.lines)
        self._ports = {port.name.casefold(): port for port in ports}

    def mistakes(self) -> Iterator[Finding]:
        """Yield the mistakes of names, types and units that keep the formula from being asked."""
        yield from wrong_names(self._clauses, [self._stated.value])
        expected = (c for c in entries(self._clauses, "expect") if not isinstance(c.value, Refusal))
        for clause in *entries(self._clauses, "given"), *expected:
            try:
                if clause.name.casefold() in self._ports:
                    self._plain(clause)
            except Mistake as mistake:
                yield mistake.finding

    def shortfall(self, clause: Clause) -> str | None:
        """Return a step's value in words, or None if it is the expected one."""
        inputs = {self._port(c).name: self._plain(c) for c in entries(self._clauses, "given")}
        port = self._port(clause)
        answer = getattr(getattr(self._contract.formulas, self._stated.name)(**inputs), port.name)
        if not isinstance(clause.value, Refusal) and answer == self._plain(clause):
            return None
        if isinstance(answer, Decimal):
            return self._in_words(self._figure(Fraction(answer), port))
        return ("yes" if answer else "no") if isinstance(answer, bool) else str(answer)

    def _port(self, clause: Clause) -> Port:
        return self._ports[clause.name.casefold()]

    def _figure(self, amount: Fraction, port: Port) -> Figure:
        sort = self._working.own[port.name].sort
        if sort is Sort.PRICE:
            return Price(amount, self._version.quotation)
        if unit := {Sort.PERCENT: PERCENT, Sort.QUANTITY: self._version.unit}.get(sort):
            return Quantity(amount, unit)
        if sort is Sort.MONEY:
            # Where neither the contract nor the formula names a currency, the example does.
            stated = (
                c.value.currency for c in self._clauses.values() if isinstance(c.value, Money)
            )
            return Money(amount, port.type.unit.strip() or next(stated, "INR"))
        return amount

    def _in_words(self, figure: Figure) -> str:
        grouping = digit_grouping(self._version)
        if isinstance(figure, Money):
            return money_text(figure, grouping)
        if isinstance(figure, Price):
            return price_text(figure, grouping).replace(" per ", "/")
        if isinstance(figure, Quantity):
            return quantity_text(figure, grouping)
        return number_text(figure, grouping)

    def _plain(self, clause: Clause) -> object:
        """Return a value of the example as the generated code takes or gives it."""
        value, wanted = clause.value, self._port(clause).type
        if wanted.kind is Kind.DECIMAL:
            return self._decimal(clause, self._figure(Fraction(1), self._port(clause)))
        if wanted.kind is Kind.DATE:
            if isinstance(value, date):
                return value
            raise _wrong(Code.BAD_VALUE, clause, "a date", "write it like `2021-04-20`")
        if wanted.kind is Kind.MONTH:
            if isinstance(value, date):
                return value.isoformat()[: len("YYYY-MM")]
            raise _wrong(Code.BAD_VALUE, clause, "a month", "write a date in it, like `2021-04-01`")
        words = {"yes": True, "no": False} if wanted.kind is Kind.FLAG else {}
        for word in words or wanted.choices:
            if isinstance(value, str) and value.casefold() == word.casefold():
                return words.get(word, word)
        hint = f"write {one_of(words or wanted.choices)}"
        raise _wrong(Code.BAD_VALUE, clause, "a yes or a no" if words else "a choice", hint)

    def _decimal(self, clause: Clause, one: Figure) -> Decimal:
        value = clause.value
        value = self._version.understood(value) if isinstance(value, Quantity) else value
        if isinstance(one, Quantity) and isinstance(value, Quantity):
            return in_unit(clause, one.unit, self._version)
        if isinstance(one, Price) and isinstance(value, Price):
            return in_quotation(clause, self._version)
        if isinstance(one, Money) and isinstance(value, Money):
            if value.currency != one.currency:
                raise WrongUnit(clause, one.currency)
            value, one = value.amount, one.amount
        if isinstance(one, Fraction) and isinstance(value, Fraction):
            if decimal_places(value) is None:
                raise _wrong(Code.INEXACT_FIGURE, clause, "a decimal that ends", "round it")
            return Decimal(decimal_text(value))
        code = Code.WRONG_UNIT if isinstance(value, Figure) else Code.BAD_VALUE
        hint = f"write it like `{self._in_words(one)}`"
        raise _wrong(
            Code.MISSING_UNIT if isinstance(value, Fraction) else code, clause, _noun(one), hint
        )


def _noun(figure: Figure) -> str:
    if isinstance(figure, Quantity):
        return "a percentage" if figure.is_percent else "a quantity"
    return {Price: "a price", Money: "money"}.get(type(figure), "a plain number")


def _wrong(code: Code, clause: Clause, wanted: str, hint: str) -> Mistake:
    return Mistake(code, f"{quoted(clause.name)} is {wanted}", clause.value_span, hint=hint)
