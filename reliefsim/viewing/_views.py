"""The view model: all that the dashboard reads of a scenario, a run or an exercise."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, overload

from geo.routing.disruptions import Disruption
from reliefsim import _export
from reliefsim._export.printout import present_orders
from reliefsim._report.after_action import report_html
from reliefsim._runs.decision import Proposal
from reliefsim._runs.playing import Exercise, Run
from reliefsim._runs.scenario import Content, Scenario
from reliefsim._runs.session import Session
from reliefsim._storage.run_folder import zipped
from reliefsim._text.amounts import Amounts
from reliefsim._text.figures import counts_parts
from reliefsim._text.orders import planned
from reliefsim._text.wording import clock, is_dated, title
from reliefsim.viewing._access import AccessView, access_view
from reliefsim.viewing._scene import scene
from reliefsim.viewing._scene.plans import Lines
from reliefsim.viewing._scene.shapes import MapShapes
from scenarios.model.findings import Findings, Place
from scenarios.model.goods import CATALOGUE
from scenarios.readers.references import vehicle_names
from sim.dispatch.overrides import Overrides
from sim.record import Record
from sim.results.stocks import depot_stocks
from sim.world.clock import ms
from sim.world.hazards import area_of, hazards_of


class ScenarioView:
    def __init__(self, content: Content) -> None:
        self._content, self._shapes = content, MapShapes(content.network)
        self.seed, self.depots = content.header.seed, content.depot_names
        self.aircraft = list(content.aircraft)
        self.classes, self.usual_class = list(content.classes), content.operations.truck_class
        self.vehicles = [name for line in content.fleet_lines() for name in vehicle_names(line)]

    def clock(self, second: float) -> str:
        return clock(self._content.header, second)

    @property
    def is_dated(self) -> bool:
        return is_dated(self._content.header)

    @property
    def counts_parts(self) -> bool:
        return counts_parts(self._content)

    def goods_in_use(self) -> list[str]:
        return list(filter(None, self._content.goods_in_use()))

    def goods(self) -> dict[str, tuple[str, bool]]:
        """Those in use first. Each has its "kg" or "L" if it has one, and whether it is whole."""
        goods = self._content.goods
        names = [*self.goods_in_use(), *goods.defined, *filter(self._is_built_in, CATALOGUE)]
        return {name: (Amounts(goods).measure(name), goods[name].whole) for name in names}

    def _is_built_in(self, good: str) -> bool:
        """It is not if the scenario defines it, in whatever spelling."""
        return self._content.goods.find(good) == good

    def first_load(self, line: str) -> str | None:
        """What a fleet line's vehicles start with, if the line itself says."""
        load = next((given.load for given in self._content.fleet if given.id == line), None)
        return f"with {Amounts(self._content.goods)(load)}" if isinstance(load, dict) else load

    def streets(self) -> dict[str, Any]:
        return self._shapes.streets()

    def road_names(self) -> list[str]:
        return self._content.network.road_names()

    def event_count(self) -> int:
        return len(self._content.events) + len(self._content.drawn_events())

    def reinforcement(self, line: Mapping[str, Any], count: int) -> dict[str, Any]:
        """The event by which more vehicles like those of a fleet line join, under a new name."""
        name, taken = f"{line['id']}+", {other.id for other in self._content.fleet_lines()}
        while name in taken:
            name += "+"
        return {"join": {**line, "id": name, "count": count}}


class RunView(ScenarioView):
    """`version` changes whenever the scene does."""

    def __init__(self, record: Record, now_s: float, version: str) -> None:
        super().__init__(record.script)
        self._record, self.now_s, self.version = record, now_s, version
        self.scripted = Scenario(self._content)  # with the injects and choices written in
        self.afresh = Scenario(replace(self._content, choices=()))  # with the injects alone

    def scene(self) -> dict[str, Any]:
        """Everything on the map and in the charts, but the streets."""
        return scene(self._record, self.now_s)

    def method_at(self, second: float) -> str:
        """The one that a fork just then would go on with."""
        content, last_ms = self._content, ms(second) - 1
        return Overrides.at(last_ms, last_ms, content.policy, content.choices).method

    def report(self) -> str:
        return report_html(self._record)

    def exported(self) -> bytes:
        """What `Run.export` writes, as a zip file."""
        return zipped(self._content.header.name, _export.files(self._record, None))


