"""Reads a text file in whichever encoding an editor or a spreadsheet saved it."""

import json
from collections.abc import Callable
from pathlib import Path

from geo.errors import GeoError
from geo.limits import TABLE_BYTES, check_size
from scenarios.files import code_pages
from scenarios.model.findings import Findings, Place, refusal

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
            cure = "name another encoding, like cp1252 or shift_jis"
            raise refusal(path.name, f"cannot be read as {encoding!r}; {cure}") from error
        guess = code_pages.guess(raw[:SAMPLE_BYTES], known_words or (lambda _: 0))
        text = raw.decode(guess, errors="replace")
        cure = "save it as UTF-8" + ", or give its `encoding`" * bool(known_words)
        fault = f"is not valid UTF-8, and is read as {guess}"
        findings.warn(Place(path.name), f"{fault}; if names look wrong, {cure}")
    if "\0" in text:
        raise refusal(path.name, "is not a text file; save it as plain text or CSV, in UTF-8")
    return text
