"""Finding, loading and describing a scenario."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import scenarios.model.scenario
from optim.model.method import Method
from optim.registry import methods
from reliefsim._storage.tables import points_frame
from scenarios.bundled.catalogue import bundled
from scenarios.model.blocks import suggest
from scenarios.model.findings import Finding, refusal
from scenarios.model.hours import DAY_S
from scenarios.model.policy import NO_FORECAST, method_behind
from scenarios.model.schema import FORMAT, Request
from scenarios.readers.editing import with_fleet, with_policy
from scenarios.readers.scenario_file import read_scenario
from sim.dispatch.methods import planners

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Location = str | os.PathLike[str]
Content = scenarios.model.scenario.Scenario
UPGRADE_NOTE = (
    "This file is in format 1. `reliefsim upgrade` writes it in format 2, with the same results. "
    "Take out the settings that it adds, and vehicles load to order, part of a request is "
    "delivered, and a list's columns of goods are read."
)


class Scenario:
    """A scenario that has been read and found sound. Get one from `load`."""

    def __init__(self, content: Content) -> None:
        self._content = content

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}>"

    @property
    def name(self) -> str:
        """Its name."""
        return self._content.header.name

    @property
    def duration_s(self) -> float:
        """How long it lasts, in seconds."""
        return self._content.header.duration

    @property
    def warnings(self) -> list[str]:
        """What looked doubtful when it was read."""
        return [str(warning) for warning in self._content.warnings]

    @property
    def fleet(self) -> list[dict[str, Any]]:
        """Its fleet, as a scenario file would hold it."""
        return [line.document() for line in self._content.fleet]

    @property
    def policy(self) -> dict[str, Any]:
        """Its policy, as a scenario file would hold it."""
        return self._content.policy.document()

    def edited(
        self,
        *,
        fleet: Iterable[Mapping[str, Any]] | None = None,
        policy: Mapping[str, Any] | None = None,
    ) -> "Scenario":
        """Gives a changed copy, checked as its file would be.

        Args:
            fleet: The lines of a new fleet, written as in a scenario file.
            policy: The fields of the policy to change, such as `{"every": "10 min"}`.
        """
        content = self._content if fleet is None else with_fleet(self._content, fleet)
        return Scenario(with_policy(content, policy or {}, planners()))

    @property
    def requests(self) -> "GeoDataFrame":
        """Those listed and those drawn. Times are seconds from the start, or empty if not given."""
        times = {name: f"{name}_s" for name in ("release", "due", "expires")}
        columns = ["id", "name", "area", "lat", "lon", "kg", "people", "priority", *times]
        kg = self._content.goods.kg
        rows = [vars(request) | {"kg": kg(request.cargo)} for request in self._content.requests()]
        return points_frame(rows, columns).rename(columns=times)


def read(source: Location, announce: Callable[[str], None] = lambda _: None) -> Content:
    return read_scenario(locate(source), methods=planners(), announce=announce)


def locate(source: Location, folder: Path = Path()) -> Path:
    """A file comes before a bundled scenario of the same name."""
    path, named = folder / source, bundled()
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path's, it never raises)
        if str(source) in named:
            path = named[str(source)]
        elif os.path.isfile(path / "scenario.yaml"):  # noqa: PTH113
            path = path / "scenario.yaml"
        else:
            choices = ", ".join(named)
            raise refusal(path, f"is not a file or a bundled scenario ({choices}); check the path")
    if path.suffix.lower() == ".zip":
        raise refusal(path, "is a zip file; unpack it, and name the folder inside")
    return path


def content_of(scenario: Scenario | Location) -> Content:
    return scenario._content if isinstance(scenario, Scenario) else read(scenario)


def prepare_methods(content: Content, announce: Callable[[str], None] = lambda _: None) -> None:
    chosen = [choice.method for choice in content.choices if choice.method]
    for name in (content.policy.method, *chosen):
        method_named(name).prepare(announce)


def method_named(name: str) -> Method:
    if name in (known := planners()):
        return methods()[method_behind(name)]
    fault = f"there is no method {name!r}"
    if name in methods():
        fault = f"{name!r} is for routing cases (`reliefsim solve`) and cannot plan a scenario"
    raise refusal("", f"{fault}; {suggest(name, list(known))}")


def with_settings(
    content: Content, method: str | None, seed: int | None, *, must_exist: bool = True
) -> Content:
    """A method that is asked for plans throughout, whichever the scenario's choices name."""
    if method is not None:
        plain = (c.model_copy(update={"method": None, "once": False}) for c in content.choices)
        content = replace(content, choices=tuple(plain))
    method = content.policy.method if method is None else method
    if must_exist:
        method_named(method)
    seed = content.header.seed if seed is None else seed
    if seed != int(seed):
        raise refusal("", f"the seed must be a whole number, not {seed!r}")
    changed = replace(
        content,
        policy=content.policy.with_method(method),
        header=content.header.model_copy(update={"seed": int(seed)}),
    )
    if changed.looks_ahead_blindly and not content.looks_ahead_blindly:
        return replace(
            changed, warnings=(*content.warnings, Finding("", None, "policy", NO_FORECAST))
        )
    return changed


