"""Tells from a title whether a column holds a good, its name or its amount, or a date."""

import re
from typing import NamedTuple

from scenarios.model.goods import Goods
from scenarios.sites.titles.qualifiers import FOODS_AND_MEDICINES, GOODS
from scenarios.sites.titles.units import UNITS_OF_GOODS
from scenarios.sites.titles.words import listed, words_of

_COUNTED = listed("of no nr num number count total qty quantity amount in de")
ASKED = _COUNTED | GOODS | listed("needed required requested request asked ordered wanted")
HELD = _COUNTED | listed("stock stocks on hand available held current left remaining")
_ITEM = listed(
    "item items good goods commodity commodities product article supply supplies artículo producto "
    "insumo artigo produto produit artikel ware produkt articolo barang товар 品目 品名 物資 物资"
)
_OF_AN_ITEM = listed("name type kind description relief needed required requested of de")
_AMOUNT = listed(
    "quantity qty amount number count units demand need needed required requested cantidad "
    "quantidade quantité menge anzahl quantità aantal jumlah количество 数量"
)
_DATE = listed(
    "date day fecha día data datum tarih tanggal дата التاريخ 日付 年月日 日時 日期 날짜"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_A_DATE = re.compile(r"\d{1,4}[-./_]\d\d?[-./_]\d{1,4}")


class Titled(NamedTuple):
    good: str
    unit: str  # empty for a count; it may be one that is not known


def unit_named(text: str) -> str:
    words = " ".join(words_of(text)).removeprefix("metric ")
    return UNITS_OF_GOODS.get(words, text.strip())


def unit_in(title: str, neutral: frozenset[str]) -> str:
    """Whatever else stands in brackets counts as a unit, so that "(boxes)" is not passed over."""
    bracketed = words_of(" ".join(_BRACKETS.findall(title)))
    if words := [word for word in bracketed if word not in neutral]:
        return unit_named(" ".join(words))
    return next((UNITS_OF_GOODS[w] for w in reversed(words_of(title)) if w in UNITS_OF_GOODS), "")


def good_in(title: str, goods: Goods, neutral: frozenset[str]) -> Titled | None:
    """`neutral` has the words that may stand beside the good's name."""
    if good := goods.find(title):
        return Titled(good, "")
    bare = _BRACKETS.sub(" ", title)
    if good := goods.find(bare):
        return Titled(good, unit_in(" ".join(f"({t})" for t in _BRACKETS.findall(title)), neutral))
    words = [w for w in words_of(bare) if w not in neutral | UNITS_OF_GOODS.keys() | {"metric"}]
    return Titled(good, unit_in(title, neutral)) if (good := goods.find(" ".join(words))) else None


def kind_in(title: str) -> str:
    """What a column of weights says that it weighs: the rice of "Rice (kg)"."""
    return " ".join(word for word in words_of(title) if word in FOODS_AND_MEDICINES)


def names_an_item(title: str) -> bool:
    words = set(words_of(title)) - _OF_AN_ITEM
    return bool(words) and words <= _ITEM


def names_an_amount(title: str) -> bool:
    words = set(words_of(_BRACKETS.sub(" ", title)))
    return bool(words & _AMOUNT) and words <= _AMOUNT | _ITEM | ASKED | UNITS_OF_GOODS.keys()


def names_a_date(title: str) -> bool:
    words = words_of(title)
    return bool(_DATE & set(words)) or words in (["as", "of"], ["reported"], ["updated"])


def date_in(title: str) -> str:
    """The date of "People 2024-01-09", or else the whole title."""
    found = _A_DATE.search(title)
    return found[0].replace("_", "-") if found else title
