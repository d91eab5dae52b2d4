"""Tells what a column holds from its title or HXL tag, in many languages."""

# ruff: noqa: RUF001 (other alphabets are meant)

import re
from functools import lru_cache
from typing import NamedTuple

from scenarios.sites.options import LABELS, MEANINGS, Meaning
from scenarios.sites.titles.qualifiers import (
    CLOSED_QUESTION,
    GOODS,
    KINDS_OF_GOODS,
    is_qualified,
    is_question,
)
from scenarios.sites.titles.units import MASS_UNITS, TIME_UNITS, ZONE
from scenarios.sites.titles.words import listed, words_of

# How much doubt there is about a match. The least wins.
MAPPED, FIELD_NAME, TAGGED, WHOLE_TITLE, IN_TITLE, AXIS, UNTITLED = 0, 10, 20, 30, 40, 50, 55
DOUBTFUL = 60  # never used, only pointed out

# These count anywhere in a title.
_STRONG: dict[Meaning, frozenset[str]] = {
    "lat": listed(
        "lat latitude latitud latitudine breitengrad breedtegraad szerokość enlem lintang широта "
        "العرض 緯度 纬度 위도"
    ),
    "lon": listed(
        "lon lng longitude longitud longitudine längengrad laengengrad lengtegraad długość boylam "
        "bujur долгота довгота الطول 経度 经度 經度 경도"
    ),
    "place": listed(
        "wkt geometry geom geopoint gps coordinates coordinate coords coordenadas "
        "coordonnées koordinaten coordinaten koordinat координаты координати "
        "الإحداثيات 座標 坐标 좌표 latlon latlng latlong lonlat location position "
        "ubicación localização localisation standort mgrs usng"
    ),
    "people": listed(
        "people persons population beneficiaries evacuees occupants individuals "
        "headcount personas población beneficiarios albergados damnificados pessoas "
        "população abrigados personnes bénéficiaires personen einwohner persone "
        "popolazione inwoners osób osoby kişi nüfus jiwa pengungsi людей человек "
        "население осіб населення الأشخاص السكان 人数 避難者数 人口 人數 인원 "
        "occupancy belegung ppl desabrigados 이재민 이재민수"
    ),
    "priority": listed(
        "priority prioridad prioridade priorité priorität priorità prioriteit priorytet öncelik "
        "prioritas приоритет пріоритет الأولوية 優先度 优先级 우선순위"
    ),
    "area": listed(
        "district municipality neighbourhood neighborhood ward village town city "
        "distrito municipio comuna barrio bairro commune quartier bezirk gemeinde "
        "stadtteil comune wijk gemeente gmina ilçe mahalle kecamatan desa район "
        "المنطقة 地区 区域 지역"
    ),
    "name": listed(
        "name nombre nome nom naam nazwa isim adı nama название наименование назва "
        "الاسم اسم 名称 名前 施設名 避難所名 名稱 이름 명칭 bezeichnung"
    ),
    "due": listed("due deadline plazo prazo échéance frist scadenza срок 期限"),
    "expires": listed("expires expiry expiration caduca expira"),
    "release": listed("release released"),
}
# These count only as the whole title.
_WEAK: dict[Meaning, frozenset[str]] = {
    "id": listed("id code código codice kode kod identifier identifiant uuid код 番号 编号"),
    "lat": listed("breite"),
    "lon": listed("long länge"),
    "area": listed("area zone zona region"),
    "name": listed("ad title label"),
    "people": listed("pop pax habitantes habitants orang"),
    "release": listed("reported called received available"),
    "due": listed("needed_by"),
}
# These count only if no other title does.
_AXES: dict[Meaning, frozenset[str]] = {
    "lat": listed("y northing"),
    "lon": listed("x easting"),
    "place": listed("geo geolocation"),
}
# These name the site itself in a list that has no other name.
_SETTLEMENTS = listed(
    "village settlement town city hamlet locality community neighbourhood neighborhood aldea "
    "pueblo poblado localidad comunidad caserío asentamiento vereda ciudad barrio aldeia vila "
    "povoado povoação localidade comunidade assentamento cidade bairro localité ville hameau "
    "communauté quartier dorf ort ortschaft ortsteil siedlung stadt villaggio località frazione "
    "paese città dorp plaats woonplaats nederzetting wieś miejscowość osada miasto köy yerleşim "
    "kasaba mahalle desa dusun kampung kelurahan permukiman село деревня посёлок селище город "
    "місто населённый населений قرية القرية بلدة البلدة 村 集落 集落名 村名 村庄 村莊 마을 마을명 "
    "lugar barangay kijiji"
)
_SITES = listed(
    "site shelter facility school clinic hospital camp centre center place location "
    "sitio albergue refugio escuela abrigo escola local lieu abri école unterkunft feature"
)
_FILLERS = listed(
    "of the no number num nr n total count de del da do des du la le nombre número "
    "anzahl aantal liczba sayısı jumlah количество кількість عدد خط deg degrees dd "
    "decimal wgs84 wgs 84 coord point time at date"
)
_ABOUT_OTHERS = listed(
    "contact enumerator interviewer respondent manager user username device phone "
    "file form team capacity capacidad capacidade capacité kapazität max maximum "
    "density per por par pro children women men male female disabled elderly "
    "injured households families staff altitude precision accuracy first last "
    "chief leader focal owner nearest closest distance ménages familles hogares familias"
)
_OF_A_LOAD = GOODS | KINDS_OF_GOODS | listed("needed required requested")
_UNIT_TITLES = listed("unit units uom unidad unidade unité einheit unità eenheid birim satuan")
# Where a survey's phone was when the form was opened, which is often the office.
_OF_THE_DEVICE = re.compile(r"(?i)(start|background)[-_ ]?geopoint")
_TAG = re.compile(r"#\s*([a-z]\w*)((?:\s*\+\s*[a-z]\w*)*)", re.IGNORECASE)


