"""Futures sampled from the scenario's forecast. Nothing here reads what will really happen."""

from dataclasses import dataclass
from functools import cached_property

from geo.routing.disruptions import Disruption
from scenarios.model.draws import Streams, draw_events, draw_requests, streams_of
from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from sim.world.demand import Need
from sim.world.hazards import hazards_of

FUTURES = 24


@dataclass(frozen=True, eq=False)
class PossibleClosure:
    """A closure that the forecast allows."""

    event: Event
    closure: Disruption
    chance: float
    is_named: bool  # by the forecast, and not one sample of a random batch


class Futures:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._forecast = scenario, scenario.forecast
        # No whole-number seed gives these streams, so no sample is the true future.
        seeds = (f"{scenario.header.seed} forecast {number}" for number in range(FUTURES))
        self._streams: list[Streams] = list(map(streams_of, seeds))

    @cached_property
    def _calls(self) -> list[list[Need]]:
        scenario, futures = self._scenario, []
        for streams in self._streams:
            drawn = draw_requests(
                scenario.network, scenario.goods, self._forecast.requests, streams
            )
            # The id cannot be a real request's, which never starts with a space.
            calls = (Need.of(r.model_copy(update={"id": f" {r.id}"}), scenario) for r in drawn)
            futures.append(sorted(calls, key=lambda call: call.release_s))
        return futures

    def calls_after(self, now_s: float) -> list[list[Need]]:
        """For each future, in the order of their release."""
        end_s = self._scenario.header.duration
        return [[call for call in calls if now_s < call.release_s < end_s] for calls in self._calls]

    @cached_property
    def possible_closures(self) -> list[PossibleClosure]:
        """A share of all streets closed at random is left out, since it favours no road."""
        network, forecast = self._scenario.network, self._forecast
        stated = [
            (event, 1.0 if event.chance is None else event.chance / 100, True)
            for event in forecast.events
            if event.flood or (event.close and event.close.random is None)
        ]
        sampled = [
            (event, 1 / FUTURES, False)
            for streams in self._streams
            for _, event in draw_events(network, forecast.random_events, (), streams)
        ]
        classes = [driving.vehicle for driving in self._scenario.drivings()]
        return [
            PossibleClosure(event, closure, chance, is_named)
            for event, chance, is_named in (*stated, *sampled)
            for closure in hazards_of(network, "doubt", event, lambda: self._streams[0]("unused"))
            if isinstance(closure, Disruption) and closure.stretches
            if any(map(closure.stops, classes))
        ]
