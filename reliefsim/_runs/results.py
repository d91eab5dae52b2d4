"""What a finished run tells, and the files that it can be written to."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliefsim import _export
from reliefsim._runs.scenario import Location, Scenario
from reliefsim._storage import run_folder
from reliefsim._storage.tables import (
    DELIVERY_COLUMNS,
    REQUEST_COLUMNS,
    delivery_rows,
    points_frame,
    request_rows,
)
from sim.record import Record
from sim.results.table import to_arrow

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

_REPLAN_COLUMNS = ["at_s", "method", "seconds", "status", "fallback", "fault", "requests", "news"]


class Results:
    """All of `Run` but forking, which needs the simulator."""

    def __init__(self, record: Record) -> None:
        self._record = record

    def __repr__(self) -> str:
        return f"<Run of {self.scenario.name!r}, digest {self.digest[:12]}>"

    @property
    def scenario(self) -> Scenario:
        """The scenario, with the method and seed that were used."""
        return Scenario(self._record.scenario)

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return dict(self._record.summary)

    @property
    def digest(self) -> str:
        """The SHA-256 of the event log. Two runs with one digest went exactly alike."""
        return str(self.summary["digest"])

    @property
    def kpis(self) -> dict[str, Any]:
        """The key figures by name. Shares run from 0 to 1, and a name in `_s` is in seconds."""
        return dict(self.summary["kpis"])

    @property
    def audit(self) -> list[dict[str, Any]]:
        """The violations found in the log. A sound run has none."""
        return list(self.summary["audit"])

    @property
    def replans(self) -> "DataFrame":
        """A row for each plan. `at_s` is simulated time, and `seconds` the real time it took."""
        import pandas

        return pandas.DataFrame(self.summary["replans"], columns=_REPLAN_COLUMNS)

    @property
    def requests(self) -> "GeoDataFrame":
        """What became of each request, as in requests.csv. Times are seconds from the start."""
        return points_frame(request_rows(self._record), REQUEST_COLUMNS)

    @property
    def deliveries(self) -> "DataFrame":
        """A row for each good handed over, as in deliveries.csv. `amount` is in its own units."""
        import pandas

        table = pandas.DataFrame(delivery_rows(self._record), columns=DELIVERY_COLUMNS)
        return table.astype(dict.fromkeys(["time_s", "amount", "kg"], float))

    @property
    def events(self) -> "DataFrame":
        """The event log, as in events.parquet. Times are seconds from the start."""
        return to_arrow(self._record.events).to_pandas()

    @property
    def tracks(self) -> "GeoDataFrame":
        """A line for each vehicle, with altitudes in metres and the second of each point.

        With terrain, the altitudes are above sea level.
        """
        import geopandas
        import shapely

        tracks = self._record.tracks
        return geopandas.GeoDataFrame(
            {
                "vehicle": [track.vehicle for track in tracks],
                "type": [track.type for track in tracks],
                "times_s": [[point[3] for point in track.points] for track in tracks],
            },
            geometry=[shapely.LineString([p[:3] for p in track.points]) for track in tracks],
            crs=4326,
        )

    def export(self, folder: Location, *, formats: Iterable[str] | None = None) -> Path:
        """Writes files for drivers, pilots and other tools, and returns their folder.

        Args:
            folder: A new or empty folder.
            formats: Any of orders, xlsx, gpkg, gpx, plan and scenario. The default is all.
        """
        run_folder.check_target(Path(folder))
        run_folder.write_folder(Path(folder), _export.files(self._record, formats))
        return Path(folder)

    def save(self, folder: Location) -> Path:
        """Writes the run folder with its report, and returns it.

        Args:
            folder: A new or empty folder.
        """
        run_folder.save(self._record, Path(folder))
        return Path(folder)
