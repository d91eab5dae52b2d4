"""Reads a scenario file block by block, so that every fault is found at once."""

from collections.abc import Callable, Collection, Iterator, Sized
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from typing import Any, TypeVar

from geo.io.store import load_network
from geo.limits import ROWS, VEHICLES
from geo.network.streets import Network
from scenarios.files.yaml_files import read_yaml
from scenarios.model import schema
from scenarios.model.aircraft import Aircraft
from scenarios.model.blocks import Block, as_list, suggest
from scenarios.model.chance import Forecast, Noise, RandomEvents, RandomRequests
from scenarios.model.choices import Choice
from scenarios.model.classes import BUILT_IN, TruckClass, are_real
from scenarios.model.draws import random_ids, streams_of
from scenarios.model.events import NEVER, Event
from scenarios.model.findings import Findings, Place, ScenarioError, refusal
from scenarios.model.goods import Good, Goods
from scenarios.model.policy import AIM_UNUSED, NO_FORECAST, Policy
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FORMAT
from scenarios.model.sites import Site
from scenarios.readers.classes import check_lines, completed
from scenarios.readers.feasibility import Feasibility, calling, joining
from scenarios.readers.floods import events_of
from scenarios.readers.migration import entries_of, is_format_1, migrated, unsaid
from scenarios.readers.placement import MapCheck, truck_depots
from scenarios.readers.references import FLEET_LINE, Names
from scenarios.readers.terrain import check_covered, read_terrain
from scenarios.sites import read_sites
from scenarios.sites.head_counts import as_sites
from scenarios.sites.options import SiteFile, StockedFile
from scenarios.sites.requests import as_requests
from scenarios.sites.titles.units import MASS_UNITS

Model = TypeVar("Model", bound=Block)
Batch = TypeVar("Batch", RandomRequests, RandomEvents)
Announce = Callable[[str], None]

_BLOCKS = [
    *("network", "depots", "aircraft", "fleet", "operations", "requests", "events", "choices"),
    *("goods", "classes", "sites", "policy", "costs", "noise", "forecast"),
]
_ANY_GOOD = Good.model_construct(mass=1.0, volume=1.0, whole=False)
_FORMAT_1_WITH_GOODS = (
    "is 1, in which vehicles start full of plain kilograms and no part of an item is sent; "
    "with goods or sites, you probably want `format: 2`"
)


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
    return read_document({"name": path.stem} | document, top, findings, methods, announce)


def read_document(
    document: dict[str, Any],
    top: Place,
    findings: Findings,
    methods: Collection[str] | None,
    announce: Announce,
) -> Scenario:
    if str(document.get("format", "")).isdecimal() and int(document["format"]) > FORMAT:
        raise refusal(top.file, f"has format {document['format']}; upgrade reliefsim to read it")
    if {"model", "truck_time"} <= document.keys():
        raise refusal(top.file, "is a routing case, not a scenario; use `reliefsim solve`")
    if {"scenario", "policies"} <= document.keys():
        raise refusal(top.file, "is a study, not a scenario; use `reliefsim study`")
    return _Reader(document, top, findings).read(methods, announce)


def _has_classes(document: dict[str, Any]) -> bool:
    """`Scenario.has_classes`, which the map and the floods need before the fleet is read."""
    lines = [line for _, line in entries_of(document.get("fleet"))]
    lines += [
        line for _, e in entries_of(document.get("events")) for _, line in entries_of(e.get("join"))
    ]
    named = (line.get("class") for line in lines if line.get("type") == "truck")
    operations = document.get("operations")
    return are_real(named, operations.get("class") if isinstance(operations, dict) else None)


