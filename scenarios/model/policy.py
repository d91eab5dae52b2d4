"""A policy: the method that plans, what it is told, and when it is asked."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from scenarios.model.blocks import Block, Name, Positive
from scenarios.model.units import Seconds

DEFAULT_METHOD = "search"
AimName = Literal["balanced", "coverage", "on_time", "fair"]
AIMS = {  # each with a title and what it seeks
    "balanced": ("Balanced", "Least delay, with a price on being late and on leaving need unmet."),
    "coverage": ("Most served", "Serves as many people as it can, even if more of them wait."),
    "on_time": ("Most on time", "Serves as many as it can by their due time, and the late last."),
    "fair": ("Fair to all areas", "Gives the worst-served area the best share that it can."),
}
AIM_UNUSED = f"only the method {DEFAULT_METHOD} follows an `aim`, so this one is not used"
NO_FORECAST = "looks ahead, but the scenario has no `forecast`, so it goes by the calls so far"


class Shorthand(NamedTuple):
    """A name that stands for the default method with one field of the policy set."""

    field: str
    value: str | bool
    summary: str


SHORTHANDS = {
    "lookahead": Shorthand(
        "foresight",
        "lookahead",
        "For a scenario with a forecast: search, and preparing for what may come.",
    ),
    "hindsight": Shorthand(
        "foresight", "hindsight", "A reference that is told the future: a heuristic, not a bound."
    ),
    "plan-once": Shorthand(
        "plan_once", True, "A reference: one plan for the first calls, never revised."
    ),
    "trucks-only": Shorthand("trucks_only", True, "A reference: search with every drone grounded."),
}


def method_behind(name: str) -> str:
    return DEFAULT_METHOD if name in SHORTHANDS else name


class Policy(Block):
    method: Name = DEFAULT_METHOD
    aim: AimName = "balanced"
    foresight: Literal["none", "lookahead", "hindsight"] | None = None
    plan_once: bool | None = None
    trucks_only: bool | None = None
    every: Seconds = Field(1200.0, ge=1)
    min_gap: Seconds = 300.0
    latency: Seconds = 30.0
    effort: Positive = Field(1.0, le=1000)

    @model_validator(mode="after")
    def _shorthand_agrees(self) -> Self:
        short = SHORTHANDS.get(self.method)
        if short and getattr(self, short.field) not in (None, short.value):
            raise ValueError(
                f"the method {self.method} already sets `{short.field}`; remove that field, "
                f"or name a method such as {DEFAULT_METHOD}"
            )
        return self

    def with_method(self, method: str) -> Self:
        """A shorthand takes the place of the field that it stands for."""
        cleared = {short.field: None} if (short := SHORTHANDS.get(method)) else {}
        return self.model_copy(update={"method": method, **cleared})

    def changed(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """As a file would hold it, with these fields in place of its own."""
        return {**self.with_method(str(changes.get("method", self.method))).document(), **changes}

    def spelt_out(self, method: str | None = None) -> Self:
        """Under this method, or else its own, with a shorthand replaced by what it stands for."""
        if short := SHORTHANDS.get(method := method or self.method):
            return self.model_copy(update={"method": DEFAULT_METHOD, short.field: short.value})
        return self.with_method(method)

    @property
    def ignores_its_aim(self) -> bool:
        return self.aim != "balanced" and method_behind(self.method) != DEFAULT_METHOD

    @property
    def title(self) -> str:
        """Such as "dtdc-h, lookahead"."""
        used = (n for n, short in SHORTHANDS.items() if getattr(self, short.field) == short.value)
        aim = [f"aim {self.aim}"] * (self.aim != "balanced" and not self.ignores_its_aim)
        return ", ".join(dict.fromkeys([self.method, *used, *aim]))
