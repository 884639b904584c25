"""Puts an example's questions to a contract."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.model.clauses import Clause, Clauses, Key
from cspec.model.figures import Price, Quantity, decimal_places, decimal_text, index_price
from cspec.model.keys import ASKED_ON, PARAMETER, READING, RETEST_READING, SPOT
from cspec.model.phrases import kind_of
from cspec.model.version import Version
from cspec.runtime.bands import PriceBand
from cspec.runtime.errors import InvalidInput, NotSpecified
from cspec.runtime.settlement import Settlement
from cspec.runtime.verdicts import Verdict
from cspec.vocabulary.table import rows_in
from cspec.vocabulary.units import PERCENT, Unit

_MEMBERS = {"opening": "opening_date", "expiry": "expiry_date"}
_FIGURES = (
    "price_adjustment",
    "price_differential",
    "weight_deduction",
    "net_weight",
    "unit_price",
    "amount",
)
_INTEREST = ("open_interest", "near_month_open_interest")


class WrongUnit(Mistake):
    def __init__(self, clause: Clause, wanted: str) -> None:
        message = f"this figure does not convert exactly to {wanted}"
        hint = "write it in the contract's own unit"
        super().__init__(Code.WRONG_UNIT, message, clause.value_span, hint=hint)


def in_unit(clause: Clause, unit: Unit | None, version: Version) -> Decimal:
    figure = version.without_lots(clause.holding(Quantity).value)
    unit = unit or figure.unit
    if figure.unit.dimension != unit.dimension or decimal_places(figure.in_units_of(unit)) is None:
        raise WrongUnit(clause, unit.symbol or "a plain number")
    return Decimal(decimal_text(figure.in_units_of(unit)))


def in_quotation(clause: Clause, version: Version) -> Decimal:
    price = (
        index_price(clause.value)
        if isinstance(clause.value, Quantity)
        else clause.holding(Price).value
    )
    kinds = {kind_of(version.for_goods(q)) for q in (price.quotation, version.quotation) if q}
    if len(kinds) > 1 or decimal_places(version.amount(price)) is None:
        raise WrongUnit(clause, "the contract's quotation")
    return Decimal(decimal_text(version.amount(price)))


class Questions:
    def __init__(self, clauses: Clauses, contract: Any, version: Version) -> None:
        self._clauses = clauses
        self._contract = contract
        self._version = version

    def answer(self, name: str) -> object:
        """A figure that a rejected lot does not have is answered by the verdict."""
        c, some = self._contract, self._some
        questions: dict[str, Callable[[], object]] = {
            "version": lambda: c.version.annexure,
            "trade_date": lambda: c.trade_date(**some("at")),
            "pay_in": lambda: c.pay_in_date(**some("tender_date")),
            "location_premium": lambda: c.location_premium(**some("centre")),
            "variety_premium": lambda: c.variety_premium(**some("variety")),
            "lower_limit": lambda: self._band().lower,
            "upper_limit": lambda: self._band().upper,
            "order": self._order,
            "initial_margin": lambda: c.initial_margin(**some("price", "quantity")),
            "position_limit": lambda: c.position_limit(**some("participant", "open_interest")),
            "near_month_limit": lambda: c.near_month_limit(**some("participant", *_INTEREST)),
            "position": self._position,
            "lot": self._lot,
            "outbound": self._outbound,
            "delivery": self._delivery,
            "settlement_price": lambda: self._settlement().price,
            "settlement_days": lambda: tuple(map(self._days_before, self._settlement().days)),
        }
        if name in questions:
            return questions[name]()
        if name in _FIGURES:
            is_of_lot = "assay" in rows_in("example", "expect")[name].needs
            verdict = self._lot() if is_of_lot else self._delivery()
            return getattr(verdict, name) if verdict else verdict
        if name in ("symbol", "moneyness", "exercised"):
            return self._of_option(name)
        if name not in rows_in("example", "expect"):
            if name not in c.dates:
                raise NotSpecified(f"{c} does not state dates.{name}")
            return c.dates[name]
        return getattr(c, _MEMBERS.get(name, name))

    @cached_property
    def _given(self) -> dict[str, object]:
        entries = (c for c in self._clauses.values() if c.row.block == "given" and not c.is_block)
        return {clause.name: self._argument(clause) for clause in entries}

    def _some(self, *names: str) -> dict[str, object]:
        return {name: self._given[name] for name in names if name in self._given}

    def _argument(self, clause: Clause) -> object:
        if isinstance(clause.value, Price):
            return in_quotation(clause, self._version)
        if isinstance(clause.value, Quantity):
            return in_unit(clause, self._version.unit, self._version)
        if isinstance(clause.value, Fraction):
            return decimal_text(clause.value)
        return clause.value == "yes" if "yes" in clause.row.choices else clause.value

    def _assay(self, readings: Key[Quantity | bool]) -> dict[str, Decimal | bool]:
        assay = {}
        for clause in self._clauses.of_row(readings):
            parameter = self._version.clauses.value(PARAMETER.named(clause.name))
            unit = parameter.unit if parameter else PERCENT
            assay[clause.name] = (
                in_unit(clause, unit, self._version)
                if isinstance(clause.value, Quantity)
                else clause.value
            )
        return assay

    def _band(self) -> PriceBand:
        facts = self._some("base_price", "at", "hits", "after_limit_close")
        band: PriceBand = self._contract.price_band(**facts)
        return band

    def _order(self) -> object:
        band = self._band() if "base_price" in self._given else None
        facts = self._some("price", "quantity", "at", "reduces")
        return self._contract.check_order(**facts, band=band)

    def _position(self) -> object:
        facts = self._some(
            "participant", "position", "near_month_position", "hedge_limit", *_INTEREST
        )
        return self._contract.check_position(**facts, on=self._clauses.value(ASKED_ON))

    def _lot(self) -> Verdict:
        verdict: Verdict = self._contract.assess(
            self._assay(READING), **self._some("centre", "variety")
        )
        return verdict

    def _outbound(self) -> object:
        certificate = self._assay(READING)
        return self._contract.check_outbound(certificate, certificate | self._assay(RETEST_READING))

    def _delivery(self) -> Verdict:
        facts = self._some("price", "weight", "centre", "variety", "lots")
        verdict: Verdict = self._contract.delivery_value(assay=self._assay(READING), **facts)
        return verdict

    def _settlement(self) -> Settlement:
        calendar, spots = self._version.exchange.calendar.trading_days, {}
        for clause in self._clauses.of_row(SPOT):
            if clause.name.startswith("E"):
                day = calendar.add(self._contract.expiry_date, int(clause.name[1:]))
            else:
                day = date.fromisoformat(clause.name)
            if day in spots:
                raise InvalidInput(f"`spots` names {day} twice")
            spots[day] = None if clause.value is None else in_quotation(clause, self._version)
        settlement: Settlement = self._contract.final_settlement_price(spots)
        return settlement

    def _days_before(self, day: date) -> int:
        calendar = self._version.exchange.calendar.trading_days
        return sum(later > day for later in calendar.between(day, self._contract.expiry_date))

    def _of_option(self, name: str) -> object:
        if self._contract.kind != "options":
            raise InvalidInput(f"`{name}` is a question about options")
        if name == "symbol":
            return self._contract.option_symbol(**self._some("right", "strike"))
        facts = self._some("right", "strike", "settlement_price")
        if name == "moneyness":
            return self._contract.moneyness(**facts)
        return "yes" if self._contract.is_exercised(**facts, **self._some("instruction")) else "no"
