"""Reads the instants of a holiday list on the market's clock."""

from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cspec.runtime.exchange import Exchange
from cspec.tools.desk.holiday_lists.closures import NoList

GIVE_TIMEZONE = "give the market's --timezone, such as Asia/Kolkata"


def zone_named(name: str) -> ZoneInfo | None:
    """Return the time zone of this name in any letter case, or None if there is none."""
    key = _zone_keys().get(name.strip().casefold())
    return ZoneInfo(key) if key else None


@cache
def _zone_keys() -> dict[str, str]:
    return {key.casefold(): key for key in available_timezones() - {"localtime"}}


@cache
def _market_at(offset: timedelta) -> Exchange:
    """Return an exchange that has only a clock. A list is read before its exchange is compiled."""
    minutes = offset // timedelta(minutes=1)
    return Exchange("the market", week=(), holidays={}, utc_offsets=[(datetime.min, minutes)])


def is_instant(when: object) -> bool:
    """Return whether a value is a time with a zone."""
    return isinstance(when, datetime) and when.utcoffset() is not None


def on_clock(when: date, zone: tzinfo | None) -> datetime:
    """Return what the clocks of a zone show, or with no zone, the time as it is written."""
    if not isinstance(when, datetime):
        return datetime.combine(when, time())
    if zone is None or not is_instant(when):
        return when.replace(tzinfo=None)
    try:
        offset = when.astimezone(zone).utcoffset()
    except OverflowError:
        raise NoList(f"{when.isoformat()} is out of range") from None
    return _market_at(offset or timedelta(0)).moment(when, "the date")


def market_time(when: date, zone: tzinfo | None) -> datetime:
    """Return a time on the market's clock. With no zone, an instant must be written as midnight."""
    shown = on_clock(when, zone)
    if zone is None and is_instant(when) and shown.time() != time():
        raise NoList(f"the day of {when.isoformat()} depends on the time zone; {GIVE_TIMEZONE}")
    return shown
