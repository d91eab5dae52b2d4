"""Completes the classes that a scenario defines, and checks its fleet against them."""

from collections.abc import Iterable, Mapping

from scenarios.model.classes import (
    ANY_TRUCK,
    MOST_LOAD_SHARE,
    TruckClass,
    built_in_classes,
)
from scenarios.model.findings import Findings, Place
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine
from scenarios.model.units import MASS
from scenarios.readers.references import Names


def completed(given: Mapping[str, TruckClass], names: Names, block: Place) -> dict[str, TruckClass]:
    """All the classes, each in full. One may be like another wherever that stands in the file."""
    built_in, findings = built_in_classes(), names.findings

    def complete(name: str, waiting: tuple[str, ...] = ()) -> TruckClass:
        if name not in given:  # if it is not built in either, that has been reported
            return built_in.get(name, built_in[ANY_TRUCK])
        own = given[name]
        like = own.like or (name if name in built_in else own.nearest_built_in)
        if like in built_in and (like == name or like in waiting):
            return own.over(built_in[like])
        if like in (name, *waiting):
            findings.error(block / name / "like", "goes round in a circle; name a built-in class")
            return own.over(built_in[ANY_TRUCK])
        return own.over(complete(like, (*waiting, name)))

    classes = built_in | {name: complete(name) for name in given}
    for name, own in given.items():
        if name == ANY_TRUCK:
            findings.error(block / name, f"cannot be changed; add a class with `like: {name}`")
        if own.like:
            names.expect("class", own.like, block / name / "like")
        if own.roads and own.roads.get("track") and own.tracks is None and not classes[name].tracks:
            findings.warn(block / name / "roads", "has a speed for tracks; add `tracks: true`")
    return classes


def check_lines(
    scenario: Scenario, lines: Iterable[tuple[FleetLine, Place]], findings: Findings
) -> None:
    """Of the lines that name their class."""
    # A map that was compiled for `any_truck` alone labels them so, as in "a track".
    left_out = {label.split()[1] for label in scenario.network.unused_labels.tolist()}
    for line, place in lines:
        if line.type != "truck" or not (name := line.truck_class):
            continue
        vehicle = scenario.driving(line).vehicle
        if not vehicle.weight_kg:
            continue
        weight, barred_kg = MASS.show(vehicle.weight_kg), scenario.streets.truck_weight or 0
        if (line.capacity or 0) > MOST_LOAD_SHARE * vehicle.weight_kg:
            findings.warn(
                place / "capacity",
                f"is too much for the class {name}, which weighs {weight} with its load; "
                "choose a larger class, or raise its `weight` under `classes`",
            )
        if barred_kg > vehicle.weight_kg:
            findings.warn(
                place / "class",
                f"weighs {weight}, but `network.truck_weight` bars roads to every class; "
                "remove that, since each class keeps to its own limits",
            )
        if (vehicle.tracks and "track" in left_out) or (vehicle.ferries and "ferry" in left_out):
            findings.warn(
                place / "class",
                "the map was compiled without its tracks and ferries, so no truck can use them; "
                "to keep them, name the original map and give a truck a `class` in the file",
            )
