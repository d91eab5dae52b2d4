"""Reads a scenario file block by block, so that every fault is found at once."""

from collections.abc import Callable, Collection, Iterator, Sized
from pathlib import Path
from typing import Any, TypeVar

from geo.errors import GeoError
from geo.limits import ROWS, VEHICLES
from geo.network import Network
from geo.store import NO_LIMITS, load_network
from scenarios import schema
from scenarios.choices import Choice
from scenarios.events import NEVER, Event
from scenarios.findings import Findings, Place, ScenarioError, refusal
from scenarios.floods import events_of
from scenarios.placement import MapCheck, truck_depots
from scenarios.references import Names
from scenarios.scenario import Scenario, random_ids
from scenarios.schema import FORMAT, Block, suggest
from scenarios.sites import read_sites
from scenarios.sites.options import SiteFile
from scenarios.sites.requests import as_requests
from scenarios.yaml_files import read_yaml

Model = TypeVar("Model", bound=Block)
Announce = Callable[[str], None]

_BLOCKS = "network depots aircraft fleet operations requests events choices policy costs".split()  # noqa: SIM905


def read_scenario(
    path: Path,
    *,
    methods: Collection[str] | None = None,
    announce: Announce = lambda _: None,
    confined: bool = False,
) -> Scenario:
    """Raises `ScenarioError`. With `methods`, the policy must name one of them.

    If `confined`, it reads no file outside the scenario's folder.
    """
    findings = Findings(path.parent, confined=confined)
    document, top = read_yaml(path, findings)
    if str(document.get("format", "")).isdecimal() and int(document["format"]) > FORMAT:
        raise refusal(path.name, f"has format {document['format']}; upgrade reliefsim to read it")
    if {"model", "truck_time"} <= document.keys():
        raise refusal(path.name, "is a routing case, not a scenario; use `reliefsim solve`")
    return _Reader({"name": path.stem} | document, top, findings).read(methods, announce)


