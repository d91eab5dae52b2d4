"""Loads each trip to order while its route is timed.

A parcel comes first from the cargo that the vehicle began with. The rest is added to the list of an
earlier loading that has the good and has had room ever since, or else the vehicle loads again.
Cargo that no parcel needs is put back at the first loading, so it takes no room after that.
"""

import math

from optim.search.core.layout import SERVE, Solution
from optim.search.core.recreate import EPSILON
from optim.search.relief.layout import Data, Scratch
from optim.search.relief.prices import drive, joins
from optim.toolkit.arrays import NONE, Array, Record
from optim.toolkit.jit import inlined, kernel

AT_THE_START, UNVISITED = -1, -2  # in place of the position of a loading


@inlined
def fitting(good: Record, kg: float, litres: float) -> float:
    """As `Good.fitting`."""
    if good.litres_a_kg > 0:
        kg = min(kg, litres / good.litres_a_kg)
    if good.unit_kg > 0 and kg < math.inf:
        kg = math.floor(kg / good.unit_kg + 1e-6) * good.unit_kg
    return max(0.0, kg)


@inlined
def portion(good: Record, kg: float) -> float:
    """As `Good.portion`."""
    return float(math.ceil(kg / good.unit_kg - 1e-6) * good.unit_kg) if good.unit_kg > 0 else kg


@inlined
def stock_of(data: Data, stock_kg: Array, depot: int, request: Record) -> float:
    """What the depot holds for this request."""
    if request.source != NONE and request.source != depot:
        return 0.0
    return float(stock_kg[depot * len(data.goods) + request.good])


@inlined
def unused_cargo_kg(data: Data, drawn_kg: Array, vehicle: int, good: int) -> float:
    return float(data.cargo_kg[vehicle, good] - drawn_kg[vehicle, good - len(data.goods)])


@inlined
def best_depot(
    data: Data, stock_kg: Array, vehicle: int, start: int, end: int, request: Record, kg: float
) -> tuple[int, float]:
    """The depot least out of the way that holds enough, and the drive by way of it."""
    best, best_s = NONE, math.inf
    for depot in range(data.loading_node.shape[1] - 1):
        node, held_kg = data.loading_node[vehicle, depot], stock_of(data, stock_kg, depot, request)
        if node != NONE and held_kg > 0 and held_kg >= kg - EPSILON:
            seconds = drive(data, vehicle, start, node) + drive(data, vehicle, node, end)
            if seconds < best_s:
                best, best_s = depot, seconds
    return best, best_s


@inlined
def start_loading(solution: Solution, scratch: Scratch, vehicle: int) -> None:
    """Gives back the stock that the route had drawn."""
    for store in range(len(scratch.stock_kg)):
        scratch.stock_kg[store] += solution.drawn_kg[vehicle, store]
    for store in range(scratch.drawn_kg.shape[1]):
        scratch.drawn_kg[vehicle, store] = 0.0
    for depot in range(scratch.sources.shape[1]):
        scratch.sources[vehicle, depot].position = UNVISITED
    at = scratch.cursors[vehicle]
    at.supplied = 0
    at.depot, at.room_kg, at.room_l = scratch.sources.shape[1] - 1, math.inf, math.inf
    cargo = scratch.sources[vehicle, at.depot]
    cargo.position, cargo.room_kg, cargo.room_l = AT_THE_START, math.inf, math.inf


@kernel
def supply(
    data: Data, solution: Solution, scratch: Scratch, vehicle: int, after: int, keep: bool
) -> bool:
    """Finds the goods for a stop or a sortie, with at most one more loading for each parcel."""
    at, aboard = scratch.cursors[vehicle], scratch.sources.shape[1] - 1
    token, has_loaded = solution.tokens[vehicle, at.position], False
    is_stop = token.kind == SERVE
    at.supplied = _stop_end(data, solution, vehicle, at.position) if is_stop else after
    carried_kg = carried_l = 0.0  # for its earlier parcels
    for position in range(at.position + (not is_stop), at.supplied):
        parcel = solution.tokens[vehicle, position]
        request, kg = data.requests[parcel.request], parcel.kg
        good, litres_a_kg = request.good, data.goods[request.good].litres_a_kg
        kept_kg = min(kg, unused_cargo_kg(data, scratch.drawn_kg, vehicle, good))
        if kept_kg > 0 and at.depot != aboard:
            kept_kg = min(kept_kg, _room_kg(data, scratch, vehicle, aboard, good))
        short_kg, litres, depot, loading = kg - kept_kg, kg * litres_a_kg, NONE, NONE
        is_short = short_kg > EPSILON
        if is_short and kg <= at.room_kg + EPSILON and litres <= at.room_l + EPSILON:
            depot = _open_depot(data, scratch, vehicle, request, short_kg, kg)
        is_told_to = (token.reload_first or parcel.reload_first) and not has_loaded
        if is_told_to or (is_short and depot == NONE):
            way = at.node, token.node
            loading, _ = best_depot(data, scratch.stock_kg, vehicle, *way, request, short_kg)
            if loading != NONE:
                _load_at(data, scratch, vehicle, loading, carried_kg, carried_l)
                depot, has_loaded = loading, True
                scratch.sources[vehicle, depot].position = position
        at.room_kg, at.room_l = at.room_kg - kg, at.room_l - litres
        if (is_short and depot == NONE) or at.room_kg < -EPSILON or at.room_l < -EPSILON:
            return False
        if kept_kg > 0:
            _draw(data, scratch, vehicle, aboard, good, kept_kg)
        if is_short:
            _draw(data, scratch, vehicle, depot, good, short_kg)
            scratch.stock_kg[depot * len(data.goods) + good] -= short_kg
        carried_kg, carried_l = carried_kg + kg, carried_l + litres
        if keep:
            parcel.source = scratch.sources[vehicle, depot].position if is_short else NONE
            parcel.loaded_kg = short_kg if is_short else 0.0
            parcel.depot, parcel.head = loading, at.position
    return True