class Match(NamedTuple):
    meaning: Meaning
    doubt: float


def is_tag(text: str) -> bool:
    return bool(_TAG.fullmatch(text))


def is_unit_title(title: str) -> bool:
    words = set(words_of(title)) - _FILLERS - GOODS - {"measure", "medida"}
    return len(words) == 1 and words <= _UNIT_TITLES


def is_settlement(title: str) -> bool:
    """Such as "Village", or "What is the name of this village?"."""
    words = set(_asked(title)) - _FILLERS - _STRONG["name"] - listed("loc centro пункт yeri")
    if not words & _SETTLEMENTS or words & {"code", "pcode", "id"} or CLOSED_QUESTION.search(title):
        return False
    return not is_qualified("area", title, words - _SETTLEMENTS - _SITES)


def axes_in(title: str) -> list[str]:
    named = (word for word in words_of(title) if re.match("lat|lon|lng|[xy]$", word))
    return ["lat" if word.startswith(("lat", "y")) else "lon" for word in named]


def is_bare_quantity(title: str) -> bool:
    """Such as "Demand", which needs a unit from elsewhere to be a weight."""
    words = set(words_of(title))
    is_plain = not is_qualified("kg", title, words - _FILLERS - _SITES)
    return is_plain and bool(GOODS & words) and not MASS_UNITS.keys() & words


def meaning_of(title: str) -> Meaning | None:
    return match.meaning if (match := match_of(title)) else None