class _Reader:
    def __init__(self, document: dict[str, Any], top: Place, findings: Findings) -> None:
        self._document, self._top, self._findings = document, top, findings
        self._names = Names(findings)
        self._site_lists: list[dict[str, Any]] = []

    def read(self, methods: Collection[str] | None, announce: Announce) -> Scenario:
        findings, names = self._findings, self._names
        header, streets = self._header(), self._block(schema.Streets, "network")
        operations = self._block(schema.Operations, "operations")
        policy, costs = self._block(schema.Policy, "policy"), self._block(schema.Costs, "costs")
        if policy and methods is not None:
            names.defined["method"] = dict.fromkeys(methods, self._top)
            names.expect("method", policy.method, self._top / "policy" / "method")
        network = self._network(streets, announce)
        depots = self._entries(schema.Depot, self._list("depots"), "depot")
        aircraft, fleet = self._aircraft(), self._fleet()
        random: list[schema.RandomRequests] = []
        requests = self._entries(
            schema.Request, self._request_rows(random, header, network), "request"
        )
        events = self._events(network)
        self._check_sizes([*fleet, *(e.join for e, _ in events if e.join)], requests, random)
        choices = self._entries(Choice, self._list("choices"), "choice")
        for choice, place in choices:
            names.check_choice(choice, place)
        for event, place in events:
            if header and event.at >= header.duration:
                findings.warn(place / "at", NEVER)
        if network is not None:
            joining = [event.join for event, _ in events if event.join]
            bases = truck_depots((depot for depot, _ in depots), [*fleet, *joining])
            check = MapCheck(network, (operations or schema.Operations()).walk, findings, bases)
            for depot, place in depots:
                check.depot(depot, place, [event for event, _ in events])
            for request, place in requests:
                check.request(request, place)
            for event, place in events:
                check.event(event, place)
        findings.raise_errors()
        assert header and streets and network and operations and policy and costs
        return Scenario(
            header=header,
            streets=streets,
            network=network,
            depots=tuple(depot for depot, _ in depots),
            aircraft=aircraft,
            fleet=tuple(fleet),
            operations=operations,
            listed_requests=tuple(request for request, _ in requests),
            random_requests=tuple(random),
            events=tuple(event for event, _ in events),
            policy=policy,
            costs=costs,
            choices=tuple(choice for choice, _ in choices),
            site_lists=tuple(self._site_lists),
            warnings=tuple(findings.warnings),
        )

    def _header(self) -> schema.Header | None:
        fields = list(schema.Header.model_fields)
        for name in self._document:
            if name not in fields + _BLOCKS:
                cure = suggest(name, _BLOCKS + fields)
                self._findings.error(self._top / name, f"is not a part of a scenario; {cure}")
        given = {name: value for name, value in self._document.items() if name in fields}
        return self._findings.parse(schema.Header, given, self._top)

    def _block(self, model: type[Model], name: str) -> Model | None:
        return self._findings.parse(model, self._document.get(name, {}), self._top / name)

    def _list(self, name: str) -> Iterator[tuple[Any, Place]]:
        given = self._document.get(name, [])
        if isinstance(given, list):
            yield from ((entry, self._top / name / index) for index, entry in enumerate(given))
        elif isinstance(given, dict):
            yield given, self._top / name
        else:
            self._findings.error(self._top / name, "must be a list; start each entry with `- `")

    def _entries(
        self, model: type[Model], entries: Iterator[tuple[Any, Place]], kind: str
    ) -> list[tuple[Model, Place]]:
        sound = []
        for entry, place in entries:
            if isinstance(entry, dict) and "id" in entry:
                self._names.define(kind, entry["id"], place / "id")
            if parsed := self._findings.parse(model, entry, place):
                sound.append((parsed, place))
        return sound

    def _network(self, streets: schema.Streets | None, announce: Announce) -> Network | None:
        given = self._document.get("network")
        if isinstance(given, dict) and isinstance(name := given.get("file"), str):
            limits = streets.truck_limits if streets else NO_LIMITS
            try:
                return load_network(self._findings.file(name), announce, limits)
            except (GeoError, ValueError) as error:
                self._findings.error(self._top / "network" / "file", str(error))
        return None

    def _check_sizes(
        self, fleet: list[schema.FleetLine], listed: Sized, random: list[schema.RandomRequests]
    ) -> None:
        if sum(line.size for line in fleet) > VEHICLES:
            fault = f"has over {VEHICLES:,} vehicles, drones included; split the operation"
            self._findings.error(self._top / "fleet", fault)
        if len(listed) + sum(batch.count for batch in random) > ROWS:
            self._findings.error(self._top / "requests", f"are over {ROWS:,}; split the operation")

    def _aircraft(self) -> dict[str, schema.Aircraft]:
        given, block = self._document.get("aircraft", {}), self._top / "aircraft"
        if not isinstance(given, dict):
            self._findings.error(block, "must name each aircraft, like quad: {speed: 15 m/s, …}")
            return {}
        sound = {}
        for name, fields in given.items():
            self._names.define("aircraft", name, block / name)
            if aircraft := self._findings.parse(schema.Aircraft, fields, block / name):
                sound[name.strip()] = aircraft
        return sound

    def _fleet(self) -> list[schema.FleetLine]:
        fleet = []
        for entry, place in self._list("fleet"):
            line = self._findings.parse(schema.FleetLine, entry, place)
            if line:
                self._names.add_fleet_line(line, place)
                fleet.append(line)
            elif isinstance(entry, dict):
                if isinstance(depot := entry.get("depot"), str):
                    self._names.expect("depot", depot.strip(), place / "depot")
                count = str(entry.get("count", 1))
                for number in range(min(int(count), 1000) if count.isdecimal() else 1):
                    self._names.defined.setdefault("vehicle", {})[
                        f"{entry.get('id')}{number + 1}"
                    ] = place
        return fleet

    def _request_rows(
        self,
        random: list[schema.RandomRequests],
        header: schema.Header | None,
        network: Network | None,
    ) -> Iterator[tuple[Any, Place]]:
        """Inline requests and the rows of site lists. Random batches are added to `random`."""
        findings = self._findings
        for entry, place in self._list("requests"):
            if isinstance(entry, dict) and "file" in entry:
                if (options := findings.parse(SiteFile, entry, place)) and header:
                    yield from self._listed(options, place, header, network)
            elif isinstance(entry, dict) and "random" in entry:
                for other in entry.keys() - {"random"}:
                    findings.error(place / other, "cannot stand beside `random`; remove it")
                if batch := findings.parse(
                    schema.RandomRequests, entry["random"], place / "random"
                ):
                    random.append(batch)
                    if sum(own.count for own in random) <= ROWS:
                        for name in random_ids(len(random), batch):
                            self._names.define("request", name, place / "random")
            else:
                yield entry, place

    def _listed(
        self, options: SiteFile, place: Place, header: schema.Header, network: Network | None
    ) -> Iterator[tuple[Any, Place]]:
        findings = self._findings
        try:
            listed = read_sites(findings.file(options.file), options, findings)
        except ScenarioError as error:
            findings.errors += error.errors
            return
        except ValueError as error:
            findings.error(place / "file", str(error))
            return
        check = network and MapCheck(network, 0.0, findings, ())
        rows = list(
            as_requests(
                listed,
                options,
                header,
                lambda *at: bool(check and check.is_elsewhere(*at)),
                findings,
            )
        )
        self._site_lists.append(listed.summary() | {"sites": len(rows)})
        yield from rows

    def _events(self, network: Network | None) -> list[tuple[Event, Place]]:
        events = [
            (event, place)
            for entry, place in self._list("events")
            for event in events_of(entry, place, network, self._findings)
        ]
        for event, place in events:
            self._names.add_event(event, place)
        for event, place in events:
            self._names.check_event(event, place)
        return events
