"""Reads a scenario of format 1 as one of format 2, by writing out what it left unsaid."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from scenarios.model.classes import ANY_TRUCK
from scenarios.model.findings import Steps
from scenarios.model.schema import FORMAT

# By block, the defaults of format 1 that format 2 does not share.
UNSAID_IN_FORMAT_1: dict[str, dict[str, Any]] = {
    "network": {"speeds": "posted"},
    "operations": {"load": "full", "class": ANY_TRUCK, "partial": False, "max_loads": 5},
    "requests": {"find_goods": False},  # for each site list among them
}


def is_format_1(document: dict[str, Any]) -> bool:
    return str(document.get("format", 1)).strip() in ("1", "1.0")


def entries_of(block: Any, *steps: str) -> Iterator[tuple[Steps, dict[str, Any]]]:
    """Those of a list that are sets of fields. A single one needs no dash."""
    listed = enumerate(block) if isinstance(block, list) else ()
    found: list[tuple[Steps, Any]] = [((*steps, index), entry) for index, entry in listed] or [
        (steps, block)
    ]
    return ((path, entry) for path, entry in found if isinstance(entry, dict))


def unsaid(document: dict[str, Any]) -> dict[Steps, dict[str, Any]]:
    """The fields to add, by where they go. A faulty block is left for the reader to report."""
    document, found = {"operations": {}} | document, {}
    for name, defaults in UNSAID_IN_FORMAT_1.items():
        for steps, entry in entries_of(document.get(name), name):
            lacking = {field: value for field, value in defaults.items() if field not in entry}
            if lacking and (name != "requests" or "file" in entry):
                found[steps] = lacking
    return found


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    if not is_format_1(document):
        return document
    result: dict[str, Any] = {"operations": {}} | document | {"format": FORMAT}
    result |= {name: deepcopy(result[name]) for name in UNSAID_IN_FORMAT_1.keys() & result}
    for steps, fields in unsaid(document).items():
        entry: Any = result
        for step in steps:
            entry = entry[step]
        entry.update(fields)
    return result
