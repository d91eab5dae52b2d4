"""What the dashboard reads besides the public classes. These names may change in any release."""

from geo.io.rasters import DRIVERS
from reliefsim._new.uploads import keep_scenario, new_from_uploads, uploaded_sites, uploaded_titles
from reliefsim._storage.library import Saved, fresh_folder, saved_in, scenarios_in
from reliefsim._storage.run_folder import folder_name
from reliefsim._text.figures import kpi_change, kpi_lines
from reliefsim._text.wording import Pace, brief
from reliefsim.viewing._access import AccessView
from reliefsim.viewing._studies import StudyView, studies_in, study_version
from reliefsim.viewing._views import RunView, ScenarioView, view
from scenarios.bundled import catalogue
from scenarios.model.policy import AIMS, method_behind
from scenarios.model.units import MASS, TIME, VOLUME
from sim.dispatch.methods import planners as methods
from sim.dispatch.methods import plans_one_trip

__all__ = [
    "AIMS",
    "AccessView",
    "Pace",
    "RunView",
    "Saved",
    "ScenarioView",
    "StudyView",
    "brief",
    "folder_name",
    "fresh_folder",
    "keep_scenario",
    "kpi_change",
    "kpi_lines",
    "method_behind",
    "methods",
    "new_from_uploads",
    "plans_one_trip",
    "saved_in",
    "scenarios_in",
    "studies_in",
    "study_version",
    "uploaded_sites",
    "uploaded_titles",
    "view",
]
RASTERS = tuple(DRIVERS)
seconds, kilograms, litres = TIME.parse, MASS.parse, VOLUME.parse


def bundled_titles() -> dict[str, str]:
    return {name: catalogue.header(path)["name"] for name, path in catalogue.bundled().items()}
