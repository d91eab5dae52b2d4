"""Futures sampled from the forecast, or from the calls so far. None reads what will happen."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from geo.routing.disruptions import Disruption
from scenarios.model.draws import Streams, draw_events, draw_requests, streams_of
from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from sim.world.demand import Need
from sim.world.hazards import hazards_of

FUTURES = 24
# Without a forecast: how far back it looks, and how many calls it takes to see a pattern.
RECENT_S, FEWEST_RECENT = 7200.0, 5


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

    def calls_after(self, now_s: float, needs: Iterable[Need]) -> list[list[Need]]:
        """For each future, in the order of their release."""
        end_s = self._scenario.header.duration
        futures = self._calls if self._forecast.requests else self._like_the_latest(now_s, needs)
        return [[call for call in calls if now_s < call.release_s < end_s] for calls in futures]

    def _like_the_latest(self, now_s: float, needs: Iterable[Need]) -> list[list[Need]]:
        """The latest calls come again in any order and at the same rate, for as long again."""
        span_s = min(now_s, RECENT_S)
        called = (need for need in needs if need.released and not (need.site or need.depot))
        recent = [need for need in called if need.release_s > now_s - span_s]
        futures = []
        for streams in self._streams if len(recent) >= FEWEST_RECENT else ():
            rng = streams("like the latest")
            times_s = sorted(now_s + rng.random() * span_s for _ in recent)
            futures.append([self._again(rng.choice(recent), at_s) for at_s in times_s])
        return futures

    def _again(self, need: Need, at_s: float) -> Need:
        later_s = at_s - need.release_s
        call = Need.of(need.request.model_copy(update={"id": f" {need.id}"}), self._scenario)
        due_s, expires_s = need.due_s + later_s, need.expires_s + later_s
        return replace(call, release_s=at_s, due_s=due_s, expires_s=expires_s)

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
