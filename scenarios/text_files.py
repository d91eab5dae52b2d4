"""Text as people's editors and spreadsheets save it."""

import codecs
from pathlib import Path

from scenarios.findings import Findings, Place, refusal


def read_text(path: Path, findings: Findings) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise refusal(path, f"cannot be read ({error.strerror}); check the path") from error
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
        findings.warn(Place(path.name), "is not UTF-8, so accents may be wrong; save it as UTF-8")
    if "\0" in text:
        raise refusal(path.name, "is not a text file; save it as plain text or CSV, in UTF-8")
    return text
