"""Splits a title into words, without case or accents."""

import re
import unicodedata


def words_of(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def listed(text: str) -> frozenset[str]:
    return frozenset(" ".join(words_of(phrase)) for phrase in text.split())


def by_word(**spellings: str) -> dict[str, str]:
    return {word: name for name, text in spellings.items() for word in listed(text)}