class ExerciseView(RunView):
    def __init__(self, session: Session) -> None:
        record, now_s = session.engine.record, session.clock.now_s
        version = f"{session.store.folder or id(session)} {now_s} {len(record.events)}"
        super().__init__(record, now_s, version)
        self._session, self._needs = session, session.engine.knowledge.needs

    def has_moved_on(self) -> bool:
        """In another window or program, so that it must be opened again."""
        return self._session.store.is_stale

    def open_requests(self, *, of_sites: bool = True) -> dict[str, str]:
        """Their titles, by id. The refill of a forward depot is not a request."""
        needs = (need for need in self._needs.values() if need.is_open and not need.depot)
        return {n.id: title(n.id, n.request.name) for n in needs if of_sites or not n.site}

    def access(self) -> AccessView:
        return access_view(self._record, self.now_s)

    def stock(self, depot: str) -> str:
        return Amounts(self._content.goods).stock(depot_stocks(self._record.events)[depot][-1][1])

    def priority(self, request: str) -> float:
        return self._needs[request].request.priority

    def unused_request_id(self) -> str:
        names = (f"new{number}" for number in range(1, len(self._needs) + 2))
        return next(name for name in names if name not in self._needs)

    def still_to_come(self) -> list[tuple[float, str, str]]:
        """The player's injects that have yet to begin: when, what kind, and the note."""
        events = (inject.event for inject in self._record.journal.injects)
        return sorted((e.at, e.kind, e.note) for e in events if e.at >= self.now_s)

    def printable(self, proposal: Proposal | None) -> str:
        """A plan's orders and papers, or else those of the orders in force."""
        knowledge = self._session.engine.knowledge
        if proposal:
            return present_orders(knowledge, proposal._draft.decision.orders, proposal.orders)
        orders = {name: carrier.orders for name, carrier in knowledge.fleet.carriers.items()}
        return present_orders(knowledge, orders, planned(knowledge, orders, {}))

    def plan_lines(self, proposal: Proposal) -> dict[str, Any]:
        return Lines(self._record, self._shapes).of(proposal._draft.decision.orders, {})

    def footprint(self, event: Mapping[str, Any]) -> dict[str, Any]:
        """The streets and areas that an event would touch, and the names of those streets."""
        (parsed,) = self._session.checked([(event, Place(""))], findings := Findings())
        network, shapes = self._content.network, self._shapes
        if parsed.reopen:
            hazards = self._session.engine.script.lifted_by(parsed.reopen)
        else:
            hazards = hazards_of(network, "", parsed, lambda: self._content.chance(""))
        blocks = (h for h in hazards if isinstance(h, Disruption) and not h.area)
        stretches = [stretch for block in blocks for stretch in block.stretches]
        return {
            "warnings": [warning.message for warning in findings.warnings],
            "lines": list(map(shapes.stretch, stretches)),
            "rings": [ring for h in hazards if (area := area_of(h)) for ring in shapes.rings(area)],
            "points": [shapes.point(call.lon, call.lat) for call in filter(None, [parsed.request])],
            "names": sorted({network.name_of(stretch.street) for stretch in stretches} - {""}),
        }


@overload
def view(subject: Exercise) -> ExerciseView: ...
@overload
def view(subject: Run) -> RunView: ...
@overload
def view(subject: Scenario) -> ScenarioView: ...
def view(subject: Scenario | Run | Exercise) -> ScenarioView:
    """As it stands now. Ask again after a step."""
    if isinstance(subject, Exercise):
        return ExerciseView(subject._session)
    if isinstance(subject, Run):
        version = f"{subject.scenario.name} {subject.digest}"
        return RunView(subject._record, subject.scenario.duration_s, version)
    return ScenarioView(subject._content)
