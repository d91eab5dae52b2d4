"""Checks that names are unique, and that each name that is used refers to something."""

from collections.abc import Collection
from dataclasses import dataclass, field

from scenarios.model.blocks import suggest
from scenarios.model.choices import Choice
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place
from scenarios.model.goods import UNLIMITED
from scenarios.model.scenario import Scenario
from scenarios.model.schema import Depot, FleetLine
from scenarios.model.sites import REQUEST_MARK, refill_id

CARRIER, FLEET_LINE, FORWARD_DEPOT = "truck or cargo drone", "line of the fleet", "forward depot"
# Whatever takes deliveries needs an id of its own, as the results say by that who got them.
_RIVALS = {"site": ("depot",), "request": ("site", FORWARD_DEPOT)}


@dataclass
class Names:
    """A faulty entry still defines its name, so that one fault is reported once."""

    findings: Findings
    defined: dict[str, dict[str, Place]] = field(default_factory=dict)  # by kind of thing

    @classmethod
    def of(cls, scenario: Scenario, findings: Findings, methods: Collection[str] = ()) -> "Names":
        nowhere, lines = Place("the scenario"), scenario.fleet_lines()
        requests = [*scenario.requests(), *(e.request for e in scenario.events if e.request)]
        kinds = {
            "depot": [depot.id for depot in scenario.depots],
            FORWARD_DEPOT: [depot.id for depot in scenario.depots if depot.resupply],
            "aircraft": scenario.aircraft,
            "class": scenario.classes,
            "site": [site.id for site in scenario.sites],
            "vehicle": [name for line in lines for name in vehicle_names(line)],
            CARRIER: [name for line in lines for name in line.names],
            "request": [request.id for request in requests],
        } | ({"method": methods} if methods else {})
        return cls(findings, {kind: dict.fromkeys(ids, nowhere) for kind, ids in kinds.items()})

    def define(self, kind: str, name: object, place: Place) -> None:
        known, name = self.defined.setdefault(kind, {}), str(name).strip()
        rivals = (k for k in (kind, *_RIVALS.get(kind, ())) if name in self.defined.get(k, ()))
        if rival := next(rivals, None):
            first = known.setdefault(name, self.defined[rival][name])
            where = first.file + (f", line {first.line}" if first.line else "")
            self.findings.error(place, f"{name!r} already names a {rival} ({where}); rename one")
        elif kind == "request" and self._is_raised_by_a_site(name):
            self.findings.error(place, f"{name!r} is how a site names its requests; rename it")
        elif kind == "request" and name in map(refill_id, self.defined.get(FORWARD_DEPOT, ())):
            self.findings.error(place, f"{name!r} is how a depot names its refills; rename it")
        elif name:
            known[name] = place

    def _is_raised_by_a_site(self, request: str) -> bool:
        site, _, number = request.rpartition(REQUEST_MARK)
        kinds = _RIVALS["request"]
        return number.isdecimal() and any(site in self.defined.get(kind, ()) for kind in kinds)

    def check_resupply(self, depots: Collection[tuple[Depot, Place]]) -> None:
        sources = {depot.id: depot.resupply for depot, _ in depots}
        for depot, place in depots:
            if depot.resupply is None:
                continue
            self.defined.setdefault(FORWARD_DEPOT, {})[depot.id] = place
            self.expect("depot", depot.resupply, place / "resupply")
            chain = [depot.id]
            while (source := sources.get(chain[-1])) and source not in chain:
                chain.append(source)
            if source == depot.id:
                fault = f"goes round in a circle ({' from '.join([*chain, source])})"
                self.findings.error(place / "resupply", f"{fault}; remove it from the main depot")
            elif depot.stock == UNLIMITED:
                fault = "has no effect, as a depot with no `stock` has everything"
                self.findings.warn(place / "resupply", f"{fault}; add `stock: {{}}`")

    def expect(self, kind: str, name: str, place: Place) -> None:
        known = self.defined.get(kind, {})
        if name not in known:
            fault = f"there is no {kind} {name!r}"
            if kind == "method":  # some are for routing cases only
                fault += " that can plan a scenario"
            cure = suggest(name, list(known))
            if kind == "class":
                guess = f"{cure} The" if cure.endswith("?") else "the"
                cure = f"{guess} classes are {', '.join(known)}; add your own under `classes`"
            self.findings.error(place, f"{fault}; {cure}")

    def add_fleet_line(self, line: FleetLine, place: Place) -> None:
        for name in vehicle_names(line):
            self.define("vehicle", name, place / "id")
        if line.truck_class:
            self.expect("class", line.truck_class, place / "class")
        self.defined.setdefault(CARRIER, {}).update(dict.fromkeys(line.names, place))
        self.defined.setdefault(FLEET_LINE, {})[line.id] = place
        self.expect("depot", line.depot, place / "depot")
        if line.aircraft is not None:
            self.expect("aircraft", line.aircraft, place / "aircraft")
        for aircraft in line.drones:
            self.expect("aircraft", aircraft, place / "drones")

    def add_events(self, events: Collection[tuple[Event, Place]]) -> None:
        """An event may refer to what any other brings."""
        for event, place in events:
            if event.request:
                self.define("request", event.request.id, place / "request" / "id")
            if event.join:
                self.add_fleet_line(event.join, place / "join")
        for event, place in events:
            if event.breakdown is not None:
                self.expect("vehicle", event.breakdown, place / "breakdown")
            if event.cancel is not None:
                self.expect("request", event.cancel, place / "cancel")
            if event.stock is not None:
                self.expect("depot", event.stock.depot, place / "stock" / "depot")

    def check_choice(self, choice: Choice, place: Place) -> None:
        if choice.method is not None and "method" in self.defined:
            self.expect("method", choice.method, place / "method")
        for part in ("pin", "unpin", "priority"):
            for request in getattr(choice, part):
                if not self._is_raised_by_a_site(request):
                    self.expect("request", request, place / part)
        for vehicle in choice.pin.values():
            self.expect(CARRIER, vehicle, place / "pin")


def vehicle_names(line: FleetLine) -> list[str]:
    carried = line.type == "truck"
    return [*line.names, *(d for name in line.names if carried for d in line.drones_of(name))]
