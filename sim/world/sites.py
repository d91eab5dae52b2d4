"""Sites that use up their stock, and ask for more in time."""

import math
from collections import deque
from collections.abc import Callable, Sequence

from geo.network.classes import Driving
from geo.routing.reach import nearest_street
from scenarios.model import sites as given
from scenarios.model.goods import Cargo
from scenarios.model.hours import DAY_S, Rota
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Request
from sim.results import events as log
from sim.world.access import ON_THE_ROAD_M
from sim.world.clock import Process, Sleeper, ms
from sim.world.demand import Need
from sim.world.stores import CRUMB, Store, written
from sim.world.vehicles.vehicle import Surroundings

# In shares of a site's storage.
REORDER_AT = 0.5
WORTH_ASKING = 0.1  # the least room for which a good is added to a request
# A site that is nearly out asks for little, so that all get some.
NEARLY_OUT, FIRST_HELP = 0.1, 0.25
LONG_DRIVE = 0.1  # it allows for a drive from the depot that takes longer than this
NOTICE_S = 3 * 3600.0  # of working time, which the crews need for a delivery


class Site(Sleeper):
    """It knows its head count and its stock of today, and never those to come."""

    def __init__(
        self,
        site: given.Site,
        scenario: Scenario,
        around: Surroundings,
        release: Callable[[Need], None],
    ) -> None:
        super().__init__(around.clock)
        self._log, self._radio = around.log, around.radio
        self.id, self._site, self._scenario, self._release = site.id, site, scenario, release
        self._counts, self._people = deque(site.people.items()), 0.0
        self._stock, self._since_s = Store(scenario.goods, site.stock), 0.0
        self._open, self._raised = list[Need](), 0
        drive_s = min(_drive_s(site, around, driving) for driving in scenario.drivings())
        self._drive_s = drive_s if LONG_DRIVE * site.storage < drive_s < math.inf else 0.0
        fleet = [line for line in scenario.fleet if line.count]
        trucks = [line for line in fleet if line.type == "truck" and drive_s < math.inf]
        lines = trucks or [line for line in fleet if line.aircraft or any(line.drones.values())]
        rotas = [Rota.of(line.hours, scenario.header.start) for line in lines]
        self._rotas: Sequence[Rota] = [] if None in rotas else list(filter(None, rotas))
        place = site.name, site.area, site.lat, site.lon
        self._log.list_goods(site.uses)
        self._log.write(log.SiteOpened(site.id, *place, site.uses, site.storage))
        self._count_heads()
        self.clock.process(self._run())

    def _use(self, good: str) -> float:
        return self._people * self._site.uses[good]

    def _catch_up(self) -> None:
        spent_s, self._since_s = self.clock.now_s - self._since_s, self.clock.now_s
        self._stock.remove({good: self._use(good) * spent_s for good in self._site.uses})

    def take_stock(self) -> None:
        self._catch_up()
        self._log.write(log.StockTaken(self.id, self._people, **self._stock.written()))

    def runs_out_s(self, good: str) -> float:
        use = self._use(good)
        return self._since_s + self._stock[good] / use if use else math.inf

    def receive(self, cargo: Cargo) -> None:
        self._catch_up()
        self._stock.add(cargo)
        self.take_stock()
        self.amend(has_arrived=False)
        self.wake()

    def _run(self) -> Process:
        while True:
            if self._counts and ms(self._counts[0][0]) <= self.clock.now_ms < self.clock.end_ms:
                self._count_heads()
                self.amend(has_arrived=False)
                self._radio.report("head count")
            self._catch_up()
            self._open = [need for need in self._open if need.is_open]
            awaited = {good for need in self._open for good in need.missing}
            goods = [good for good in self._site.uses if self._use(good) and good not in awaited]
            ask_s = min(map(self._reorder_s, goods), default=math.inf)
            next_s = min(ask_s, self._counts[0][0] if self._counts else math.inf)
            if ms(min(next_s, self.clock.end_s)) >= self.clock.end_ms:
                yield self.sleep()
            elif ms(next_s) > self.clock.now_ms:
                yield self.sleep(ms(next_s))
            elif not self._ask_for(goods):
                yield self.sleep(self.clock.now_ms + 1000)

    def _count_heads(self) -> None:
        self._catch_up()
        while self._counts and ms(self._counts[0][0]) <= self.clock.now_ms:
            self._people = self._counts.popleft()[1]
        self.take_stock()

    def _reorder_s(self, good: str) -> float:
        """When half its storage is left, or sooner for a long drive or for the night."""
        out_s, storage_s = self.runs_out_s(good), self._site.storage
        at_s = out_s - max(REORDER_AT * storage_s, 2 * self._drive_s)
        if self._rotas:
            at_s = min(at_s, max(_last_call_s(rota, out_s) for rota in self._rotas))
        return max(at_s, out_s - (1 - 2 * WORTH_ASKING) * storage_s)

    def _room(self, good: str, after_s: float, share: float = 1.0) -> float:
        """A whole unit that does not quite fit is taken in all the same."""
        left = max(0.0, self._stock[good] - self._use(good) * after_s)
        units = max(0.0, share * self._use(good) * self._site.storage - left)
        return float(math.ceil(units - 1e-6)) if self._scenario.goods[good].whole else units

    def _ask_for(self, goods: list[str]) -> bool:
        site, now_s = self._site, self.clock.now_s
        left = {good: (self.runs_out_s(good) - now_s) / site.storage for good in goods}
        calls_s = (_last_call_s(rota, now_s + FIRST_HELP * site.storage) for rota in self._rotas)
        can_ask_again = not self._drive_s and max(calls_s, default=math.inf) > now_s + NOTICE_S
        share = FIRST_HELP if min(left.values()) < NEARLY_OUT and can_ask_again else 1.0
        low = (good for good in goods if left[good] <= share - WORTH_ASKING)
        amounts = {good: _tidy(self._room(good, self._drive_s, share)) for good in low}
        if not (items := {good: units for good, units in amounts.items() if units}):
            return False
        self._raised += 1
        request = Request.model_construct(
            **site.model_dump(include={"name", "area", "lat", "lon", "priority"}),
            id=f"{site.id}{given.REQUEST_MARK}{self._raised}",
            items=items,
            people=self._people,
            release=now_s,
            due=round(min(map(self.runs_out_s, items)), 3),
        )
        self._open.append(need := Need.of(request, self._scenario))
        need.site = self
        self._release(need)
        return True

    def amend(self, *, has_arrived: bool) -> None:
        """Its open requests follow its head count and its stock. One that is late stays late."""
        self._catch_up()
        room = {g: self._room(g, 0.0 if has_arrived else self._drive_s) for g in self._site.uses}
        for need in (need for need in self._open if need.is_open):
            before = need.asked, need.request.people, need.due_s
            asked = need.asked | {
                good: need.received.get(good, 0.0) + _tidy(room[good])
                for good, units in need.missing.items()
                if units > room[good] * (1 + CRUMB) + CRUMB
            }
            need.asked = {good: units for good, units in asked.items() if units > 0}
            if not need.missing:
                need.closed = True
                self._log.write(log.Unserved(need.id, "not_needed"))
                self._radio.alert_vehicles()
                continue
            need.request = need.request.model_copy(update={"people": self._people})
            if need.due_s >= self.clock.now_s:
                need.due_s = round(min(map(self.runs_out_s, need.missing)), 3)
            if before != (need.asked, self._people, need.due_s):
                kg, goods = written(need.goods, need.asked).values()
                change = need.id, kg, self._people, need.weight, need.due_s
                self._log.write(log.Amended(*change, goods=goods))


