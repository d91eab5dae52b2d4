"""Recognises north, south, east and west in titles and cells."""

import re

from scenarios.sites.titles.vocabulary import meaning_of
from scenarios.sites.titles.words import by_word, listed, words_of

SIDES = by_word(
    N="n north norte nord noord nördliche",
    S="s south sur sul sud zuid südliche",
    E="e east este leste est ost oost östliche",
    W="w west oeste ouest ovest westliche",
    O="o",
)
SIDES_OF = {"lat": {"N", "S"}, "lon": {"E", "W", "O"}}
# "Longitude" is missing, as those who write O for Ost use that title too.
_MEANING_OF_O = {
    "W": listed("longitud longitudine coordenadas coordonnées ubicación localização oeste ouest"),
    "E": listed("länge längengrad laengengrad lengtegraad koordinaten coordinaten standort ost"),
}
_LONE_O = re.compile(r"(?<![^\W\d])[Oo](?![^\W\d])")
_NO_HEMISPHERE = re.compile(r"(?i)neg|minus|[( ]-[SW]|\w\(s\)")  # a rule for signs, or a plural


def side_named(text: str) -> str:
    return SIDES.get(" ".join(words_of(text)), "")


def meaning_of_o(title: str) -> str:
    """Oeste or Ost, by the title's language. It stays an O if that does not tell."""
    words = set(words_of(title))
    return next((side for side, telling in _MEANING_OF_O.items() if telling & words), "O")


def without_o(text: str, side: str) -> str:
    return _LONE_O.sub(side, text)


def side_in_title(title: str, axis: str) -> str:
    """As in "Lat (S)". A letter counts only behind the axis, unlike that of "Site's latitude"."""
    words = words_of(title)
    at = next((index for index, word in enumerate(words) if meaning_of(word) == axis), 0)
    named = {SIDES.get(word, "") for index, word in enumerate(words) if index > at or word[1:]}
    sides = named & SIDES_OF[axis]
    return sides.pop() if len(sides) == 1 and not _NO_HEMISPHERE.search(title) else ""
