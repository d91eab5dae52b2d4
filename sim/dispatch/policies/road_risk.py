"""Which of the forecast's closures are still in doubt, and what each street is expected to cost."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
import shapely

from geo.routing.detours import detours, usual_detours
from geo.routing.router import Caution
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.policies.futures import Futures, PossibleClosure
from sim.results.events import Cruised, Drove, LogEvent

SOON_S = 900  # a closure this near counts as if it had begun
LEAST_CAUTION_S, MOST_STREETS = 3, 400  # keep the journal small


class RoadRisk:
    def __init__(self, knowledge: Knowledge, futures: Futures) -> None:
        self._knowledge, self._futures = knowledge, futures
        self._network = knowledge.scenario.network
        self._settled: set[PossibleClosure] = set()
        self._events_read = 0
        self._detours: dict[PossibleClosure, tuple[int, dict[int, float]]] = {}

    @cached_property
    def _in_sight(self) -> shapely.STRtree:
        return shapely.STRtree(
            [d.closure.shape(self._network) for d in self._futures.possible_closures]
        )

    def _seen_on(self, events: Iterable[LogEvent]) -> Iterator[PossibleClosure]:
        """Had one of these been in force, the vehicle would have reported it."""
        sight_m = self._knowledge.scenario.operations.sight
        for move in events:
            if isinstance(move, Drove | Cruised):
                points = self._network.frame.to_metres(np.array(move.path)[:, :2])
                near = self._in_sight.query(shapely.linestrings(points), "dwithin", sight_m + 0.1)
                risks = (self._futures.possible_closures[index] for index in near.tolist())
                yield from (risk for risk in risks if risk.event.at <= move.time_s)

    def still_possible(self) -> list[PossibleClosure]:
        knowledge, now_s = self._knowledge, self._knowledge.clock.now_s
        if not self._futures.possible_closures:
            return []
        self._settled.update(self._seen_on(knowledge.events[self._events_read :]))
        self._events_read = len(knowledge.events)
        just_seen = set(self._seen_on(knowledge.fleet.movements_so_far()))
        return [
            risk
            for risk in self._futures.possible_closures
            if risk not in self._settled and risk not in just_seen
            if risk.event.at <= now_s + SOON_S and now_s < (risk.event.until or math.inf)
            if not (risk.event.known and risk.event.at <= now_s)  # it would have been announced
        ]

    def detours(self, risk: PossibleClosure) -> dict[int, float]:
        known = self._knowledge.situation
        streets = [stretch.street for stretch in risk.closure.stretches]
        version = known.version if risk.is_named else 0
        if risk not in self._detours or self._detours[risk][0] != version:
            if risk.is_named:
                found = detours(known.router(self._knowledge.scenario.drivings()[0]), streets)
            else:
                west, south, east, north = risk.closure.shape(self._network).bounds
                found = usual_detours(self._network, streets, max(east - west, north - south))
            self._detours[risk] = version, found
        return self._detours[risk][1]

    def caution(self) -> Caution:
        """For each street, the chance of finding it closed times the time that would be lost."""
        expected_s = Counter[int]()
        for risk in self.still_possible():
            for street, seconds in self.detours(risk).items():
                expected_s[street] += round(1000 * risk.chance * seconds)
        worst = sorted(expected_s.most_common(MOST_STREETS))
        return {street: float(ms // 1000) for street, ms in worst if ms >= 1000 * LEAST_CAUTION_S}
