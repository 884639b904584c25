"""One small project that states margins, computed quality, listings and night sessions."""

from support import EXCHANGE

PROVISIONAL = '    provisional: "Not published"\n'
CALENDAR = EXCHANGE.replace("  holidays 2021 {\n", f"  holidays 2021 {{\n{PROVISIONAL}")
SOURCE = """\
circular "DEMO/1" {
  exchange: DEMO
  second_hand: "A broker's list"
}

futures RICE "First" {
  applies: Dec 2020 .. Apr 2021
  months: Feb, Apr, Dec
  trading_unit: 10 MT
  quoted_in: Rs/quintal
  tick: Rs 1/quintal
  hours: Mon 21:00 .. 01:00 opening the trading day before, Tue 19:00 the day before .. 07:00
  min_initial_margin: 12%
  dates {
    expiry: 15th day of contract_month else previous trading day
    due "Due day": expiry + 1 day
    tender_start: expiry - 1 trading day
    tender_end "Last tender": expiry + 2 trading days
  }
  final_settlement {
    price: average of E-1, due
  }
  special_days 2021 {
    2021-03-10: open 09:00 .. 12:00
    2021-03-11: closed until 11:00
  }
  margins {
    loss "Extreme loss": 1%
    floor: higher of (15% - initial - loss) and 0%
    special: 5% when side = long,
      0% otherwise
  }
  quality {
    whitish: min 90%,
      from 90% below 98% discount (98% - whitish),
      from 98% par
    damaged: max 2%, discount (2 × damaged)
    husk: max 3%
    impurities: equals (husk + damaged), max 4%
  }
}

futures MINI "First" like RICE "First" {
  applies: Dec 2020 .. Apr 2021
  trading_unit: 1 MT
}

options RICE "Options" {
  applies: Dec 2020
  underlying: first futures from (contract_month + 1 month)
  trading_unit: same as futures
  quoted_in: same as futures
  dates {
    expiry: 10th day of contract_month
  }
}

futures OIL "First" {
  applies: Nov 2020 onwards
  trading_unit: 1 MT
  expiries {
    Nov 2020: 2020-11-19
  }
}
"""


def changed(old, new):
    assert old in SOURCE
    return SOURCE.replace(old, new, 1)
