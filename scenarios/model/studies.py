"""The blocks of a study file."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scenarios.model.blocks import Block, Name, as_list
from scenarios.model.units import Percent

FORMAT = 2
MOST_SETTINGS, MOST_RUNS = 1000, 100_000


def _seeds(given: Any) -> Any:
    if isinstance(given, list | tuple | range):
        return list(given)
    if not str(given).strip().isdecimal() or not 0 < int(given) <= MOST_RUNS:
        cure = f"give how many, like 20 (at most {MOST_RUNS}), or list them, like [3, 7, 8]"
        raise ValueError(f"cannot read {given!r}; {cure}")
    return list(range(1, int(given) + 1))


def _policies(given: Any) -> Any:
    """A method's name alone stands for the policy that uses it."""
    if isinstance(given, str):
        given = [name.strip() for name in given.split(",")]
    if isinstance(given, list) and all(isinstance(name, str) for name in given):
        if len(set(given)) < len(given):
            raise ValueError("names a method twice; keep one")
        given = {name: name for name in given}
    if not isinstance(given, dict):
        line = "often: {method: search, every: 10 min}"
        raise ValueError(f"write [greedy, search], or a line with no dash for each, like `{line}`")
    return {name: {"method": rule} if type(rule) is str else rule for name, rule in given.items()}


def _vary(given: Any) -> Any:
    if not isinstance(given, dict):
        raise ValueError("write a line with no dash for each, like `fleet.T.count: [2, 3, 4]`")
    return dict(_flattened(given))


def _flattened(given: dict[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """A path may also be written as nested fields, as the scenario has them."""
    paths = set[str]()
    for name, values in given.items():
        is_nested = isinstance(values, dict) and values
        path = f"{above}{name}"
        for leaf, listed in _flattened(values, f"{path}.") if is_nested else [(path, values)]:
            if leaf in paths:
                raise ValueError(f"has {leaf} twice; keep one")
            paths.add(leaf)
            yield leaf, listed


def _once_each(values: list[Any]) -> list[Any]:
    for text, count in Counter(map(as_text, values)).items():
        if count > 1:
            raise ValueError(f"has {text} twice, which would count it twice; keep one")
    return values


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


Values = Annotated[
    list[Any], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_once_each)
]


class StudyFile(Block):
    format: int = Field(FORMAT, ge=1)
    name: str = ""
    description: str = ""
    scenario: Name
    policies: Annotated[dict[Name, dict[str, Any]], BeforeValidator(_policies), Field(min_length=1)]
    vary: Annotated[dict[Name, Values], BeforeValidator(_vary)] = Field(default_factory=dict)
    seeds: Annotated[
        list[int], BeforeValidator(_seeds), Field(min_length=1), AfterValidator(_once_each)
    ]
    target: Percent = 90.0  # of weighted coverage, for the smallest fleet

    @model_validator(mode="after")
    def _is_not_too_large(self) -> Self:
        settings = math.prod(map(len, self.vary.values()))
        if settings > MOST_SETTINGS or settings * len(self.policies) * len(self.seeds) > MOST_RUNS:
            limit = f"over {MOST_SETTINGS:,} settings or {MOST_RUNS:,} runs"
            raise ValueError(f"has {limit}; use fewer values or seeds")
        return self
