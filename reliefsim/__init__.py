"""Plan and play out disaster relief with trucks and drones on real streets.

The names listed here are the public interface. `reliefsim.planning` and `reliefsim.viewing` are
provisional.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliefsim._shadowing import refuse_shadowed_packages

refuse_shadowed_packages()

if TYPE_CHECKING:
    from reliefsim._new.api import new
    from reliefsim._runs.api import (
        Run,
        Scenario,
        ScenarioError,
        Simulation,
        list_methods,
        list_scenarios,
        load,
        open_run,
        replay,
        run,
    )
    from reliefsim._runs.decision import Decision, Proposal
    from reliefsim._runs.exercise import Exercise, open_exercise
    from reliefsim._solve.api import solve
    from reliefsim._solve.solution import Solution
    from reliefsim._study.api import Study, open_study, study

__all__ = [
    "Decision",
    "Exercise",
    "Proposal",
    "Run",
    "Scenario",
    "ScenarioError",
    "Simulation",
    "Solution",
    "Study",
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
]
__version__ = "0.1.0"
_HOMES = {
    "Decision": "reliefsim._runs.decision",
    "Exercise": "reliefsim._runs.exercise",
    "Proposal": "reliefsim._runs.decision",
    "new": "reliefsim._new.api",
    "open_exercise": "reliefsim._runs.exercise",
    "ScenarioError": "scenarios.model.findings",
    "Solution": "reliefsim._solve.solution",
    "solve": "reliefsim._solve.api",
    **dict.fromkeys(("Study", "open_study", "study"), "reliefsim._study.api"),
}


def __getattr__(name: str) -> Any:
    # The simulator takes a second to import, which `--help` and `solve` should not wait for.
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, "reliefsim._runs.api")), name)
    raise AttributeError(f"module 'reliefsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
