"""Sites that use up their stock, and ask for more in time."""

import math
from collections import deque
from collections.abc import Callable, Sequence

from scenarios.model import sites as given
from scenarios.model.goods import Cargo
from scenarios.model.hours import DAY_S, Rota
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Request
from sim.results import events as log
from sim.world.clock import Clock, Process, Sleeper, ms
from sim.world.demand import Need
from sim.world.radio import Radio
from sim.world.recorder import Recorder
from sim.world.stores import CRUMB, Store, written

# In shares of a site's storage.
REORDER_AT = 0.5
WORTH_ASKING = 0.1  # the least room for which a good is added to a request
NEARLY_OUT, FIRST_HELP = (
    0.1,
    0.25,
)  # a site that is nearly out asks for little, so that all get some
NOTICE_S = 3 * 3600.0  # of working time, which the crews need for a delivery


class Site(Sleeper):
    """It knows its head count and its stock of today, and never those to come."""

    def __init__(
        self,
        site: given.Site,
        scenario: Scenario,
        around: tuple[Clock, Recorder, Radio],
        release: Callable[[Need], None],
    ) -> None:
        clock, self._log, self._radio = around
        super().__init__(clock)
        self.id, self._site, self._scenario, self._release = site.id, site, scenario, release
        self._counts, self._people = deque(site.people.items()), 0.0
        self._stock, self._since_s = Store(scenario.goods, site.stock), 0.0
        self._open, self._raised = list[Need](), 0
        lines = [line for line in scenario.fleet if line.count]
        lines = [line for line in lines if line.type == "truck"] or lines
        rotas = [Rota.of(line.hours, scenario.header.start) for line in lines]
        self._rotas: Sequence[Rota] = [] if None in rotas else list(filter(None, rotas))
        place = site.name, site.area, site.lat, site.lon
        self._log.list_goods(site.uses)
        self._log.write(log.SiteOpened(site.id, *place, site.uses, site.storage))
        self._count_heads()
        clock.process(self._run())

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
        self._amend()
        self.wake()

    def _run(self) -> Process:
        while True:
            if self._counts and ms(self._counts[0][0]) <= self.clock.now_ms < self.clock.end_ms:
                self._count_heads()
                self._amend()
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
        """When half its storage is left, or sooner if the crews would by then have gone home."""
        out_s, storage_s = self.runs_out_s(good), self._site.storage
        at_s = out_s - REORDER_AT * storage_s
        if self._rotas:
            at_s = min(at_s, max(_last_call_s(rota, out_s) for rota in self._rotas))
        return max(at_s, out_s - (1 - 2 * WORTH_ASKING) * storage_s)

    def _room(self, good: str, share: float = 1.0) -> float:
        """A whole unit that does not quite fit is taken in all the same."""
        units = max(0.0, share * self._use(good) * self._site.storage - self._stock[good])
        return float(math.ceil(units - 1e-6)) if self._scenario.goods[good].whole else units

    def _ask_for(self, goods: list[str]) -> bool:
        site, now_s = self._site, self.clock.now_s
        left = {good: (self.runs_out_s(good) - now_s) / site.storage for good in goods}
        calls_s = (_last_call_s(rota, now_s + FIRST_HELP * site.storage) for rota in self._rotas)
        can_ask_again = max(calls_s, default=math.inf) > now_s + NOTICE_S
        share = FIRST_HELP if min(left.values()) < NEARLY_OUT and can_ask_again else 1.0
        low = (good for good in goods if left[good] <= share - WORTH_ASKING)
        amounts = {good: _tidy(self._room(good, share)) for good in low}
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

    def _amend(self) -> None:
        """Its open requests follow its head count and its stock. One that is late stays late."""
        for need in (need for need in self._open if need.is_open):
            before = need.asked, need.request.people, need.due_s
            asked = need.asked | {
                good: need.received.get(good, 0.0) + _tidy(self._room(good))
                for good, units in need.missing.items()
                if units > self._room(good) * (1 + CRUMB) + CRUMB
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
