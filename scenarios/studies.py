"""The blocks of a study file."""

import json
import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from scenarios.schema import Block, Name, as_list
from scenarios.units import Percent

FORMAT = 1
MOST_SETTINGS, MOST_RUNS = 1000, 100_000


def _seeds(given: Any) -> Any:
    if isinstance(given, list | tuple | range):
        return list(given)
    if not str(given).strip().isdecimal() or not 0 < int(given) <= MOST_RUNS:
        raise ValueError(f"give a number from 1 to {MOST_RUNS:,}, or a list of seeds")
    return list(range(1, int(given) + 1))


def _policies(given: Any) -> Any:
    """A method's name alone stands for the policy that uses it."""
    if isinstance(given, list) and all(isinstance(name, str) for name in given):
        if len(set(given)) < len(given):
            raise ValueError("names a method twice; keep one")
        given = {name: name for name in given}
    if isinstance(given, dict):
        return {name: {"method": own} if type(own) is str else own for name, own in given.items()}
    return given


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


class StudyFile(Block):
    format: int = Field(FORMAT, ge=1)
    name: str = ""
    description: str = ""
    scenario: Name
    policies: Annotated[dict[Name, dict[str, Any]], BeforeValidator(_policies), Field(min_length=1)]
    vary: dict[Name, Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]] = Field(
        default_factory=dict
    )
    seeds: Annotated[list[int], BeforeValidator(_seeds), Field(min_length=1)]
    target: Percent = 90.0  # of weighted coverage, for the smallest fleet

    @model_validator(mode="after")
    def _is_a_sound_grid(self) -> Self:
        settings = math.prod(map(len, self.vary.values()))
        if settings > MOST_SETTINGS or settings * len(self.policies) * len(self.seeds) > MOST_RUNS:
            limit = f"over {MOST_SETTINGS:,} settings or {MOST_RUNS:,} runs"
            raise ValueError(f"has {limit}; use fewer values or seeds")
        for name, values in {"seeds": self.seeds, **self.vary}.items():
            if len(set(map(as_text, values))) < len(values):
                raise ValueError(
                    f"`{name}` has a value twice, which would count it twice; keep one"
                )
        return self
