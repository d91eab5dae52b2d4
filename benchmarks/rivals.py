"""Two open solvers for trucks alone, on a `vrpd` case without flights. Each uses one core."""

from pathlib import Path

import numpy as np


def read_cvrp(path: Path) -> tuple[dict, int]:
    """The case and its optimum. No solver is held to the optimum's number of trucks."""
    import vrplib

    instance, solution = vrplib.read_instance(path), vrplib.read_solution(path.with_suffix(".sol"))
    apart = instance["edge_weight"].round().astype(int).tolist()
    case = {
        "model": "vrpd",
        "truck_time": apart,
        "drone_time": apart,
        "demand": instance["demand"].tolist(),
        "trucks": len(solution["routes"]) + 2,
        "truck_capacity": instance["capacity"],
        "drone_capacity": 0,
        "drone_mass": 1,
        "endurance": 0,
        "hover": False,
        "cost": {"drive": 1, "fly": 0, "wait": 0, "fixed": 0},
    }
    return case, solution["cost"]


def pyvrp(case: dict, seconds: float) -> float:
    from pyvrp import Model
    from pyvrp.stop import MaxRuntime

    model = Model()
    places = [model.add_location(0, 0) for _ in case["demand"]]
    model.add_depot(places[0])
    model.add_vehicle_type(case["trucks"], capacity=case["truck_capacity"])
    for place, demand in zip(places[1:], case["demand"][1:], strict=True):
        model.add_client(place, delivery=demand)
    for (start, end), leg in np.ndenumerate(case["truck_time"]):
        model.add_edge(places[start], places[end], int(leg))
    return model.solve(MaxRuntime(seconds), seed=1, display=False).cost()


def or_tools(case: dict, seconds: float) -> float:
    """Guided local search, which its documentation recommends."""
    from ortools.constraint_solver import pywrapcp
    from ortools.constraint_solver.routing_enums_pb2 import LocalSearchMetaheuristic

    nodes = pywrapcp.RoutingIndexManager(len(case["demand"]), case["trucks"], 0)
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(case["truck_time"]))
    model.AddVectorDimension(case["demand"], case["truck_capacity"], True, "load")
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    return model.SolveWithParameters(settings).ObjectiveValue()
