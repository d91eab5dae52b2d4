"""Puts stops, launches, drops and recoveries (tokens) into routes, and takes them out."""

from optim.search.core.layout import DROP, LAUNCH, MEET, RECOVER, SERVE, Solution
from optim.toolkit.arrays import NONE, Array, Record
from optim.toolkit.jit import inlined, kernel


@kernel
def _open(tokens: Array, routes: Array, vehicle: int, position: int, node: int) -> None:
    for index in range(routes[vehicle].length, position, -1):
        tokens[vehicle, index] = tokens[vehicle, index - 1]
    routes[vehicle].length += 1
    token = tokens[vehicle, position]
    token.node, token.request, token.partner, token.sortie = node, NONE, NONE, NONE
    token.kg, token.reload_first = 0.0, False


@kernel
def _close(tokens: Array, routes: Array, vehicle: int, position: int) -> None:
    routes[vehicle].length -= 1
    for index in range(position, routes[vehicle].length):
        tokens[vehicle, index] = tokens[vehicle, index + 1]


@inlined
def apply_move(solution: Solution, move: Record, request: int, site: int, sortie: int) -> None:
    tokens, routes, position = solution.tokens, solution.routes, move.position
    if move.kind == LAUNCH:
        _open(tokens, routes, move.partner, move.rejoin_position, move.rejoin)
        end = tokens[move.partner, move.rejoin_position]
        end.kind, end.sortie, end.partner = RECOVER, sortie, move.vehicle
        _open(tokens, routes, move.vehicle, position, move.node)
        launch = tokens[move.vehicle, position]
        launch.kind, launch.sortie, launch.partner = LAUNCH, sortie, move.partner
        launch.aircraft, launch.rejoin = move.aircraft, move.rejoin
        launch.reload_first = move.reload_first
        position += 1
    _open(tokens, routes, move.vehicle, position, move.node if move.kind == SERVE else site)
    token = tokens[move.vehicle, position]
    token.kind = SERVE if move.kind == SERVE else DROP
    token.request, token.kg = request, move.kg
    token.reload_first = move.kind == SERVE and move.reload_first


@inlined
def undo_move(solution: Solution, move: Record) -> None:
    _close(solution.tokens, solution.routes, move.vehicle, move.position)
    if move.kind == LAUNCH:
        _close(solution.tokens, solution.routes, move.vehicle, move.position)
        _close(solution.tokens, solution.routes, move.partner, move.rejoin_position)


@kernel
def remove_request(solution: Solution, request: int) -> None:
    """Takes out all its loads, and any sortie left empty. The routes then need `repair`."""
    tokens, routes = solution.tokens, solution.routes
    solution.placed[request] = False
    for vehicle in range(len(routes)):
        for position in range(routes[vehicle].length - 1, -1, -1):
            if tokens[vehicle, position].request != request:
                continue
            dropped = tokens[vehicle, position].kind == DROP
            _close(tokens, routes, vehicle, position)
            routes[vehicle].stale = True
            last = position == routes[vehicle].length or tokens[vehicle, position].kind != DROP
            if dropped and last and tokens[vehicle, position - 1].kind == LAUNCH:
                launch = tokens[vehicle, position - 1]
                sortie, partner = launch.sortie, launch.partner
                for index in range(routes[partner].length):
                    end = tokens[partner, index]
                    if end.kind == RECOVER and end.sortie == sortie:
                        _close(tokens, routes, partner, index)
                        break
                _close(tokens, routes, vehicle, position - 1)
                # The loop next reads the slot just vacated, which must not look like this request.
                tokens[vehicle, routes[vehicle].length].request = NONE
                routes[partner].stale, solution.sortie_used[sortie] = True, False


@kernel
def copy_solution(source: Solution, target: Solution) -> None:
    for vehicle in range(len(source.routes)):
        target.routes[vehicle] = source.routes[vehicle]
        for position in range(source.routes[vehicle].length + 1):
            target.tokens[vehicle, position] = source.tokens[vehicle, position]
            target.gaps[vehicle, position] = source.gaps[vehicle, position]
            for aircraft in range(source.ready_s.shape[2]):
                first = (vehicle, position, aircraft)
                target.ready_s[first] = source.ready_s[first]
            for good in range(source.at_hand_kg.shape[2]):
                held = (vehicle, position, good)
                target.at_hand_kg[held] = source.at_hand_kg[held]
        for store in range(source.drawn_kg.shape[1]):
            target.drawn_kg[vehicle, store] = source.drawn_kg[vehicle, store]
    for store in range(len(source.stock_kg)):
        target.stock_kg[store] = source.stock_kg[store]
    for request in range(len(source.placed)):
        target.placed[request] = source.placed[request]
    for sortie in range(len(source.sortie_used)):
        target.sortie_used[sortie] = source.sortie_used[sortie]


@kernel
def culprit(solution: Solution, vehicle: int, position: int) -> int:
    """A request whose removal brings the route nearer to working at this token."""
    token = solution.tokens[vehicle, position]
    if token.kind in (SERVE, DROP):
        return int(token.request)
    if token.kind != MEET:
        launcher = token.partner if token.kind == RECOVER else vehicle
        for index in range(solution.routes[launcher].length):
            launch = solution.tokens[launcher, index]
            if launch.kind == LAUNCH and launch.sortie == token.sortie:
                return int(solution.tokens[launcher, index + 1].request)
    for index in range(position - 1, -1, -1):
        if solution.tokens[vehicle, index].kind in (SERVE, DROP):
            return int(solution.tokens[vehicle, index].request)
    return NONE
