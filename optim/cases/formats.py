"""The case formats of the five papers and of TSP-D, read into `Problem`."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from optim.model.energy import Airframe, Phase, PowerTable
from optim.model.problem import (
    Aircraft,
    Drone,
    Matrix,
    Objective,
    PadUse,
    Prices,
    Problem,
    Rejoin,
    Request,
    Rules,
    Vehicle,
    VehicleKind,
)

Case = Mapping[str, Any]

_TANDEM = Rules(
    optional_requests=False,
    free_stops=False,
    rejoin=Rejoin.LATER_STOP,
    pad_use=PadUse.ONE_OF_EACH,
    hover=False,
)
ETSPMD = Rules("etspmd", free_stops=False, rejoin=Rejoin.SAME_STOP, one_pad=False, hover=False)
IVRPD = replace(_TANDEM, model="ivrpd", flights_at_route_ends=False)
VRPD = replace(_TANDEM, model="vrpd", laden_until_recovery=True)
TDTLP = replace(_TANDEM, model="tdtlp", recovery_drains=True, free_first_launch=True)
DTDC = replace(
    IVRPD, model="dtdc", rejoin=Rejoin.LATER_STOP | Rejoin.OTHER_TRUCK, pad_use=PadUse.ONE
)
TSPD = Rules(
    "tspd", optional_requests=False, rejoin=Rejoin.SAME_STOP | Rejoin.LATER_STOP, hover=False
)


def read_case(case: Case) -> Problem:
    model = case.get("model")
    if model not in _READERS:
        raise ValueError(f"`model` must be one of {', '.join(_READERS)}, not {model!r}")
    try:
        return _READERS[model](case)
    except KeyError as missing:
        raise ValueError(f"a case of the {model} model needs the field {missing}") from None


def _etspmd(case: Case) -> Problem:
    return _problem(
        case,
        _sites(case, weight="weight", expires_s="deadline"),
        fleet=[(Vehicle("truck", VehicleKind.TRUCK, 0), 1, 0, case["drones"])],
        aircraft=[_aircraft(case, case["endurance"])],
        rules=ETSPMD,
        objective=Objective.COVERAGE,
    )


def _ivrpd(case: Case) -> Problem:
    return _problem(
        case,
        _sites(case, kg="demand"),
        fleet=[
            (_closed(VehicleKind.TRUCK, case["truck_capacity"]), case["trucks"], 0, case["drones"]),
            (_closed(VehicleKind.PLAIN_TRUCK, case["plain_capacity"]), case["plain_trucks"], 0, 0),
            (_closed(VehicleKind.CARGO_DRONE, case["cargo_capacity"]), case["cargo_drones"], 1, 1),
        ],
        aircraft=[
            _aircraft(case, case["endurance"], case["drone_capacity"]),
            _aircraft(case, case["cargo_endurance"], case["cargo_capacity"], max_visits=None),
        ],
        rules=IVRPD,
        objective=Objective.MAKESPAN if case["objective"] == "makespan" else Objective.TOTAL_TIME,
    )


def _vrpd(case: Case) -> Problem:
    payload_kg = case["drone_capacity"]
    laden_power = 1 + payload_kg / case["drone_mass"]
    problem = _problem(
        case,
        _sites(case, kg="demand"),
        fleet=[(_closed(VehicleKind.TRUCK, case["truck_capacity"]), case["trucks"], 0, 1)],
        aircraft=[_aircraft(case, case["endurance"], payload_kg, laden_power=laden_power)],
        rules=replace(VRPD, hover=case["hover"]),
        objective=Objective.COST,
    )
    prices = {name: case["cost"][name] for name in ("drive", "fly", "wait", "fixed")}
    return replace(problem, prices=Prices(**prices))


def _dtdc(case: Case) -> Problem:
    truck = Vehicle("truck", VehicleKind.TRUCK, 0, slots=case["slots"])
    return _problem(
        case,
        _sites(case, due_s="due", service_s="service", drop_s="service"),
        fleet=[(truck, case["trucks"], 0, case["drones"])],
        aircraft=[_aircraft(case, case["endurance"])],
        rules=DTDC if case.get("hand_over", True) else replace(DTDC, rejoin=Rejoin.LATER_STOP),
        objective=Objective.DELAY,
    )


def _tdtlp(case: Case) -> Problem:
    return _problem(
        case,
        [site for site in _sites(case) if site.site != case["end"]],
        fleet=[(Vehicle("truck", VehicleKind.TRUCK, 0, case["end"]), 1, 0, 1)],
        aircraft=[_aircraft(case, case["endurance"], max_visits=case["max_visits"])],
        rules=replace(
            TDTLP,
            hover=case["hover"],
            launch_s=case["launch_time"],
            recover_s=case["recover_time"],
        ),
        objective=Objective.MAKESPAN,
    )


def _tspd(case: Case) -> Problem:
    return _problem(
        case,
        _sites(case),
        fleet=[(_closed(VehicleKind.TRUCK, math.inf), 1, 0, 1)],
        aircraft=[_aircraft(case, math.inf)],
        rules=TSPD,
        objective=Objective.MAKESPAN,
    )


_READERS: dict[str, Callable[[Case], Problem]] = {
    "etspmd": _etspmd,
    "ivrpd": _ivrpd,
    "vrpd": _vrpd,
    "dtdc": _dtdc,
    "tdtlp": _tdtlp,
    "tspd": _tspd,
}


def _matrix(rows: Sequence[Sequence[float | None]]) -> Matrix:
    times = np.array(rows, dtype=float)
    return np.where(np.isnan(times), np.inf, times)


def _sites(case: Case, **lists: str) -> list[Request]:
    """`lists` maps a request's field to the case's per-site list that fills it."""
    return [
        Request(
            f"site {node}", node, node, **{name: case[key][node] for name, key in lists.items()}
        )
        for node in range(1, len(case["truck_time"]))
    ]


def _closed(kind: VehicleKind, capacity_kg: float) -> Vehicle:
    return Vehicle(kind.value, kind, 0, end=0, capacity_kg=capacity_kg, load_kg=capacity_kg)


def _aircraft(
    case: Case,
    endurance_s: float,
    payload_kg: float = math.inf,
    *,
    max_visits: int | None = 1,
    laden_power: float = 1.0,
) -> Aircraft:
    airframe = paper_airframe(payload_kg, endurance_s, laden_power)
    return Aircraft(airframe, _matrix(case["drone_time"]), max_visits)


def paper_airframe(payload_kg: float, endurance_s: float, laden_power: float = 1.0) -> Airframe:
    """No paper counts the time spent at a site against endurance."""
    rows = {phase: (0.0, 0.0) if phase is Phase.DROP else (1.0, laden_power) for phase in Phase}
    return Airframe("the drone", payload_kg, endurance_s, PowerTable.of(rows))


def _problem(
    case: Case,
    requests: list[Request],
    *,
    fleet: list[tuple[Vehicle, int, int, int]],
    aircraft: list[Aircraft],
    rules: Rules,
    objective: Objective,
) -> Problem:
    """Each line of `fleet` is a vehicle, how many there are, their aircraft, and drones on each."""
    vehicles: list[Vehicle] = []
    drones: list[Drone] = []
    for model, count, carried, aboard in fleet:
        for number in range(1, count + 1):
            name = f"{model.id} {number}"
            drones += [Drone(f"{name}.{d + 1}", carried, len(vehicles)) for d in range(aboard)]
            vehicles.append(replace(model, id=name, slots=model.slots or aboard))
    return Problem(
        _matrix(case["truck_time"]),
        tuple(requests),
        tuple(vehicles),
        tuple(aircraft),
        tuple(drones),
        rules=rules,
        objective=objective,
    )


def warm_up_problem(model: str) -> Problem:
    """Four sites with the fields of each model that has kernels. Solving it compiles those."""
    times = [[(3 * i + 7 * j) % 10 + 1 for j in range(5)] for i in range(5)]
    case: dict[str, Any] = {"model": model, "truck_time": times, "drone_time": times}
    case |= dict.fromkeys(("trucks", "drones", "slots", "drone_mass"), 1)
    case |= dict.fromkeys(("endurance", "truck_capacity", "drone_capacity"), 99)
    case |= {name: [1] * 5 for name in ("service", "demand", "weight")}
    cost = dict.fromkeys(("drive", "fly", "wait", "fixed"), 1)
    return read_case(case | {"due": [0] * 5, "deadline": [9] * 5, "cost": cost, "hover": True})
