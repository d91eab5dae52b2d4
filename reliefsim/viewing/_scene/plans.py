"""The plans as lines on the map."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from reliefsim.viewing._scene.geometry import Chart
from sim.record import Record
from sim.results.table import Row
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Orders, Recover, Scout, Stand

SHOWN_ORDERS = 40  # for one vehicle


def plans(record: Record, chart: Chart) -> list[dict[str, Any]]:
    done, number = defaultdict[tuple[int, str | None], list[Row]](list), -1
    for row in record.rows:
        number += row.kind == "replan"
        if row.kind in ("deliver", "load", "launch", "recover"):
            done[number, row.vehicle if row.kind in ("deliver", "load") else row.host].append(row)
    lines = Lines(record, chart)
    return [
        {
            "at_s": decision.at_s,
            "method": decision.method,
            "stops": lines.of(decision.orders, {v: done[number, v] for v in decision.orders}),
        }
        for number, decision in enumerate(record.journal.decisions)
    ]


class Lines:
    def __init__(self, record: Record, chart: Chart) -> None:
        self._chart = chart
        self._sites = {own.id: chart.point(own.lon, own.lat) for own in record.outcomes}

    def of(self, orders: Orders, done: dict[str, list[Row]]) -> dict[str, list[dict[str, Any]]]:
        """A stop has the time at which it was done, if that was before the next plan."""
        stops = {}
        for vehicle, own in orders.items():
            times = zip(own[:SHOWN_ORDERS], _times(own, done.get(vehicle, [])), strict=False)
            stops[vehicle] = [self._stop(order) | {"done_s": at_s} for order, at_s in times]
        return stops

    def _stop(self, order: Order) -> dict[str, Any]:
        stop: dict[str, Any] = {"at": order.place and self._chart.place(order.place)}
        if isinstance(order, Launch):
            sites = (self._sites.get(parcel.request) for parcel in order.parcels)
            stop["flight"] = list(filter(None, sites))  # `hindsight` plans for calls yet to come
            stop["flight"] += [self._chart.place(order.over)] if isinstance(order, Scout) else []
            stop["flight"] += [self._chart.place(order.rejoin)] if order.rejoin else []
        return stop


def _times(orders: Sequence[Order], rows: Sequence[Row]) -> Iterator[float | None]:
    """An order that was given up counts as done with the next one that was carried out."""
    times, first = [math.inf] * len(orders), 0
    for row in rows:
        found = next((i for i in range(first, len(orders)) if _is_done_by(orders[i], row)), None)
        if found is not None:
            times[first : found + 1], first = [row.time_s] * (found + 1 - first), found + 1
    return (None if at_s == math.inf else at_s for at_s in times)


def _is_done_by(order: Order, row: Row) -> bool:
    match order:
        case Deliver(_, request):
            return (row.kind, row.request) == ("deliver", request)
        case Stand():
            return False
        case Load():
            return row.kind == "load"
        case Launch(drone=drone):
            return (row.kind, row.vehicle) == ("launch", drone)
        case Recover(drone=drone) | Collect(drone=drone):
            return (row.kind, row.vehicle) == ("recover", drone)
