"""Between a method's plan and the vehicles' orders."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from optim.evaluate.timeline import together
from optim.model import actions as act
from optim.model.plan import Loading, Parcel, Plan
from sim.dispatch.snapshot import Snapshot
from sim.world import orders as order
from sim.world.demand import Need
from sim.world.orders import Order, Orders
from sim.world.stores import total, written


def orders_for(snapshot: Snapshot, plan: Plan, decision: int) -> Orders:
    """Every sortie of the plan must name its drone."""
    drones, places, subjects = snapshot.drones, snapshot.places, snapshot.subjects
    problem, goods = snapshot.problem, snapshot.knowledge.scenario.goods

    def in_units(amounts: Iterable[tuple[int, float]]) -> dict[str, Any]:
        names = ((problem.goods[good].name, float(kg)) for good, kg in amounts)
        cargo = total({name: goods.rounded_down(name, kg / goods[name].mass)} for name, kg in names)
        return written(goods, cargo)

    def named(parcels: Sequence[Parcel]) -> order.Parcel:
        amounts = ((problem.requests[request].good, kg) for request, kg in parcels)
        return order.Parcel(problem.requests[parcels[0].request].id, **in_units(amounts))

    def translate(action: act.Action, beside: Sequence[Parcel]) -> Iterator[Order]:
        place = places[action.node]
        match action:
            case act.Deliver(_, parcel):
                subject = subjects[parcel.request]
                if isinstance(subject, Need):
                    yield order.Deliver(place, *named([parcel, *beside]))
                else:
                    yield order.Collect(place, subject.name)
            case act.Load(_, (depot, _)):
                taken = ((good, kg) for good, kg in enumerate(action.changes_kg) if kg > 0)
                yield order.Load(place, snapshot.depots[depot].id, **in_units(taken))
            case act.Launch(_, sortie, int(drone), parcels):
                route, position = plan.sorties[sortie].recover
                end = plan.routes[route]
                yield order.Launch(
                    place,
                    f"{decision}.{sortie}",
                    drones[drone].name,
                    tuple(map(named, together(problem, parcels))),
                    partner=snapshot.carriers[end.vehicle].name,
                    rejoin=places[end.stops[position].node],
                )
            case act.Recover(_, sortie, int(drone)):
                meeting = drones[drone].meeting
                if meeting and plan.sorties[sortie].launch is None:
                    yield meeting.order
                else:
                    yield order.Recover(place, f"{decision}.{sortie}", drones[drone].name)

    actions = act.actions_by_vehicle(plan)
    return {
        carrier.name: [
            o
            for step in act.by_hand_over(problem, actions.get(index, ()))
            for o in translate(*step)
        ]
        for index, carrier in enumerate(snapshot.carriers)
    }


def plan_in_force(snapshot: Snapshot) -> Plan:
    """The orders not yet begun that still refer to the problem. The plan may be invalid."""
    problem = snapshot.problem
    requests = {(r.id, problem.goods[r.good].name): i for i, r in enumerate(problem.requests)}
    drones = {drone.name: index for index, drone in enumerate(snapshot.drones)}
    goods, depots = snapshot.knowledge.scenario.goods, [depot.id for depot in snapshot.depots]
    in_force = [o for carrier in snapshot.carriers for o in carrier.orders]

    def items(parcel: order.Parcel) -> Iterator[Parcel]:
        for good, units in parcel.cargo.items():
            if (index := requests.get((parcel.request, good))) is not None:
                yield Parcel(index, units * goods[good].mass)

    def parcels(launch: order.Launch) -> tuple[Parcel, ...]:
        known = (item for parcel in launch.parcels for item in items(parcel))
        return tuple(item for item in known if problem.requests[item.request].site is not None)

    recovered = {o.sortie for o in in_force if isinstance(o, order.Recover)}
    launches = [o for o in in_force if isinstance(o, order.Launch) and o.drone in drones]
    sorties = [drone.meeting.order.sortie for drone in snapshot.drones if drone.meeting]
    sorties += [o.sortie for o in launches if o.sortie in recovered and parcels(o)]
    numbers = {sortie: number for number, sortie in enumerate(sorties)}

    def translate(node: int, given: Order) -> Iterator[act.Action]:
        match given:
            case order.Deliver():
                yield from deliver(items(given.parcel))
            case order.Collect(_, drone):
                stranded, subjects = snapshot.knowledge.fleet.drones[drone], snapshot.subjects
                yield from deliver(Parcel(i, 0.0) for i, s in enumerate(subjects) if s is stranded)
            case order.Load(_, depot, kg, standing=False):
                yield act.Load(node, Loading(depots.index(depot), kg))
            case order.Launch(_, sortie, drone) if sortie in numbers:
                yield act.Launch(node, numbers[sortie], drones[drone], parcels(given))
            case order.Recover(_, sortie, drone) if sortie in numbers:
                yield act.Recover(node, numbers[sortie], drones[drone])

    def deliver(known: Iterable[Parcel]) -> Iterator[act.Action]:
        for parcel in known:
            if (kerb := problem.requests[parcel.request].kerb) is not None:
                yield act.Deliver(kerb, parcel)

    actions = [
        [a for o in carrier.orders for a in translate(snapshot.node(carrier, o.place), o)]
        for carrier in snapshot.carriers
    ]
    return act.assemble(problem, dict(enumerate(actions)))
