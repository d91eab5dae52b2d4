"""A flood from depth rasters or outlines, one or a series, as closures and slowdowns."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import shapely
from pydantic import BeforeValidator, Field, model_validator

from geo.io import depths
from geo.io.areas import clean_area, read_area
from geo.network.streets import Network
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place
from scenarios.model.schema import Block, Name, as_list
from scenarios.model.units import LENGTH, TIME, Metres, Percent, Seconds

MARGIN_DEGREES = 0.01
Step = tuple[Path, int]  # a file, and a raster's band


class Flood(Block):
    file: Annotated[list[Name], BeforeValidator(as_list), Field(min_length=1)]
    every: Annotated[Seconds, Field(ge=1)] | None = None
    close_above: Metres = 0.3
    slow_above: Metres | None = None
    slow_to: Percent = Field(30.0, ge=1)
    unit: Literal["m", "cm", "mm", "ft"] = "m"
    bridges: bool = False
    crs: Name | None = None
    layer: Name | None = None

    @model_validator(mode="after")
    def _slow_before_closed(self) -> Self:
        if self.slow_above is not None and self.slow_above >= self.close_above:
            raise ValueError("`slow_above` must be less than `close_above`")
        return self


class FloodEvent(Block):
    at: Seconds
    until: Seconds | None = None
    known: bool = True
    note: str = ""
    flood: Flood


def events_of(given: Any, place: Place, network: Network | None, findings: Findings) -> list[Event]:
    """One entry of `events`, which for a flood stands for several."""
    if isinstance(given, Mapping) and "flood" in given:
        return _flood_events(given, place, network, findings)
    return [event] if (event := findings.parse(Event, given, place)) else []


def _flood_events(
    given: Any, place: Place, network: Network | None, findings: Findings
) -> list[Event]:
    """Each step of a series lasts until the next."""
    if not (event := findings.parse(FloodEvent, given, place)) or network is None:
        return []
    try:
        steps = list(_steps(event.flood, findings))
        if len(steps) > 1 and event.flood.every is None:
            raise ValueError(f"has {len(steps)} steps; say how long each lasts with `every`")
        starts = [event.at + number * (event.flood.every or 0) for number in range(len(steps))]
        if event.until is not None and event.until <= starts[-1]:
            raise ValueError("`until` must be later than the flood's last step")
        found = [
            Event.model_validate(_timing(event, at_s, until_s) | effect)
            for step, at_s, until_s in zip(steps, starts, [*starts[1:], event.until], strict=True)
            for effect in _effects(event.flood, step, network)
        ]
    except ValueError as error:
        findings.error(place / "flood", str(error))
        return []
    if not found:
        findings.warn(
            place / "flood", "is nowhere on the map deep enough to matter; is `unit` right?"
        )
    return found


def _steps(flood: Flood, findings: Findings) -> Iterator[Step]:
    for path in map(findings.file, flood.file):
        bands = depths.bands_of(path) if path.suffix.lower() in depths.DRIVERS else 1
        yield from ((path, band) for band in range(1, bands + 1))


def _timing(event: FloodEvent, at_s: float, until_s: float | None) -> dict[str, Any]:
    until = {} if until_s is None else {"until": TIME.write(until_s)}
    return {"at": TIME.write(at_s), "known": event.known, "note": event.note} | until


def _effects(flood: Flood, step: Step, network: Network) -> Iterator[dict[str, Any]]:
    path, band = step
    if path.suffix.lower() not in depths.DRIVERS:
        closed, slow = read_area(path, flood.crs, flood.layer), None
    else:
        closed, slow = _by_depth(flood, path, band, network)
    for kind, area, more in (("close", closed, {}), ("slow", slow, {"to": f"{flood.slow_to} %"})):
        if area is not None:
            outline = shapely.to_wkt(area, rounding_precision=-1)
            yield {kind: {"area": outline, "bridges": flood.bridges} | more}


def _by_depth(
    flood: Flood, path: Path, band: int, network: Network
) -> list[shapely.Geometry | None]:
    west, south = (edge - MARGIN_DEGREES for edge in network.bounds[:2])
    east, north = (edge + MARGIN_DEGREES for edge in network.bounds[2:])
    unit_m = LENGTH.parse(f"1 {flood.unit}")
    levels = [m / unit_m for m in (flood.close_above, flood.slow_above) if m is not None]
    areas = depths.read_outlines(path, band, levels, (west, south, east, north), flood.crs)
    return [*(None if area.is_empty else clean_area(area) for area in areas), None][:2]
