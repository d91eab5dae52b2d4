"""Text as people's editors and spreadsheets save it."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from geo.errors import GeoError
from geo.limits import TABLE_BYTES, check_size
from scenarios.findings import Findings, Place, refusal

WESTERN = "cp1252"
OTHER_SCRIPTS = (
    "cp932",
    "gb18030",
    "big5",
    "cp949",
    "cp1251",
    "koi8_r",
    "cp1253",
    "cp1256",
    "cp874",
)
SAMPLE_BYTES = 100_000


def read_text(
    path: Path,
    findings: Findings,
    encoding: str | None = None,
    known_words: Callable[[str], int] | None = None,
) -> str:
    """`known_words` scores a reading in a code page. With it, the user can set `encoding`."""
    try:
        check_size(path, TABLE_BYTES)
        raw = path.read_bytes()
    except OSError as error:
        raise refusal(path, f"cannot be read ({error.strerror}); check the path") from error
    except GeoError as error:
        raise refusal(path.name, str(error)) from error
    try:
        text = raw.decode(encoding or json.detect_encoding(raw)).removeprefix("\ufeff")
    except (UnicodeError, LookupError) as error:
        if encoding:
            fault = (
                f"cannot be read as {encoding!r}; name another encoding, like cp1252 or shift_jis"
            )
            raise refusal(path.name, fault) from error
        guess = _code_page(raw[:SAMPLE_BYTES], known_words or (lambda _: 0))
        text, cure = (
            raw.decode(guess, errors="replace"),
            ", or give its `encoding`" * bool(known_words),
        )
        warning = (
            f"is not valid UTF-8, and is read as {guess}; if names look wrong, save it as UTF-8"
        )
        findings.warn(Place(path.name), warning + cure)
    if "\0" in text:
        raise refusal(path.name, "is not a text file; save it as plain text or CSV, in UTF-8")
    return text


def _code_page(raw: bytes, known_words: Callable[[str], int]) -> str:
    loosely = raw.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", loosely)) > loosely.count("\ufffd"):
        return "utf-8"  # with a stray byte
    sample, scores = (
        raw.rpartition(b"\n")[0] or raw,
        {WESTERN: known_words(raw.decode(WESTERN, "replace"))},
    )
    for name in OTHER_SCRIPTS:
        with suppress(UnicodeError):
            scores[name] = known_words(sample.decode(name))
    # Accents stand among plain letters, while other scripts fill whole words.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    best = max(scores, key=scores.__getitem__)
    if best != WESTERN or in_runs <= 0.3 * len(re.findall(rb"[\x80-\xff]", sample)):
        return best
    from charset_normalizer import from_bytes

    likeliest = from_bytes(sample, cp_isolation=list(scores)).best()
    return likeliest.encoding if likeliest else WESTERN
