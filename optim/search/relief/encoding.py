"""Turns a relief `Problem` into the arrays that the kernels work on."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optim.evaluate.objectives import doubt_s, lapse_s, unserved_cost
from optim.model.energy import Phase
from optim.model.problem import Problem, Rejoin, VehicleKind
from optim.search.core.layout import MOVE, STATUS, TOKEN, Solution
from optim.search.relief import layout
from optim.search.relief.layout import Data, Scratch
from optim.toolkit.arrays import NONE, Array, table_of
from optim.toolkit.tours import neighbours

# In seconds of delay to a call of mean weight. A pack that is spared is free for calls yet to come.
ENERGY_PRICE, DIVERSION_S, STRANDING_S = 0.06, 2500.0, 1e8
NEIGHBOURS = 10
SHORTLISTED = 12  # moves for one load
COMPARED = 4  # of those that work; timing stops after this many
MOST_TOKENS = 3000  # in one route
_ANY_NUMBER = 2**31


def _padded(rows: Sequence[Sequence[Any]], dtype: Any = np.int64) -> Array:
    """At least one NONE ends each row."""
    table = np.full((len(rows), 1 + max(map(len, rows), default=0)), NONE, dtype)
    for index, row in enumerate(rows):
        table[index, : len(row)] = row
    return table


def encode(problem: Problem) -> Data:
    requests, vehicles, drones = problem.requests, problem.vehicles, problem.drones
    frames = [aircraft.airframe for aircraft in problem.aircraft]
    columns = [len(frame.table.rows[0]) for frame in frames]
    power = np.zeros((len(frames), len(Phase), max(columns, default=2)))
    for index, frame in enumerate(frames):
        power[index, :, : columns[index]] = frame.table.rows
    shape = len(frames), *problem.drive_s.shape
    flight_s = draw_s = np.array([each.flight_s for each in problem.aircraft], float).reshape(shape)
    if any(each.hilly_s is not None for each in problem.aircraft):
        draw_s = np.array([each.draw_s for each in problem.aircraft], float)
    fleet, depots = range(len(vehicles)), range(len(problem.depots))
    gates = [[problem.loading_node(vehicle, depot) for depot in depots] for vehicle in fleet]
    may_serve = np.ones((len(requests), len(vehicles)), bool)
    for index, request in enumerate(requests):
        if request.barred or (request.only_vehicle, request.source) != (None, None):
            may_serve[index] = [problem.may_serve(vehicle, request) for vehicle in fleet]
    return Data(
        drive_s=np.array(problem.class_drive_s or [problem.drive_s], dtype=float, order="C"),
        flight_s=flight_s,
        draw_s=draw_s,
        power=power,
        requests=_requests(problem),
        launch_points=_padded([request.launch_points for request in requests]),
        neighbours=neighbours(problem, NEIGHBOURS),
        may_serve=may_serve,
        goods=table_of(layout.GOOD, problem.goods),
        cargo_kg=np.array([problem.cargo_kg(v) for v in fleet], float).reshape(
            -1, len(problem.goods)
        ),
        vehicles=table_of(
            layout.VEHICLE,
            vehicles,
            mobile=(v.kind is not VehicleKind.CARGO_DRONE for v in vehicles),
            packs=(len(v.spare_packs) for v in vehicles),
            chargers=(
                None if v.chargers_free_s is None else len(v.chargers_free_s) for v in vehicles
            ),
        ),
        carried=_padded([[i for i, d in enumerate(drones) if d.vehicle == v] for v in fleet]),
        packs=_padded(
            [table_of(layout.PACK, v.spare_packs).tolist() for v in vehicles], layout.PACK
        ),
        chargers_free_s=_padded([v.chargers_free_s or () for v in vehicles], float),
        loading_node=_padded([[NONE if g is None else g for g in row] for row in gates]),
        bays_free_s=np.array([v.bays_free_s or [0] * len(depots) for v in vehicles], float),
        aircraft=table_of(
            layout.AIRCRAFT,
            frames,
            columns=columns,
            max_visits=(aircraft.max_visits or _ANY_NUMBER for aircraft in problem.aircraft),
        ),
        drones=table_of(
            layout.DRONE,
            drones,
            under_way=(d.inbound is not None for d in drones),
            overhead_s=(d.inbound and d.inbound.overhead_s for d in drones),
            energy_s=(d.inbound and d.inbound.energy_s for d in drones),
        ),
        areas=table_of(layout.AREA, problem.aim.areas),
        rules=_rules(problem),
    )


def _requests(problem: Problem) -> Array:
    aim, requests, calls = problem.aim, problem.requests, problem.calls
    unserved = [unserved_cost(aim, request) for request in requests]
    # The first item of a call bears the whole detour.
    most = [math.inf if aim.areas else sum(unserved[i] for i in c) for c in calls for _ in c]
    return table_of(
        layout.REQUEST,
        requests,
        call=(call[0] for call in calls for _ in call),
        doubt_s=(doubt_s(aim, r.due_s) for r in requests),
        expiry_doubt_s=(doubt_s(aim, r.expires_s) for r in requests),
        lapse_s=(lapse_s(aim, request) for request in requests),
        unserved_cost=unserved,
        most_cost=most,
    )


def mean_weight(problem: Problem) -> float:
    """Of a call."""
    return math.fsum(r.weight for r in problem.requests) / (len(problem.calls) or 1) or 1.0


def _rules(problem: Problem) -> Array:
    aim, weight = problem.aim, mean_weight(problem)
    last_call_s = max((request.release_s for request in problem.requests), default=0)
    first_start_s = min((vehicle.start_s for vehicle in problem.vehicles), default=0)
    return table_of(
        layout.RULES,
        [problem.rules],
        hand_over=[Rejoin.OTHER_TRUCK in problem.rules.rejoin and len(problem.vehicles) > 1],
        foresees=[last_call_s > first_start_s],
        shortlisted=[SHORTLISTED],
        compared=[COMPARED],
        hold_up=[aim.hold_up],
        energy_doubt=[aim.energy_doubt],
        diversion_price=[DIVERSION_S * weight],
        mishaps=[aim.mishaps],
        waiting=[aim.waiting],
        late_s=[aim.late_s],
        close_call_s=[aim.close_call_s],
        unfair_cost=[aim.unfair_s * sum(area.called for area in aim.areas)],
        busy_price=[aim.busy * weight],
        energy_price=[ENERGY_PRICE * weight],
        # No delivery is worth leaving a drone to run out above an empty rendezvous.
        stranding_price=[STRANDING_S * weight * max(1, len(problem.calls))],
    )


def _loads(problem: Problem) -> int:
    return sum(min(request.max_loads, MOST_TOKENS) for request in problem.requests)


def empty_solution(problem: Problem) -> Solution:
    vehicles, depots, goods = len(problem.vehicles), len(problem.depots), len(problem.goods)
    width = min(3 * _loads(problem), MOST_TOKENS) + len(problem.drones) + 4
    return Solution(
        routes=np.zeros(vehicles, layout.ROUTE),
        tokens=np.zeros((vehicles, width), TOKEN),
        gaps=np.zeros((vehicles, width), layout.GAP),
        ready_s=np.zeros((vehicles, width, len(problem.aircraft))),
        at_hand_kg=np.zeros((vehicles, width, goods)),
        drawn_kg=np.zeros((vehicles, (depots + 1) * goods)),
        stock_kg=np.array([problem.stock_kg(depot) for depot in range(depots)], float).ravel(),
        placed=np.zeros(len(problem.requests), bool),
        sortie_used=np.zeros(len(problem.drones) + _loads(problem) + 1, bool),
    )


def scratch_for(data: Data, solution: Solution) -> Scratch:
    vehicles, drones, requests = len(data.vehicles), len(data.drones), len(data.requests)
    moves_at_an_end = 3 + len(data.aircraft) * data.launch_points.shape[1]
    return Scratch(
        status=np.zeros(1, STATUS),
        group=np.zeros(vehicles, np.int64),
        cursors=np.zeros(vehicles, layout.CURSOR),
        aboard=np.zeros((vehicles, drones + 1), np.int64),
        ready_s=np.zeros(drones),
        packs=data.packs.copy(),
        chargers_free_s=data.chargers_free_s.copy(),
        sources=np.zeros(data.loading_node.shape, layout.SOURCE),
        drawn_kg=solution.drawn_kg.copy(),
        stock_kg=solution.stock_kg.copy(),
        flights=np.zeros(len(solution.sortie_used), layout.FLIGHT),
        moves=np.zeros(16 + vehicles * moves_at_an_end, MOVE),
        queue=np.zeros(requests + 1, np.int64),
        keys=np.zeros(requests),
        brought_kg=np.zeros(requests),
        served=np.zeros(len(data.areas)),
    )
