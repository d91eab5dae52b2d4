"""Guesses the code page of text that is not Unicode."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

# These all give letters for most bytes, so only a language's alphabet tells them apart.
# Of two that fit equally, the earlier is taken.
ALPHABETS = (
    ("cp1252", "áàâãäçéèêíñóôõöúüºª"),  # names from several western countries
    ("cp1252", "àâæçéèêëîïôœùûüÿº"),  # French, Dutch
    ("cp1252", "àèéìíòóùúºª"),  # Italian
    ("cp1252", "äöüßéåæø"),  # German, Nordic
    ("cp1254", "âçğıİîöşûü"),  # Turkish
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),  # Czech, Slovak
    ("cp1250", "čćđšž"),  # Croatian, Slovene
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1250", "ăâîşţ"),  # Romanian
    ("cp1252", "áæðéíóöúýþ"),  # Icelandic
)
OTHER_SCRIPTS = (
    "cp932", "gb18030", "big5", "cp949", "cp1251", "koi8_r", "cp1253", "cp1256", "cp874"
)  # fmt: skip
_WESTERN_SIGNS = re.compile(
    rb"\bk?m[\xb2\xb3](?![a-z])|\xa3(?= ?\d|\))|\xbf(?=[A-Z])"
)  # m³, £5, ¿Q


def guess(raw: bytes, known_words: Callable[[str], int]) -> str:
    loosely = raw.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", loosely)) > loosely.count("\ufffd"):
        return "utf-8"  # with a stray byte
    sample, latin = raw.rpartition(b"\n")[0] or raw, _latin(raw, known_words)
    scores = {latin: known_words(raw.decode(latin, "replace"))}
    for name in OTHER_SCRIPTS:
        with suppress(UnicodeError):
            scores[name] = known_words(sample.decode(name))
    # Accents stand among plain letters, while other scripts fill whole words.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    best = max(scores, key=scores.__getitem__)
    if best != latin or in_runs <= 0.3 * len(re.findall(rb"[\x80-\xff]", sample)):
        return best
    from charset_normalizer import from_bytes

    likeliest = from_bytes(sample, cp_isolation=list(scores)).best()
    return likeliest.encoding if likeliest else latin


def _latin(raw: bytes, known_words: Callable[[str], int]) -> str:
    counts = Counter(byte for byte in _WESTERN_SIGNS.sub(b"", raw) if byte > 0x7F)

    def fit(page: str, alphabet: str) -> tuple[int, int]:
        letters = alphabet + alphabet.upper()
        fitting = (
            n for byte, n in counts.items() if bytes([byte]).decode(page, "replace") in letters
        )
        return known_words(raw.decode(page, "replace")), sum(fitting)

    return max(ALPHABETS, key=lambda entry: fit(*entry))[0]
