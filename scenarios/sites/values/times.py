"""Reads times that count from the start, go by the clock, or have a date."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from typing import TypeAlias

from dateutil import parser

from scenarios.model.units import TIME
from scenarios.sites.sheets.cells import Cell
from scenarios.sites.titles.units import TIME_UNITS
from scenarios.sites.values.numbers import Numbers, plain

Moment: TypeAlias = float | time | date  # a float is seconds from the start
DAY_S = 86400
_DAY_AND_MONTH = re.compile(r"(\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_YEAR_FIRST = re.compile(r"\d{4}[-./]\d\d?[-./]\d")
_NAMED_MONTH = re.compile(r"(?i)(?=.*\d{4}).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_DATES = (_DAY_AND_MONTH, _YEAR_FIRST, _NAMED_MONTH)
_CLOCK = re.compile(r"(?i)\d\d?(:\d\d|\s*[ap]\.?m\b)")
_HOURS_AND_MINUTES = re.compile(r"(\d+):(\d\d)(?::(\d\d))?")


def _tidy(cell: Cell) -> str:
    text = re.sub(r"(\d+)年(\d+)月(\d+)日\s*", r"\1-\2-\3 ", plain(str(cell)))
    return re.sub(r"(?i)\b(\d\d?)h(\d\d)$", r"\1:\2", text).removesuffix("Uhr").strip()


class Times:
    """Reads one column. All of a list's cells may tell whether 03/04 is in March or in April."""

    def __init__(
        self, cells: Iterable[Cell], stated: str | None, numbers: Numbers, unit: str
    ) -> None:
        dates = filter(None, (_DAY_AND_MONTH.match(_tidy(cell)) for cell in cells))
        orders = {int(day[1]) > 12 for day in dates if max(int(day[1]), int(day[3])) > 12}
        self._day_first = (
            stated == "day-first" if stated else orders.pop() if len(orders) == 1 else None
        )
        self._numbers, self._unit = numbers, unit.strip()

    def read(self, cell: Cell) -> Moment:
        if isinstance(cell, timedelta):
            return cell.total_seconds()
        if isinstance(cell, date) or (isinstance(cell, time) and not self._unit):
            return cell
        text = _tidy(cell)
        if self._unit and (span := _HOURS_AND_MINUTES.fullmatch(text)):
            if self._unit != "h":
                raise ValueError(
                    f"{text} under a title in {self._unit} could be a span or a time of day; "
                    "write a span like 90 min, or take the unit out of the title"
                )
            return 3600.0 * int(span[1]) + 60 * int(span[2]) + int(span[3] or 0)
        if any(form.match(text) for form in (*_DATES, _CLOCK)):
            return self._dated(text)
        if re.search(r"(?i)[a-df-z]\s*\d", text):  # 1 h 30 min
            return TIME.parse(text)
        number, unit = self._numbers.read(cell)
        if TIME_UNITS.get((unit or self._unit).lower()) == "h" and _is_clock_like(number, text):
            hour, minute = divmod(int(number), 100)
            raise ValueError(
                f"{number:g} could be {hour:02}:{minute:02} or {number:g} hours; write it like "
                f"{hour:02}:{minute:02} under a title with no unit, or like {number * 60:g} min"
            )
        return TIME.parse(f"{number!r} {unit or self._unit}")

    def _dated(self, text: str) -> Moment:
        if found := _DAY_AND_MONTH.match(text):
            if self._day_first is None and int(found[1]) != int(found[3]):
                fault = f"{found[0]} could have its day or its month first"
                raise ValueError(f"{fault}; say which with `dates`, or write it like 2025-09-16")
            day, month = (found[1], found[3]) if self._day_first else (found[3], found[1])
            text = f"{int(found[4]) % 2000 + 2000}-{month:0>2}-{day:0>2}{text[found.end() :]}"
        with suppress(ValueError):  # the usual form, and far quicker
            if ":" in text:
                return datetime.fromisoformat(text)
        with suppress(ValueError, OverflowError):
            # A zone's name is no more than a hint, so only an offset or UTC is taken.
            moment = parser.parse(_with_offset(text), default=datetime(2000, 1, 1), tzinfos=_zone)
            moment.utcoffset()
            if _CLOCK.match(text):
                return moment.timetz()
            return moment if re.search(r"(?i):|\d\s*[ap]\.?m", text) else moment.date()
        raise ValueError(f"cannot read {text[:40]!r}; write it like 14:30 or 2025-09-16 14:30")


