"""What a run adds to its scenario: injected events, a player's choices, and the plans issued."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from scenarios.model.choices import Choice
from scenarios.model.events import Event
from sim.world.orders import Orders, order_from_json, order_to_json

FORMAT = 2


class Inject(NamedTuple):
    given_s: float  # the event itself may be for later
    event: Event

    def to_json(self) -> dict[str, Any]:
        return {"given_s": self.given_s, "event": self.event.document()}

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "Inject":
        return cls(entry["given_s"], Event.model_validate(entry["event"]))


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
    caution: dict[int, float] = field(default_factory=dict)  # seconds, by street
    deferred: int = 0  # requests left for a later re-plan, because too many waited

    def summary(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name not in ("orders", "caution")
        }

    def to_json(self) -> dict[str, Any]:
        orders = {vehicle: list(map(order_to_json, todo)) for vehicle, todo in self.orders.items()}
        return self.summary() | {"orders": orders, "caution": list(self.caution.items())}

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "Decision":
        orders = {name: list(map(order_from_json, todo)) for name, todo in entry["orders"].items()}
        return replace(cls(**entry), orders=orders, caution=dict(entry.get("caution", ())))


@dataclass
class Journal:
    injects: list[Inject] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "injects": [inject.to_json() for inject in self.injects],
            "decisions": [decision.to_json() for decision in self.decisions],
            "choices": [choice.document() for choice in self.choices],
        }

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "Journal":
        return cls(
            list(map(Inject.from_json, given["injects"])),
            list(map(Decision.from_json, given["decisions"])),
            list(map(Choice.model_validate, given.get("choices", ()))),
        )