class _Reader:
    def __init__(self, document: dict[str, Any], top: Place, findings: Findings) -> None:
        self._document, self._top, self._findings = migrated(document), top, findings
        self._was_migrated = is_format_1(document)
        self._unsaid = unsaid(document) if self._was_migrated else {}
        self._has_classes = _has_classes(self._document)
        self._names = Names(findings)
        self._site_lists: list[dict[str, Any]] = []
        self._batches: list[tuple[RandomRequests | RandomEvents, Place]] = []

    def read(self, methods: Collection[str] | None, announce: Announce) -> Scenario:
        findings, names = self._findings, self._names
        findings.goods = self._goods()
        header, streets = self._header(), self._block(schema.Streets, "network")
        operations = self._block(schema.Operations, "operations")
        policy, costs = self._block(Policy, "policy"), self._block(schema.Costs, "costs")
        if policy and methods is not None:
            names.defined["method"] = dict.fromkeys(methods, self._top)
            names.expect("method", policy.method, self._top / "policy" / "method")
        network = self._network(streets, announce)
        if network and streets and streets.terrain:
            place = self._top / "network" / "terrain"
            network = read_terrain(network, streets.terrain, findings, place)
        depots = self._entries(schema.Depot, self._list("depots"), "depot")
        names.check_resupply(depots)
        aircraft = self._named(Aircraft, "aircraft", "quad: {speed: 15 m/s, …}")
        self._classes = classes = self._all_classes()
        if operations and operations.truck_class:
            names.expect("class", operations.truck_class, self._top / "operations" / "class")
        fleet = self._fleet()
        sites = self._entries(Site, self._site_rows(header, network), "site")
        random: list[RandomRequests] = []
        requests = self._entries(
            schema.Request, self._request_rows(random, header, network), "request"
        )
        events, random_events = self._events(self._list("events"), network)
        noise, (forecast, foreseen) = self._block(Noise, "noise"), self._forecast(network)
        names.add_events(events)
        for batch, place in self._batches:
            for line in getattr(batch, "fleet", None) or ():
                names.expect(FLEET_LINE, line, place / "fleet")
        lines = [line for line, _ in (*fleet, *joining(events))]
        self._check_sizes(lines, [*requests, *sites], random)
        choices = self._entries(Choice, self._list("choices"), "choice")
        for choice, place in choices:
            names.check_choice(choice, place)
        for event, place in events:
            if header and event.at >= header.duration:
                findings.warn(place / "at", NEVER)
        if network is not None:
            work = operations or schema.Operations()
            bases = truck_depots([depot for depot, _ in depots], lines, classes, work)
            check = MapCheck(network, findings, work.walk, bases)
            for depot, place in depots:
                check.depot(depot, place, [event for event, _ in events])
            for request, place in requests:
                check.request(request, place)
            for site, place in sites:
                check.site(site, place)
            check_covered(network, [*depots, *requests, *sites, *calling(events)], findings)
            check.events([*events, *foreseen])
            for batch, place in self._batches:
                check.circle(batch.near, place / "near")
        findings.raise_errors()
        assert header and streets and network and operations and policy and costs and noise
        scenario = Scenario(
            header=header,
            streets=streets,
            network=network,
            depots=tuple(depot for depot, _ in depots),
            aircraft=aircraft,
            fleet=tuple(line for line, _ in fleet),
            operations=operations,
            listed_requests=tuple(request for request, _ in requests),
            random_requests=tuple(random),
            events=tuple(event for event, _ in events),
            policy=policy,
            costs=costs,
            goods=findings.goods,
            classes=classes,
            sites=tuple(site for site, _ in sites),
            choices=tuple(choice for choice, _ in choices),
            random_events=random_events,
            noise=noise,
            forecast=forecast,
            site_lists=tuple(self._site_lists),
            was_migrated=self._was_migrated,
            unsaid={
                f"{at[0]}.{k}": v for at, more in self._unsaid.items() for k, v in more.items()
            },
        )
        drawn = [(b, place) for b, place in self._batches if any(b is own for own in random)]
        needs: list[tuple[Any, Place]] = [*sites, *requests, *drawn, *calling(events)]
        check_lines(scenario, [*fleet, *joining(events)], findings)
        feasibility = Feasibility(scenario, findings)
        feasibility.lines([*fleet, *joining(events)])
        feasibility.sites(sites)
        feasibility.needs(needs)
        self._check_defaults(scenario, feasibility)
        findings.raise_errors()
        return replace(scenario, warnings=tuple(findings.warnings))

    def _check_defaults(self, scenario: Scenario, feasibility: Feasibility) -> None:
        if self._was_migrated and (scenario.sites or any(scenario.goods_in_use())):
            self._findings.warn(self._top / "format", _FORMAT_1_WITH_GOODS)
        elif scenario.operations.load == "full":
            feasibility.full_load(self._top / "operations" / "load")
        if scenario.looks_ahead_blindly:
            self._findings.warn(self._top / "policy", NO_FORECAST)
        if scenario.policy.ignores_its_aim:
            self._findings.warn(self._top / "policy" / "aim", AIM_UNUSED)

    def _goods(self) -> Goods:
        """A faulty entry still names a good, so that its fault is reported once."""
        sound = self._named(Good, "goods", "tent: {mass: 53 kg, whole: true}")
        given = self._document.get("goods", {})
        named = given if isinstance(given, dict) else as_list(given)
        entries = (
            n.get("id", n.get("name", [*n][:1])) if isinstance(n, dict) else n for n in named
        )
        names = (str(name).strip() for entry in entries for name in as_list(entry))
        return Goods(dict.fromkeys(filter(None, names), _ANY_GOOD) | sound)

    def _all_classes(self) -> dict[str, TruckClass]:
        given = self._named(TruckClass, "classes", "pickup: {like: 4x4, weight: 2.5 t}")
        own = self._names.defined.pop("classes", {})
        self._names.defined["class"] = dict.fromkeys(BUILT_IN, self._top) | own
        return completed(given, self._names, self._top / "classes")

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
        return self._findings.listed(self._document.get(name, []), self._top / name)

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
            place = self._top / "network" / "file"
            how = streets or schema.Streets.model_construct(file=name)
            options = how.truck_limits(by_class=self._has_classes), how.layer, how.crs
            try:
                network = load_network(self._findings.file(name), announce, *options)
            except ValueError as error:
                self._findings.error(place, str(error))
                return None
            for note in network.notes.tolist():
                self._findings.warn(place, f"{Path(name).name}: {note}")
            return network
        return None

    def _check_sizes(
        self, fleet: list[schema.FleetLine], listed: Sized, random: list[RandomRequests]
    ) -> None:
        if sum(line.size for line in fleet) > VEHICLES:
            fault = f"has over {VEHICLES:,} vehicles, drones included; split the operation"
            self._findings.error(self._top / "fleet", fault)
        if len(listed) + sum(batch.expected for batch in random) > ROWS:
            block = self._top / ("requests" if "requests" in self._document else "sites")
            self._findings.error(block, f"are over {ROWS:,}; split the operation")

    def _named(self, model: type[Model], kind: str, example: str) -> dict[str, Model]:
        given, block = self._document.get(kind, {}), self._top / kind
        if not isinstance(given, dict):
            each = model.__name__.lower().removeprefix("truck")
            self._findings.error(block, f"must name each {each}, like {example}")
            return {}
        sound = {}
        for name, fields in given.items():
            self._names.define(kind, name, block / name)
            if not name.strip():
                self._findings.error(block / name, "has an entry without a name; give it one")
            elif entry := self._findings.parse(model, fields, block / name):
                sound[name.strip()] = entry
        return sound

    def _fleet(self) -> list[tuple[schema.FleetLine, Place]]:
        fleet = []
        for entry, place in self._list("fleet"):
            line = self._findings.parse(schema.FleetLine, entry, place)
            if line:
                self._names.add_fleet_line(line, place)
                fleet.append((line, place))
            elif isinstance(entry, dict):
                if isinstance(depot := entry.get("depot"), str):
                    self._names.expect("depot", depot.strip(), place / "depot")
                count = str(entry.get("count", 1))
                size = min(int(count), 1000) if count.isdecimal() else 1
                vehicles = (f"{entry.get('id')}{number + 1}" for number in range(size))
                self._names.defined.setdefault("vehicle", {}).update(dict.fromkeys(vehicles, place))
        return fleet

    def _request_rows(
        self,
        random: list[RandomRequests],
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
                if batch := self._batch(RandomRequests, entry, place):
                    random.append(batch)
                    if sum(drawn.expected for drawn in random) <= ROWS:
                        streams = streams_of(header.seed if header else 1)
                        for name in random_ids(len(random), batch, streams):
                            self._names.define("request", name, place / "random")
            else:
                yield entry, place

    def _site_rows(
        self, header: schema.Header | None, network: Network | None
    ) -> Iterator[tuple[Any, Place]]:
        for entry, place in self._list("sites"):
            if not (isinstance(entry, dict) and "file" in entry):
                yield entry, place
            elif (options := self._findings.parse(StockedFile, entry, place)) and header:
                yield from self._listed(options, place, header, network)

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
        is_elsewhere = MapCheck(network, findings).is_elsewhere if network else lambda *_: False
        for name, unknown in listed.unknown.items():
            cure = "; to read the list as plain kilograms, add `find_goods: false`"
            cure *= unknown.unit in MASS_UNITS and not isinstance(options, StockedFile)
            findings.error(unknown.place, findings.goods.not_found(name) + cure)
        if listed.unknown:
            return
        convert = as_sites if isinstance(options, StockedFile) else as_requests
        rows = list(convert(listed, header, is_elsewhere, findings))
        self._site_lists.append(listed.summary() | {"sites": len(rows)})
        yield from rows

    def _batch(self, model: type[Batch], entry: dict[str, Any], place: Place) -> Batch | None:
        for other in entry.keys() - {"random"}:
            self._findings.error(place / other, "cannot stand beside `random`; move it inside")
        if batch := self._findings.parse(model, entry["random"], place / "random"):
            self._batches.append((batch, place / "random"))
        return batch

    def _events(
        self, entries: Iterator[tuple[Any, Place]], network: Network | None
    ) -> tuple[list[tuple[Event, Place]], tuple[RandomEvents, ...]]:
        events, batches = list[tuple[Event, Place]](), []
        for entry, place in entries:
            if isinstance(entry, dict) and "random" in entry:
                batches.append(self._batch(RandomEvents, entry, place))
            else:
                read = events_of(
                    entry,
                    place,
                    network,
                    self._findings,
                    wading=self._has_classes,
                    classes=self._classes,
                )
                events += zip(read, repeat(place))
        return events, tuple(filter(None, batches))

    def _forecast(self, network: Network | None) -> tuple[Forecast, list[tuple[Event, Place]]]:
        findings, top, calls = self._findings, self._top / "forecast", []
        given = self._document.get("forecast", {})
        if not isinstance(given, dict) or given.keys() - {"requests", "events"}:
            findings.error(top, "holds only `requests:` and `events:`, each a list")
            return Forecast(), []
        for entry, place in findings.listed(given.get("requests", []), top / "requests"):
            if isinstance(entry, dict) and "random" in entry:
                calls.append(self._batch(RandomRequests, entry, place))
            else:
                findings.error(place, "a forecast's requests are random; start with `random:`")
        entries = findings.listed(given.get("events", []), top / "events")
        events, batches = self._events(entries, network)
        closures = [(event, place) for event, place in events if event.close or event.flood]
        if len(closures) < len(events) or any(batch.what != "closure" for batch in batches):
            findings.warn(top / "events", "only the closures among these are used")
        return Forecast(
            tuple(filter(None, calls)),
            tuple(event for event, _ in closures),
            tuple(batch for batch in batches if batch.what == "closure"),
        ), closures