def _is_clock_like(hours: float, text: str) -> bool:
    """As in "1400 hrs". Excel drops the zero of 0800, but 120 or 240 is far likelier a span."""
    is_early = bool(re.match(r"0\d{3}", text))
    return hours.is_integer() and (is_early or 500 <= hours <= 2400) and hours % 100 < 60


def is_clock_time(text: str) -> bool:
    return bool(_CLOCK.match(_tidy(text)))


def has_a_date(text: str) -> bool:
    return any(form.match(_tidy(text)) for form in _DATES)


def is_bare_date(text: str) -> bool:
    text = _tidy(text).removesuffix(" 00:00:00")  # as a spreadsheet keeps a date
    return ":" not in text and has_a_date(text)


def with_bare_dates(cells: list[Cell]) -> list[Cell]:
    """Excel keeps a date as its midnight, so a column with no other time holds only dates."""
    if any(isinstance(cell, datetime) and (cell.time() != time() or cell.tzinfo) for cell in cells):
        return cells
    return [cell.date() if isinstance(cell, datetime) else cell for cell in cells]


def in_zone(moment: Moment, zone: tzinfo | None, *, is_deadline: bool) -> Moment:
    """A zone in the cell comes before that of its title."""
    if zone is None or isinstance(moment, float):
        return moment
    if isinstance(moment, datetime | time):
        return moment.replace(tzinfo=moment.tzinfo or zone)
    return datetime.combine(moment, time(23, 59, 59) if is_deadline else time(), zone)


def _with_offset(text: str) -> str:
    """dateutil would read UTC+3 as three hours behind."""
    return re.sub(r"\s*(UTC|GMT)(?=[-+])", "", text)


def _zone(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(name)
    return offset


def from_start(moment: Moment, start: datetime, duration_s: float, *, is_deadline: bool) -> float:
    """A time without a zone is in that of the start. One before the start counts as the start."""
    if isinstance(moment, float):
        return moment
    if isinstance(moment, time):
        today_s = seconds_after(datetime.combine(start, moment), start)
        first_s = today_s % DAY_S
        if first_s + DAY_S < duration_s:
            raise ValueError(f"{moment:%H:%M} comes more than once in this scenario; add its date")
        return first_s if first_s <= duration_s else max(0.0, today_s)
    if not isinstance(moment, datetime):
        midnight_s = seconds_after(datetime.combine(moment, time()), start)
        return max(0.0, midnight_s + DAY_S * is_deadline)
    return max(0.0, seconds_after(moment, start))


def on_the_clock_s(text: str, start: datetime, duration_s: float) -> float:
    """The seconds from the start to one time of day or date. One before it gives less than 0."""
    moment = Times([text], None, Numbers([], None, "."), "").read(text)
    seconds = from_start(moment, start, duration_s, is_deadline=False)
    if isinstance(moment, time):
        moment = datetime.combine(start, moment)
    if seconds or isinstance(moment, float):
        return seconds
    if not isinstance(moment, datetime):  # any part of that day will do
        moment = min(datetime.combine(moment, time.max, start.tzinfo), start)
    return seconds_after(moment, start)


def seconds_after(moment: datetime, start: datetime) -> float:
    return (moment.replace(tzinfo=moment.tzinfo or start.tzinfo) - start).total_seconds()
