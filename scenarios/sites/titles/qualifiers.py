"""Tells whether the rest of a title changes its meaning, as "missing" does in "People missing"."""

# ruff: noqa: RUF001 (other alphabets are meant)

import re
from collections.abc import Iterable, Sequence

from scenarios.sites.options import TIMES, Meaning
from scenarios.sites.titles.units import MASS_UNITS, TIME_UNITS
from scenarios.sites.titles.words import listed, words_of

GOODS = listed(
    "demand need needs weight load amount quantity qty supplies demanda peso cantidad quantidade "
    "poids quantité besoin besoins gewicht menge bedarf"
)
_NEUTRAL = listed(
    "how many much what is are there this here in on to for a an by en em el los las les der die "
    "im current currently now today present actual estimated est approx approximate needed "
    "required requested asked aktuell aktuelle gesamt actuel actuelle atual estimado estimada "
    "totale totales всего общее"
)
_OF_PEOPLE = listed(
    "affected displaced evacuated sheltered housed hosted staying living registered need idp idps "
    "size village community afectadas afectados afectada desplazadas desplazados evacuadas "
    "evacuados albergadas afetadas afetados abrigadas affectées déplacées sinistrées hébergées "
    "betroffene evakuierte untergebrachte terdampak"
)
FOODS_AND_MEDICINES = listed(
    "food water rice flour grain medicine medicines medical alimentos comida agua arroz vivres "
    "nourriture eau riz lebensmittel wasser"
)
KINDS_OF_GOODS = FOODS_AND_MEDICINES | listed(
    "aid relief goods cargo supply parcel payload mass order deliver delivery net gross metric "
    "ayuda carga aide hilfsgüter вес"
)
_OF_TIMES = listed(
    "delivery request call datetime timestamp after from start hh mm ss yyyy fecha hora data heure "
    "datum uhrzeit entrega livraison"
)
_OF_AREAS = listed(
    "name names nombre nome nom naam nazwa adı nama название назва اسم code admin administrative "
    "addr address sub which where located situated belong belongs does it or select choose enter "
    "health sanitario sanitaire council english eng es fr pt ar ru latin cuál qual quel quelle"
)
_NEUTRAL_FOR: dict[Meaning, frozenset[str]] = {
    "area": _OF_AREAS | listed("do you your live id pcode tract residence residencia"),
    "name": _OF_AREAS | listed("full official common evacuation relief distribution community"),
    "people": _OF_PEOPLE,
    "kg": GOODS | KINDS_OF_GOODS | frozenset(MASS_UNITS),
    "priority": listed("level score weight delivery request nivel niveau stufe"),
    **dict.fromkeys(TIMES, _OF_TIMES | frozenset(TIME_UNITS)),
}
# Digits are mostly a date or a question's number, but not in these.
_SHARE_OR_SCALE = re.compile(r"[%‰]|(?<!\d)1?[,. ]?000(?!\d)")
_TELLING_DIGITS: dict[Meaning, re.Pattern[str]] = {
    "people": re.compile(  # an age
        r"(?i)[<>≤≥]|\d\s*\+|(under|over|(?<![a-z])u)\d|(?<![\d-])\d\d?\s*-\s*\d\d?(?![\d-])"
    ),
    "kg": re.compile(r"(?i)(?<!\w)\d{1,3}\s+(kg|lb)"),  # sacks of that size
}
_YES_OR_NO = listed(
    "yes no y n true false 0 1 unknown sí sim não oui non ja nein nee tak nie evet hayır ya tidak "
    "да нет так ні نعم لا はい いいえ 是 否 예 아니요"
)
_QUESTION_MARK = re.compile("[?¿\N{FULLWIDTH QUESTION MARK}\N{ARABIC QUESTION MARK}]")
# A question that is answered with yes or no, or one choice of a survey's question with several.
CLOSED_QUESTION = re.compile(
    r"(?i)^[\W\d]*(is|are|was|were|do|does|did|has|have|can|est-ce|y a-t-il|gibt)[ _]|\?/"
)


def is_question(title: str) -> bool:
    return bool(_QUESTION_MARK.search(title))


def are_yes_or_no(texts: Sequence[str]) -> bool:
    answers = {" ".join(words_of(text)) for text in texts}
    return answers <= _YES_OR_NO and bool(answers - {"1", "n", "unknown"})  # ward 1, or north


def is_qualified(meaning: Meaning, title: str, other_words: Iterable[str]) -> bool:
    if meaning not in _NEUTRAL_FOR:
        return False
    signs = filter(None, (_SHARE_OR_SCALE, _TELLING_DIGITS.get(meaning)))
    telling = [
        word
        for word in other_words
        if not (word in _NEUTRAL or word in _NEUTRAL_FOR[meaning] or any(map(str.isdigit, word)))
    ]
    # Sites are of too many kinds to list: "Church name", "Water point name".
    allowed = 2 if meaning == "name" and not is_question(title) else 0
    return len(telling) > allowed or any(sign.search(title) for sign in signs)
