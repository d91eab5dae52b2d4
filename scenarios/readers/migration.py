"""Reads a scenario of format 1 as one of format 2, by writing out what it left unsaid."""

from typing import Any

from scenarios.model.schema import FORMAT

# By block, the defaults of format 1 that format 2 does not share.
UNSAID_IN_FORMAT_1: dict[str, dict[str, Any]] = {
    "network": {"speeds": "posted"},
    "operations": {"load": "full", "partial": False, "max_loads": 5},
}


def is_format_1(document: dict[str, Any]) -> bool:
    return str(document.get("format", 1)).strip() in ("1", "1.0")


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    """A block that is faulty is left for the reader to report."""
    if not is_format_1(document):
        return document
    blocks = {
        name: unsaid | given
        for name, unsaid in UNSAID_IN_FORMAT_1.items()
        if isinstance(given := document.get(name, {} if name == "operations" else None), dict)
    }
    return document | blocks | {"format": FORMAT}
