"""Decides when to re-plan, and hands out the orders."""

from collections.abc import Generator
from typing import Any

from simpy import Event

from sim.dispatch.journal import Decision, Journal
from sim.dispatch.overrides import Steering
from sim.dispatch.policies import HINDSIGHT, PLAN_ONCE, stances_in
from sim.dispatch.replan import Replan
from sim.world.clock import DISPATCH, Process, Sleeper, ms
from sim.world.demand import Need
from sim.world.orders import Deliver, Launch
from sim.world.world import World

LONGEST_PAUSE_MS = 60_000


class JournalMismatch(RuntimeError):
    """The world did not ask for a recorded decision when the journal says that it did."""


class Dispatcher(Sleeper):
    def __init__(self, world: World, journal: Journal, *, may_solve: bool) -> None:
        super().__init__(world.clock)
        self._world, self._policy = world, world.scenario.policy
        self._recorded, self._may_solve = journal.decisions, may_solve
        self.decisions: list[Decision] = []
        self.choices = list(journal.choices)
        self.replan: Replan | None = None  # the one that it is about to issue
        self._stances = stances_in(world)
        self._news: list[str] = []
        self._last_ms = -ms(self._policy.min_gap)
        self._review_ms, self._pause_ms = 0, 1
        world.report = self._hear
        world.clock.process(self._run())

    def _hear(self, news: str) -> None:
        if news != "idle" or self._has_unplanned_work():
            self._news.append(news)
        self.wake()

    def _has_unplanned_work(self) -> bool:
        world = self._world
        orders = [order for carrier in world.carriers.values() for order in carrier.orders]
        parcels = [p for order in orders if isinstance(order, Launch) for p in order.parcels]
        parcels += [parcel for drone in world.drones.values() for parcel in drone.parcels]
        planned = {o.request for o in orders if isinstance(o, Deliver)} | {
            p.request for p in parcels
        }
        return any(need.is_open and need.id not in planned for need in world.needs.values())

    def _due_ms(self) -> int:
        if not self._news:
            return self._review_ms
        pressing = any(c.is_idle or c.blocked for c in self._world.carriers.values())
        gap_ms = max(self._pause_ms, 0 if pressing else ms(self._policy.min_gap))
        return min(self._review_ms, self._last_ms + gap_ms)

    def _run(self) -> Process:
        world, clock = self._world, self.clock
        while True:
            yield clock.at(clock.now_ms, DISPATCH)
            if self._due_ms() > clock.now_ms:
                yield self.sleep(self._due_ms())
                continue
            # Back off, or a plan that fails at once would be made again every millisecond.
            at_once = 0 < clock.now_ms - self._last_ms <= self._pause_ms
            self._pause_ms = min(2 * self._pause_ms, LONGEST_PAUSE_MS) if at_once else 1
            news, self._news, self._last_ms = self._news, [], clock.now_ms
            if self._review_ms <= clock.now_ms:
                news.append("period")
                self._review_ms = clock.now_ms + ms(self._policy.every)
            heard_of = [need for need in world.needs.values() if need.is_open]
            # As it stood before now, since a player's choice for this moment is yet to be made.
            method = self._steering(clock.now_ms - 1).method
            if method == PLAN_ONCE and any(own.method == method for own in self.decisions[-1:]):
                self._pass_over_unreachable_stops()
                continue
            if not (heard_of or self._has_loose_ends() or self._stances(method).looks_ahead):
                continue
            yield clock.at(clock.now_ms + ms(self._policy.latency), DISPATCH)
            if clock.now_ms < world.end_ms and world.carriers:
                self._issue(self._recall() or (yield from self._decide(heard_of, news)))

    def _steering(self, now_ms: int) -> Steering:
        last_ms = ms(self.decisions[-1].at_s) if self.decisions else -1
        choices = (*self._world.scenario.choices, *self.choices)
        return Steering.at(now_ms, last_ms, self._policy.method, choices)

    def _pass_over_unreachable_stops(self) -> None:
        """What a driver would do unasked."""
        for carrier in self._world.carriers.values():
            if carrier.blocked and carrier.orders and not carrier.faults:
                carrier.blocked = False
                carrier.withdraw(carrier.orders[0])

    def _decide(self, heard_of: list[Need], news: list[str]) -> Generator[Event, Any, Decision]:
        now_ms, number = self.clock.now_ms, len(self.decisions)
        steering = self._steering(now_ms)
        replan = self.replan = Replan(self._world, heard_of, news, number, steering, self._stances)
        yield self.clock.at(now_ms, DISPATCH)  # nothing else is due now, so a player can step in
        self.replan = None
        return replan.answer or replan.draft(steering).decision

    def _has_loose_ends(self) -> bool:
        stranded = any(drone.is_stranded for drone in self._world.drones.values())
        return stranded or any(carrier.blocked for carrier in self._world.carriers.values())

    def _recall(self) -> Decision | None:
        waiting = self._recorded[len(self.decisions) :][:1]
        if not waiting and self._may_solve:
            return None
        if not waiting or ms(waiting[0].at_s) != self.clock.now_ms:
            raise JournalMismatch(f"the journal has no decision at {self.clock.now_s:g} s")
        return waiting[0]

    def _issue(self, decision: Decision) -> None:
        self.decisions.append(decision)
        detail = {name: getattr(decision, name) for name in ("status", "fallback", "news")}
        self._world.log("replan", detail=detail)
        self._world.caution, self._world.is_revealed = (
            decision.caution,
            decision.method == HINDSIGHT,
        )
        if self._world.is_revealed:
            self._world.reveal()
        for name, orders in decision.orders.items():
            self._world.carriers[name].assign(list(orders))
        self._world.wake_all()