@lru_cache(maxsize=4096)
def match_of(title: str) -> Match | None:
    if found := _TAG.fullmatch(title):
        return _tagged(found[1].lower(), set(words_of(found[2])))
    if _OF_THE_DEVICE.search(title) or CLOSED_QUESTION.search(title):
        return None
    asked = _asked(title := ZONE.sub("", title))
    match = _field_name(words_of(title)) or (None if _ABOUT_OTHERS & set(asked) else _titled(asked))
    if not match:
        return None
    phrases = _STRONG.get(match.meaning, frozenset()) | _WEAK.get(match.meaning, frozenset())
    if not is_qualified(match.meaning, title, set(asked) - _FILLERS - _SITES - phrases):
        return match
    # A question that mentions a village or a name in passing is not worth a warning.
    return (
        None if match.meaning in LABELS and is_question(title) else Match(match.meaning, DOUBTFUL)
    )


def _asked(title: str) -> list[str]:
    """A survey's export puts its groups before the question: household/site_name."""
    if _names_both_axes(words := words_of(title)):
        return words
    *groups, question = map(words_of, re.split(r"/(?=\w{3}|[xy]$|id$)", title))
    # In district/name or people/total, only the group says what is meant.
    is_bare = groups and question in (["name"], ["id"], ["total"], ["count"])
    is_telling = is_bare and (_ABOUT_OTHERS | _STRONG["area"] | _STRONG["people"]) & {*groups[-1]}
    return groups[-1] + question if is_telling else question


def _field_name(words: list[str]) -> Match | None:
    for meaning in MEANINGS:
        if words[:1] == [meaning] != ["place"] and set(words[1:]) <= TIME_UNITS.keys():
            return Match(meaning, FIELD_NAME)
    return None


def _names_both_axes(words: list[str]) -> bool:
    return all((_STRONG[axis] | _WEAK[axis] | _AXES[axis]) & set(words) for axis in ("lat", "lon"))


def _titled(words: list[str]) -> Match | None:
    if _names_both_axes(words):
        return Match("place", WHOLE_TITLE)
    units = MASS_UNITS.keys() & words
    if units - {"t", "g", "mt"} or (units and _OF_A_LOAD & set(words)):
        return Match("kg", WHOLE_TITLE)
    # "Nombre" is a name in Spanish, and a count in French.
    core = [w for w in words if w not in _FILLERS and w not in TIME_UNITS] or words
    whole, at_a_site = " ".join(core), " ".join(w for w in core if w not in _SITES)
    for doubt, table in ((WHOLE_TITLE, _STRONG), (WHOLE_TITLE, _WEAK), (AXIS, _AXES)):
        for meaning, known in table.items():
            if whole in known or (at_a_site in known and meaning != "place"):
                return Match(meaning, doubt)
    if whole == "mt":  # beside other words it is as often a mountain
        return Match("kg", WHOLE_TITLE)
    if not at_a_site:
        return Match("name", WHOLE_TITLE + 1)
    named = (meaning for meaning, known in _STRONG.items() if known & set(core))
    return next((Match(meaning, IN_TITLE) for meaning in named), None)


def _tagged(tag: str, attributes: set[str]) -> Match | None:
    if tag == "geo":
        geo: dict[str, Meaning] = {"lat": "lat", "lon": "lon", "coord": "place", "coords": "place"}
        return next((Match(geo[name], TAGGED) for name in geo if name in attributes), None)
    if "code" in attributes or "id" in attributes:
        return Match("id", TAGGED + (tag == "loc")) if tag in ("meta", "loc") else None
    if tag == "loc" and ("name" in attributes or not attributes):
        return Match("area" if _STRONG["area"] & attributes else "name", TAGGED)
    if level := re.fullmatch(r"adm(\d)", tag):
        return Match("area", TAGGED + 9 - int(level[1]))  # the most local
    is_everyone = attributes <= {"total", "ind", "num"}
    if is_everyone and tag in ("affected", "inneed", "population", "targeted"):
        return Match("people", TAGGED)
    return Match("priority", TAGGED) if tag == "priority" else None


def known_words(text: str) -> int:
    """Among the first lines, so that the right code page can be told."""
    words = set(words_of(text[:2000]))
    return sum(len(known & words) for known in _STRONG.values())
