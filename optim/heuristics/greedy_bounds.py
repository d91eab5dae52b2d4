"""Lower bounds on the time that each request costs a vehicle, so that `greedy` can skip most."""

import math
from collections.abc import Mapping

import numpy as np

from optim.evaluate.timeline import TOLERANCE, Timeline
from optim.heuristics.greedy_loading import Supply
from optim.model.problem import Problem
from optim.toolkit.arrays import Array

_NOWHERE = -1  # the last element of a table by node, which nothing reaches
_LENIENCY = 10 * TOLERANCE  # keeps a bound below its figure however either is rounded


class LowerBounds:
    def __init__(self, problem: Problem, any_size: bool = False) -> None:
        """With `any_size`, a load need not be a fair share of its request."""
        self._problem, self.any_size, requests = problem, any_size, problem.requests
        self.call_of = [items for items in problem.calls for _ in items]
        names = "kg", "max_loads", "weight", "due_s", "expires_s", "service_s", "drop_s"
        columns = np.array([[getattr(r, name) for r in requests] for name in names], float)
        kg, loads, weight, self.due_s, expires_s, self._service_s, self._drop_s = columns
        self.weight = np.array([sum(weight[i] for i in items) for items in self.call_of])
        self._kg = np.maximum(0.0, kg * (1 - _LENIENCY) - _LENIENCY * loads)
        self._least_kg, self._expires_s = self._kg / loads * (not any_size), expires_s + _LENIENCY
        self._kerbs = np.array([_NOWHERE if r.kerb is None else r.kerb for r in requests], int)
        self._sites = np.array([_NOWHERE if r.site is None else r.site for r in requests], int)
        ranks = 1 + max((len(request.launch_points) for request in requests), default=0)
        self._pads = np.full((ranks, len(requests)), _NOWHERE)  # rank 0 is where a vehicle stands
        for index, request in enumerate(requests):
            self._pads[1 : 1 + len(request.launch_points), index] = request.launch_points

    def cost_s(
        self, timeline: Timeline, supply: Supply, ready_s: Mapping[int, float], now_s: float
    ) -> Array:
        """For each request, at most the time to its next load times the square of its loads.

        Infinite only if there is no way in time. `ready_s` has the first drone of each aircraft.
        """
        problem, rules = self._problem, self._problem.rules
        direct_s = timeline.clock_s + self._drive_s(timeline, timeline.node)
        loaded_s = np.full(len(direct_s), math.inf)
        for gate in supply.gates.values():
            at_gate_s = timeline.clock_s + problem.move_s(timeline.index, timeline.node, gate)
            np.minimum(
                loaded_s, at_gate_s + rules.loading_s + self._drive_s(timeline, gate), out=loaded_s
            )
        is_short = self._least_kg > supply.most_at_hand_kg

        def cost(arrival_s: Array, stay_s: Array, most_kg: float) -> Array:
            loads = np.maximum(1.0, self._kg / max(most_kg, _LENIENCY))
            seconds = loads**2 * np.maximum(1.0, arrival_s + stay_s - now_s - _LENIENCY)
            return np.where(arrival_s <= self._expires_s, seconds, math.inf)

        costs = [
            cost(direct_s[self._kerbs], self._service_s, supply.most_at_hand_kg),
            cost(loaded_s[self._kerbs], self._service_s, math.inf),
        ]
        self._pads[0] = timeline.node
        for aircraft, first_s in ready_s.items():
            frame = problem.aircraft[aircraft].airframe
            there_s = np.minimum(
                np.where(is_short, math.inf, direct_s[self._pads]), loaded_s[self._pads]
            )
            out_s = problem.aircraft[aircraft].flight_s[self._pads, self._sites]
            arrival_s = (np.maximum(there_s, first_s) + out_s).min(axis=0)
            arrival_s[(self._sites == _NOWHERE) | (self._least_kg > frame.payload_kg)] = math.inf
            arrival_s += rules.launch_s + frame.climb_s
            costs.append(cost(arrival_s, self._drop_s, frame.payload_kg))
        return np.asarray(np.minimum.reduce(costs) * (1 - _LENIENCY))

    def _drive_s(self, timeline: Timeline, start: int) -> Array:
        drive_s = np.append(self._problem.drive_s_of(timeline.index)[start], math.inf)
        drive_s[start] = 0.0
        return drive_s
