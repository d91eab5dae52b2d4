"""Changes values in YAML text, and leaves its comments and its layout as they are."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import yaml

from scenarios.files.yaml_files import LOADER, MERGE
from scenarios.model.findings import Steps

_BREAK = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
_ANCHOR_AND_TAG = re.compile(r"([&!]\S*\s+)*")


def inline(value: Any) -> str:
    text = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=math.inf
    )
    return text.strip()[1:-1]


def _as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


class YamlText:
    """What an alias repeats is changed where its anchor is."""

    def __init__(self, text: str) -> None:
        self._text = text
        root: Any = yaml.compose(text, LOADER)
        self._root = root
        breaks = list(_BREAK.finditer(text))
        self._line_starts = [0, *(found.end() for found in breaks), len(text)]
        self._line_ends = [*(found.start() for found in breaks), len(text)]
        self._newline = "\r\n" if "\r\n" in text else "\n"
        self._edits: dict[tuple[int, int, str], None] = {}
        is_json = root.flow_style and all(key.style == '"' for key, _ in root.value)
        self._written: Callable[[Any], str] = _as_json if is_json else inline

    def __str__(self) -> str:
        text = self._text
        # From the end, and so that what is put in at one spot stays in the order it was given.
        for start, end, new in sorted(self._edits, key=lambda edit: edit[:2])[::-1]:
            text = text[:start] + new + text[end:]
        return text

    def replace(self, steps: Steps, value: Any) -> None:
        node = self._node(steps)
        start, end = self._at(node.start_mark), self._at(node.end_mark)
        old = self._text[start:end]
        if not old:  # a field that was left empty
            self._edits[start, end, f" {self._written(value)}"] = None
            return
        label = _ANCHOR_AND_TAG.match(old)
        span = start + (label.end() if label else 0), start + len(old.rstrip())
        self._edits[(*span, self._written(value))] = None

    def put(self, steps: Steps, fields: Mapping[str, Any], *, at_the_top: bool = False) -> None:
        """Sets fields in a set of fields, which may have them or not."""
        node = self._node(steps)
        own = {key.value for key, _ in node.value}
        for name in (name for name in fields if name in own):
            self.replace((*steps, name), fields[name])
        new = [f"{self._written(k)}: {self._written(v)}" for k, v in fields.items() if k not in own]
        if new:
            at, text = (self._in_braces if node.flow_style else self._as_lines)(
                node, new, at_the_top
            )
            self._edits[at, at, text] = None

    def _in_braces(self, node: yaml.Node, new: list[str], at_the_top: bool) -> tuple[int, str]:
        start, end, text = self._at(node.start_mark), self._at(node.end_mark), ", ".join(new)
        inside = self._text[start : end - 1].rstrip(" ")
        if not node.value or at_the_top or inside.endswith(("\n", "\r", ",", ":")):
            return start + inside.index("{") + 1, text + ", " * bool(node.value)
        return start + len(inside), f", {text}"

    def _as_lines(self, node: yaml.Node, new: list[str], at_the_top: bool) -> tuple[int, str]:
        """After the last field that is a plain value on one line, or else before the first."""
        first = node.value[0][0].start_mark
        indent = self._newline + " " * first.column
        for key, value in () if at_the_top else reversed(node.value):
            is_plain = isinstance(value, yaml.ScalarNode) and value.style not in ("|", ">")
            if is_plain and value.value and key.start_mark.line == value.end_mark.line:
                return self._line_ends[key.start_mark.line], "".join(indent + line for line in new)
        return self._at(first), "".join(line + indent for line in new)

    def _at(self, mark: Any) -> int:
        return int(self._line_starts[mark.line] + mark.column)

    def _node(self, steps: Steps) -> Any:
        node = self._root
        for step in steps:
            node = node.value[step] if isinstance(step, int) else next(_values(node, step))
        return node


def _values(node: yaml.Node, name: str) -> Iterator[yaml.Node]:
    """Its own comes before those that it takes over with `<<`."""
    yield from (value for key, value in node.value if key.value == name)
    for merged in (value for key, value in node.value if key.tag == MERGE):
        for source in merged.value if isinstance(merged, yaml.SequenceNode) else [merged]:
            yield from _values(source, name)
