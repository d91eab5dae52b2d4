"""`reliefsim.new`: makes a first scenario from the user's own map, sites and hazards."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geo.errors import GeoError
from geo.io.rasters import Bounds
from reliefsim._new.gathering import Gatherer
from reliefsim._runs.scenario import Location, Scenario, read
from reliefsim._storage import run_folder
from scenarios.model.findings import Finding, refusal
from scenarios.model.schema import Header
from scenarios.sites.values.places import LonLat, pair

if TYPE_CHECKING:
    from geo.io.download import Servers


def new(
    folder: Location,
    *,
    streets: Location | None = None,
    street_options: Mapping[str, Any] | None = None,
    place: str | None = None,
    bbox: Sequence[float] | str | None = None,
    sites: Location | None = None,
    site_options: Mapping[str, Any] | None = None,
    amenities: bool = False,
    hazards: Sequence[Location] = (),
    flood_options: Mapping[str, Any] | None = None,
    depot: Sequence[float] | str | None = None,
    start: datetime | str | None = None,
    name: str | None = None,
    server: str | None = None,
    geocoder: str | None = None,
    timeout: float = 180.0,
    announce: Callable[[str], None] = lambda _: None,
) -> Scenario:
    """Write a first scenario, with copies of its files, into a new folder.

    Give at most one of `streets`, `place` and `bbox`. With none, the streets around the sites
    are downloaded.

    Args:
        folder: Where to write the scenario. It must be new or empty.
        streets: A street file, which is an OpenStreetMap extract, GraphML, or a map layer of lines.
        street_options: How to read it, as in a scenario's `network`, such as `{"layer": "roads"}`.
        place: The name of a town whose streets are to be downloaded.
        bbox: A box whose streets are to be downloaded: west, south, east and north, in degrees.
        sites: A list of the places in need. Without one, the map's hospitals, clinics and
            schools are used. A list of head counts by date becomes the scenario's `sites`.
        site_options: How to read that list, as in a scenario, such as `{"ration": "3 kg"}`.
        amenities: Whether to add the map's hospitals, clinics and schools to the list.
        hazards: Map layers or depth rasters that close roads from the start.
        flood_options: How to read them, as in a `flood` event, such as `{"unit": "cm"}`.
        depot: Its latitude and longitude, in degrees. Without it, a dry junction is chosen.
        start: When the scenario begins, such as `2025-09-16T08:00-03:00`.
        name: The scenario's title. Without it, the place or the folder gives one.
        server: The address of the Overpass server that streets are downloaded from.
        geocoder: The address of the Nominatim server that finds `place`.
        timeout: How long to wait for a server's answer, in seconds.
        announce: A function that is called with a line of text as each slow step begins.

    Returns:
        The scenario. Its `warnings` say what was assumed.

    Raises:
        ScenarioError: An argument or a file cannot be used, or a download fails. Nothing is
            then written.
    """
    sources = sum(source is not None for source in (streets, place, bbox))
    if sources > 1 or not (sources or sites):
        raise refusal(
            "", "give one of a map file, a place and a box; or sites, for a map around them"
        )
    box, base = None if bbox is None else _box(bbox), None if depot is None else _point(depot)
    begins = None if start is None else _moment(start)
    with run_folder.drafting(Path(folder)) as draft:
        gatherer = Gatherer(draft, street_options or {}, announce)
        try:
            # The user's files come first, so that a fault in them costs no download.
            if sites is not None:
                gatherer.add_sites(gatherer.copy(sites, "sites"), site_options or {})
            floods = gatherer.flood_entries(hazards, flood_options or {})
            with_amenities = amenities or sites is None
            if streets is None:
                servers = _servers(server, geocoder, timeout, announce)
                gatherer.download(servers, place, box, with_amenities)
            else:
                gatherer.take_map(streets, with_amenities)
            title = name or place or Path(folder).resolve().name
            notes = gatherer.write(title, floods, base, begins)
        except GeoError as error:
            raise refusal("", str(error)) from error
        content = read(draft, announce)
    assumed = (Finding("", None, "", note) for note in notes)
    return Scenario(replace(content, warnings=(*assumed, *content.warnings)))


def _servers(
    server: str | None, geocoder: str | None, timeout: float, announce: Callable[[str], None]
) -> "Servers":
    from geo.io.download import Servers  # OSMnx takes seconds to import

    overpass = server or os.environ.get("RELIEFSIM_OVERPASS")
    nominatim = geocoder or os.environ.get("RELIEFSIM_NOMINATIM")
    if not 0 < timeout <= 86400:
        raise refusal("", f"the time-out cannot be {timeout}; give seconds, such as 180")
    for address in filter(None, (overpass, nominatim)):
        if not address.startswith(("http://", "https://")):
            raise refusal("", f"{address!r} is not a server's address; begin it with https://")
    return Servers(
        overpass and overpass.rstrip("/").removesuffix("/interpreter"), nominatim, timeout, announce
    )


def _point(given: Sequence[float] | str) -> LonLat:
    try:
        return pair(
            given if isinstance(given, str) else ", ".join(map(str, given)), lon_first=False
        )
    except ValueError as error:
        raise refusal("the depot", str(error)) from error


def _moment(given: datetime | str) -> datetime:
    with suppress(ValueError):
        moment = datetime.fromisoformat(str(given).strip())
        Header.model_validate({"duration": "1 h", "start": moment})
        return moment
    raise refusal(
        "the start", f"cannot read {str(given)[:40]!r}; write it like 2025-09-16T08:00-03:00"
    )


def _box(given: Sequence[float] | str) -> Bounds:
    with suppress(ValueError):
        parts = given.replace(",", " ").split() if isinstance(given, str) else given
        west, south, east, north = map(float, parts)
        if -180 <= west < east <= 180 and -90 <= south < north <= 90:
            return west, south, east, north
    raise refusal("the box", "must be west, south, east and north, like 15.58,48.39,15.65,48.43")
