"""Reads a study file into all that its runs need."""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from reliefsim._runs.scenario import Content, Location, locate
from reliefsim._storage.run_folder import network_file, scenario_file
from reliefsim._study.own_methods import OwnMethod, own_methods
from reliefsim._text.figures import counts_parts
from scenarios.bundled.catalogue import bundled, bundled_studies
from scenarios.files.yaml_files import read_yaml
from scenarios.model.findings import Findings, Place, ScenarioError, refusal
from scenarios.model.studies import FORMAT, StudyFile, as_text
from scenarios.readers.editing import read_policy, with_policy
from scenarios.readers.varying import NoSuchValue, Template
from sim.dispatch.methods import planners

Source = Location | Mapping[str, Any]
MANIFEST = "study.json"
_IS_A_SCENARIO = "is a scenario, not a study; name it under `scenario:` in a study"


class Trial(NamedTuple):
    """One run of a study."""

    number: int  # its row in runs.csv, from 1
    setting: int
    policy: str
    seed: int


@dataclass(frozen=True)
class Design:
    """As study.json holds it."""

    name: str
    description: str
    policies: dict[str, dict[str, Any]]  # the changes to the scenario's policy
    # Each with its `values`, its `scenario` file, its `fleet`, and the optional `kpis` that apply.
    settings: list[dict[str, Any]]
    seeds: list[int]
    target: float
    own_methods: dict[str, str]  # a digest of each one's code
    warnings: list[str]

    @property
    def varied(self) -> list[str]:
        return list(self.settings[0]["values"])

    def trials(self) -> Iterator[Trial]:
        grid = product(range(len(self.settings)), self.policies, self.seeds)
        return (Trial(number, *cell) for number, cell in enumerate(grid, 1))


@dataclass(frozen=True)
class Inputs:
    design: Design
    files: dict[str, bytes]  # named by their content
    own_methods: dict[str, OwnMethod] = field(default_factory=dict)


def read_study(source: Source, announce: Callable[[str], None]) -> Inputs:
    document, top, findings = _document(source)
    if str(document.get("format", "")).isdecimal() and int(document["format"]) > FORMAT:
        raise refusal(top.file, f"has format {document['format']}; upgrade reliefsim to read it")
    if "duration" in document and "policies" not in document:
        raise refusal(top.file, _IS_A_SCENARIO)
    for block, *names in top.lines:  # or an empty entry would be left out without a word
        entries = document.get(str(block))
        if len(names) == 1 and isinstance(entries, dict) and names[0] not in (*entries, "<<"):
            findings.error(top / block / names[0], "is empty; fill it in, or remove it")
    given = findings.parse(StudyFile, document, top)
    findings.raise_errors()
    assert given is not None
    try:
        path = locate(given.scenario, findings.folder)
    except ScenarioError as error:
        findings.error(top / "scenario", str(error))
        findings.raise_errors()
    template = Template(path, planners(), announce)
    given = given.model_copy(update={"policies": _with_namesakes(given.policies)})
    packed = own_methods(given.policies, template.plain.policy.method, top / "policies", findings)
    _check(given, template, top, findings)
    files, settings, warnings = dict[str, bytes](), [], dict[str, None]()
    for values in product(*given.vary.values()):
        content = _varied(template, dict(zip(given.vary, values, strict=True)), top, findings)
        network = _keep(files, network_file(content), "npz")
        settings.append(
            {
                "values": dict(zip(given.vary, map(as_text, values), strict=True)),
                "scenario": _keep(files, scenario_file(content, network), "yaml"),
                "fleet": _fleet(content),
                "kpis": ["need_met"] * counts_parts(content)
                + ["shortage_person_hours"] * bool(content.sites),
            }
        )
        warnings |= dict.fromkeys([*_doubts(given, content), *map(str, content.warnings)])
    design = Design(
        name=given.name or template.plain.header.name,
        description=given.description or template.plain.header.description,
        policies={n: {k: as_text(v) for k, v in p.items()} for n, p in given.policies.items()},
        settings=settings,
        seeds=given.seeds,
        target=given.target / 100,
        own_methods={name: method.digest for name, method in packed.items()},
        warnings=list(warnings),
    )
    return Inputs(design, files, packed)