def describe(content: Content) -> dict[str, Any]:
    """What was read and what was assumed."""
    network, requests = content.network, content.requests()
    requests += [event.request for event in content.events if event.request]
    blocks = {
        "": content.header,
        "network.": content.streets,
        "operations.": content.operations,
        "policy.": content.policy,
        **{f"aircraft.{name}.": aircraft for name, aircraft in content.aircraft.items()},
        **{f"depots.{depot.id}.": depot for depot in content.depots},
    }
    lines = content.fleet_lines()
    return {
        "name": content.header.name,
        "format": 1 if content.was_migrated else FORMAT,
        "duration_s": content.header.duration,
        "network": {
            "junctions": len(network.junction_lonlat),
            "streets": len(network),
            "km": round(float(network.length_m.sum()) / 1000, 1),
            "imputed_speed_share": round(float(network.imputed.mean()), 4),
            "one_way_stubs": int(network.stub.sum()),
        }
        | _terrain(content),
        "depots": len(content.depots),
        "trucks": sum(line.count for line in lines if line.type == "truck"),
        "drones": sum(line.count * sum(line.drones.values()) for line in lines),
        "cargo_drones": sum(line.count for line in lines if line.type == "cargo_drone"),
        "requests": len(requests),
        "requested_kg": round(sum(content.goods.kg(r.cargo) for r in requests), 3),
        "sites": len(content.sites),
        "people_at_sites": sum(site.people.get(0, 0) for site in content.sites),
        "goods": _goods(content, requests),
        "events": len(content.events) + len(content.drawn_events()),
        "site_lists": list(content.site_lists),
        "assumed": {
            prefix + name: value.replace(".0 ", " ") if isinstance(value, str) else value
            for prefix, block in blocks.items()
            for name, value in block.document().items()
            if name not in block.model_fields_set and value not in ("", {})
        }
        | {
            f"fleet.{line.id}.class": content.class_of(line)
            for line in lines
            if line.type == "truck" and not (line.truck_class or content.operations.truck_class)
        }
        | content.unsaid,
        "notes": [UPGRADE_NOTE] * content.was_migrated,
    }


def _terrain(content: Content) -> dict[str, list[int]]:
    """The heights of the lowest and the highest street, by which a wrong unit shows."""
    if not (terrain := content.network.terrain):
        return {}
    ground_m = terrain.ground_m(content.network.bend_xy)
    return {"terrain_m": [round(ground_m.min()), round(ground_m.max())]}


def _goods(content: Content, requests: list[Request]) -> dict[str, dict[str, Any]]:
    """For each named good: one unit of it, the units asked for, and those that sites use."""
    duration_s, found = content.header.duration, {}
    for name in filter(None, content.goods_in_use()):
        good = content.goods[name]
        used = sum(site.uses.get(name, 0) * site.person_s(duration_s) for site in content.sites)
        found[name] = {
            "kg": good.mass,
            "litres": good.volume,
            "whole": good.whole,
            "requested": round(sum(request.cargo.get(name, 0) for request in requests), 3),
            "used_a_day": round(used * DAY_S / duration_s, 3),  # on average
        }
    return found
