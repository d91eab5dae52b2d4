"""The plans as lines on the map."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from reliefsim.viewing._scene.shapes import MapShapes
from scenarios.model.sites import refill_id
from sim.record import Record
from sim.results import events as log
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Orders, Recover, Scout

SHOWN_ORDERS = 40  # for one vehicle
Done = dict[str, list[log.LogEvent]]  # what each vehicle did under one plan


def plans(record: Record, shapes: MapShapes) -> list[dict[str, Any]]:
    done, number = defaultdict[int, Done](lambda: defaultdict(list)), -1
    for event in record.events:
        number += isinstance(event, log.Replanned)
        if isinstance(event, log.Handled):
            done[number][event.host].append(event)
        elif isinstance(event, log.Delivered | log.Loaded):
            done[number][event.vehicle].append(event)
    lines = Lines(record, shapes)
    return [
        {"at_s": plan.at_s, "method": plan.method, "stops": lines.of(plan.orders, done[number])}
        for number, plan in enumerate(record.journal.decisions)
    ]


class Lines:
    def __init__(self, record: Record, shapes: MapShapes) -> None:
        self._shapes = shapes
        self._sites = {site.id: shapes.point(site.lon, site.lat) for site in record.outcomes}
        self._sites |= {refill_id(d.id): shapes.point(d.lon, d.lat) for d in record.scenario.depots}

    def of(self, orders: Orders, done: Done) -> dict[str, list[dict[str, Any]]]:
        """A stop has the time at which it was done, if that was before the next plan."""
        stops = {}
        for vehicle, todo in orders.items():
            times = zip(todo[:SHOWN_ORDERS], _times(todo, done.get(vehicle, [])), strict=False)
            stops[vehicle] = [self._stop(order) | {"done_s": at_s} for order, at_s in times]
        return stops

    def _stop(self, order: Order) -> dict[str, Any]:
        stop: dict[str, Any] = {"at": order.place and self._shapes.place(order.place)}
        if isinstance(order, Launch):
            sites = (self._sites.get(parcel.request) for parcel in order.parcels)
            stop["flight"] = list(filter(None, sites))  # `hindsight` plans for calls yet to come
            stop["flight"] += [self._shapes.place(order.over)] if isinstance(order, Scout) else []
            stop["flight"] += [self._shapes.place(order.rejoin)] if order.rejoin else []
        return stop


def _times(orders: Sequence[Order], events: Sequence[log.LogEvent]) -> list[float | None]:
    """An order that was given up counts as done with the next one that was carried out."""
    times: list[float | None] = []
    for event in events:
        for count, order in enumerate(orders[len(times) :], 1):
            if _is_done_by(order, event):
                times += [event.time_s] * count
                break
    return times + [None] * (len(orders) - len(times))


def _is_done_by(order: Order, event: log.LogEvent) -> bool:
    match event:
        case log.Delivered(_, request):
            return isinstance(order, Deliver) and order.request == request
        case log.Launched(drone):
            return isinstance(order, Launch) and order.drone == drone
        case log.Recovered(drone):
            return isinstance(order, Recover | Collect) and order.drone == drone
    return isinstance(event, log.Loaded) and isinstance(order, Load)
