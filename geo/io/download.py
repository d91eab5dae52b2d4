"""Downloads streets and public buildings from OpenStreetMap's servers, and saves them as extracts.

A download is then read by the same rules as any other extract.
"""

import gzip
import math
import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import osmnx
import requests

from geo import limits
from geo.errors import GeoError
from geo.frame import METRES_PER_DEGREE
from geo.io import amenities
from geo.io.layers import shape_or_none
from geo.io.rasters import Bounds
from geo.network.speeds import CLASS_SPEEDS_KPH

TRIES, PAUSE_S, LONGEST_PAUSE_S = 3, 30, 900
LEAST_SIDE_M = 4000  # for a place that the map has only as a point
_BUSY = (429, 503, 504)
_HEADERS = {"User-Agent": "reliefsim", "Accept-Language": "en"}
_ELSEWHERE = "try later, name another server, or give a map extract (.osm.pbf) instead"
_INCOMPLETE = f"the map server's reply is incomplete; {_ELSEWHERE}"


@dataclass(frozen=True)
class Servers:
    overpass: str | None = None  # None for the one that OSMnx uses
    nominatim: str | None = None
    timeout_s: float = 180
    announce: Callable[[str], None] = lambda _: None

    def find(self, place: str) -> Bounds:
        self.announce(f"Looking up {place}")
        server = (self.nominatim or osmnx.settings.nominatim_url).rstrip("/")
        wanted = {"q": place, "format": "json", "limit": 1, "polygon_geojson": 1}
        if not (found := self._ask("GET", f"{server}/search", params=wanted)):
            raise GeoError(f"no place is known as {place!r}; add its country, or give a box")
        if not isinstance(found, list) or not (outline := shape_or_none(found[0].get("geojson"))):
            raise GeoError(_INCOMPLETE)
        self.announce(f"Found {found[0].get('display_name', place)}")
        return widened(outline.bounds, 0, LEAST_SIDE_M)

    def save_streets(self, bounds: Bounds, path: Path) -> None:
        if (km2 := math.prod(sides_m(bounds)) / 1e6) > limits.DOWNLOAD_KM2:
            raise GeoError(
                f"that is {km2:,.0f} km², and the most to download is "
                f"{limits.DOWNLOAD_KM2:,} km²; give a smaller box, or an extract"
            )
        self.announce(f"Downloading the streets of {km2:,.0f} km²")
        classes, box = "|".join([*CLASS_SPEEDS_KPH, "ford", "track"]), _box(bounds)
        roads = f'(way["highway"~"^({classes})$"]{box};way["route"="ferry"]{box};)->.roads;'
        if not self._save(f'{roads}(.roads;node(w.roads);rel(bw.roads)["route"="road"];);', path):
            raise GeoError("the server has no streets there; check the place, or the box's order")

    def save_amenities(self, bounds: Bounds, path: Path) -> bool:
        """Says whether there are any."""
        self.announce("Downloading its hospitals, clinics and schools")
        kinds = "|".join(amenities.KINDS)
        return self._save(f'nwr["amenity"~"^({kinds})$"]{_box(bounds)};(._;>;);', path)

    def _save(self, statements: str, path: Path) -> bool:
        server = self.overpass or osmnx.settings.overpass_url
        query = f"[out:json][timeout:{math.ceil(self.timeout_s)}];{statements}out;"
        answer = self._ask("POST", f"{server}/interpreter", data={"data": query})
        try:
            # Overpass reports a query that ran out of time at the end of a part of the answer.
            if "runtime error" in answer.get("remark", ""):
                cure = f"ask for a smaller area, or {_ELSEWHERE}"
                raise GeoError(f"the map server gave up halfway; {cure}")
            if answer["elements"]:
                path.write_bytes(gzip.compress(_as_xml(answer["elements"]), mtime=0))
            return bool(answer["elements"])
        except (LookupError, TypeError, AttributeError) as error:
            raise GeoError(_INCOMPLETE) from error

    def _ask(self, method: str, url: str, **content: Any) -> Any:
        for tries_left in reversed(range(TRIES)):
            reply = self._send(method, url, **content)
            if reply.status_code not in _BUSY:
                return _content_of(reply)
            if tries_left:
                if (pause_s := self._pause_s(reply, url)) > LONGEST_PAUSE_S:
                    fault = f"the map server asks for a wait of {pause_s / 60:,.0f} min"
                    raise GeoError(f"{fault}; {_ELSEWHERE}")
                self.announce(f"The server is busy; trying again in {pause_s} s")
                time.sleep(pause_s)
        raise GeoError(f"the map server is still too busy; {_ELSEWHERE}")

    def _send(self, method: str, url: str, **content: Any) -> requests.Response:
        try:
            return requests.request(
                method, url, headers=_HEADERS, timeout=self.timeout_s, **content
            )
        except requests.RequestException as error:
            slow = "timed out" in str(error)
            fault = f"did not answer in {self.timeout_s:g} s" if slow else "cannot be reached"
            raise GeoError(f"the map server {fault}; {_ELSEWHERE}") from error

    def _pause_s(self, reply: requests.Response, url: str) -> int:
        """As the reply asks, or else until Overpass's status page promises a free slot."""
        if (asked := reply.headers.get("Retry-After", "").strip()).isdecimal():
            return int(asked)
        with suppress(ValueError):
            return max(0, math.ceil(parsedate_to_datetime(asked).timestamp() - time.time()))
        if reply.status_code == 429 and url.endswith("/interpreter"):
            with suppress(GeoError):
                status = self._send("GET", url.removesuffix("interpreter") + "status").text
                if re.search(r"[1-9]\d* slots? available now", status):
                    return 1
                if waits := re.findall(r"Slot available after: \S+ in (-?\d+) seconds", status):
                    return max(0, min(map(int, waits))) + 1
        return PAUSE_S


def _content_of(reply: requests.Response) -> Any:
    if not reply.ok or reply.content.lstrip()[:1] not in (b"{", b"["):
        raise GeoError(f"the map server sent no map (HTTP {reply.status_code}); {_ELSEWHERE}")
    try:
        return reply.json()
    except ValueError as error:
        raise GeoError(_INCOMPLETE) from error


def _box(bounds: Bounds) -> str:
    west, south, east, north = np.clip(bounds, (-180, -90) * 2, (180, 90) * 2)
    return f"({south:.7f},{west:.7f},{north:.7f},{east:.7f})"


def _as_xml(elements: list[dict[str, Any]]) -> bytes:
    def add(parent: ElementTree.Element, kind: str, fields: dict[str, Any]) -> ElementTree.Element:
        return ElementTree.SubElement(parent, kind, {k: str(v) for k, v in fields.items()})

    root = ElementTree.Element("osm", version="0.6", copyright="OpenStreetMap contributors, ODbL")
    for given in elements:
        place = {axis: f"{given[axis]:.7f}" for axis in ("lat", "lon") if axis in given}
        element = add(root, given["type"], {"id": given["id"]} | place)
        for node in given.get("nodes", ()):
            add(element, "nd", {"ref": node})
        for member in given.get("members", ()):
            add(element, "member", {"type": member["type"], "ref": member["ref"], "role": ""})
        for key, value in given.get("tags", {}).items():
            add(element, "tag", {"k": key, "v": value})
    return ElementTree.tostring(root, encoding="utf-8")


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
