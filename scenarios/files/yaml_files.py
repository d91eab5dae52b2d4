"""Reads YAML with line numbers. Values stay text, so that an id of `no` or `007` survives."""

import re
from pathlib import Path
from typing import Any

import yaml

from geo.limits import YAML_DEPTH, YAML_VALUES
from scenarios.files.text_files import read_text
from scenarios.model.findings import Findings, Place, Steps, refusal

_NULL, MERGE = "tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"
LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_yaml(
    path: Path,
    findings: Findings,
    meant: str = "a scenario; it needs at least `duration:` and `network:`",
) -> tuple[dict[str, Any], Place]:
    """A field that is left empty is left out."""
    lines: dict[Steps, int] = {}
    text = read_text(path, findings)
    written = text.splitlines()

    def lacks_colon(key: yaml.Node) -> bool:
        line = "".join(written[key.end_mark.line : key.end_mark.line + 1])
        return not line[key.end_mark.column :].lstrip().startswith(":")

    def convert(node: yaml.Node, place: Place) -> Any:
        if place.steps:
            lines.setdefault(place.steps, node.start_mark.line + 1)
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag == _NULL else node.value
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, place / index) for index, item in enumerate(node.value)]
        fields: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            name = str(key.value) if isinstance(key, yaml.ScalarNode) else "?"
            lines[(*place.steps, name)] = key.start_mark.line + 1
            if name in fields:
                findings.error(place / name, "is given twice; keep one, or join the two")
            if value.tag == _NULL and lacks_colon(key):  # within braces, YAML calls this a field
                findings.error(place, _stray(name))
            converted = convert(value, place / name)
            if key.tag != MERGE:
                fields[name] = converted
                continue
            for source in converted if isinstance(converted, list) else [converted]:
                merged = (source if isinstance(source, dict) else {name: source}) | merged
        return {name: value for name, value in (merged | fields).items() if value is not None}

    try:
        _check_size(path, text)
        root = yaml.compose(text, LOADER)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        fault = getattr(error, "problem", None) or getattr(error, "reason", "")
        cure = f"is not valid YAML ({fault}); {_likely_cure(text)}"
        raise refusal(path.name, cure, mark and mark.line + 1) from error
    if not isinstance(root, yaml.MappingNode):
        raise refusal(path.name, f"is not {meant}")
    top = Place(path.name, lines)
    return convert(root, top), top


def _likely_cure(text: str) -> str:
    """Text that is pasted from a web page or a chat brings these along."""
    if re.search(r"^```", text, re.MULTILINE):
        return "remove the lines of backticks round it"
    if re.search(r"(^ *|:)\u00a0", text, re.MULTILINE):
        return "it has no-break spaces, which look like spaces; type them again"
    return "check brackets, quotes and indentation (no tabs)"


def _check_size(path: Path, text: str) -> None:
    """Before it is built, with each alias at the size and depth of what it stands for."""
    count, anchors, opened = 0, dict[str, tuple[int, int]](), list[tuple[str | None, int]]()
    deepest = [0]  # within each collection that is open
    for event in yaml.parse(text, LOADER):
        size, depth = int(isinstance(event, yaml.NodeEvent)), 0
        if isinstance(event, yaml.AliasEvent):
            size, depth = anchors.get(event.anchor or "", (1, 0))
        elif isinstance(event, yaml.CollectionStartEvent):
            anchors[event.anchor or ""] = YAML_VALUES, 0  # as long as it could hold itself
            opened.append((event.anchor, count))
            deepest.append(0)
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), depth = opened.pop(), deepest.pop() + 1
            anchors[anchor or ""] = count - before, depth
        count, deepest[-1] = count + size, max(deepest[-1], depth)
        if len(opened) + depth > YAML_DEPTH or count > YAML_VALUES:
            fault = f"is nested over {YAML_DEPTH} deep or has over {YAML_VALUES:,} values"
            cure = "check its anchors and aliases, and keep long lists in a CSV file"
            line = event.start_mark.line + 1 if event.start_mark else None
            raise refusal(path.name, f"{fault}; {cure}", line)


def _stray(text: str) -> str:
    if ":" in text:
        return f"{text!r} needs a space after its colon"
    cure = "write numbers like 1200.5" if text[:1].isdigit() else "put text with commas in quotes"
    return f"{text!r} is cut off by the comma before it; {cure}"
