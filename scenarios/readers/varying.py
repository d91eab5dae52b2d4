"""A scenario file with some of its values changed, each named by a path like `fleet.T.count`."""

import copy
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from scenarios.files.yaml_files import read_yaml
from scenarios.model.blocks import suggest
from scenarios.model.findings import Findings
from scenarios.model.scenario import Scenario
from scenarios.readers.editing import with_fleet
from scenarios.readers.scenario_file import read_document


class NoSuchValue(ValueError):
    """The path leads nowhere in this scenario."""


class Template:
    def __init__(
        self, path: Path, methods: Collection[str], announce: Callable[[str], None]
    ) -> None:
        self._folder, self._methods, self._announce = path.parent, methods, announce
        findings = Findings(path.parent)
        document, self._top = read_yaml(path, findings)
        self._document = {"name": path.stem} | document
        self.plain = read_document(self._document, self._top, findings, methods, announce)

    def check(self, path: str, values: list[Any]) -> None:
        """Catches the usual mistakes, which the scenario's reader would explain badly."""
        steps, fleet = path.split("."), self.plain.fleet
        if steps[0] not in self.plain.document(""):
            drones = [f"fleet.{line.id}.drones.{name}" for line in fleet for name in line.drones]
            usual = [f"fleet.{line.id}.count" for line in fleet[:1]] + drones[:1]
            like = " or ".join([*usual, "policy.every"])
            raise NoSuchValue(f"is not a part of a scenario; write the whole path, like {like}")
        _set(copy.deepcopy(self._document), steps, None)
        is_plain = not any(isinstance(value, dict) for value in values)
        if is_plain and steps[0] == "fleet" and steps[2:] == ["drones"]:
            aircraft = next(iter(self.plain.aircraft), "quad")
            raise NoSuchValue(f"name the aircraft too, like {path}.{aircraft}")

    def varied(self, values: Mapping[str, Any]) -> Scenario:
        """Raises `ScenarioError`. What the scenario says of a vehicle that is gone is left out."""
        document, scenario = copy.deepcopy(self._document), self.plain
        for path, value in values.items():
            _set(document, path.split("."), value)
        of_fleet = [path.split(".")[0] == "fleet" for path in values]
        if not all(of_fleet):
            others = document | {"fleet": self._document.get("fleet", [])}
            findings = Findings(self._folder)
            scenario = read_document(others, self._top, findings, self._methods, self._announce)
        if any(of_fleet):
            fleet: Any = document["fleet"]
            scenario = with_fleet(scenario, fleet if isinstance(fleet, list) else [fleet])
        return scenario


def _set(node: Any, steps: list[str], value: Any) -> None:
    step, *rest = steps
    key: Any = step
    if isinstance(node, list):
        ids = [str(entry.get("id", "")) if isinstance(entry, dict) else "" for entry in node]
        known = [name or str(number) for number, name in enumerate(ids, 1)]
        if step not in known:
            raise NoSuchValue(f"the scenario has no entry {step!r} there; {suggest(step, known)}")
        key = known.index(step)
    elif not isinstance(node, dict):
        raise NoSuchValue(f"the scenario has a plain value before {step!r}; end the path there")
    elif rest and key not in node:
        node[key] = {}
    elif rest and step in ("fleet", "depots", "requests", "events") and type(node[key]) is dict:
        node[key] = [node[key]]  # a single entry may be written without its dash
    if rest:
        _set(node[key], rest, value)
    else:
        node[key] = value
