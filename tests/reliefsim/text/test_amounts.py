"""Amounts of goods in words."""

import math

import pytest

from reliefsim._text.amounts import Amounts
from scenarios.model.goods import Good, Goods

OWN = {
    "insulin": {"mass": "50 g", "whole": True},
    "diesel": {"mass": "0.85 kg", "volume": "1 L"},
    "rice": {"mass": "25 kg"},
    "flour": {"mass": "1 kg", "volume": "1 L"},
}


@pytest.mark.parametrize(
    ("cargo", "words"),
    [
        ({"": 1500}, "1,500 kg"),
        ({"": 0.5}, "0.5 kg"),
        ({"": 0}, "0 kg"),
        ({}, "nothing"),
        ({"water": 600, "blanket": 20, "tent": 1}, "20 blankets, 1 tent and 600 L of water"),
        ({"food": 12.5, "water": 0}, "12.5 kg of food"),
        ({"insulin": 1200, "clothes": 3}, "3 x clothes and 1,200 x insulin"),
        ({"diesel": 40, "flour": 8}, "40 L of diesel and 8 kg of flour"),
        ({"rice": 2.5}, "2.5 x rice (62.5 kg)"),
        ({"": 50, "water": math.inf}, "unlimited water and 50 kg of other goods"),
    ],
)
def test_an_amount_in_words(cargo, words):
    goods = Goods({name: Good.model_validate(unit) for name, unit in OWN.items()})

    assert Amounts(goods)(cargo) == words
