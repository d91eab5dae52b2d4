"""Between a method's plan and the vehicles' orders."""

from collections.abc import Iterator

from optim.model import actions as act
from optim.model.plan import Loading, Parcel, Plan
from sim.dispatch.snapshot import Snapshot
from sim.world import orders as order
from sim.world.demand import Need
from sim.world.orders import Order, Orders


def orders_for(snapshot: Snapshot, plan: Plan, decision: int) -> Orders:
    """Every sortie of the plan must name its drone."""
    drones, places, subjects = snapshot.drones, snapshot.places, snapshot.subjects

    def named(parcel: Parcel) -> order.Parcel:
        return order.Parcel(snapshot.problem.requests[parcel.request].id, float(parcel.kg))

    def translate(action: act.Action) -> Iterator[Order]:
        place = places[action.node]
        match action:
            case act.Deliver(_, parcel):
                subject = subjects[parcel.request]
                if isinstance(subject, Need):
                    yield order.Deliver(place, *named(parcel))
                else:
                    yield order.Collect(place, subject.name)
            case act.Load(_, (depot, kg)):
                yield order.Load(place, snapshot.depots[depot].id, float(kg))
            case act.Launch(_, sortie, int(drone), parcels):
                route, position = plan.sorties[sortie].recover
                end = plan.routes[route]
                yield order.Launch(
                    place,
                    f"{decision}.{sortie}",
                    drones[drone].name,
                    tuple(map(named, parcels)),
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
        carrier.name: [o for action in actions.get(index, ()) for o in translate(action)]
        for index, carrier in enumerate(snapshot.carriers)
    }


def plan_in_force(snapshot: Snapshot) -> Plan:
    """The orders not yet begun that still refer to the problem. The plan may be invalid."""
    problem = snapshot.problem
    requests = {subject: index for index, subject in enumerate(snapshot.subjects)}
    drones = {drone.name: index for index, drone in enumerate(snapshot.drones)}
    needs, depots = snapshot.knowledge.needs, [depot.id for depot in snapshot.depots]
    in_force = [o for carrier in snapshot.carriers for o in carrier.orders]

    def parcels(launch: order.Launch) -> tuple[Parcel, ...]:
        known = [(requests.get(needs[request]), kg) for request, kg in launch.parcels]
        return tuple(
            Parcel(index, kg)
            for index, kg in known
            if index is not None and problem.requests[index].site is not None
        )

    recovered = {o.sortie for o in in_force if isinstance(o, order.Recover)}
    launches = [o for o in in_force if isinstance(o, order.Launch) and o.drone in drones]
    sorties = [drone.meeting.order.sortie for drone in snapshot.drones if drone.meeting]
    sorties += [o.sortie for o in launches if o.sortie in recovered and parcels(o)]
    numbers = {sortie: number for number, sortie in enumerate(sorties)}

    def translate(node: int, given: Order) -> Iterator[act.Action]:
        match given:
            case order.Deliver(_, request, kg):
                yield from deliver(requests.get(needs[request]), kg)
            case order.Collect(_, drone):
                yield from deliver(requests.get(snapshot.knowledge.fleet.drones[drone]), 0.0)
            case order.Load(_, depot, kg, standing=False):
                yield act.Load(node, Loading(depots.index(depot), kg))
            case order.Launch(_, sortie, drone) if sortie in numbers:
                yield act.Launch(node, numbers[sortie], drones[drone], parcels(given))
            case order.Recover(_, sortie, drone) if sortie in numbers:
                yield act.Recover(node, numbers[sortie], drones[drone])

    def deliver(index: int | None, kg: float) -> Iterator[act.Action]:
        if index is not None and (kerb := problem.requests[index].kerb) is not None:
            yield act.Deliver(kerb, Parcel(index, kg))

    actions = [
        [a for o in carrier.orders for a in translate(snapshot.node(carrier, o.place), o)]
        for carrier in snapshot.carriers
    ]
    return act.assemble(problem, dict(enumerate(actions)))
