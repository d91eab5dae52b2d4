"""The results of a run."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliefsim._runs.scenario import Location, Scenario
from reliefsim._storage import run_folder
from reliefsim._storage.tables import REQUEST_COLUMNS, points_frame
from sim.record import Record
from sim.results.table import to_arrow

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

    from reliefsim._runs.exercise import Exercise

_REPLAN_COLUMNS = ["at_s", "method", "seconds", "status", "fallback", "fault", "requests", "news"]


class Run:
    """A finished run. Get one from `run`, `open_run`, `replay` or `Simulation.finish`."""

    def __init__(self, record: Record) -> None:
        self._record = record

    def __repr__(self) -> str:
        return f"<Run of {self.scenario.name!r}, digest {self.digest[:12]}>"

    @property
    def scenario(self) -> Scenario:
        """With the method and seed that were used."""
        return Scenario(self._record.scenario)

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return dict(self._record.summary)

    @property
    def digest(self) -> str:
        return str(self.summary["digest"])

    @property
    def kpis(self) -> dict[str, Any]:
        return dict(self.summary["kpis"])

    @property
    def audit(self) -> list[dict[str, Any]]:
        """Violations found in the log. Empty for a sound run."""
        return list(self.summary["audit"])

    @property
    def replans(self) -> "DataFrame":
        import pandas

        return pandas.DataFrame(self.summary["replans"], columns=_REPLAN_COLUMNS)

    @property
    def requests(self) -> "GeoDataFrame":
        return points_frame([vars(outcome) for outcome in self._record.outcomes], REQUEST_COLUMNS)

    @property
    def events(self) -> "DataFrame":
        return to_arrow(self._record.rows).to_pandas()

    @property
    def tracks(self) -> "GeoDataFrame":
        """A line for each vehicle, with altitude, and the time at each of its points."""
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

    def fork(
        self,
        at: float | str,
        *,
        method: str | None = None,
        name: str | None = None,
        folder: Location | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> "Exercise":
        """An exercise that went as this run did until `at`, and then meets the same events."""
        from reliefsim._runs.exercise import forked

        return forked(self._record, self.scenario.duration_s, at, method, name, folder, progress)

    def export(self, folder: Location, *, formats: Iterable[str] | None = None) -> Path:
        """Into a new folder. The formats are orders, xlsx, gpkg, gpx, plan and scenario."""
        from reliefsim import _export

        run_folder.check_target(Path(folder))
        run_folder.write_folder(Path(folder), _export.files(self._record, formats))
        return Path(folder)

    def save(self, folder: Location) -> Path:
        """Writes the run folder, which must be new or empty."""
        run_folder.save(self._record, Path(folder))
        return Path(folder)
