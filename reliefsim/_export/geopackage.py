"""One GeoPackage with a layer for each kind of thing, for QGIS."""

from collections.abc import Iterator
from datetime import UTC
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from geo.network.streets import Stretch
from reliefsim._export.itineraries import flights, itineraries, moment
from sim.record import Record

Feature = dict[str, Any]


def geopackage(record: Record) -> dict[str, bytes]:
    import geopandas

    with TemporaryDirectory() as folder:
        path = Path(folder, "run.gpkg")
        for name, features in _layers(record).items():
            # The requests are there even if there are none, as a GeoPackage must hold something.
            if features or name == "requests":
                table = geopandas.GeoDataFrame(features or {"geometry": []}, crs=4326)
                times = [column for column in table if column.endswith(("_s", "_m"))]
                table[times] = table[times].astype(float)
                table.to_file(path, layer=name, dataset_options={"VERSION": "1.2"})
        return {path.name: path.read_bytes()}


def _layers(record: Record) -> dict[str, list[Feature]]:
    hazards = list(_hazards(record))
    return {
        "requests": [
            vars(own) | {"geometry": shapely.Point(own.lon, own.lat)} for own in record.outcomes
        ],
        "depots": [
            {"id": own.id, "name": own.name, "geometry": shapely.Point(own.lon, own.lat)}
            for own in record.scenario.depots
        ],
        "stops": [
            {
                "vehicle": vehicle,
                "step": number,
                "time": _utc(record, own.at_s),
                "action": own.words,
            }
            | {"geometry": shapely.Point(own.lon, own.lat)}
            for vehicle, steps in itineraries(record).items()
            for number, own in enumerate(steps, 1)
        ],
        "drives": [
            _timed(record, row.time_s, row.end_s)
            | {"vehicle": row.vehicle, "length_m": row.metres}
            | {"geometry": shapely.LineString([point[:2] for point in row.path])}
            for row in record.rows
            if row.kind == "drive"
        ],
        "flights": [
            _timed(record, own.legs[0].time_s, own.legs[-1].end_s)
            | {"vehicle": own.drone, "flight": own.number}
            | {"geometry": shapely.LineString([p[:3] for leg in own.legs for p in leg.path])}
            for own in flights(record)
        ],
        "hazard_areas": [own for own in hazards if own["geometry"].geom_type == "MultiPolygon"],
        "hazard_roads": [own for own in hazards if own["geometry"].geom_type == "LineString"],
    }


def _utc(record: Record, second: float) -> Any:
    return moment(record, second).astimezone(UTC)


def _timed(record: Record, start_s: float, end_s: float) -> Feature:
    return {"begins": _utc(record, start_s), "ends": _utc(record, end_s)}


def _hazards(record: Record) -> Iterator[Feature]:
    network, end_s = record.scenario.network, record.scenario.header.duration
    ends = {row.detail["id"]: row.time_s for row in record.rows if row.kind == "over"}
    for row in (row for row in record.rows if row.kind in ("close", "slow", "no_fly")):
        name, about = (
            row.detail["id"],
            {"kind": row.kind, "announced": row.detail["known"], "note": row.detail["note"]},
        )
        if "area" in row.detail:
            area = shapely.multipolygons(shapely.get_parts(shapely.from_wkt(row.detail["area"])))
            yield about | _timed(record, row.time_s, ends.get(name, end_s)) | {"geometry": area}
            continue
        for street, start, end in row.stretches:
            points = [point for _, point in network.outline(Stretch(int(street), start, end))]
            until_s = ends.get(f"{name}.{street:.0f}", ends.get(name, end_s))
            line = shapely.LineString(network.frame.to_degrees(points))
            yield (
                about
                | _timed(record, row.time_s, until_s)
                | {"road": network.name_of(int(street)), "geometry": line}
            )
