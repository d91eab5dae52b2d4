"""What a column's title or HXL tag says that it holds."""

# ruff: noqa: RUF001 (other alphabets are meant)

import re
import unicodedata
from typing import NamedTuple

from scenarios.sites.options import MEANINGS, TIMES, Meaning

# How sure a claim is. The least wins.
MAPPED, OWN_TITLE, TAGGED, TITLED, BURIED, AXIS = 0, 10, 20, 30, 40, 50


def words_of(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _listed(text: str) -> frozenset[str]:
    return frozenset(" ".join(words_of(phrase)) for phrase in text.split())


# These count anywhere in a title.
_STRONG: dict[Meaning, frozenset[str]] = {
    "lat": _listed(
        "lat latitude latitud latitudine breitengrad breedtegraad szerokość enlem lintang широта "
        "العرض 緯度 纬度 위도"
    ),
    "lon": _listed(
        "lon lng longitude longitud longitudine längengrad laengengrad lengtegraad długość boylam "
        "bujur долгота довгота الطول 経度 经度 經度 경도"
    ),
    "place": _listed(
        "wkt geometry geom geopoint gps coordinates coordinate coords coordenadas "
        "coordonnées koordinaten coordinaten koordinat координаты координати "
        "الإحداثيات 座標 坐标 좌표 latlon latlng latlong lonlat location position "
        "ubicación localização localisation standort"
    ),
    "people": _listed(
        "people persons population beneficiaries evacuees occupants individuals "
        "headcount personas población beneficiarios albergados damnificados pessoas "
        "população abrigados personnes bénéficiaires personen einwohner persone "
        "popolazione inwoners osób osoby kişi nüfus jiwa pengungsi людей человек "
        "население осіб населення الأشخاص السكان 人数 避難者数 人口 人數 인원"
    ),
    "priority": _listed(
        "priority prioridad prioridade priorité priorität priorità prioriteit priorytet öncelik "
        "prioritas приоритет пріоритет الأولوية 優先度 优先级 우선순위"
    ),
    "area": _listed(
        "district municipality neighbourhood neighborhood ward village town city "
        "distrito municipio comuna barrio bairro commune quartier bezirk gemeinde "
        "stadtteil comune wijk gemeente gmina ilçe mahalle kecamatan desa район "
        "المنطقة 地区 区域 지역"
    ),
    "name": _listed(
        "name nombre nome nom naam nazwa isim adı nama название наименование назва "
        "الاسم اسم 名称 名前 施設名 避難所名 名稱 이름 명칭 bezeichnung"
    ),
    "due": _listed("due deadline plazo prazo échéance frist scadenza срок 期限"),
    "expires": _listed("expires expiry expiration caduca expira"),
    "release": _listed("release released"),
}
# These count only as the whole title.
_WEAK: dict[Meaning, frozenset[str]] = {
    "id": _listed("id code código codice kode kod identifier identifiant uuid код 番号 编号"),
    "lat": _listed("breite"),
    "lon": _listed("long länge"),
    "area": _listed("area zone zona region"),
    "name": _listed("ad title label"),
    "people": _listed("pop pax habitantes habitants orang"),
    "release": _listed("reported called received available"),
    "due": _listed("needed_by"),
}
_AXES: dict[Meaning, frozenset[str]] = {"lat": _listed("y northing"), "lon": _listed("x easting")}
_SITES = _listed(
    "site shelter facility school clinic hospital camp centre center place location "
    "sitio albergue refugio escuela abrigo escola local lieu abri école unterkunft feature"
)
_FILLERS = _listed(
    "of the no number num nr n total count de del da do des du la le nombre número "
    "anzahl aantal liczba sayısı jumlah количество кількість عدد خط deg degrees dd "
    "decimal wgs84 wgs 84 coord point time at date"
)
_ABOUT_OTHERS = _listed(
    "contact enumerator interviewer respondent manager user username device phone "
    "file form team capacity capacidad capacidade capacité kapazität max maximum "
    "density per por par pro children women men male female disabled elderly "
    "injured households families staff altitude precision accuracy first last"
)
_GOODS = _listed(
    "demand need weight load amount quantity supplies demanda peso poids gewicht menge"
)
_MASS_UNITS = dict.fromkeys(_listed("kg kgs kilo kilos kilograms kilogramos кг كغ 公斤"), "kg")
_MASS_UNITS |= {"tonnes": "t", "toneladas": "t", "lb": "lb", "lbs": "lb", "t": "t", "g": "g"}
_TIME_UNITS = {"s": "s", "sec": "s", "seconds": "s", "min": "min", "minutes": "min", "h": "h"}
_TIME_UNITS |= {"hours": "h", "hrs": "h", "days": "d"}
_TAG = re.compile(r"#\s*([a-z]\w*)((?:\s*\+\s*[a-z]\w*)*)", re.IGNORECASE)


class Claim(NamedTuple):
    meaning: Meaning
    doubt: float


def is_tag(text: str) -> bool:
    return bool(_TAG.fullmatch(text))


def unit_of(meaning: Meaning, title: str) -> str:
    units = _MASS_UNITS if meaning == "kg" else _TIME_UNITS if meaning in TIMES else {}
    return next((units[word] for word in reversed(words_of(title)) if word in units), "")


def claim_of(title: str) -> Claim | None:
    if found := _TAG.fullmatch(title):
        return _tagged(found[1].lower(), set(words_of(found[2])))
    # A survey export puts its groups before the question: household/site_name.
    words = words_of(title)
    asked = words if _names_both_axes(words) else words_of(re.split(r"/(?=\w{3})", title)[-1])
    for meaning in MEANINGS:
        if words[:1] == [meaning] != ["place"] and set(words[1:]) <= _TIME_UNITS.keys():
            return Claim(meaning, OWN_TITLE)
    return None if _ABOUT_OTHERS & set(asked) else _titled(asked)


def _names_both_axes(words: list[str]) -> bool:
    return all((_STRONG[axis] | _WEAK[axis] | _AXES[axis]) & set(words) for axis in _AXES)


def _titled(words: list[str]) -> Claim | None:
    if _names_both_axes(words):
        return Claim("place", TITLED)
    units = _MASS_UNITS.keys() & words
    if units - {"t", "g"} or (units and _GOODS & set(words)):
        return Claim("kg", TITLED)
    # "Nombre" is a name in Spanish, and a count in French.
    core = [w for w in words if w not in _FILLERS and w not in _TIME_UNITS] or words
    whole, at_a_site = " ".join(core), " ".join(w for w in core if w not in _SITES)
    for doubt, table in ((TITLED, _STRONG), (TITLED, _WEAK), (AXIS, _AXES)):
        for meaning, own in table.items():
            if whole in own or (at_a_site in own and meaning != "place"):
                return Claim(meaning, doubt)
    if not at_a_site:
        return Claim("name", TITLED + 1)
    for meaning, own in _STRONG.items():
        if own & set(core):
            return Claim(meaning, BURIED)
    return None


def _tagged(tag: str, attributes: set[str]) -> Claim | None:
    if tag == "geo":
        own: dict[str, Meaning] = {"lat": "lat", "lon": "lon", "coord": "place", "coords": "place"}
        return next((Claim(own[name], TAGGED) for name in own if name in attributes), None)
    if "code" in attributes or "id" in attributes:
        return Claim("id", TAGGED + (tag == "loc")) if tag in ("meta", "loc") else None
    if tag == "loc" and ("name" in attributes or not attributes):
        return Claim("area" if _STRONG["area"] & attributes else "name", TAGGED)
    if level := re.fullmatch(r"adm(\d)", tag):
        return Claim("area", TAGGED + 9 - int(level[1]))  # the most local
    if tag in ("affected", "inneed", "population", "targeted") and attributes <= {
        "total",
        "ind",
        "num",
    }:
        return Claim("people", TAGGED)
    return Claim("priority", TAGGED) if tag == "priority" else None


def known_words(text: str) -> int:
    """Among the first lines, so that the right code page can be told."""
    words = set(words_of(text[:2000]))
    return sum(len(own & words) for own in _STRONG.values())
