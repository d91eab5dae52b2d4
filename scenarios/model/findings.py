"""What is wrong or doubtful in a scenario, and where."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from scenarios.model.blocks import suggest
from scenarios.model.goods import FaultAt, Goods
from scenarios.model.units import Dimension

Steps = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_PLAIN_WORDS = {
    "missing": "is missing; add it",
    "float_parsing": "{input!r} is not a number",
    "float_type": "must be a number",
    "finite_number": "must be an ordinary number",
    "int_parsing": "{input!r} is not a whole number",
    "int_type": "must be a whole number",
    "int_from_float": "{input!r} is not a whole number",
    "bool_parsing": "{input!r} must be true or false",
    "bool_type": "must be true or false",
    "string_type": "must be one piece of text",
    "string_too_short": "is empty; fill it in",
    "literal_error": "{input!r} is not known; choose {expected}",
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "is too large; the most is {le}",
    "model_type": "must be a set of fields, like {{name: value, name: value}}",
    "dict_type": "must be a set of fields, like {{name: value, name: value}}",
    "too_short": "is empty; fill it in",
    "list_type": "must be a list, like [1, 2]",
    "datetime_from_date_parsing": "{input!r} is not a time; write it like 2025-01-01T06:00-03:00",
}


@dataclass(frozen=True)
class Finding:
    """One fault or doubt in the input. `str(finding)` gives it as one line.

    Attributes:
        file: The file that it is in, or "" if it is in an argument.
        line: The number of its line, row or feature, from 1, or None if it has none.
        field: The field, such as `fleet[2].capacity`, or "" if it is not in one field.
        message: What is wrong, and the likely cure.
        word: What `line` counts: "line", "row" or "feature".
    """

    file: str
    line: int | None
    field: str
    message: str
    word: str = "line"

    def __str__(self) -> str:
        line = f"{self.word} {self.line}" if self.line else ""
        where = ", ".join(filter(None, [self.file, line, self.field]))
        return f"{where}: {self.message}" if where else self.message


class ScenarioError(ValueError):
    """Input that cannot be used. Its text has a line for each fault.

    Attributes:
        errors: Every fault that was found. Each has a `file`, a `line` (from 1, or None), a
            `field` such as `fleet[2].capacity`, and a `message` that gives the likely cure.
        warnings: Doubts that would not have stopped the work, with the same fields.
    """

    def __init__(self, errors: Iterable[Finding], warnings: Iterable[Finding] = ()) -> None:
        self.errors, self.warnings = tuple(errors), tuple(warnings)
        super().__init__(self.errors, self.warnings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


def refusal(file: Path | str, message: str, line: int | None = None) -> ScenarioError:
    return ScenarioError([Finding(str(file), line, "", message)])


@dataclass(frozen=True)
class Place:
    """A spot in a file. `spot / "kg"` is a field within it."""

    file: str
    lines: Mapping[Steps, int] = field(default_factory=dict)
    steps: Steps = ()
    names: Mapping[str, str] = field(default_factory=dict)  # fields as the file spells them
    first_index: int = 1
    word: str = "line"

    def __truediv__(self, step: str | int) -> "Place":
        return replace(self, steps=(*self.steps, step))

    @property
    def line(self) -> int | None:
        prefixes = (self.steps[:length] for length in range(len(self.steps), -1, -1))
        return next((self.lines[steps] for steps in prefixes if steps in self.lines), None)

    def finding(self, message: str) -> Finding:
        parts = (
            f"[{step + self.first_index}]"
            if isinstance(step, int)
            else f".{self.names.get(step, step)}"
            for step in self.steps
        )
        return Finding(self.file, self.line, "".join(parts).lstrip("."), message, self.word)


@dataclass
class Findings:
    folder: Path = Path()  # of the scenario
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    confined: bool = False  # to the folder, as an upload is
    goods: Goods = field(default_factory=Goods)  # in which amounts are read

    def file(self, name: str) -> Path:
        path = self.folder / name
        with suppress(OSError, ValueError, RuntimeError):
            inside = not self.confined or path.resolve().is_relative_to(self.folder.resolve())
            if inside and path.is_file():
                return path
        if self.confined:
            raise ValueError(f"there is no file {name!r}; upload it with the scenario")
        raise ValueError(f"there is no file {name!r}; paths count from the scenario's folder")

    def error(self, place: Place, message: str) -> None:
        self.errors.append(place.finding(message))

    def warn(self, place: Place, message: str) -> None:
        self.warnings.append(place.finding(message))

    def listed(self, given: object, place: Place) -> Iterator[tuple[Any, Place]]:
        """A list's entries. A single one needs no dash."""
        if isinstance(given, list):
            yield from ((entry, place / index) for index, entry in enumerate(given))
        elif isinstance(given, dict):
            yield given, place
        else:
            self.error(place, "must be a list; start each entry with `- `")

    def parse(self, model: type[Model], given: object, place: Place) -> Model | None:
        try:
            return model.model_validate(given, context=self.goods)
        except ValidationError as faults:
            for fault in faults.errors():
                spot = place
                for step in fault["loc"]:
                    spot = spot if step == "[key]" else spot / step
                if isinstance(cause := fault.get("ctx", {}).get("error"), FaultAt):
                    spot /= cause.step
                self.error(spot, _explain(model, fault))
            return None

    def raise_errors(self) -> None:
        if self.errors:
            files = list(dict.fromkeys(error.file for error in self.errors))
            errors = sorted(
                set(self.errors), key=lambda e: (files.index(e.file), e.line or 0, str(e))
            )
            raise ScenarioError(errors, self.warnings)


def _explain(model: type[BaseModel], fault: Mapping[str, Any]) -> str:
    if fault["type"] == "extra_forbidden":
        *path, name = fault["loc"]
        block = next(filter(_is_model, _annotations_at(model, path)))
        fields = [info.alias or field for field, info in block.model_fields.items()]
        return f"is not a field here; {suggest(str(name), fields)}"
    if words := _PLAIN_WORDS.get(fault["type"]):
        context, parts = dict(fault.get("ctx", {})), _annotations_at(model, fault["loc"])
        dimension = next((part for part in parts if isinstance(part, Dimension)), None)
        for bound in context.keys() & {"gt", "ge", "lt", "le"}:
            limit = context[bound]
            context[bound] = dimension.show(limit) if dimension else f"{limit:,.15g}"
        return words.format(input=fault["input"], **context)
    return str(fault["msg"]).removeprefix("Value error, ")


def _annotations_at(model: type[BaseModel], steps: Iterable[str | int]) -> list[Any]:
    """All that the type of a nested field is made of."""
    parts: list[Any] = [model]
    for step in steps:
        blocks = filter(_is_model, parts)
        fields = {i.alias or name: i for b in blocks for name, i in b.model_fields.items()}
        if info := fields.get(step):
            parts = [*info.metadata, info.annotation]
            for part in parts:  # which grows as it is read
                parts.extend(get_args(part))
    return parts


def _is_model(part: Any) -> bool:
    return isinstance(part, type) and issubclass(part, BaseModel)
