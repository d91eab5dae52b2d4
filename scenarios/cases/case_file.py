"""Routing cases in their models' JSON form, checked field by field."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from string import digits
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from scenarios.cases.agatz import read_agatz
from scenarios.files.text_files import read_text
from scenarios.model.blocks import Count, Positive, suggest
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.units import Number


def _ignore_the_depot(entries: Any) -> Any:
    return [0, *entries[1:]] if isinstance(entries, list) else entries


Times = list[list[Number | None]]
BySite = Annotated[list[Number], BeforeValidator(_ignore_the_depot)]


class _Fields(BaseModel):
    # Other fields, such as a known optimum, are ignored.
    model_config = ConfigDict(defer_build=True)


class _Case(_Fields):
    model: str
    truck_time: Times
    drone_time: Times


class _Ranged(_Case):
    endurance: Number


class _Etspmd(_Ranged):
    drones: Count
    weight: BySite
    deadline: BySite


class _Ivrpd(_Ranged):
    objective: Literal["sum", "makespan"]
    demand: BySite
    trucks: Count
    truck_capacity: Number
    drones: Count
    drone_capacity: Number
    plain_trucks: Count
    plain_capacity: Number
    cargo_drones: Count
    cargo_capacity: Number
    cargo_endurance: Number


class _Prices(_Fields):
    drive: Number
    fly: Number
    wait: Number
    fixed: Number


class _Vrpd(_Ranged):
    demand: BySite
    trucks: Count
    truck_capacity: Number
    drone_capacity: Number
    drone_mass: Positive
    hover: bool
    cost: _Prices


class _Dtdc(_Ranged):
    trucks: Count
    drones: Count
    slots: Count
    due: BySite
    service: BySite
    hand_over: bool = True


class _Tdtlp(_Ranged):
    end: int
    hover: bool
    max_visits: Annotated[int, Field(ge=1)] | None
    launch_time: Number
    recover_time: Number


_MODELS: dict[str, type[_Case]] = {
    "etspmd": _Etspmd,
    "ivrpd": _Ivrpd,
    "vrpd": _Vrpd,
    "dtdc": _Dtdc,
    "tdtlp": _Tdtlp,
    "tspd": _Case,
}
_BY_SITE = ("weight", "deadline", "demand", "due", "service")


def read_case_file(path: Path, model: str | None = None) -> dict[str, Any]:
    """With `model`, a file that is not JSON is taken to be in Agatz's format."""
    text = read_text(path, Findings())
    if model in ("tdtlp", "tspd") and not text.lstrip().startswith(("{", "[")):
        return read_agatz(path, model)
    try:
        given = json.loads(text)
    except (ValueError, RecursionError) as error:
        fault = f"is not valid JSON ({getattr(error, 'msg', error)})"
        cure = "a case is one JSON object, and a YAML scenario is for `reliefsim run`"
        if text.lstrip().startswith(("/*", *digits)):
            cure = "for a file in Agatz's format, add `--model tdtlp` or `--model tspd`"
        raise refusal(path.name, f"{fault}; {cure}", getattr(error, "lineno", None)) from error
    return checked_case(given, path.name)


def load_case(case: Path | Mapping[str, Any], model: str | None, hover: bool) -> dict[str, Any]:
    """`model` says what the case is, and `hover` keeps its drone from landing to wait."""
    if model is not None and model not in _MODELS:
        raise refusal("", f"there is no model {model!r}; {suggest(str(model), [*_MODELS])}")
    name = case.name if isinstance(case, Path) else "the case"
    given = read_case_file(case, model) if isinstance(case, Path) else checked_case(case, name)
    kind = f"is a case of the {given['model']} model"
    if model not in (None, given["model"]):
        raise refusal(name, f"{kind}; leave out the model {model!r}")
    if hover and "hover" not in given:
        raise refusal(name, f"{kind}, which has no hovering; leave that out")
    return given | {"hover": True} if hover else given


def checked_case(given: object, name: str) -> dict[str, Any]:
    """Raises `ScenarioError` with every fault. Lists are counted from 0, as nodes are."""
    findings, top = Findings(), Place(name, first_index=0)
    if not isinstance(given, Mapping):
        raise refusal(name, "is not a case; write one object with `model` and that model's fields")
    given = {field: _as_lists(value) for field, value in given.items()}
    model = _MODELS.get(str(given.get("model")))
    if model is None:
        fault = f"{given['model']!r} is not known" if "model" in given else "is missing"
        findings.error(top / "model", f"{fault}; {suggest(str(given.get('model')), [*_MODELS])}")
    case = findings.parse(model, given, top) if model else None
    _check_sizes({f: given.get(f) for f in (model or _Case).model_fields}, top, findings)
    if isinstance(case, _Tdtlp) and case.end not in (0, last := len(case.truck_time) - 1):
        findings.error(top / "end", f"must be 0 or the last node, {last}")
    if isinstance(case, _Dtdc) and case.slots < case.drones:
        findings.error(top / "slots", "counts the drones aboard, so it cannot be below `drones`")
    findings.raise_errors()
    assert case is not None
    return case.model_dump()


def _as_lists(value: Any, depth: int = 2) -> Any:
    """From Python, a list or a row of a matrix may be a tuple or an array."""
    if depth and isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        return [_as_lists(item, depth - 1) for item in value]
    return value


def _check_sizes(given: Mapping[str, Any], top: Place, findings: Findings) -> None:
    if not isinstance(given["truck_time"], list):
        return
    nodes = len(given["truck_time"])
    if not nodes:
        findings.error(top / "truck_time", "is empty; it needs a row for the depot and each site")
    lists = [(top / field, given.get(field)) for field in ("drone_time", *_BY_SITE)]
    for field in ("truck_time", "drone_time"):
        if isinstance(given[field], list):
            lists += [(top / field / index, row) for index, row in enumerate(given[field])]
    for place, entries in lists:
        if nodes and isinstance(entries, list) and len(entries) != nodes:
            fault = f"has {len(entries)} entries, but `truck_time` has {nodes} rows"
            findings.error(place, f"{fault}; give one for each node, the depot first")
