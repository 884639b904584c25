"""Times `check_trade` against a ZEN decision graph, on the same orders and holdings."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Any

import zen_rules
from measure import ROOT, Row, compiled
from turns import Side, compared, own_copy

_COUNT, _HOLDINGS = 3000, 10
_DAYS = (6, 7, 8, 9, 12, 13, 14, 15, 16)
_MONTHS = ("2026-11", "2026-12")
_GOLD = (("GOLD", "2026-12"), *(("GOLDM", month) for month in _MONTHS))
_OTHERS = tuple((ticker, month) for ticker in ("SPICE", "HERB") for month in _MONTHS)
_CODES = ("tick", "lot", "max_order", "price_band", "overall")

# The terms of GOLDM in `metals/`, in grams. GOLD is counted with it, and is held in kilograms.
_FIELDS = {
    "held": "sum(map(holdings, #.ticker == 'GOLD' ? #.position * 1000"
    " : (#.ticker == 'GOLDM' ? #.position : 0)))",
    "tick": "price % 1 != 0",
    "lot": "quantity % 100 != 0",
    "max_order": "quantity > 10000",
    "price_band": "price < base_price * 0.97 or price > base_price * 1.03",
    "overall": "(side == 'buy' ? $.held : -$.held) + quantity"
    " > max([5000000, open_interest.GOLD * 50 + open_interest.GOLDM * 0.05])",
    "ok": f"not ({' or '.join(f'$.{code}' for code in _CODES)})",
    "margin": "round(price * quantity / 10 * 0.09, 2)",
}


def _holding(random: Random) -> dict[str, Any]:
    ticker, month = random.choice(_GOLD if random.random() < 0.8 else _OTHERS)
    lots = random.randint(-9000, 9000)
    position = {"GOLD": lots // 3, "GOLDM": lots * 100}.get(ticker, lots // 200)
    return {"ticker": ticker, "month": month, "position": position}


def _trade(random: Random) -> dict[str, Any]:
    """Make the arguments of one call. A few orders in a hundred break each rule."""
    base, day = random.randint(140_000, 160_000), random.choice(_DAYS)
    hour, minute, second = random.randint(9, 22), random.randrange(60), random.randrange(60)
    price = round(base * random.gauss(1, 0.015))
    quantity = random.randint(1, 104) * 100
    return {
        "ticker": "GOLDM",
        "month": random.choice(_MONTHS),
        "side": random.choice(("buy", "sell")),
        "quantity": quantity + 50 if random.random() < 0.02 else quantity,
        "price": price + 0.5 if random.random() < 0.02 else price,
        "at": f"2026-10-{day:02}T{hour:02}:{minute:02}:{second:02}",
        "base_price": base,
        "holdings": [_holding(random) for _ in range(_HOLDINGS)],
        "open_interest": {
            "GOLD": random.randint(40_000, 140_000),
            "GOLDM": random.randint(20_000, 200_000) * 100,
        },
    }


def _require_same_answers(metals: Any, graph: zen_rules.Judge, trade: dict[str, Any]) -> None:
    verdict, answer = metals.check_trade(**trade), graph(trade)
    ours = verdict.ok, {each.code for each in verdict.violations}, verdict.margin.amount
    codes = {code for code in _CODES if answer[code]}
    if ours != (answer["ok"], codes, Decimal(str(answer["margin"]))):
        raise SystemExit(f"`check_trade` and the graph differ on {trade}")


def rows() -> Iterator[Row]:
    random, graph = Random(3), zen_rules.graph(_FIELDS)
    trades = [_trade(random) for _ in range(_COUNT)]
    with compiled("metals", ROOT / "benchmarks/metals") as (metals, _):

        def ours(trade: dict[str, Any]) -> tuple[Any, Any]:
            verdict = metals.check_trade(**trade)
            return verdict.ok, verdict.margin.amount

        def rival(trade: dict[str, Any]) -> tuple[Any, Any]:
            answer = graph(trade)
            return answer["ok"], answer["margin"]

        for trade in trades:
            _require_same_answers(metals, graph, trade)
        work = "`check_trade` with ten holdings, against a ZEN decision graph"
        yield compared(work, Side(ours, own_copy(trades)), Side(rival, own_copy(trades)), 2)