def _drive_s(site: given.Site, around: Surroundings, driving: Driving) -> float:
    """On open roads, from the nearest depot that has any of its goods; infinite without a road."""
    network, router = around.network, around.hazards.known.router(driving)
    usable = router.conditions.legal[:, 0] | router.conditions.legal[:, 1]
    kerb = nearest_street(network, network.frame.point(site.lon, site.lat), usable)
    depots = (depot for depot in around.depots.values() if any(depot.stock[g] for g in site.uses))
    gates = [gate.position for depot in depots if (gate := depot.gate(driving))]
    if kerb is None or kerb.distance_m > around.operations.walk + ON_THE_ROAD_M:
        return math.inf
    seconds = router.matrix([kerb.position, *gates])[1:, 0]
    return round(float(seconds.min(initial=math.inf)), 3) if gates else 0.0


def _last_call_s(rota: Rota, by_s: float) -> float:
    """The last moment to ask, if a crew with these hours is to deliver by that time."""
    shift = rota.shift(by_s - NOTICE_S)
    if shift.start_s > by_s - NOTICE_S:
        return shift.end_s - DAY_S - NOTICE_S
    return min(by_s, shift.end_s) - NOTICE_S


def _tidy(units: float) -> float:
    """Rounded down to three figures, so that an order reads well."""
    if not units:
        return 0.0
    places = 2 - math.floor(math.log10(units))
    return round(math.floor(units * 10**places + 1e-6) / 10**places, 12)
