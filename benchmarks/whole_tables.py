"""`tables` on a million rows: against OpenFisca's batch, and against our own scalar loop."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy
import polars as pl

import mixed_rows
import openfisca_rules
from lots import RANGES, lots
from measure import ROOT, Row, at_least, compiled, microseconds
from ncdex import tables

COUNT = 1_000_000
_FORMULA = "least_penalty"


def _against_openfisca() -> Row:
    frame = pl.DataFrame(list(lots(COUNT))).cast(pl.Float64)
    arrays = {key: frame[key].to_numpy() for key in RANGES}

    def ours() -> pl.DataFrame:
        return tables.assess(frame, ticker="RMSEED", month="2021-04")

    found, theirs = ours(), openfisca_rules.simulate(arrays)
    ok = found["ok"].to_numpy()
    for name, rival in ("price_adjustment", "price"), ("weight_deduction", "weight"):
        figures = found[name].cast(pl.Float64).to_numpy()[ok]
        if (ok != theirs["ok"]).any() or not numpy.allclose(figures, theirs[rival][ok], atol=1e-4):
            raise SystemExit("OpenFisca gives other answers")
    works = (ours, COUNT), (lambda: openfisca_rules.simulate(arrays), COUNT)
    own, rivals = microseconds(*works)
    return at_least("`tables.assess`, against OpenFisca's batch", own, rivals, 1.5)


def _order(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    band = contract.price_band(row["base_price"], at=row["at"]) if row["base_price"] else None
    verdict = contract.check_order(row["price"], row["quantity"], at=row["at"], band=band)
    return verdict.ok, band and band.lower, band and band.upper


def _position(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    who, interest = row["participant"], row["open_interest"]
    given = {"open_interest": interest, "near_month_open_interest": row["near_month_open_interest"]}
    verdict = contract.check_position(
        who, row["position"], on=row["on"], near_month_position=row["near_month_position"], **given
    )
    overall = contract.position_limit(who, open_interest=interest)
    return verdict.ok, overall, contract.near_month_limit(who, **given)


def _assay(contract: Any, row: dict[str, Any], prefix: str = "") -> dict[str, float]:
    return {key: row[prefix + key] for key in contract.measured_keys}


def _delivery(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    assay = _assay(contract, row)
    found = contract.delivery_value(row["price"], row["weight"], assay, centre=row["centre"])
    return found.ok, found.net_weight, found.unit_price, found.amount


def _outbound(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    assays = _assay(contract, row, "certificate_"), _assay(contract, row, "retest_")
    return (contract.check_outbound(*assays).ok,)


def _formula(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    found = contract.formulas.least_penalty(price=row["price"], quantity=row["quantity"])
    return True, found.penalty


def _margin(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    return True, contract.margin(row["price"], row["quantity"], on=row["on"]).amount


def _lot(contract: Any, row: dict[str, Any]) -> tuple[object, ...]:
    found = contract.assess(_assay(contract, row))
    return found.ok, found.price_adjustment, found.weight_deduction, found.price_differential


_LOOPS = {
    "margins": (_margin, ["amount"]),
    "assess": (_lot, ["price_adjustment", "weight_deduction", "price_differential"]),
    "orders": (_order, ["lower", "upper"]),
    "positions": (_position, ["position_limit", "near_month_limit"]),
    "deliveries": (_delivery, ["net_weight", "unit_price", "amount"]),
    "outbound": (_outbound, []),
    "formula": (_formula, ["penalty"]),
}


def _against_loop(job: str, package: Any, in_columns: Callable[[pl.DataFrame], Any]) -> Row:
    (one, figures), frame = _LOOPS[job], mixed_rows.frame(job, package, COUNT)
    judged, seconds = in_columns(frame).select("ok", *figures), 0.0
    for part, answers in zip(frame.iter_slices(), judged.iter_slices(), strict=True):
        rows, start = part.to_dicts(), time.perf_counter()
        found = [one(package.futures(r["ticker"], r["month"], r["on"]), r) for r in rows]
        seconds += time.perf_counter() - start
        if found != answers.rows():
            raise SystemExit(f"the scalar loop gives other answers for {job}")
    [ours] = microseconds((lambda: in_columns(frame), COUNT), rounds=5)
    name = "`tables.assess` with quality expressions" if job == "assess" else f"`tables.{job}`"
    return at_least(f"{name}, against our scalar loop", ours, seconds / COUNT * 1e6, 10)


def rows() -> Iterator[Row]:
    yield _against_openfisca()
    # The contracts of 2021 have no formula, so a sample directive gives them one.
    sources = ROOT / "contracts", ROOT / "samples/directives/2021-default-penalty.cspec"
    with compiled("ncdex", *sources) as (package, own):
        for job in "orders", "positions", "deliveries", "outbound":
            yield _against_loop(job, package, getattr(own, job))
        yield _against_loop("formula", package, lambda frame: own.formula(_FORMULA, frame))
    for job, folder in ("margins", "margins"), ("assess", "quality"):
        with compiled("farm", ROOT / "tests/compatibility/third_release" / folder) as (farm, own):
            yield _against_loop(job, farm, getattr(own, job))
