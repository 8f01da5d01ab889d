"""Dates and times as people and programs write them, without guessing which part is the day."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

# Seconds since the year 1. A date such as 03/04/26 has a value for each of the DATE_ORDERS,
# each None if it is impossible. Any other date has one.
Moment = tuple[float | None, ...]

DATE_ORDERS = "dmy", "mdy", "ymd"
DAY = 86_400
_YEAR_ONE_UTC = datetime.min.replace(tzinfo=UTC)
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan jän ene gen", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai mag mei",
            "jun juin giu", "jul juil lug", "aug aoû ago", "sep set", "oct okt ott out", "nov",
            "dec dez déc dic",
        ),
        start=1,
    )
    for name in names.split()
}  # fmt: skip
_ZONES = {
    name: hours
    for hours, names in {
        -8: "pst", -7: "pdt mst", -6: "mdt cst", -5: "cdt est", -4: "edt", 0: "utc gmt wet",
        1: "west bst cet mez", 2: "cest mesz eet", 3: "eest msk", 9: "jst", 10: "aest", 11: "aedt",
    }.items()
    for name in names.split()
}  # fmt: skip
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"(?:z|utc|gmt)? ?(?:([+-]\d\d):?(\d\d)?)?(?: ?([a-z]{3,5})\b)?",
    re.I,
)
# ISO 8601 within one time zone, or a 24-hour clock within one day.
_SORTABLE = re.compile(
    r"\d{4}-\d\d-\d\d(?:([ T])\d\d:[\d:.,]+(Z|[+-][\d:]+)?)?|(\S+) \d\d:\d\d(?::[\d.,]+)?"
)
_THREE_NUMBERS = re.compile(r"(\d{1,4})[-/.年] ?(\d\d?)[-/.月] ?(\d{1,4})[.日]?")


def moment_of(text: str) -> Moment | None:
    if text[4:5] == "-":
        try:
            when = datetime.fromisoformat(text)
        except ValueError:
            return _written(text)
        return ((when - (_YEAR_ONE_UTC if when.tzinfo else datetime.min)).total_seconds(),)
    return _written(text)


def zone_of(text: str) -> str:
    """The name of the time zone after the clock, if there is one."""
    match = _CLOCK.search(text) if text[-1:].isalpha() or " " in text[-5:] else None
    name = (match[7] or "").lower() if match and not match[5] else ""
    return "" if name[:3] in _MONTHS else name


def are_comparable(zone: str, other: str) -> bool:
    return zone == other or {zone, other} <= _ZONES.keys() | {""}


def sort_as_text(first: str, last: str) -> bool:
    """Whether dates that lie between these two in the alphabet lie between them in time."""
    if first == last or (first.isdecimal() and last.isdecimal() and len(first) == len(last)):
        return True
    one, other = _SORTABLE.fullmatch(first), _SORTABLE.fullmatch(last)
    return bool(one and other and one.groups() == other.groups())


def _written(text: str) -> Moment | None:
    day, _, clock = text.partition(" ")
    days, seconds = _days(day), seconds_of(clock) if clock else 0.0
    if days is None or seconds is None:  # spaces within the date, or the clock before the year
        match = _CLOCK.search(text) if len(text) < 100 else None
        days = _days(text.replace(match[0], " ").strip(" ,T") if match else text.strip()[:100])
        seconds = seconds_of(match[0]) if match else 0.0
    if days is None or seconds is None:
        return None
    return tuple([None if start is None else start + seconds for start in days])


def seconds_of(clock: str) -> float | None:
    """A time of day, in seconds since midnight."""
    if len(clock) == 8 and clock[2] == clock[5] == ":":
        try:
            plain = time.fromisoformat(clock)
        except ValueError:
            return None
        return plain.hour * 3600.0 + plain.minute * 60 + plain.second
    if not (match := _CLOCK.fullmatch(clock.strip())):
        return None
    hours, minutes, seconds, half, zone, zone_minutes, zone_name = match.groups("")
    zone = zone or f"{_ZONES.get(zone_name.lower(), 0):+}"
    hour = int(hours) % 12 + (12 if half in "pP" else 0) if half else int(hours)
    offset = timedelta(hours=int(zone), minutes=int(zone[:1] + (zone_minutes or "0")))
    since = timedelta(
        hours=hour, minutes=int(minutes), seconds=float(seconds.replace(",", ".") or 0)
    )
    return (since - offset).total_seconds()


@lru_cache(maxsize=4096)
def _days(text: str) -> Moment | None:
    if match := _THREE_NUMBERS.fullmatch(text):
        a, b, c = match.groups()
        if len(a) == 4:
            orders = [_midnight(a, b, c)]
        else:
            orders = [_midnight(c, b, a), _midnight(c, a, b), _midnight(a, b, c)]
    elif re.fullmatch(r"(19|20)\d{6}", text):
        orders = [_midnight(text[:4], text[4:6], text[6:])]
    else:
        names, numbers = re.findall(r"[^\W\d]{3,}", text.lower()), re.findall(r"\d+", text)
        months = [
            month for name in names if (month := _MONTHS.get(name[:4], _MONTHS.get(name[:3])))
        ]
        if not months or len(numbers) != 2:
            return None
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        orders = [_midnight(year, str(months[-1]), day)]  # a weekday may come first
    return tuple(orders) if any(start is not None for start in orders) else None


def _midnight(year: str, month: str, day: str) -> float | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
    try:
        return (date(century + int(year), int(month), int(day)).toordinal() - 1.0) * DAY
    except ValueError:
        return None
