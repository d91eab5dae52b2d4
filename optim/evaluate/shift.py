"""A vehicle's work, built up one action at a time."""

from dataclasses import dataclass, replace

from optim.evaluate.timeline import Flight, Timeline, flight_under_way
from optim.model.actions import Action, Recover
from optim.model.problem import Problem


@dataclass(frozen=True)
class Shift:
    """A vehicle's work so far. Drones that are out are recovered before it moves on."""

    timeline: Timeline
    actions: tuple[Action, ...] = ()
    out: tuple[tuple[int, Flight], ...] = ()  # sortie and flight

    def with_drones_in(self, count: int | None = None) -> "Shift":
        timeline, landing = self.timeline.fork(), self.out[:count]
        for _, flight in landing:
            timeline.recover(flight)
        recoveries = (Recover(timeline.node, sortie, flight.drone) for sortie, flight in landing)
        return Shift(timeline, (*self.actions, *recoveries), self.out[len(landing) :])


def meet_flights_under_way(problem: Problem, vehicle: int) -> Shift:
    shift = Shift(Timeline(problem, vehicle))
    for _, node, drone in sorted(
        (drone.inbound.overhead_s, drone.inbound.node, index)
        for index, drone in enumerate(problem.drones)
        if drone.vehicle == vehicle and drone.inbound
    ):
        if node != shift.timeline.node:
            shift = shift.with_drones_in()
            shift.timeline.arrive(node)
        shift = replace(shift, out=(*shift.out, (drone, flight_under_way(problem, drone))))
    return shift
