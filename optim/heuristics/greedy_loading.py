"""How `greedy` gets the goods for a load aboard.

With one good, a vehicle fills up whenever it reloads. With several, it loads to order: each parcel
is added to the loading list of its trip while there is room.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from optim.evaluate.shift import Shift
from optim.evaluate.timeline import exceeds
from optim.model.actions import Deliver, Launch, Load
from optim.model.plan import Parcel
from optim.model.problem import Problem, Request

Stock = tuple[tuple[float, ...], ...]  # kilograms, by depot and good


class _Trip(NamedTuple):
    position: int  # of its loading, among the shift's actions
    load: Load
    room_kg: float
    room_l: float


class Supply:
    """What one vehicle has at hand, and what it can fetch."""

    def __init__(self, problem: Problem, shift: Shift, stock_kg: Stock) -> None:
        self._problem, self._shift, self._stock_kg = problem, shift, stock_kg
        self._timeline = timeline = shift.timeline
        self._move_s = partial(problem.move_s, timeline.index)
        self.gates = {
            depot: node
            for depot, goods_kg in enumerate(stock_kg)
            if any(goods_kg) and (node := problem.loading_node(timeline.index, depot)) is not None
            if self._move_s(timeline.node, node) < math.inf
        }

    @cached_property
    def _trip(self) -> _Trip | None:
        """The one whose loading list is still open."""
        problem, vehicle, parcels = self._problem, self._timeline.vehicle, list[Parcel]()
        for position in reversed(range(len(self._shift.actions) * (len(problem.goods) > 1))):
            match self._shift.actions[position]:
                case Deliver(_, parcel):
                    parcels.append(parcel)
                case Launch(parcels=flown):
                    parcels += flown
                case Load() as load:
                    kgs = _added(self._timeline.cargo_kg, self._by_good(parcels))
                    room = vehicle.capacity_kg - sum(kgs), vehicle.capacity_l - problem.litres(kgs)
                    return _Trip(position, load, *room)
        return None

    @property
    def most_at_hand_kg(self) -> float:
        """Of any good."""
        return self._timeline.vehicle.capacity_kg if self._trip else self._timeline.load_kg

    def at_hand_kg(self, request: Request) -> float:
        """Without another visit to a depot."""
        kg, trip = self._timeline.cargo_kg[request.good], self._trip
        if trip is None or request.source not in (None, trip.load.loading.depot):
            return kg
        room_kg = min(trip.room_kg, self._left_at_the_loading_kg(trip)[request.good])
        return kg + max(0.0, self._problem.goods[request.good].fitting(room_kg, trip.room_l))

    def depots(self, request: Request) -> list[int]:
        allowed = (depot for depot in self.gates if request.source in (None, depot))
        return [depot for depot in allowed if self._stock_kg[depot][request.good] > 0]

    def most_kg(self, request: Request) -> float:
        """In one load."""
        vehicle, good = self._timeline.vehicle, request.good
        stock_kg = max((self._stock_kg[d][good] for d in self.depots(request)), default=0.0)
        kg = max(self._timeline.cargo_kg[good] + stock_kg, self.at_hand_kg(request))
        return self._problem.goods[good].fitting(min(kg, vehicle.capacity_kg), vehicle.capacity_l)

    def needs_another_loading(self, parcels: Sequence[Parcel], more: Sequence[Parcel]) -> bool:
        """Whether only the second lot would have it change its mix of goods at a depot."""

        def is_at_hand(lot: Sequence[Parcel]) -> bool:
            wanted_kg, requests = self._by_good(lot), [self._problem.requests[i] for i, _ in lot]
            return not any(exceeds(wanted_kg[r.good], self.at_hand_kg(r)) for r in requests)

        return len(self._problem.goods) > 1 and is_at_hand(parcels) and not is_at_hand(more)

    def providing(self, parcels: Sequence[Parcel], node: int) -> tuple[Shift, Stock] | None:
        """The shift with these parcels aboard, on its way to the node, and the stock left."""
        wanted_kg = self._by_good(parcels)
        pairs = zip(wanted_kg, self._timeline.cargo_kg, strict=True)
        short_kg = [wanted - kg if exceeds(wanted, kg) else 0.0 for wanted, kg in pairs]
        if not any(short_kg):
            return self._shift, self._stock_kg
        sources = {self._problem.requests[parcel.request].source for parcel in parcels} - {None}
        if (trip := self._trip) and sources <= {trip.load.loading.depot}:
            limits = *self._left_at_the_loading_kg(trip), trip.room_kg, trip.room_l
            amounts = *short_kg, sum(short_kg), self._problem.litres(short_kg)
            if not any(map(exceeds, amounts, limits)):
                return self._added_to(trip, short_kg)
        detours = [
            (self._move_s(self._timeline.node, gate) + self._move_s(gate, node), depot)
            for depot, gate in self.gates.items()
            if sources <= {depot}
            if not any(
                map(exceeds, wanted_kg, _added(self._timeline.cargo_kg, self._stock_kg[depot]))
            )
        ]
        return self._reloaded(min(detours)[1], wanted_kg) if detours else None

    def _left_at_the_loading_kg(self, trip: _Trip) -> list[float]:
        put_back_kg = [max(0.0, -kg) for kg in trip.load.changes_kg]
        return _added(self._stock_kg[trip.load.loading.depot], put_back_kg)

    def _added_to(self, trip: _Trip, more_kg: Sequence[float]) -> tuple[Shift, Stock]:
        depot, before_kg = trip.load.loading.depot, trip.load.changes_kg
        actions, timeline = list(self._shift.actions), self._timeline.fork()
        actions[trip.position] = Load.of(
            trip.load.node, depot, after_kg := _added(before_kg, more_kg)
        )
        timeline.cargo_kg = tuple(_added(timeline.cargo_kg, more_kg))
        drawn_kg = [max(0.0, a) - max(0.0, b) for a, b in zip(after_kg, before_kg, strict=True)]
        return Shift(timeline, tuple(actions), self._shift.out), self._without(depot, drawn_kg)

    def _reloaded(self, depot: int, wanted_kg: Sequence[float]) -> tuple[Shift, Stock]:
        problem, vehicle, shift = (
            self._problem,
            self._timeline.vehicle,
            self._shift.with_drones_in(),
        )
        cargo_kg, stock_kg = self._timeline.cargo_kg, self._stock_kg[depot]
        if len(problem.goods) == 1:
            room = vehicle.capacity_kg - cargo_kg[0], vehicle.capacity_l - problem.litres(cargo_kg)
            changes_kg = [min(stock_kg[0], problem.goods[0].fitting(*room))]
        else:  # it keeps what this depot could not give it again, if there is room
            amounts = zip(wanted_kg, cargo_kg, stock_kg, strict=True)
            after_kg = [wanted if stock else max(wanted, kg) for wanted, kg, stock in amounts]
            if sum(after_kg) > vehicle.capacity_kg or problem.litres(after_kg) > vehicle.capacity_l:
                after_kg = list(wanted_kg)
            changes_kg = _added(after_kg, [-kg for kg in cargo_kg])
        load = Load.of(self.gates[depot], depot, changes_kg)
        shift.timeline.arrive(load.node)
        shift.timeline.load(load)
        return replace(shift, actions=(*shift.actions, load)), self._without(depot, changes_kg)

    def _without(self, depot: int, drawn_kg: Sequence[float]) -> Stock:
        pairs = zip(self._stock_kg[depot], drawn_kg, strict=True)
        left_kg = tuple(max(0.0, kg - max(0.0, drawn)) for kg, drawn in pairs)
        return (*self._stock_kg[:depot], left_kg, *self._stock_kg[depot + 1 :])

    def _by_good(self, parcels: Sequence[Parcel]) -> list[float]:
        goods_kg = [0.0] * len(self._problem.goods)
        for request, kg in parcels:
            goods_kg[self._problem.requests[request].good] += kg
        return goods_kg


def _added(one: Sequence[float], other: Sequence[float]) -> list[float]:
    return [a + b for a, b in zip(one, other, strict=True)]
