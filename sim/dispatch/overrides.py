"""The method, the aim and the overrides that a player's choices leave in force."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, repeat

from optim.model.problem import Problem, Request
from scenarios.model.choices import Choice
from scenarios.model.policy import Policy
from sim.dispatch.snapshot import Snapshot
from sim.world.clock import ms
from sim.world.demand import Need


@dataclass(frozen=True)
class Overrides:
    method: str
    aim: str
    pins: Mapping[str, str] = field(default_factory=dict)
    priorities: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def at(
        cls, now_ms: int, last_plan_ms: int, policy: Policy, choices: Iterable[Choice]
    ) -> "Overrides":
        overrides = cls(policy.method, policy.aim)
        for choice in sorted(choices, key=lambda choice: choice.at):
            if ms(choice.at) <= now_ms:
                spent = choice.once and ms(choice.at) <= last_plan_ms
                overrides = overrides.after(choice, with_method=not spent)
        return overrides

    def after(self, choice: Choice, *, with_method: bool = True) -> "Overrides":
        kept = {request: to for request, to in self.pins.items() if request not in choice.unpin}
        return Overrides(
            choice.method if with_method and choice.method else self.method,
            choice.aim or self.aim,
            kept | choice.pin,
            {**self.priorities, **choice.priority},
        )

    def problem(self, snapshot: Snapshot) -> Problem:
        """A pin to a vehicle that is broken, or has yet to join, binds nothing."""
        vehicles = {carrier.name: index for index, carrier in enumerate(snapshot.carriers)}

        def overridden(request: Request, need: object, share: float) -> Request:
            if not (isinstance(need, Need) and (self.pins or self.priorities)):
                return request
            weight = need.request.people * self.priorities.get(need.id, need.request.priority)
            only = vehicles.get(self.pins.get(need.id, ""))
            return replace(request, weight=weight * share, only_vehicle=only)

        shares = chain(snapshot.shares, repeat(1.0))
        requests = map(overridden, snapshot.problem.requests, snapshot.subjects, shares)
        return replace(snapshot.problem, requests=tuple(requests))
