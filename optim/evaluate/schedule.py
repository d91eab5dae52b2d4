"""Times any plan under its problem's rules and lists what it breaks."""

import math
from collections import defaultdict, deque
from dataclasses import dataclass, field

from optim.evaluate.loading_lists import loaded_to_order
from optim.evaluate.objectives import objective_value
from optim.evaluate.structure import broken_references, broken_rules
from optim.evaluate.timeline import Delivery, Flight, Timeline, exceeds, flight_under_way
from optim.model.actions import Action, Arrive, Deliver, Launch, Load, Recover, actions_by_stop
from optim.model.plan import Plan, StopRef
from optim.model.problem import Problem


@dataclass(frozen=True)
class Schedule:
    """A plan with its times. The figures mean nothing unless `violations` is empty.

    Attributes:
        violations: A sentence for each rule that the plan breaks.
        objective: The plan's value under the problem's objective.
        served_s: The time in seconds at which each request is completed, by its index.
        finish_s: The time in seconds at which each route ends.
        drones: The index of the drone that flies each sortie, by the sortie's index.
        deliveries: Each vehicle's parcels and their times, by the vehicle's index.
    """

    violations: tuple[str, ...]
    objective: float = math.nan
    served_s: dict[int, float] = field(default_factory=dict)
    finish_s: tuple[float, ...] = ()
    drones: dict[int, int] = field(default_factory=dict)
    deliveries: dict[int, tuple[Delivery, ...]] = field(default_factory=dict)


def schedule(problem: Problem, plan: Plan) -> Schedule:
    """Times a plan and checks it, just as the simulator does with every method's answer.

    Args:
        problem: The problem that the plan answers.
        plan: Any plan. A faulty one raises no error, but has `violations`.

    Returns:
        Its times, its objective and the rules that it breaks.
    """
    if unreadable := tuple(broken_references(problem, plan)):
        return Schedule(unreadable)
    timer = _Timer(problem, plan := loaded_to_order(problem, plan))
    violations = [*broken_rules(problem, plan)]
    if not timer.run():
        violations.append("trucks and drones wait for each other in a circle")
    last_s: dict[int, float] = {}
    brought_kg: dict[int, float] = defaultdict(float)
    for timeline in timer.timelines:
        if timeline.overruns:
            timeline.complain("is not back by the end of its shift")
        violations += timeline.violations
        for parcel, at_s in timeline.deliveries:
            last_s[parcel.request] = max(at_s, last_s.get(parcel.request, at_s))
            brought_kg[parcel.request] += parcel.kg
    served_s = {
        index: at_s
        for index, at_s in last_s.items()
        if not exceeds(problem.requests[index].kg, brought_kg[index])
    }
    # A plan may bring part of a request and leave the rest to a later plan.
    parts = {
        index: (brought_kg[index] / problem.requests[index].kg, last_s[index])
        for index in (last_s.keys() - served_s.keys() if problem.rules.partial else ())
    }
    used = [t for t in timer.timelines if t.deliveries or t.free_s > t.vehicle.start_s]
    cruise_s = sum(flight.cruise_s for flight in timer.flights.values() if flight)
    return Schedule(
        tuple(violations),
        objective_value(problem, served_s, parts, used, cruise_s),
        served_s,
        tuple(timeline.free_s for timeline in timer.timelines),
        {sortie: flight.drone for sortie, flight in timer.flights.items() if flight},
        {timeline.index: timeline.deliveries for timeline in timer.timelines},
    )


class _Timer:
    """Advances each route until it needs a drone that another has yet to launch."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self.timelines = [Timeline(problem, route.vehicle) for route in plan.routes]
        self.flights: dict[int, Flight | None] = {
            index: flight_under_way(problem, sortie.drone)
            for index, sortie in enumerate(plan.sorties)
            if sortie.launch is None and sortie.drone is not None
        }

    def run(self) -> bool:
        queues = [
            deque(action for actions in stops for action in actions)
            for stops in actions_by_stop(self._plan)
        ]
        moved = True
        while moved:
            moved = False
            for timeline, queue in zip(self.timelines, queues, strict=True):
                while queue and not self._must_wait(queue[0]):
                    self._perform(timeline, queue.popleft())
                    moved = True
        return not any(queues)

    def _must_wait(self, action: Action) -> bool:
        return isinstance(action, Recover) and action.sortie not in self.flights

    def _perform(self, timeline: Timeline, action: Action) -> None:
        match action:
            case Arrive(node):
                timeline.arrive(node)
            case Deliver(_, parcel):
                timeline.deliver(parcel)
            case Load():
                timeline.load(action)
            case Launch(_, index, drone, parcels):
                sortie = self._plan.sorties[index]
                first = sortie.launch is not None and sortie.launch.position == 0
                self.flights[index] = timeline.launch(
                    drone,
                    parcels,
                    self._node(sortie.recover),
                    instant=first and self._problem.rules.free_first_launch,
                )
            case Recover(_, index, _):
                if flight := self.flights[index]:
                    timeline.recover(flight)

    def _node(self, stop: StopRef) -> int:
        return self._plan.routes[stop.route].stops[stop.position].node
