"""What a run adds to its scenario: injected events, and the dispatcher's decisions."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from scenarios.events import Event
from sim.orders import Orders, order_from_json, order_to_json

FORMAT = 1


class Inject(NamedTuple):
    given_s: float  # the event itself may be for later
    event: Event


@dataclass(frozen=True)
class Decision:
    at_s: float  # when it takes effect
    method: str
    status: str
    seconds: float  # of real time
    fallback: bool
    fault: str | None  # why the method's own plan was not used
    requests: int
    news: list[str]
    orders: Orders

    def summary(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "orders"}


@dataclass
class Journal:
    injects: list[Inject] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "injects": [{"given_s": at, "event": event.document()} for at, event in self.injects],
            "decisions": [
                decision.summary()
                | {
                    "orders": {
                        v: list(map(order_to_json, own)) for v, own in decision.orders.items()
                    }
                }
                for decision in self.decisions
            ],
        }

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "Journal":
        def decision(entry: dict[str, Any]) -> Decision:
            orders = {v: list(map(order_from_json, own)) for v, own in entry["orders"].items()}
            return replace(Decision(**entry), orders=orders)

        return cls(
            [
                Inject(entry["given_s"], Event.model_validate(entry["event"]))
                for entry in given["injects"]
            ],
            list(map(decision, given["decisions"])),
        )
