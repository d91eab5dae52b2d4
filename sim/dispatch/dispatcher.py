"""Decides when to re-plan, and hands out the orders."""

from collections.abc import Generator
from typing import Any

from simpy import Event

from sim.dispatch.journal import Decision, Journal
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.overrides import Overrides
from sim.dispatch.policies.foresight import Foresights
from sim.dispatch.replan import Replan
from sim.dispatch.resupply import Resupply
from sim.results.events import Replanned
from sim.world.clock import DISPATCH, Process, Sleeper, ms
from sim.world.demand import Need
from sim.world.radio import Radio
from sim.world.recorder import Recorder

LONGEST_PAUSE_MS = 60_000


class JournalMismatch(RuntimeError):
    """The world did not ask for a recorded decision when the journal says that it did."""


class Dispatcher(Sleeper):
    def __init__(
        self,
        knowledge: Knowledge,
        foresights: Foresights,
        radio: Radio,
        log: Recorder,
        journal: Journal,
        may_solve: bool,
    ) -> None:
        super().__init__(knowledge.clock)
        self._knowledge, self._foresights, self._radio, self._log = (
            knowledge,
            foresights,
            radio,
            log,
        )
        self._fleet, self._policy = knowledge.fleet, knowledge.scenario.policy
        self._resupply = Resupply(knowledge)
        self._recorded, self._may_solve = journal.decisions, may_solve
        self.decisions: list[Decision] = []
        self.choices = list(journal.choices)
        self.replan: Replan | None = None  # the one that it is about to issue
        self._news: list[str] = []
        self._last_ms = -ms(self._policy.min_gap)
        self._review_ms, self._pause_ms = 0, 1
        radio.listener = self._hear
        self.clock.process(self._run())

    def _hear(self, news: str) -> None:
        if news != "idle" or self._has_unplanned_work():
            self._news.append(news)
        self.wake()

    def _has_unplanned_work(self) -> bool:
        planned, waiting = self._fleet.assigned_requests(), self._knowledge.waiting
        if self._knowledge.scenario.operations.partial:
            return any(need.missing_after(planned.get(need.id, {})) for need in waiting)
        return any(need.id not in planned for need in waiting)

    def _due_ms(self) -> int:
        if not self._news:
            return self._review_ms
        at_work = (c for c in self._fleet.carriers.values() if not c.is_off_duty)
        pressing = "shift" in self._news or any(c.is_idle or c.blocked for c in at_work)
        gap_ms = max(self._pause_ms, 0 if pressing else ms(self._policy.min_gap))
        return min(self._review_ms, self._last_ms + gap_ms)

    def _run(self) -> Process:
        clock = self.clock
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
            self._resupply.review()
            heard_of = self._knowledge.waiting
            # As it stood before now, since a player's choice for this moment is yet to be made.
            method = self._overrides(clock.now_ms - 1).method
            policy = self._policy.spelt_out(method)
            if policy.plan_once and any(last.method == method for last in self.decisions[-1:]):
                self._pass_over_unreachable_stops()
                continue
            if not (heard_of or self._has_loose_ends() or self._foresights.of(policy).looks_ahead):
                continue
            yield clock.at(clock.now_ms + ms(self._policy.latency), DISPATCH)
            if clock.now_ms < clock.end_ms and self._fleet.carriers:
                self._issue(self._recall() or (yield from self._decide(heard_of, news)))

    def _overrides(self, now_ms: int) -> Overrides:
        last_ms = ms(self.decisions[-1].at_s) if self.decisions else -1
        choices = (*self._knowledge.scenario.choices, *self.choices)
        return Overrides.at(now_ms, last_ms, self._policy, choices)

    def _pass_over_unreachable_stops(self) -> None:
        """What a driver would do unasked."""
        for carrier in self._fleet.carriers.values():
            if carrier.blocked and carrier.orders and not carrier.faults:
                carrier.blocked = False
                carrier.withdraw(carrier.orders[0])

    def _decide(self, heard_of: list[Need], news: list[str]) -> Generator[Event, Any, Decision]:
        now_ms, number = self.clock.now_ms, len(self.decisions)
        overrides = self._overrides(now_ms)
        replan = self.replan = Replan(
            self._knowledge, heard_of, news, number, overrides, self._foresights
        )
        yield self.clock.at(now_ms, DISPATCH)  # nothing else is due now, so a player can step in
        self.replan = None
        return replan.answer or replan.draft(overrides).decision

    def _has_loose_ends(self) -> bool:
        stranded = any(drone.is_stranded for drone in self._fleet.drones.values())
        return stranded or any(carrier.blocked for carrier in self._fleet.carriers.values())

    def _recall(self) -> Decision | None:
        waiting = self._recorded[len(self.decisions) : len(self.decisions) + 1]
        if not waiting and self._may_solve:
            return None
        if not waiting or ms(waiting[0].at_s) != self.clock.now_ms:
            fault = f"the journal has no decision at {self.clock.now_s:g} s"
            raise JournalMismatch(f"does not fit its scenario: {fault}; was either edited?")
        return waiting[0]

    def _issue(self, decision: Decision) -> None:
        self.decisions.append(decision)
        self._log.write(Replanned(decision.status, decision.fallback, decision.news))
        policy = self._policy.spelt_out(decision.method)
        self._radio.caution, self._radio.may_fly = decision.caution, not policy.trucks_only
        self._radio.plans_again = not policy.plan_once
        self._foresights.take_effect(policy)
        for name, orders in decision.orders.items():
            self._fleet.carriers[name].assign(list(orders))
        self._radio.alert_vehicles()
