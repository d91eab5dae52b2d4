"""A re-plan that waits for the player, and the plans that could answer it."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain, groupby
from statistics import fmean
from typing import Any

import numpy as np

from optim.evaluate.schedule import schedule
from reliefsim._runs.scenario import Content, method_named
from reliefsim._text.orders import planned
from scenarios.model.choices import Choice
from scenarios.model.goods import Cargo
from scenarios.model.units import TIME
from scenarios.readers.editing import read_choice
from sim.dispatch.methods import planners
from sim.dispatch.replan import Replan
from sim.results.history import Outcome
from sim.results.key_figures import service_figures
from sim.results.service import Service
from sim.world.demand import Need


class Proposal:
    """One plan. Get it from a `Decision`, and give it to `Exercise.accept`.

    Attributes:
        method: The method that was asked for it.
        aim: What `search` was asked to seek.
        fault: Why `greedy` had to plan in that method's place, or None.
        orders: Each vehicle's orders, in words.
        expected: The key figures of the waiting requests, if nothing more were to happen.
        arrivals_s: When each waiting request would be served, in seconds from the start, or None.
        pins: For each pinned request, the only vehicle that may serve it.
        priorities: The priorities that the player has changed, by request.
    """

    def __init__(self, replan: Replan, choice: Choice | None) -> None:
        knowledge = replan.knowledge
        overrides = replan.overrides.after(choice) if choice else replan.overrides
        method_named(overrides.method).prepare(lambda _: None)
        self._replan, self._choice, self._draft = replan, choice, replan.draft(overrides)
        self.method, self.fault = overrides.method, self._draft.decision.fault
        self.aim = overrides.aim
        self.pins, self.priorities = dict(overrides.pins), dict(overrides.priorities)
        snapshot = self._draft.snapshot
        timed = schedule(self._draft.problem, self._draft.plan)
        needs = {i: need for i, need in enumerate(snapshot.subjects) if isinstance(need, Need)}
        done_s, shares = defaultdict[Need, float](float), defaultdict[Need, float](float)
        for index, need in needs.items():
            done_s[need] = max(done_s[need], timed.served_s.get(index, math.inf))
            shares[need] += snapshot.shares[index]
        coming = defaultdict[Need, Cargo](lambda: defaultdict(float))
        for parcel, _ in chain.from_iterable(timed.deliveries.values()):
            if need_of_parcel := needs.get(parcel.request):
                good = snapshot.problem.goods[snapshot.problem.requests[parcel.request].good].name
                coming[need_of_parcel][good] += parcel.kg / knowledge.scenario.goods[good].mass
        # Judged by the requests' own weights, or raising a priority would seem to cost nothing.
        outcomes = [
            replace(
                Outcome.of(need.call()),
                served_s=at_s if is_whole else None,
                need_met=1.0 if is_whole else _share_met(need, coming[need]),
            )
            for need, at_s in done_s.items()
            for is_whole in [at_s < math.inf and math.isclose(shares[need], 1)]
            if need.released and not need.depot
        ]
        self.arrivals_s = {outcome.id: outcome.served_s for outcome in outcomes}
        service = Service(outcomes, {}, knowledge.clock.end_s)
        need_met = service.mean(np.array([outcome.need_met for outcome in outcomes]))
        self.expected = service_figures(service) | {"need_met": need_met}
        times_s = {
            snapshot.carriers[vehicle].name: [
                at_s
                for (_, at_s), _ in groupby(
                    (needs[p.request], s) for p, s in visits if p.request in needs
                )
            ]
            for vehicle, visits in timed.deliveries.items()
        }
        self.orders = planned(knowledge, self._draft.decision.orders, times_s)

    def __repr__(self) -> str:
        return f"<Proposal by {self.method}, serving {self.expected['served']}>"


def _share_met(need: Need, coming: Cargo) -> float:
    missing = need.missing_after(coming)
    return fmean(1 - missing.get(g, 0) / units if units else 0 for g, units in need.asked.items())


class Decision:
    """A re-plan that waits. Get it from `Exercise.decision`. Asking for plans changes nothing.

    Attributes:
        at_s: When its plan takes effect, in seconds from the start.
        news: The kinds of news that led to it.
        vehicles: The trucks and cargo drones that can be given work.
    """

    def __init__(self, replan: Replan, script: Content) -> None:
        self._replan, self._script = replan, script
        self._proposals: dict[str, Proposal] = {}
        self.at_s, self.news = replan.knowledge.clock.now_s, replan.news
        carriers = replan.knowledge.fleet.carriers
        self.vehicles = [name for name, carrier in carriers.items() if not carrier.faults]

    def __repr__(self) -> str:
        return f"<Decision at {self.at_s:g} s>"

    @cached_property
    def recommended(self) -> Proposal:
        """The plan of the method in force."""
        return Proposal(self._replan, None)

    def propose(
        self,
        method: str | None = None,
        *,
        pin: Mapping[str, str | None] | None = None,
        priority: Mapping[str, float] | None = None,
        aim: str | None = None,
    ) -> Proposal:
        """Gives another plan. If it is accepted, its pins, priorities and aim last.

        Args:
            method: A method to plan just this once.
            pin: For a request, the only vehicle that may serve it. None lifts a pin.
            priority: For a request, a new priority. It counts for planning, not in the results.
            aim: What `search` is to seek: "balanced", "coverage", "on_time" or "fair".
        """
        pin, given = pin or {}, dict[str, Any](at=TIME.write(self.at_s))
        if aim not in (None, self._replan.overrides.aim):
            given["aim"] = aim
        if method not in (None, self._replan.overrides.method):
            given |= {"method": method, "once": True}
        elif not (pin or priority or "aim" in given):
            return self.recommended
        given["pin"] = {request: vehicle for request, vehicle in pin.items() if vehicle is not None}
        given["unpin"] = [request for request, vehicle in pin.items() if vehicle is None]
        choice = read_choice(given | {"priority": priority or {}}, self._script, planners())
        if (key := choice.model_dump_json()) not in self._proposals:
            self._proposals[key] = Proposal(self._replan, choice)
        return self._proposals[key]

    def cost_of(self, proposal: Proposal) -> dict[str, float | None]:
        """Gives a plan's expected figures less those of the recommended plan.

        Args:
            proposal: One of this decision's.
        """
        best = self.recommended.expected
        return {
            name: None if value is None or best[name] is None else value - best[name]
            for name, value in proposal.expected.items()
        }
