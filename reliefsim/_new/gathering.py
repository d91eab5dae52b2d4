"""Gathers a new scenario's files in its folder, and writes the scenario for them."""

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geo import limits
from geo.errors import GeoError
from geo.io.rasters import DRIVERS, Bounds
from geo.io.sidecars import sidecars_of
from geo.io.store import ENDINGS, EXTRACTS, NOT_STREETS, load_network
from geo.network.streets import Network
from reliefsim._new.sites import read_alone
from reliefsim._runs.scenario import Location, read
from scenarios import drafting
from scenarios.drafting import Entry
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place, ScenarioError, refusal
from scenarios.model.schema import Streets
from scenarios.readers.floods import LayerChoice, events_of
from scenarios.readers.placement import MapCheck
from scenarios.sites import SiteList
from scenarios.sites.options import StockedFile
from scenarios.sites.values.places import LonLat
from scenarios.sizing import Fleet, fleet_for

if TYPE_CHECKING:
    from geo.io.download import Servers

MARGIN_M, LEAST_SIDE_M = 1000, 3000  # of a map around the sites
INVENTED = {"random": {"count": 20, "kg": [1, 200], "people": [5, 50], "due_after": "4 h"}}


class Gatherer:
    def __init__(
        self, folder: Path, street_options: Mapping[str, Any], announce: Callable[[str], None]
    ) -> None:
        self._street_options = street_options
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
        listed, _ = read_alone(self._folder / file, entry := {"file": file, **given})
        if listed.sites or not if_any:
            assumed, notes = drafting.assumptions(listed, given)
            if isinstance(listed.options, StockedFile):
                entry.pop("ration", None)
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
            unit = {"unit": "m"} if by_depth else {}
            named = steps if len(steps) > 1 else steps[0]
            flood = {"file": named, **unit, "bridges": False, **given}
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
        read = (events_of(entry, Place(""), network, findings, wading=True) for entry in entries)
        floods = [event for events in read for event in events]
        findings.raise_errors()
        return floods

    def write(
        self, name: str, entries: Sequence[Entry], depot: LonLat | None, given: datetime | None
    ) -> list[str]:
        """`given` is the start, if the user gave one. Returns what was assumed."""
        streets = {"file": self._streets, **self._street_options}
        network, lists = self._network(streets), [listed for _, listed in self._lists]
        places, floods = self._on_the_map(network), self._floods(entries, network)
        closures = [
            (event, drafting.closure_of(network, part))
            for event in floods
            for part in event.road_parts
            if not event.slow
        ]
        goods, guesses = drafting.guessed_goods(lists)
        self._notes += guesses
        if not self._lists:
            self._notes.append(f"{self._why_no_amenities}, so the requests are invented")
        if depot is None:
            self._notes.append(
                "The depot is on a dry junction among the sites; move it to your own"
            )
        self._notes.append("The fleet is an example; replace it with your own")
        start, hours = drafting.period(lists, given)
        self._notes += drafting.start_notes(start, given)
        sites = [entry for entry, _ in self._lists if "uses" in entry]
        requests = [entry for entry, _ in self._lists if "uses" not in entry]
        draft = drafting.Draft(
            name=name,
            start=start,
            hours=max([hours, *(round(flood.at / 3600) + 2 for flood in floods)]),
            streets=streets,
            depot=depot or drafting.dry_junction(network, [c for _, c in closures], places),
            fleet=Fleet(),
            goods=goods,
            sites=sites,
            requests=requests if self._lists else [INVENTED],
            events=entries,
            notes=self._notes,
        )
        # The need is known once the scenario can be read. A flood counts as it stands at the end.
        self._save(replace(draft, events=[]))
        lasting = [closure for flood, closure in closures if flood.until is None]
        fleet, verdict = fleet_for(read(self._folder, self._announce), lasting)
        self._notes.append(verdict)
        self._save(replace(draft, fleet=fleet))
        return self._notes

    def _save(self, draft: drafting.Draft) -> None:
        (self._folder / "scenario.yaml").write_text(draft.text(), encoding="utf-8")

    def _network(self, streets: Entry) -> Network:
        findings, place = Findings(), Place("") / "network"
        if how := findings.parse(Streets, streets, place):
            try:
                path = self._folder / how.file
                limits = how.truck_limits(by_class=True)
                return load_network(path, self._announce, limits, how.layer, how.crs)
            except GeoError as error:
                findings.error(place, str(error))
        raise ScenarioError(findings.errors)


def _places(listed: SiteList) -> list[LonLat]:
    return [(site.fields["lon"], site.fields["lat"]) for site in listed.sites]