def _document(source: Source) -> tuple[dict[str, Any], Place, Findings]:
    if isinstance(source, Mapping):
        paths = {name: os.fspath(v) for name, v in source.items() if isinstance(v, os.PathLike)}
        return {**source, **paths}, Place("the study"), Findings()
    path = _study_file(Path(source))
    findings = Findings(path.parent)
    needs = "a study; it needs at least `scenario:`, `policies:` and `seeds:`"
    return *read_yaml(path, findings, needs), findings


def _study_file(given: Path) -> Path:
    named, is_file = bundled_studies(), os.path.isfile  # unlike Path's, it never raises
    for path in (given, given / "study.yaml", named.get(str(given))):
        if path and is_file(path):
            return path
    if is_file(given / MANIFEST):
        cure = "to resume it, name its study file, and give this folder as `--out`"
        raise refusal(given, f"holds a study's results; {cure}")
    if str(given) in bundled():
        raise refusal(given, _IS_A_SCENARIO)
    raise refusal(given, f"is not a file or a bundled study ({', '.join(named)}); check the path")


def _with_namesakes(policies: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Or `greedy: {every: 5 min}` would show the scenario's own method under the name greedy."""
    return {
        name: ({"method": name} if name in planners() else {}) | changes
        for name, changes in policies.items()
    }


def _check(given: StudyFile, template: Template, top: Place, findings: Findings) -> None:
    for name, changes in given.policies.items():
        read_policy(template.plain, changes, planners(), findings, top / "policies" / name)
        for fixed in {f"policy.{name}" for name in changes} & given.vary.keys():
            findings.error(top / "vary" / fixed, f"the policy {name!r} sets this too; keep one")
    for path, values in given.vary.items():
        try:
            if path in ("seed", "format"):
                raise NoSuchValue("cannot be varied; use `seeds` for other draws")
            if path in ("policy", "policy.method"):
                raise NoSuchValue("cannot be varied; list each method under `policies`")
            template.check(path, values)
        except NoSuchValue as error:
            findings.error(top / "vary" / path, str(error))
    findings.raise_errors()


def _varied(template: Template, values: dict[str, Any], top: Place, findings: Findings) -> Content:
    try:
        return template.varied(values)
    except (ScenarioError, NoSuchValue) as error:
        setting = ", ".join(f"{path} = {as_text(value)}" for path, value in values.items())
        for fault in getattr(error, "errors", None) or [error]:
            what = f"{fault.field}: {fault.message}" if hasattr(fault, "field") else str(fault)
            findings.error(top / "vary", f"with {setting}, {what}{_cure(values, what)}")
        raise ScenarioError(findings.errors) from error


def _cure(values: dict[str, Any], fault: str) -> str:
    for path, value in values.items():
        is_several = isinstance(value, str) and any(
            sign in value[1:] for sign in (",", "-", " to ")
        )
        if is_several and repr(value) in fault:
            return "; list several values in brackets, like [1, 2, 3]"
        if "`slots`" in fault and ".drones." in path:
            return f"; give more under `vary`, like {path.partition('.drones.')[0]}.slots: {value}"
    return ""


def _keep(files: dict[str, bytes], content: bytes, suffix: str) -> str:
    name = f"{hashlib.sha256(content).hexdigest()[:16]}.{suffix}"
    files[name] = content
    return name


def _fleet(content: Content) -> dict[str, int]:
    lines = content.fleet_lines()
    return {
        "trucks": sum(line.count for line in lines if line.type == "truck"),
        "cargo_drones": sum(line.count for line in lines if line.type == "cargo_drone"),
        "drones": sum(line.count * sum(line.drones.values()) for line in lines),
    }


def _doubts(given: StudyFile, content: Content) -> Iterator[str]:
    if len(given.policies) == 1 and not given.vary:
        yield "There is only one policy, so nothing is compared. List two or more under `policies`."
    if len(given.seeds) < 10:
        yield "With fewer than 10 seeds, the intervals are wide and rest on little."
    if not content.leaves_something_to_chance:
        yield (
            "Nothing in the scenario is random, so every seed is the same disaster, and the "
            "intervals show only the planners' own chance. Add `noise` or random events."
        )
    used = (with_policy(content, changes, None).policy for changes in given.policies.values())
    if any(p.spelt_out().foresight == "lookahead" for p in used) and not any(content.forecast):
        yield "The scenario has no `forecast`, so `lookahead` goes by the calls so far."
    if content.policy.spelt_out().foresight == "hindsight":
        whose = (
            "A setting under `vary`"
            if "policy.foresight" in given.vary
            else "The scenario's own policy"
        )
        yield f"{whose} has hindsight, which tells its method the future."
