"""Turns the hazard files that events name, map layers and depth rasters, into plain events."""

import math
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

import shapely
from pydantic import BeforeValidator, Field, model_validator

from geo.io import depths
from geo.io.areas import Choice, Extent, clean_area, extent_of, read_extent, read_waters
from geo.io.depth_columns import DepthColumn
from geo.io.rasters import DRIVERS
from geo.network.streets import Network
from scenarios.model.blocks import Block, Name, as_list
from scenarios.model.classes import TruckClass, built_in_classes
from scenarios.model.events import Event, Water, written_shape
from scenarios.model.findings import Findings, Place
from scenarios.model.units import LENGTH, TIME, Depth, Metres, Percent, Seconds

MARGIN_DEGREES = 0.01
_LEVELS = {"close_above", "slow_above", "slow_to"}  # which treat every class alike
_PLACES = {"area", "along", "road", "lat", "lon", "radius"}  # of a flood that has no file
Step = tuple[Path, int]  # a file, and a raster's band
Names = Annotated[list[Name], BeforeValidator(as_list), Field(min_length=1)]


def _conditions(given: Any) -> Any:
    if given == "all":
        return {}
    if not isinstance(given, Mapping):
        raise ValueError("write `all`, or a column and its values, like {status: [wet, deep]}")
    return {title: list(map(str, as_list(values))) for title, values in given.items()}


class LayerChoice(Block):
    """Which features of a file to use."""

    crs: Name | None = None
    layer: Names | None = None
    where: Annotated[dict[Name, list[str]], BeforeValidator(_conditions)] | None = None

    @property
    def choice(self) -> Choice:
        return Choice(self.crs, self.layer, self.where)

    def read(self, path: Path) -> Extent:
        return read_extent(path, self.choice)


class Flood(LayerChoice):
    file: Names
    every: Annotated[Seconds, Field(ge=1)] | None = None
    depth: Annotated[Depth, Field(gt=0)] | None = None
    depth_column: Name | None = None
    close_above: Metres = 0.3
    slow_above: Metres | None = None
    slow_to: Percent = Field(30.0, ge=1)
    unit: Literal["m", "cm", "mm", "ft"] = "m"
    nodata: float | None = None
    bridges: bool = False

    @model_validator(mode="after")
    def _slow_before_closed(self) -> Self:
        if self.slow_above is not None and self.slow_above >= self.close_above:
            raise ValueError("`slow_above` must be less than `close_above`")
        if self.states_depth and (levels := self.model_fields_set & _LEVELS):
            raise ValueError(f"with a depth, each class has its own limit; remove `{min(levels)}`")
        return self

    @property
    def states_depth(self) -> bool:
        return self.depth is not None or self.depth_column is not None


class FloodEvent(Block):
    at: Seconds
    until: Seconds | None = None
    known: bool = True
    note: str = ""
    flood: Flood


class Effects(NamedTuple):
    """Of one step of a flood."""

    events: list[dict[str, Any]]  # without their times
    doubts: list[str]


def events_of(
    given: Any,
    place: Place,
    network: Network | None,
    findings: Findings,
    *,
    wading: bool = False,
    classes: Mapping[str, TruckClass] | None = None,
) -> list[Event]:
    """One entry of `events` stands for several if it is a series, or has both areas and marks.

    With `wading`, a flood's files give depths, unless it sets levels for all classes alike.
    """
    entries = [given]
    if isinstance(given, Mapping):
        if "flood" in given and not isinstance(flood := given["flood"], list):
            if not isinstance(flood, Mapping) or "file" in flood or not _PLACES & flood.keys():
                fords_m = {c.fords or 0.0 for c in (classes or built_in_classes()).values()}
                return _flood_events(given, place, network, findings, wading, fords_m)
            if not findings.parse(Water, flood, place / "flood"):
                return []
        for kind in ("close", "slow", "no_fly"):
            if isinstance(given.get(kind), Mapping) and given[kind].get("area") is not None:
                parts = _with_area_read(kind, dict(given[kind]), place / kind, findings)
                entries = [{**given, kind: part} for part in parts]
        if len(entries) > 1 and "chance" in given:
            findings.warn(place / "chance", "is drawn once for the areas, and once for the rest")
    return [event for entry in entries if (event := findings.parse(Event, entry, place))]


def _with_area_read(
    kind: str, fields: dict[str, Any], place: Place, findings: Findings
) -> list[dict[str, Any]]:
    options = {name: fields.pop(name) for name in LayerChoice.model_fields if name in fields}
    if not (choice := findings.parse(LayerChoice, options, place)):
        return []
    try:
        if (shape := written_shape(fields["area"])) is None:
            extent = choice.read(_layer_file(str(fields["area"]), findings))
        elif options:
            raise ValueError(f"is not a file; remove `{next(iter(options))}`")
        elif shape.geom_type in ("Polygon", "MultiPolygon"):
            return [fields]
        else:
            extent = extent_of([shape])
        if kind == "no_fly" and extent.marks is not None:
            if extent.area is None:
                raise ValueError("it holds no polygon; draw the zone as a closed outline")
            note = "its lines and points are not used; draw each zone as a closed outline"
            extent = Extent(extent.area, None, [*extent.notes, note])
    except ValueError as error:
        findings.error(place / "area", str(error))
        return []
    for note in extent.notes:
        findings.warn(place / "area", note)
    del fields["area"]
    return [fields | part for part in _as_fields(extent)]


