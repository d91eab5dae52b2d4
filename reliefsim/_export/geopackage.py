"""One GeoPackage with a layer for each kind of thing, for QGIS."""

import math
from collections.abc import Iterator
from datetime import UTC
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from geo.network.streets import Stretch
from reliefsim._export.itineraries import itineraries, moment
from reliefsim._storage.disk import write_file
from reliefsim._storage.tables import delivery_rows, request_rows
from reliefsim._text.amounts import Amounts
from reliefsim._text.sites import standings
from sim.record import Record
from sim.results import events as log
from sim.results.stocks import depot_stocks

Feature = dict[str, Any]
SPARE_BYTES = 2**23  # for the room that GDAL gives back when it abandons a layer


def geopackage(record: Record) -> dict[str, bytes]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "run.gpkg")
        try:
            _write(record, path)
        finally:
            # On a full disk GDAL fails with any error or none. A plain write gives the true one.
            size = path.stat().st_size if path.exists() else 0
            write_file(Path(folder, "room"), bytes(2 * size + SPARE_BYTES))
        return {path.name: path.read_bytes()}


def _write(record: Record, path: Path) -> None:
    import geopandas

    for name, features in _layers(record).items():
        # The requests are there even if there are none, as a GeoPackage must hold something.
        if features or name == "requests":
            table = geopandas.GeoDataFrame(features or {"geometry": []}, crs=4326)
            times = [column for column in table if column.endswith(("_s", "_m"))]
            table[times] = table[times].astype(float)
            table.to_file(path, layer=name, dataset_options={"VERSION": "1.2"})


def _layers(record: Record) -> dict[str, list[Feature]]:
    hazards, history = list(_hazards(record)), record.history
    amounts, stocks = Amounts(record.scenario.goods), depot_stocks(record.events)
    return {
        "requests": [row | _in(row) for row in request_rows(record)],
        "depots": [
            {"id": d.id, "name": d.name, "stock_left": amounts.stock(stocks[d.id][-1][1])} | _at(d)
            for d in record.scenario.depots
        ],
        "sites": [
            {"id": opened.site, "name": opened.name, "area": opened.area, "people": end.people}
            | {"stock_left": end.stock, "shortage_person_hours": end.short_person_hours}
            | _at(opened)
            for end in standings(record, history.end_s)
            for opened in [end.site.opened]
        ],
        "deliveries": [
            row | {"time": _utc(record, row["time_s"])} | _in(row) for row in delivery_rows(record)
        ],
        "stops": [
            {"vehicle": vehicle, "step": number, "time": _utc(record, step.at_s)}
            | {"action": step.words, **_at(step)}
            for vehicle, steps in itineraries(record).items()
            for number, step in enumerate(steps, 1)
        ],
        "drives": [
            _timed(record, drive.time_s, drive.end_s)
            | {"vehicle": drive.vehicle, "length_m": drive.metres}
            | {"class": history.vehicles[drive.vehicle].truck_class}
            | {"geometry": shapely.LineString([point[:2] for point in drive.path])}
            for drive in record.history.of(log.Drove)
        ],
        "flights": [
            _timed(record, flight.legs[0].time_s, flight.legs[-1].end_s)
            | {"vehicle": flight.drone, "flight": flight.number}
            | {"geometry": shapely.LineString([p[:3] for leg in flight.legs for p in leg.path])}
            for flight in record.history.flights
        ],
        "hazard_areas": [h for h in hazards if h["geometry"].geom_type == "MultiPolygon"],
        "hazard_roads": [h for h in hazards if h["geometry"].geom_type == "LineString"],
    }


def _at(place: Any) -> Feature:
    return {"geometry": shapely.Point(place.lon, place.lat)}


def _in(row: Feature) -> Feature:
    return {"geometry": shapely.Point(row["lon"], row["lat"])}


def _utc(record: Record, second: float) -> Any:
    return moment(record, second).astimezone(UTC)


def _timed(record: Record, start_s: float, end_s: float) -> Feature:
    return {"begins": _utc(record, start_s), "ends": _utc(record, end_s)}


def _hazards(record: Record) -> Iterator[Feature]:
    network, history = record.scenario.network, record.history
    parts = [
        (period, getattr(began, "area", None), period.stretches, dict[str, Any]())
        for began, period in history.lasting(log.RoadsHit, log.ZoneDeclared)
    ]
    parts += [
        (period, area, stretches, {"depth_m": depth_m if depth_m < math.inf else None})
        for period, depth_m, area, stretches in history.waters
    ]
    for period, area, stretches, depth in parts:
        began = period.began
        about = {"kind": began.kind, "announced": began.known, "note": began.note} | depth
        about |= _timed(record, began.time_s, min(period.until_s, history.end_s))
        if area:
            yield about | {
                "geometry": shapely.multipolygons(shapely.get_parts(shapely.from_wkt(area)))
            }
            continue
        for street, start, end in stretches:
            points = [point for _, point in network.outline(Stretch(int(street), start, end))]
            line = shapely.LineString(network.frame.to_degrees(points))
            yield about | {"road": network.name_of(int(street)), "geometry": line}
