"""A run's results as tables and as the files that other tools open."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import datetime
from typing import TYPE_CHECKING, Any

from reliefsim._text.amounts import Amounts
from sim.record import Record
from sim.results import events as log
from sim.results.history import Outcome
from sim.results.tracks import VehicleTrack

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

REQUEST_COLUMNS = [*(column.name for column in fields(Outcome)), "asked", "missing"]
DELIVERY_COLUMNS = ["time_s", "vehicle", "to", "good", "amount", "kg"]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def points_frame(rows: Sequence[Mapping[str, Any]], columns: list[str]) -> "GeoDataFrame":
    import geopandas
    import pandas

    table = pandas.DataFrame(list(rows), columns=columns)
    numbers = [
        name for name in columns if name.endswith(("_s", "_m")) or name in ("due", "expires")
    ]
    table[numbers] = table[numbers].astype(float)
    return geopandas.GeoDataFrame(
        table, geometry=geopandas.points_from_xy(table["lon"], table["lat"]), crs=4326
    )


def request_rows(record: Record) -> list[dict[str, Any]]:
    history, amounts = record.history, Amounts(record.scenario.goods)
    return [
        vars(outcome)
        | {"asked": amounts(history.asked[name]), "missing": amounts(missing) if missing else ""}
        for name, outcome in history.outcomes.items()
        for missing in [history.missing(name)]
    ]


def delivery_rows(record: Record) -> list[dict[str, Any]]:
    """One for each good handed over. Besides the file's columns, each has its place."""
    history, amounts = record.history, Amounts(record.scenario.goods)
    return [
        {"time_s": load.time_s, "vehicle": load.vehicle, "to": load.to, "good": good}
        | {"amount": amounts.figure(good, units), "kg": round(units * history.goods[good].kg, 9)}
        | dict(zip(("lat", "lon"), history.place_of(load), strict=True))
        for load in history.of(log.Delivered)
        for good, units in sorted(load.cargo.items())
        if units
    ]


def as_csv(rows: Sequence[Mapping[str, Any]], columns: Sequence[str] | None = None) -> bytes:
    """Excel misreads UTF-8 that has no byte-order mark. Plain ASCII needs none, and gets none."""

    def cell(value: object) -> object:
        # A leading apostrophe keeps a spreadsheet from running the text as a formula.
        risky = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{value}" if risky else value

    text = io.StringIO()
    writer = csv.writer(text)
    columns = columns or list(next(iter(rows), ()))
    writer.writerow(map(cell, columns))
    writer.writerows([cell(row[name]) for name in columns] for row in rows)
    written = text.getvalue()
    return written.encode("ascii" if written.isascii() else "utf-8-sig")


def tracks_geojson(tracks: Sequence[VehicleTrack], start: datetime) -> dict[str, Any]:
    epoch_s = start.timestamp()
    features = [
        {
            "type": "Feature",
            "properties": {"vehicle": track.vehicle, "type": track.type},
            "geometry": {
                "type": "LineString",
                "coordinates": [[*place, round(epoch_s + s, 3)] for *place, s in track.points],
            },
        }
        for track in tracks
    ]
    return {"type": "FeatureCollection", "features": features}
