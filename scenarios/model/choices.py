"""What a player tells the dispatcher: which method and aim to use, and what to override."""

from typing import Self

from pydantic import Field, model_validator

from scenarios.model.blocks import Block, Name
from scenarios.model.policy import AimName
from scenarios.model.units import Number, Seconds


class Choice(Block):
    """It holds for every re-plan from `at`. With `once`, its method plans only the first."""

    at: Seconds
    method: Name | None = None
    once: bool = False
    aim: AimName | None = None
    pin: dict[Name, Name] = Field(default_factory=dict)  # request: its only vehicle
    unpin: list[Name] = Field(default_factory=list)
    priority: dict[Name, Number] = Field(default_factory=dict)  # for planning alone

    @model_validator(mode="after")
    def _once_needs_a_method(self) -> Self:
        if self.once and self.method is None:
            raise ValueError("`once` is about the `method`; name one, or remove `once`")
        return self
