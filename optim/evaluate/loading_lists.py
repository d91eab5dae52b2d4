"""Works out the loading lists of a plan that says only where each vehicle loads."""

from collections import defaultdict
from dataclasses import replace

from optim.model.plan import Parcel, Plan, StopRef
from optim.model.problem import Problem


def loaded_to_order(problem: Problem, plan: Plan) -> Plan:
    """A parcel comes from the cargo at the start, or else from the last depots that have it."""
    stops = (stop for route in plan.routes for stop in route.stops)
    if len(problem.goods) == 1 or all(stop.goods_kg for stop in stops if stop.loading):
        return plan
    flown = defaultdict[StopRef | None, list[Parcel]](list)
    for sortie in plan.sorties:
        flown[sortie.launch] += sortie.parcels
    stock_kg = [list(problem.stock_kg(depot)) for depot in range(len(problem.depots))]
    routes = []
    for index, route in enumerate(plan.routes):
        unused_kg, lists = list(problem.cargo_kg(route.vehicle)), dict[int, list[float]]()
        for position, stop in enumerate(route.stops):
            if stop.loading:
                lists[position] = [0.0] * len(problem.goods)
            for parcel in filter(None, (stop.delivery, *flown[StopRef(index, position)])):
                request = problem.requests[parcel.request]
                good, short_kg = request.good, max(0.0, parcel.kg - unused_kg[request.good])
                unused_kg[good] -= parcel.kg - short_kg
                for earlier in reversed(lists):
                    loading = route.stops[earlier].loading
                    if loading and request.source in (None, loading.depot):
                        kg = min(short_kg, stock_kg[loading.depot][good])
                        lists[earlier][good] += kg
                        stock_kg[loading.depot][good] -= kg
                        short_kg -= kg
        for first in list(lists)[:1]:
            lists[first] = [kg - back for kg, back in zip(lists[first], unused_kg, strict=True)]
        listed = (
            replace(stop, goods_kg=tuple(lists[position])) if stop.loading else stop
            for position, stop in enumerate(route.stops)
        )
        routes.append(replace(route, stops=tuple(listed)))
    return replace(plan, routes=tuple(routes))
