"""Streets and public buildings from OpenStreetMap's servers, through OSMnx."""

import json
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import osmnx
import requests
from osmnx._errors import InsufficientResponseError

from geo import limits
from geo.errors import GeoError
from geo.frame import METRES_PER_DEGREE
from geo.io import amenities, osm
from geo.io.depths import Bounds
from geo.network import truck_limits
from geo.network.speeds import CLASS_SPEEDS_KPH

Answer = TypeVar("Answer")
TRIES, PAUSE_S, LONGEST_PAUSE_S = 3, 20, 60
LEAST_SIDE_M = 4000  # for a place that the map has only as a point
_settings_in_use = Lock()


class _Busy(Exception):
    """OSMnx itself would try again for ever."""


@dataclass(frozen=True)
class Servers:
    overpass: str | None = None  # None for OSMnx's own choice
    nominatim: str | None = None
    timeout_s: float = 180
    announce: Callable[[str], None] = lambda _: None

    def find(self, place: str) -> Bounds:
        self.announce(f"Looking up {place}")
        found = self._ask(lambda: osmnx.geocode_to_gdf(place, which_result=1))
        if found is None:
            raise GeoError(f"no place is known as {place!r}; add its country, or give a box")
        self.announce(f"Found {found.iloc[0].get('display_name', place)}")
        return widened(tuple(found.total_bounds.tolist()), 0, LEAST_SIDE_M)

    def save_streets(self, bounds: Bounds, path: Path) -> None:
        if (km2 := math.prod(sides_m(bounds)) / 1e6) > limits.DOWNLOAD_KM2:
            raise GeoError(
                f"that is {km2:,.0f} km², and the most to download is {limits.DOWNLOAD_KM2:,}; "
                "give a smaller box, or an extract"
            )
        self.announce(f"Downloading the streets of {km2:,.0f} km²")
        roads = f'["highway"~"^({"|".join(CLASS_SPEEDS_KPH)})$"]'
        options: dict[str, Any] = {"simplify": False, "retain_all": True, "truncate_by_edge": True}
        graph = self._ask(lambda: osmnx.graph_from_bbox(bounds, custom_filter=roads, **options))
        if graph is None or not (graph := osm.drivable_part(graph)).number_of_edges():
            raise GeoError("the server has no streets there; check the place, or the box's order")
        osm.save_graph(graph, path)

    def save_amenities(self, bounds: Bounds, path: Path) -> bool:
        """Says whether there are any."""
        self.announce("Downloading its hospitals, clinics and schools")
        found = self._ask(lambda: osmnx.features_from_bbox(bounds, {"amenity": [*amenities.KINDS]}))
        rows = [] if found is None else found.fillna({"name": ""}).to_dict("records")
        labels = amenities.labelled((row["amenity"], row.get("name", "")) for row in rows)
        features = [
            {"type": "Feature", "geometry": row["geometry"].__geo_interface__, "properties": label}
            for row, label in zip(rows, labels, strict=True)
        ]
        if features:
            path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return bool(features)

    def _ask(self, question: Callable[[], Answer]) -> Answer | None:
        """None if the answer is empty."""
        for tries_left in reversed(range(TRIES)):
            try:
                with self._settings():
                    return question()
            except _Busy as busy:
                if tries_left:
                    self.announce(f"The server is busy; trying again in {busy.args[0]} s")
                    time.sleep(busy.args[0])
            except requests.RequestException as error:
                slow = "timed out" in str(error)
                fault = f"did not answer in {self.timeout_s:g} s" if slow else "cannot be reached"
                raise GeoError(f"the map server {fault}; {_ELSEWHERE}") from error
            except GeoError:
                raise
            except (ValueError, LookupError, TypeError) as error:
                empty = isinstance(error, InsufficientResponseError) and not error.__cause__
                if empty or "no graph nodes" in str(error):
                    return None
                raise GeoError(f"the map server's reply is incomplete; {_ELSEWHERE}") from error
        raise GeoError(f"the map server is still too busy; {_ELSEWHERE}")

    @contextmanager
    def _settings(self) -> Iterator[None]:
        settings = {
            "overpass_url": self.overpass or osmnx.settings.overpass_url,
            "nominatim_url": self.nominatim or osmnx.settings.nominatim_url,
            "requests_timeout": math.ceil(self.timeout_s),
            "requests_kwargs": {"hooks": {"response": _check_reply}},
            "http_user_agent": "reliefsim (through OSMnx)",
            "doh_url_template": None,  # or it would ask a third party for the server's address
            "overpass_rate_limit": False,  # not every server has that status page
            "use_cache": False,
            "useful_tags_way": [*osm.READ_TAGS, *truck_limits.TAGS],
            "useful_tags_node": [truck_limits.FORD],
        }
        with _settings_in_use:
            before = {name: getattr(osmnx.settings, name) for name in settings}
            vars(osmnx.settings).update(settings)
            try:
                yield
            finally:
                vars(osmnx.settings).update(before)


_ELSEWHERE = "try later, name another server, or give a map extract (.osm.pbf) instead"


def _check_reply(reply: requests.Response, **_: Any) -> None:
    if reply.status_code in (429, 503, 504):
        asked = reply.headers.get("Retry-After", "")
        raise _Busy(min(int(asked), LONGEST_PAUSE_S) if asked.isdecimal() else PAUSE_S)
    if reply.is_redirect:
        return
    if not reply.ok or reply.content.lstrip()[:1] not in (b"{", b"["):
        raise GeoError(f"the map server sent no map (HTTP {reply.status_code}); {_ELSEWHERE}")
    # Overpass reports a query that ran out of time at the end of a part of the answer.
    if b'"remark"' in reply.content[-500:] and b"runtime error" in reply.content[-500:]:
        raise GeoError(f"the map server gave up halfway; ask for a smaller area, or {_ELSEWHERE}")


def sides_m(bounds: Bounds) -> tuple[float, float]:
    west, south, east, north = bounds
    across = math.cos(math.radians((south + north) / 2))
    return (east - west) * across * METRES_PER_DEGREE, (north - south) * METRES_PER_DEGREE


def widened(bounds: Bounds, margin_m: float, least_side_m: float) -> Bounds:
    west, south, east, north = bounds
    across = max(0.01, math.cos(math.radians((south + north) / 2)))
    wider, taller = (
        max(margin_m, (least_side_m - side) / 2) / METRES_PER_DEGREE for side in sides_m(bounds)
    )
    return west - wider / across, south - taller, east + wider / across, north + taller
