"""Picks what a policy's method is told of the future."""

from collections.abc import Sequence

from scenarios.model.policy import Policy
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.policies.hindsight import Hindsight
from sim.dispatch.policies.lookahead import Lookahead
from sim.dispatch.policies.reactive import Reactive
from sim.world.discovery import Hazards
from sim.world.script import Scheduled


class Foresights:
    """Hindsight alone is handed the hidden hazards and the events to come."""

    def __init__(self, knowledge: Knowledge, hazards: Hazards, future: Sequence[Scheduled]) -> None:
        self._hazards = hazards
        self._by_name = {
            "none": Reactive(knowledge),
            "lookahead": Lookahead(knowledge),
            "hindsight": Hindsight(knowledge, hazards.truth, future),
        }

    def of(self, policy: Policy) -> Reactive:
        return self._by_name[policy.foresight or "none"]

    def take_effect(self, policy: Policy) -> None:
        self._hazards.reveal(policy.foresight == "hindsight")
