"""Gathers a new scenario's files in its folder, and writes the scenario for them."""

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geo import limits
from geo.errors import GeoError
from geo.io.depths import DRIVERS, Bounds
from geo.io.sidecars import sidecars_of
from geo.io.store import ENDINGS, EXTRACTS, NOT_STREETS, load_network
from geo.network.streets import Network
from reliefsim._runs.scenario import Location
from scenarios import drafting
from scenarios.drafting import Entry
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place, refusal
from scenarios.readers.floods import LayerChoice, events_of
from scenarios.readers.placement import MapCheck
from scenarios.sites import SiteList, read_sites
from scenarios.sites.options import SiteFile
from scenarios.sites.values.places import LonLat

if TYPE_CHECKING:
    from geo.io.download import Servers

MARGIN_M, LEAST_SIDE_M = 1000, 3000  # of a map around the sites
INVENTED = {"random": {"count": 20, "kg": [1, 200], "people": [5, 50], "due_after": "4 h"}}
USUAL_DEPTHS = {"unit": "m", "slow_above": "10 cm", "close_above": "30 cm"}


class Gatherer:
    def __init__(self, folder: Path, announce: Callable[[str], None]) -> None:
        self._folder, self._announce, self._streets = folder, announce, ""
        self._lists: list[tuple[Entry, SiteList]] = []
        self._notes: list[str] = []
        self._why_no_amenities = "The map has no hospital, clinic or school"

    def copy(self, source: Location, role: str) -> str:
        path = Path(source)
        if not os.path.isfile(path):  # noqa: PTH113 (unlike Path's, it never raises)
            raise refusal(path, "is not a file; check the path")
        try:
            limits.check_size(path, limits.MAP_BYTES)
        except GeoError as error:
            raise refusal(path.name, str(error)) from error
        role += (
            "-more" * (self._folder / role / path.name).exists() * len([*self._folder.iterdir()])
        )
        (self._folder / role).mkdir(exist_ok=True)
        for file in (path, *sidecars_of(path)):
            shutil.copyfile(file, self._folder / role / file.name)
        return f"{role}/{path.name}"

    def add_sites(self, file: str, given: Mapping[str, Any], *, if_any: bool = False) -> None:
        findings, entry = Findings(self._folder), {"file": file, **given}
        options = findings.parse(SiteFile, entry, Place(""))
        listed = options and read_sites(self._folder / file, options, findings)
        findings.raise_errors()
        if listed and (listed.sites or not if_any):
            assumed, notes = drafting.assumptions(listed, given)
            self._lists.append((entry | assumed, listed))
            self._notes += notes

    def flood_entries(self, hazards: Sequence[Location], given: Mapping[str, Any]) -> list[Entry]:
        """With `every`, the files are the steps of one flood."""
        files, entries = [self.copy(hazard, "hazards") for hazard in hazards], []
        findings, choice = (
            Findings(),
            {k: v for k, v in given.items() if k in LayerChoice.model_fields},
        )
        chosen = findings.parse(LayerChoice, choice, Place(""))
        findings.raise_errors()
        for file in files:
            if chosen and Path(file).suffix.lower() not in DRIVERS:
                chosen.read(self._folder / file)
        for steps in [files] if "every" in given and files else [[file] for file in files]:
            by_depth = any(Path(file).suffix.lower() in DRIVERS for file in steps)
            depths = dict(USUAL_DEPTHS) if by_depth else {}
            if "close_above" in given:
                depths.pop("slow_above", None)
            named = steps if len(steps) > 1 else steps[0]
            flood = {"file": named, **depths, "bridges": False, **given}
            entries.append({"at": "0 min", "flood": flood})
            if by_depth and "unit" not in given:
                self._notes.append(f"The depths of {Path(steps[0]).name} are taken to be in metres")
        return entries

    def take_map(self, source: Location, with_amenities: bool) -> None:
        if not Path(source).name.lower().endswith(ENDINGS):
            raise refusal(Path(source).name, NOT_STREETS)
        self._streets = self.copy(source, "map")
        if with_amenities and self._streets.lower().endswith(EXTRACTS):
            self.add_sites(self._streets, {}, if_any=True)
        elif with_amenities and self._lists:
            self._notes.append("Only an OpenStreetMap extract has amenities, so none are added")

    def download(
        self, servers: "Servers", place: str | None, bbox: Bounds | None, with_amenities: bool
    ) -> None:
        from geo.io.download import widened

        if place is not None:
            bounds = servers.find(place)
        elif bbox is not None:
            bounds = bbox
        elif places := [point for _, listed in self._lists for point in _places(listed)]:
            bounds = widened(shapely.MultiPoint(places).bounds, MARGIN_M, LEAST_SIDE_M)
        else:
            raise refusal("", "the list has no sites to take a map around; name a place")
        (self._folder / "map").mkdir()
        self._streets, found = "map/streets.osm.gz", "map/public-buildings.osm.gz"
        servers.save_streets(bounds, self._folder / self._streets)
        try:
            if with_amenities and servers.save_amenities(bounds, self._folder / found):
                self.add_sites(found, {}, if_any=True)
        except GeoError as error:  # the streets are still worth keeping
            self._why_no_amenities = "The hospitals, clinics and schools could not be downloaded"
            self._notes.append(f"{self._why_no_amenities}: {error}")

    def _on_the_map(self, network: Network) -> Any:
        """Where the sites on the map are. A list that has others is told to leave them out."""
        check, kept = MapCheck(network, Findings()), []
        for entry, listed in self._lists:
            places = _places(listed)
            kept += (inside := [place for place in places if not check.is_elsewhere(*place)])
            if places and not inside:
                raise refusal(
                    listed.file, "has no site on this map; check that both are of one place"
                )
            if len(inside) < len(places):
                entry["skip_off_map"] = True
        return np.reshape(kept, (-1, 2))

    def _floods(self, entries: Sequence[Entry], network: Network) -> list[Event]:
        findings = Findings(self._folder)
        floods = [e for entry in entries for e in events_of(entry, Place(""), network, findings)]
        findings.raise_errors()
        return floods

    def write(
        self, name: str, entries: Sequence[Entry], depot: LonLat | None, given: datetime | None
    ) -> list[str]:
        """`given` is the start, if the user gave one. Returns what was assumed."""
        network = load_network(self._folder / self._streets, self._announce)
        places, floods = self._on_the_map(network), self._floods(entries, network)
        areas = shapely.from_wkt([flood.close.outline for flood in floods if flood.close])
        flooded = np.any([shapely.intersects_xy(area, places) for area in areas], axis=0)
        if not self._lists:
            self._notes.append(f"{self._why_no_amenities}, so the requests are invented")
        if depot is None:
            self._notes.append(
                "The depot is on a dry junction among the sites; move it to your own"
            )
        self._notes.append("The fleet is an example; replace it with your own")
        start, hours = drafting.period([listed for _, listed in self._lists], given)
        self._notes += drafting.start_notes(start, given)
        draft = drafting.Draft(
            name,
            start,
            max([hours, *(round(flood.at / 3600) + 2 for flood in floods)]),
            self._streets,
            depot or drafting.dry_junction(network, floods, places),
            len(places),
            int(flooded.sum()),
            [entry for entry, _ in self._lists] or [INVENTED],
            entries,
            self._notes,
        )
        (self._folder / "scenario.yaml").write_text(draft.text(), encoding="utf-8")
        return self._notes


def _places(listed: SiteList) -> list[LonLat]:
    return [(site.fields["lon"], site.fields["lat"]) for site in listed.sites]
