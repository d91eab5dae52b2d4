"""A re-plan that waits for the player, and the plans that could answer it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from optim.evaluate.schedule import schedule
from optim.registry import planners
from reliefsim._runs.scenario import Content
from reliefsim._text.orders import in_words
from scenarios.model.choices import Choice
from scenarios.model.units import TIME
from scenarios.readers.editing import read_choice
from sim.dispatch.replan import Replan
from sim.world.demand import Need


class Proposal:
    """One plan. Get it from a `Decision`, and give it to `Exercise.accept`."""

    def __init__(self, replan: Replan, choice: Choice | None) -> None:
        steering = replan.steering.after(choice) if choice else replan.steering
        planners()[steering.method].prepare(lambda _: None)
        self._replan, self._choice, self._draft = replan, choice, replan.draft(steering)
        self.method, self.fault = steering.method, self._draft.decision.fault
        self.pins, self.priorities = dict(steering.pins), dict(steering.priorities)
        # Judged by the requests' own weights, or raising a priority would seem to cost nothing.
        briefing = self._draft.briefing
        timed, names = schedule(briefing.problem, self._draft.plan), briefing.carriers
        needs = {i: need for i, need in enumerate(briefing.subjects) if isinstance(need, Need)}
        waiting = {index: need for index, need in needs.items() if need.released}
        self.arrivals_s = {need.id: timed.served_s.get(index) for index, need in waiting.items()}
        self.expected = _expected(
            {need: self.arrivals_s[need.id] for need in waiting.values()},
            replan.world.end_ms / 1000,
        )
        times_s = {
            names[vehicle].name: [at_s for parcel, at_s in own if parcel.request in needs]
            for vehicle, own in timed.deliveries.items()
        }
        self.orders = in_words(replan.world, self._draft.decision.orders, times_s)

    def __repr__(self) -> str:
        return f"<Proposal by {self.method}, serving {self.expected['served']}>"


class Decision:
    """Get it from `Exercise.decision`. Asking for plans changes nothing."""

    def __init__(self, replan: Replan, script: Content) -> None:
        self._replan, self._script = replan, script
        self._proposals: dict[str, Proposal] = {}
        self.at_s, self.news = replan.world.clock.now_s, replan.news
        self.vehicles = [name for name, own in replan.world.carriers.items() if not own.faults]

    def __repr__(self) -> str:
        return f"<Decision at {self.at_s:g} s>"

    @cached_property
    def recommended(self) -> Proposal:
        return Proposal(self._replan, None)

    def propose(
        self,
        method: str | None = None,
        *,
        pin: Mapping[str, str | None] | None = None,
        priority: Mapping[str, float] | None = None,
    ) -> Proposal:
        """The method plans just this once, but pins and priorities last. None lifts a pin."""
        pin, given = pin or {}, dict[str, Any](at=TIME.write(self.at_s))
        if method not in (None, self._replan.steering.method):
            given |= {"method": method, "once": True}
        elif not pin and not priority:
            return self.recommended
        given["pin"] = {request: own for request, own in pin.items() if own is not None}
        given["unpin"] = [request for request, own in pin.items() if own is None]
        choice = read_choice(given | {"priority": priority or {}}, self._script, planners())
        if (key := choice.model_dump_json()) not in self._proposals:
            self._proposals[key] = Proposal(self._replan, choice)
        return self._proposals[key]

    def cost_of(self, proposal: Proposal) -> dict[str, float | None]:
        """Its expected figures less those of the recommended plan."""
        pairs = zip(proposal.expected.items(), self.recommended.expected.values(), strict=True)
        return {
            name: None if own is None or best is None else own - best for (name, own), best in pairs
        }


def _expected(served_s: Mapping[Need, float | None], end_s: float) -> dict[str, float | None]:
    """The key figures over the requests that wait, if nothing more happens."""
    total = sum(need.weight for need in served_s)
    served = {need: at_s for need, at_s in served_s.items() if at_s is not None}
    sums = {
        "weighted_coverage": sum(need.weight for need in served),
        "on_time_coverage": sum(n.weight for n, at_s in served.items() if at_s <= n.due_s),
        "mean_delay_s": sum(n.weight * max(0.0, served.get(n, end_s) - n.due_s) for n in served_s),
    }
    means = {name: float(value / total) if total else None for name, value in sums.items()}
    return means | {"served": len(served), "requests": len(served_s)}