@inlined
def _stop_end(data: Data, solution: Solution, vehicle: int, position: int) -> int:
    """After the last item of this call that follows at once and fits aboard with the others."""
    room_kg, room_l = data.vehicles[vehicle].capacity_kg, data.vehicles[vehicle].capacity_l
    end = position
    while end < solution.routes[vehicle].length and len(data.goods) > 1:
        token = solution.tokens[vehicle, end]
        if end > position and not (
            token.kind == SERVE
            and joins(data, solution.tokens[vehicle, end - 1].request, token.request)
        ):
            break
        room_kg -= token.kg
        room_l -= token.kg * data.goods[data.requests[token.request].good].litres_a_kg
        if room_kg < -EPSILON or room_l < -EPSILON:
            break
        end += 1
    return max(end, position + 1)


@inlined
def _room_kg(data: Data, scratch: Scratch, vehicle: int, depot: int, good: int) -> float:
    """How much more of a good the vehicle could have carried from that loading to here."""
    at, source = scratch.cursors[vehicle], scratch.sources[vehicle, depot]
    return fitting(data.goods[good], min(at.room_kg, source.room_kg), min(at.room_l, source.room_l))


@inlined
def _open_depot(
    data: Data, scratch: Scratch, vehicle: int, request: Record, short_kg: float, kg: float
) -> int:
    """That of the latest loading which could have included this parcel."""
    last, aboard = scratch.cursors[vehicle].depot, scratch.sources.shape[1] - 1
    if last == aboard:
        return NONE
    if stock_of(data, scratch.stock_kg, last, request) >= short_kg - EPSILON:
        return int(last)
    best, latest = NONE, AT_THE_START
    for depot in range(aboard):
        position = scratch.sources[vehicle, depot].position
        has_it = stock_of(data, scratch.stock_kg, depot, request) >= short_kg - EPSILON
        fits = kg <= _room_kg(data, scratch, vehicle, depot, request.good) + EPSILON
        if position > latest and has_it and fits:
            best, latest = depot, position
    return best


@inlined
def _load_at(
    data: Data, scratch: Scratch, vehicle: int, depot: int, carried_kg: float, carried_l: float
) -> None:
    at, node = scratch.cursors[vehicle], data.loading_node[vehicle, depot]
    at.clock_s = max(at.clock_s, at.unloading_until_s) + drive(data, vehicle, at.node, node)
    at.clock_s = max(at.clock_s, data.bays_free_s[vehicle, depot]) + data.rules[0].loading_s
    for other in range(scratch.sources.shape[1]):
        source = scratch.sources[vehicle, other]
        source.room_kg, source.room_l = (
            min(source.room_kg, at.room_kg),
            min(source.room_l, at.room_l),
        )
    source, carrier = scratch.sources[vehicle, depot], data.vehicles[vehicle]
    source.room_kg, source.room_l = math.inf, math.inf
    at.node, at.unloaded, at.depot = node, NONE, depot
    at.room_kg, at.room_l = carrier.capacity_kg - carried_kg, carrier.capacity_l - carried_l


@inlined
def _draw(data: Data, scratch: Scratch, vehicle: int, depot: int, good: int, kg: float) -> None:
    """Goods from an earlier loading than the last take up room on the trips between."""
    scratch.drawn_kg[vehicle, depot * len(data.goods) + good] += kg
    if depot == scratch.cursors[vehicle].depot:
        return
    origin, litres = scratch.sources[vehicle, depot], kg * data.goods[good].litres_a_kg
    room_kg, room_l = origin.room_kg - kg, origin.room_l - litres
    for other in range(scratch.sources.shape[1]):
        source = scratch.sources[vehicle, other]
        if source.position >= origin.position:
            source.room_kg, source.room_l = source.room_kg - kg, source.room_l - litres
        else:
            source.room_kg, source.room_l = min(source.room_kg, room_kg), min(source.room_l, room_l)


@inlined
def at_hand_kg(data: Data, scratch: Scratch, vehicle: int, good: int) -> float:
    """The largest parcel that needs no further loading."""
    aboard = scratch.sources.shape[1] - 1
    kept_kg = unused_cargo_kg(data, scratch.drawn_kg, vehicle, good)
    most_kg = kept_kg = min(kept_kg, _room_kg(data, scratch, vehicle, aboard, good))
    for depot in range(aboard):
        if scratch.sources[vehicle, depot].position != UNVISITED:
            kg = kept_kg + scratch.stock_kg[depot * len(data.goods) + good]
            most_kg = max(most_kg, min(kg, _room_kg(data, scratch, vehicle, depot, good)))
    return fitting(data.goods[good], most_kg, math.inf)
