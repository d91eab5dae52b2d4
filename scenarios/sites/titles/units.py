"""Finds the unit or the time zone that a title states."""

import re
from datetime import timedelta, timezone

from scenarios.sites.options import TIMES, Meaning
from scenarios.sites.titles.words import by_word, listed, words_of

MASS_UNITS = by_word(
    kg="kg kgs kilo kilos kilogram kilograms kilogramm kilogramos кг كغ 公斤",
    t="t mt ton tons tonne tonnes tonnen tonelada toneladas",
    lb="lb lbs",
    g="g",
)
UNITS_OF_GOODS = (
    MASS_UNITS
    | by_word(L="l lt ltr ltrs litre litres liter liters litro litros", m3="m3 cbm", mL="ml")
    | dict.fromkeys(listed("pc pcs piece pieces unit units each ea unidades pièces stück"), "")
)
TIME_UNITS = by_word(s="s sec seconds", min="min mins minutes", h="h hr hrs hour hours", d="days")
_OFFSET = r"\s*([-+\N{MINUS SIGN}])\s*(1[0-4]|0?\d)(?::?([0-5]\d))?"
ZONE = re.compile(rf"(?i)(?<![a-z])(?:UTC|GMT)(?![a-z])(?:{_OFFSET})?")


def unit_of(meaning: Meaning, title: str) -> str:
    units = MASS_UNITS if meaning == "kg" else TIME_UNITS if meaning in TIMES else {}
    return next((units[word] for word in reversed(words_of(title)) if word in units), "")


def mass_unit(text: str) -> str:
    return MASS_UNITS.get(" ".join(words_of(text)).removeprefix("metric "), "")


def zone_of(title: str) -> timezone | None:
    if not (found := ZONE.search(title)):
        return None
    offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(offset if found[1] == "+" else -offset)
