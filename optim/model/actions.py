"""A plan as each vehicle's list of things to do, and back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from optim.model.plan import Loading, Parcel, Plan, Route, Sortie, Stop, StopRef
from optim.model.problem import Problem


class Arrive(NamedTuple):
    node: int


class Deliver(NamedTuple):
    node: int
    parcel: Parcel


class Load(NamedTuple):
    node: int
    loading: Loading
    goods_kg: tuple[float, ...] | None = None  # as in a `Stop`

    @classmethod
    def of(cls, node: int, depot: int, goods_kg: Sequence[float]) -> "Load":
        loading = Loading(depot, sum(kg for kg in goods_kg if kg > 0))
        return cls(node, loading, None if [*goods_kg] == [loading.kg] else tuple(goods_kg))

    @property
    def changes_kg(self) -> tuple[float, ...]:
        return self.goods_kg or (self.loading.kg,)


class Launch(NamedTuple):
    node: int
    sortie: int
    drone: int | None
    parcels: tuple[Parcel, ...]


class Recover(NamedTuple):
    node: int
    sortie: int
    drone: int | None


Action = Arrive | Deliver | Load | Launch | Recover


def actions_by_stop(plan: Plan) -> list[list[list[Action]]]:
    """For each route and stop, its actions in order.

    A stop loads, begins unloading, recovers the drones from elsewhere, launches, and then recovers
    its own. A drone that flies out and back twice is recovered in between.
    """
    leaving, landing = defaultdict(list), defaultdict(list)
    for index, sortie in enumerate(plan.sorties):
        leaving[sortie.launch].append(index)
        if sortie.recover != sortie.launch:
            landing[sortie.recover].append(index)

    def at(here: StopRef, stop: Stop) -> list[Action]:
        node = stop.node
        actions: list[Action] = [Arrive(node)]
        if stop.loading:
            actions.append(Load(node, stop.loading, stop.goods_kg))
        if stop.delivery:
            actions.append(Deliver(node, stop.delivery))
        actions += [Recover(node, index, plan.sorties[index].drone) for index in landing[here]]
        returning: list[Recover] = []
        for index in leaving[here]:
            sortie = plan.sorties[index]
            for earlier in [r for r in returning if r.drone == sortie.drone is not None]:
                returning.remove(earlier)
                actions.append(earlier)
            actions.append(Launch(node, index, sortie.drone, sortie.parcels))
            if sortie.recover == here:
                returning.append(Recover(node, index, sortie.drone))
        return [*actions, *returning]

    return [
        [at(StopRef(index, position), stop) for position, stop in enumerate(route.stops)]
        for index, route in enumerate(plan.routes)
    ]


def actions_by_vehicle(plan: Plan) -> dict[int, list[Action]]:
    """Arrivals are left out: every other action says where it happens."""
    return {
        route.vehicle: [a for actions in stops for a in actions if not isinstance(a, Arrive)]
        for route, stops in zip(plan.routes, actions_by_stop(plan), strict=True)
    }


def by_hand_over(problem: Problem, actions: Sequence[Action]) -> list[tuple[Action, list[Parcel]]]:
    """The actions, with each unloading followed by the further parcels that join it."""
    steps, before = list[tuple[Action, list[Parcel]]](), None
    for action in actions:
        request = problem.requests[action.parcel.request] if isinstance(action, Deliver) else None
        if isinstance(action, Deliver) and request and request.joins(before):
            steps[-1][1].append(action.parcel)
        else:
            steps.append((action, []))
        before = request
    return steps


def assemble(problem: Problem, actions: Mapping[int, Sequence[Action]]) -> Plan:
    """The plan that does these actions in this order. Sorties may be numbered in any way."""
    routes: list[Route] = []
    launches: dict[int, tuple[StopRef, Launch]] = {}
    recoveries: dict[int, tuple[StopRef, Recover]] = {}
    for vehicle, to_do in sorted(actions.items()):
        stops = [Stop(problem.vehicles[vehicle].start)]
        pad_used = False
        for action in to_do:
            # A pad action shares the last stop only where that keeps the order.
            shares = action.node == stops[-1].node and (isinstance(action, Launch) or not pad_used)
            if isinstance(action, Deliver):
                stops.append(Stop(action.node, delivery=action.parcel))
            elif isinstance(action, Load):
                stops.append(Stop(action.node, loading=action.loading, goods_kg=action.goods_kg))
            elif not shares:
                stops.append(Stop(action.node))
            here = StopRef(len(routes), len(stops) - 1)
            pad_used = isinstance(action, Launch | Recover)
            if isinstance(action, Launch):
                launches[action.sortie] = here, action
            elif isinstance(action, Recover):
                recoveries[action.sortie] = here, action
        if to_do:
            routes.append(Route(vehicle, tuple(stops)))
    sorties = [
        Sortie(None, (), here, recovery.drone)
        for sortie, (here, recovery) in recoveries.items()
        if sortie not in launches
    ] + [
        Sortie(here, launch.parcels, recoveries[sortie][0], launch.drone)
        for sortie, (here, launch) in launches.items()
    ]
    return Plan(tuple(routes), tuple(sorties))
