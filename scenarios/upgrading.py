"""Rewrites a scenario's text in the present format, for a new place on the disk."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from scenarios.files.yaml_editing import YamlText
from scenarios.model.events import written_shape
from scenarios.model.findings import Steps
from scenarios.model.schema import FORMAT
from scenarios.readers.migration import entries_of, is_format_1, unsaid


def upgraded(text: str, document: dict[str, Any], source: Path, target: Path) -> str:
    """`document` is the content of the text, which must be a sound scenario."""
    edited, top = YamlText(text), dict[str, Any]()
    if "name" not in document and source.stem != target.stem:
        top["name"] = source.stem
    if is_format_1(document):
        edited.put((), {"format": FORMAT}, at_the_top=True)
        for steps, fields in unsaid(document).items():
            if steps[0] in document:
                edited.put(steps, fields)
            else:
                top[str(steps[0])] = fields
    edited.put((), top)
    for steps, name in _files_named(document):
        if (moved := _seen_from(target.parent, source.parent, name)) != name:
            edited.replace(steps, moved)
    return str(edited)


def _files_named(document: dict[str, Any]) -> Iterator[tuple[Steps, str]]:
    for block in ("network", "requests", "sites"):
        entries = entries_of(document.get(block), block)
        yield from (
            ((*steps, "file"), entry["file"]) for steps, entry in entries if "file" in entry
        )
    if isinstance(terrain := document["network"].get("terrain"), dict):
        yield ("network", "terrain", "file"), terrain["file"]
    elif terrain:
        yield ("network", "terrain"), terrain
    foreseen = entries_of(document.get("forecast", {}).get("events"), "forecast", "events")
    for steps, event in (*entries_of(document.get("events"), "events"), *foreseen):
        files = flood.get("file", []) if isinstance(flood := event.get("flood"), dict) else []
        if isinstance(files, str):
            yield (*steps, "flood", "file"), files
        else:
            yield from (((*steps, "flood", "file", n), file) for n, file in enumerate(files))
        for kind in ("close", "slow", "no_fly"):
            area = event.get(kind, {}).get("area")
            if area is not None and written_shape(area) is None:
                yield (*steps, kind, "area"), area


def _seen_from(new_folder: Path, old_folder: Path, name: str) -> str:
    if Path(name).is_absolute() or new_folder.resolve() == old_folder.resolve():
        return name
    file = old_folder / name.strip()
    file = file.parent.resolve() / file.name  # a link keeps its name, which a list's ids come from
    with suppress(ValueError):  # on Windows, no relative path leads to another drive
        file = Path(os.path.relpath(file, new_folder.resolve()))
    return file.as_posix()
