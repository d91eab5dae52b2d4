"""What the dispatcher has to go on. Its `situation` lacks every hazard not yet discovered."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scenarios.model.scenario import Scenario
from sim.results.events import LogEvent
from sim.world.clock import Clock
from sim.world.demand import Depot, Need
from sim.world.situation import Situation
from sim.world.vehicles.fleet import Fleet


class Knowledge(NamedTuple):
    scenario: Scenario  # for its map, settings and forecast; no policy may read its events
    clock: Clock
    situation: Situation  # of roads and sky
    needs: Mapping[str, Need]  # only hindsight may plan for one that is not released
    depots: Mapping[str, Depot]
    fleet: Fleet
    events: Sequence[LogEvent]  # for where the vehicles have been

    @property
    def waiting(self) -> list[Need]:
        return [need for need in self.needs.values() if need.is_open]
