"""Plan and play out disaster relief with trucks and drones on real streets.

The names listed here and in `reliefsim.planning` are the public interface. `reliefsim.viewing`
serves the dashboard, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliefsim._shadowing import refuse_shadowed_packages

refuse_shadowed_packages()

if TYPE_CHECKING:
    from reliefsim._access.access import Access, access
    from reliefsim._access.travel import Travel, travel
    from reliefsim._new.api import new
    from reliefsim._runs.api import (
        list_methods,
        list_scenarios,
        load,
        open_exercise,
        open_run,
        replay,
        run,
    )
    from reliefsim._runs.decision import Decision, Proposal
    from reliefsim._runs.playing import Exercise, Run, Simulation
    from reliefsim._runs.scenario import Scenario
    from reliefsim._solve.api import solve
    from reliefsim._solve.solution import Solution
    from reliefsim._study.api import Study, open_study, study
    from scenarios.model.findings import ScenarioError

__all__ = [
    "Access",
    "Decision",
    "Exercise",
    "Proposal",
    "Run",
    "Scenario",
    "ScenarioError",
    "Simulation",
    "Solution",
    "Study",
    "Travel",
    "access",
    "list_methods",
    "list_scenarios",
    "load",
    "new",
    "open_exercise",
    "open_run",
    "open_study",
    "replay",
    "run",
    "solve",
    "study",
    "travel",
]
__version__ = "0.1.0"
_HOMES = {  # of the names that are not to be had from `_runs.api`
    "new": "reliefsim._new.api",
    "ScenarioError": "scenarios.model.findings",
    "Solution": "reliefsim._solve.solution",
    "solve": "reliefsim._solve.api",
    **dict.fromkeys(("Access", "access"), "reliefsim._access.access"),
    **dict.fromkeys(("Travel", "travel"), "reliefsim._access.travel"),
    **dict.fromkeys(("Decision", "Proposal"), "reliefsim._runs.decision"),
    **dict.fromkeys(("Study", "open_study", "study"), "reliefsim._study.api"),
}


def __getattr__(name: str) -> Any:
    # The simulator takes a second to import, which `--help` and `solve` should not wait for.
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, "reliefsim._runs.api")), name)
    raise AttributeError(f"module 'reliefsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
