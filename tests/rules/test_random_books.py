"""Random books agree with a plain count, and an accepted trade keeps a clean book clean."""

from collections import Counter
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import CIRCULAR, EXPIRY, broken, package

ON = "2021-04-15"
NEAR_MONTH, NEAR_MONTH_LIMIT = "2021-04", 6
LIMITS = {"2021-04": 12, "2021-05": 12, "2021-06": 8}
IN_ONE_MT = {"RICE": 1, "MINI": 1000}
NETTINGS = ("within a contract", "across months")
TERMS = """
{kind} {ticker} "{kind}" {{
  applies: Jan 2021 .. Dec 2021
  trading_unit: {unit}
  dates {{
    expiry: {expiry}
    near_month_start: 1st trading day of contract_month
  }}
  position_limits {{
    counts: RICE, MINI
    netting: {netting}
    client: 12 MT
    near_month {{ client: 6 MT }}
  }}
  when contract_month in Jun .. Dec {{
    position_limits {{ client: 8 MT }}
  }}
}}
"""


@cache
def demo(netting):
    blocks = [
        TERMS.format(kind=kind, ticker=ticker, unit=unit, expiry=EXPIRY, netting=netting)
        for kind in ("futures", "options")
        for ticker, unit in (("RICE", "1 MT"), ("MINI", "100 kg"))
    ]
    return package(CIRCULAR + "".join(blocks))


@st.composite
def holdings(draw):
    ticker = draw(st.sampled_from(list(IN_ONE_MT)))
    tonnes = draw(st.sampled_from([-9, -5, -3, -1, 1, 3, 5, 9]))
    right = draw(st.sampled_from([None, None, "CE", "PE"]))
    option = {"kind": "options", "right": right, "strike": draw(st.sampled_from([100, 200]))}
    held = {"ticker": ticker, "month": draw(st.sampled_from(list(LIMITS)))}
    return held | {"position": tonnes * IN_ONE_MT[ticker]} | (option if right else {})


def plain_count(book, netting):
    """The position, the near-month position and the broken limits of holdings of one kind."""
    nets = Counter()
    for each in book:
        tonnes = each["position"] // IN_ONE_MT[each["ticker"]]
        key = each["month"], each["ticker"], each.get("right"), each.get("strike")
        nets[key] += -tonnes if each.get("right") == "PE" else tonnes
    held = [(month, net) for (month, *_), net in nets.items() if net]

    def size(nets):
        long, short = sum(n for n in nets if n > 0), -sum(n for n in nets if n < 0)
        return abs(long - short) if netting == "across months" else max(long, short)

    overall = size([net for _, net in held])
    near = size([net for month, net in held if month == NEAR_MONTH])
    is_over = {
        "overall": any(overall > LIMITS[month] for month, _ in held),
        "near_month": near > NEAR_MONTH_LIMIT,
    }
    return overall, near, [code for code in is_over if is_over[code]]


@pytest.mark.parametrize("netting", NETTINGS)
@given(book=st.lists(holdings(), max_size=8))
def test_a_book_agrees_with_a_plain_count(netting, book):
    kinds = [each.get("kind", "futures") for each in book]
    verdicts = demo(netting).check_book(book, on=ON)
    assert [each.kind for each in verdicts] == list(dict.fromkeys(kinds))
    for verdict in verdicts:
        own = [each for each, kind in zip(book, kinds, strict=True) if kind == verdict.kind]
        found = verdict.position, verdict.near_month_position, broken(verdict)
        assert found == plain_count(own, netting)


@pytest.mark.slow
@pytest.mark.parametrize("netting", NETTINGS)
@settings(max_examples=100)
@given(trades=st.lists(holdings(), min_size=10, max_size=25))
def test_a_trade_is_accepted_exactly_if_a_clean_book_stays_clean(netting, trades):
    rules, book = demo(netting), []
    for trade in trades:
        order = {key: value for key, value in trade.items() if key != "position"}
        order |= {"side": "buy" if trade["position"] > 0 else "sell", "price": 10}
        verdict = rules.check_trade(
            **order, quantity=abs(trade["position"]), at=f"{ON}T11:00", holdings=book
        )
        assert verdict.ok == all(rules.check_book([*book, trade], on=ON))
        if verdict.ok:
            book.append(trade)
