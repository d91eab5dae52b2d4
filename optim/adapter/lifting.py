"""A method's choices as actions that hold under the real rules.

What a model leaves out (packs, hovering, the one pad, in some models expiry) can spoil a choice.
Then the truck waits for each drone where it launched it, or the lightest loads are left out,
whichever delivers more.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from optim.adapter.triage import Offer, Trip
from optim.evaluate.schedule import schedule
from optim.evaluate.shift import Shift
from optim.model.actions import Action, Deliver, Launch, Recover, assemble
from optim.model.problem import Problem


class Drop(NamedTuple):
    node: int
    offer: Offer


class Takeoff(NamedTuple):
    node: int
    offers: tuple[Offer, ...]
    drone: int


class Landing(NamedTuple):
    node: int
    first: Offer  # of its flight


Choice = Drop | Takeoff | Landing
Choices = Mapping[int, Sequence[Choice]]  # by vehicle


def _offers(choices: Sequence[Choice]) -> Iterator[Offer]:
    for choice in choices:
        if not isinstance(choice, Landing):
            yield from [choice.offer] if isinstance(choice, Drop) else choice.offers


class Lifter:
    """Holds every vehicle's actions, which are a valid plan after each step."""

    def __init__(self, problem: Problem, trips: Sequence[Trip]) -> None:
        self._problem, self._openings = problem, {trip.vehicle: trip.opening for trip in trips}
        self._sorties = count(len(problem.drones))  # lower numbers are the flights under way
        self.actions = {v: _after(opening, []) for v, opening in self._openings.items()}
        self.taken: set[Offer] = set()
        self.busy: set[int] = set()

    def lift(self, choices: Choices) -> None:
        offers = [offer for steps in choices.values() for offer in _offers(steps)]
        kept, waiting = offers, False
        if not self._holds(choices, kept, waiting=False):
            ways = [(self._what_holds(choices, offers, wait), wait) for wait in (False, True)]
            kept, waiting = max(ways, key=lambda way: (self._weight(way[0]), len(way[0])))
        lifted = self._spelt_out(choices, kept, waiting)
        self.actions |= lifted
        self.taken.update(kept)
        self.busy.update(v for v, steps in lifted.items() if steps != _after(self._openings[v], []))

    def _weight(self, offers: Sequence[Offer]) -> float:
        return sum(
            self._problem.requests[p.request].weight for offer in offers for p in offer.parcels
        )

    def _what_holds(self, choices: Choices, offers: Sequence[Offer], waiting: bool) -> list[Offer]:
        kept: list[Offer] = []
        for offer in sorted(offers, key=lambda offer: -self._weight([offer])):
            if self._holds(choices, [*kept, offer], waiting):
                kept.append(offer)
        return kept

    def _holds(self, choices: Choices, kept: Collection[Offer], waiting: bool) -> bool:
        plan = assemble(self._problem, self.actions | self._spelt_out(choices, kept, waiting))
        return not schedule(self._problem, plan).violations

    def _spelt_out(
        self, choices: Choices, kept: Collection[Offer], waiting: bool
    ) -> dict[int, list[Action]]:
        takeoffs = [c for steps in choices.values() for c in steps if isinstance(c, Takeoff)]
        flights = {
            takeoff.offers[0]: Launch(takeoff.node, next(self._sorties), takeoff.drone, parcels)
            for takeoff in takeoffs
            if (
                parcels := tuple(
                    p for offer in takeoff.offers if offer in kept for p in offer.parcels
                )
            )
        }

        def actions(choice: Choice) -> Iterator[Action]:
            match choice:
                case Drop(node, offer) if offer in kept:
                    yield from (Deliver(node, parcel) for parcel in offer.parcels)
                case Takeoff(node, offers, drone) if launch := flights.get(offers[0]):
                    yield launch
                    if waiting:
                        yield Recover(node, launch.sortie, drone)
                case Landing(node, first) if first in flights and not waiting:
                    yield Recover(node, flights[first].sortie, flights[first].drone)

        work = {v: [a for choice in steps for a in actions(choice)] for v, steps in choices.items()}
        return {vehicle: _after(self._openings[vehicle], todo) for vehicle, todo in work.items()}


def _after(opening: Shift, actions: list[Action]) -> list[Action]:
    """Work that can start at once, here, goes before the drones that are still out."""
    timeline, early = opening.timeline, 0
    charged = [drone for drone, at_s in timeline.ready_s.items() if at_s <= timeline.clock_s]
    for action in actions:
        can_launch = isinstance(action, Launch) and action.drone in charged
        if action.node != timeline.node or not (can_launch or isinstance(action, Deliver)):
            break
        early += 1
    recoveries = opening.with_drones_in().actions[len(opening.actions) :]
    return [*opening.actions, *actions[:early], *recoveries, *actions[early:]]
