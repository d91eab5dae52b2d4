"""Finds a column of clock times that belongs to a column of dates, and joins the two."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

from scenarios.sites.sheets.cells import Cell, text_of
from scenarios.sites.titles.units import ZONE
from scenarios.sites.titles.words import listed, words_of
from scenarios.sites.values.numbers import is_blank
from scenarios.sites.values.times import is_bare_date, is_clock_time

_CLOCK_WORDS = listed(
    "time hour hora heure uhrzeit zeit ora tijd godzina saat jam время час 時刻 时间"
)


def find_clocks(
    titles: Sequence[str], times: Mapping[int, str], sample: Callable[[int], list[str]]
) -> dict[int, int]:
    """By the column of the dates. `times` has the columns whose titles name a kind of time."""

    def holds(column: int, test: Callable[[str], bool]) -> bool:
        return bool(texts := sample(column)) and all(map(test, texts))

    found = {}
    for column, meaning in times.items():
        partners = [other for other in times if times[other] == meaning]
        beside = words_of(ZONE.sub("", "".join(titles[column + 1 : column + 2])))
        if column + 1 not in times and beside and _CLOCK_WORDS.issuperset(beside):
            partners.append(column + 1)
        clocks = [other for other in partners if holds(other, is_clock_time)]
        if len(clocks) == 1 and holds(column, is_bare_date):
            found[column] = clocks[0]
    return found


def with_clock(day: Cell, clock: Cell) -> Cell:
    if is_blank(day) or is_blank(clock):
        return day if is_blank(clock) else clock
    return f"{text_of(day.date() if isinstance(day, datetime) else day)} {text_of(clock)}"