def _layer_file(name: str, findings: Findings) -> Path:
    if _is_raster(path := findings.file(name)):
        raise ValueError(f"{path.name} is a raster; use it in a `flood` event, with its depths")
    return path


def _is_raster(path: Path) -> bool:
    return path.suffix.lower() in DRIVERS


def _as_fields(extent: Extent) -> Iterator[dict[str, Any]]:
    for name, shape in (("area", extent.area), ("along", extent.marks)):
        if shape is not None:
            yield {name: shapely.to_wkt(shape, rounding_precision=-1)}


def _flood_events(
    given: Any,
    place: Place,
    network: Network | None,
    findings: Findings,
    wading: bool,
    fords_m: Collection[float],
) -> list[Event]:
    """Each step of a series lasts until the next."""
    if not (event := findings.parse(FloodEvent, given, place)) or network is None:
        return []
    flood, found, notes = event.flood, [], []
    wading = flood.states_depth or (wading and not flood.model_fields_set & _LEVELS)
    try:
        steps = list(_steps(flood, findings))
        if len(steps) > 1 and flood.every is None:
            raise ValueError(f"has {len(steps)} steps; say how long each lasts with `every`")
        starts = [event.at + number * (flood.every or 0) for number in range(len(steps))]
        if event.until is not None and event.until <= starts[-1]:
            raise ValueError("`until` must be later than the flood's last step")
        for step, at_s, until_s in zip(steps, starts, [*starts[1:], event.until], strict=True):
            effects, doubts = (
                _waters(flood, step, network, fords_m)
                if wading
                else _closures(flood, step, network)
            )
            found += [Event.model_validate(_timing(event, at_s, until_s) | e) for e in effects]
            notes += doubts
    except ValueError as error:
        findings.error(place / "flood", str(error))
        return []
    rasters = [_is_raster(path) for path, _ in steps]
    if any(rasters) and not found:
        notes.append("is nowhere on the map deep enough to matter; is `unit` right?")
    of_rasters = _LEVELS if wading else {*_LEVELS, "unit", "nodata"}
    if not any(rasters) and (fields := flood.model_fields_set & of_rasters):
        notes.append(f"`{min(fields)}` is only for rasters; choose a layer's features with `where`")
    if all(rasters) and (fields := flood.model_fields_set & {"layer", "where", "depth_column"}):
        notes.append(f"`{min(fields)}` is only for map layers, so it is not used")
    for note in dict.fromkeys(notes):
        findings.warn(place / "flood", note)
    return found


def _steps(flood: Flood, findings: Findings) -> Iterator[Step]:
    for path in map(findings.file, flood.file):
        yield from ((path, band) for band in (depths.bands_of(path) if _is_raster(path) else [1]))


def _timing(event: FloodEvent, at_s: float, until_s: float | None) -> dict[str, Any]:
    until = {} if until_s is None else {"until": TIME.write(until_s)}
    return {"at": TIME.write(at_s), "known": event.known, "note": event.note} | until


def _reading(flood: Flood, network: Network) -> depths.Reading:
    west, south = (edge - MARGIN_DEGREES for edge in network.bounds[:2])
    east, north = (edge + MARGIN_DEGREES for edge in network.bounds[2:])
    unit_m = LENGTH.parse(f"1 {flood.unit}")
    return depths.Reading((west, south, east, north), unit_m, flood.crs, flood.nodata)


def _closures(flood: Flood, step: Step, network: Network) -> Effects:
    """And slowdowns, which are the same for every class."""
    path, band = step
    slow = Extent(None, None)
    if _is_raster(path):
        levels_m = [m for m in (flood.close_above, flood.slow_above) if m is not None]
        outlines, notes = depths.read_outlines(path, band, levels_m, _reading(flood, network))
        deep, shallow, *_ = *(clean_area(area) if area else None for area in outlines), None
        closed, slow = Extent(deep, None, notes), Extent(shallow, None)
    else:
        closed = flood.read(path)
    bridges, to = {"bridges": flood.bridges}, {"to": f"{flood.slow_to} %"}
    events = [{"close": part | bridges} for part in _as_fields(closed)]
    events += [{"slow": part | bridges | to} for part in _as_fields(slow)]
    return Effects(events, [*closed.notes])


def _waters(flood: Flood, step: Step, network: Network, fords_m: Collection[float]) -> Effects:
    """One event for all its areas, and one for its lines and points."""
    path, band = step
    if _is_raster(path):
        reading = _reading(flood, network)
        outlines, notes = depths.read_depths(path, band, reading, fords_m, flood.depth)
        waters = {depth_m: Extent(clean_area(area), None) for depth_m, area in outlines.items()}
    else:
        unit = flood.unit if "unit" in flood.model_fields_set else None
        column = DepthColumn(flood.depth_column, unit, flood.nodata, flood.depth or math.inf)
        waters, notes = read_waters(path, flood.choice, column, fords_m)
    parts = [
        part | {"bridges": flood.bridges} | ({"depth": LENGTH.write(m)} if m < math.inf else {})
        for m, extent in waters.items()
        for part in _as_fields(extent)
    ]
    if list(waters) == [math.inf]:
        return Effects([{"close": part} for part in parts], notes)
    groups = ([part for part in parts if name in part] for name in ("area", "along"))
    return Effects([{"flood": group} for group in groups if group], notes)
