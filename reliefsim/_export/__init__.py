"""A run as files for other tools, and for the people who carry it out."""

from collections.abc import Callable, Iterable

from reliefsim._export.flight_plans import flight_plans
from reliefsim._export.geopackage import geopackage
from reliefsim._export.gpx import gpx_files
from reliefsim._export.printout import printout
from reliefsim._export.workbook import workbook
from reliefsim._storage.run_folder import scenario_files
from scenarios.model.blocks import suggest
from scenarios.model.findings import refusal
from sim.record import Record

WRITERS: dict[str, Callable[[Record], dict[str, bytes]]] = {
    "orders": printout,
    "xlsx": workbook,
    "gpkg": geopackage,
    "gpx": gpx_files,
    "plan": flight_plans,
    "scenario": lambda record: scenario_files(record.script),
}


def files(record: Record, formats: Iterable[str] | None) -> dict[str, bytes]:
    wanted = [formats] if isinstance(formats, str) else list(formats or WRITERS)
    for name in wanted:
        if name not in WRITERS:
            raise refusal("", f"there is no format {name!r}; {suggest(str(name), [*WRITERS])}")
    return {path: content for name in wanted for path, content in WRITERS[name](record).items()}
