"""The drones' part of a MILP, which the whole model and the scheduling sub-problem share."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from optim.papers.dtdc.instance import Instance
from optim.toolkit.fleet import Ends, chosen_hops
from optim.toolkit.legs import Times
from optim.toolkit.milp import Chosen, Linear, Milp, Variable, total, totals
from optim.toolkit.tandems import Hop


class FlightModel:
    """A two-index variable for each way out and each way back, and every site's times."""

    def __init__(
        self,
        instance: Instance,
        milp: Milp,
        stops: Mapping[int, Linear],
        flown: Mapping[int, Linear],
        earliest: Times,
        latest: Times,
        choices: int | None = None,
    ) -> None:
        """`stops` and `flown` say whether a truck and a drone serve a site; the times are by road.

        With `choices`, a site has only that many stops to leave from, and to land on.
        """
        self._data, self._milp, self._earliest = instance.data, milp, earliest
        data, candidates = instance.data, np.array(list(stops), int)
        self._launches: Ends = {}
        self._landings: Ends = {}
        self._soonest, self.is_whole = earliest.copy(), True
        for site in flown:
            reached = earliest[candidates] + data.out[candidates, site]
            fits = instance.in_range(site, candidates) & (reached <= latest[site])[:, None]
            soonest = reached[fits.any(axis=1)].min(initial=math.inf)
            self._soonest[site] = min(soonest, earliest[site] if site in stops else math.inf)
            back = data.back[site, candidates]
            waits = (min(soonest, 1e300) + back - earliest[candidates]).clip(0) + back / 100
            for ends, axis, merit in ((self._launches, 1, reached), (self._landings, 0, waits)):
                usable = [c for c in np.argsort(merit, kind="stable") if fits.any(axis=axis)[c]]
                ends[site] = {int(candidates[c]): milp.binary() for c in usable[:choices]}
                self.is_whole &= len(ends[site]) == len(usable)
        self.leaving = totals(end for ends in self._launches.values() for end in ends.items())
        self.landing = totals(end for ends in self._landings.values() for end in ends.items())
        self._latest, sites = latest, {*stops, *flown}
        self.arrival = {
            s: milp.continuous(latest[s], min(self._soonest[s], latest[s])) for s in sites
        }
        self.departure = {stop: milp.continuous(math.inf) for stop in stops}
        self._ranks = defaultdict[int, Variable](lambda: milp.continuous(len(sites)))

        self.add_one_way_out_and_back(flown)
        self.add_one_event_a_stop(stops)
        self.add_endurance()
        self.add_synchronisation()
        self.delay = self.add_delays()

    def add_one_way_out_and_back(self, flown: Mapping[int, Linear]) -> None:
        """(45) and (46), which (6) to (12) lack."""
        for site, by_air in flown.items():
            for ends in (self._launches, self._landings):
                self._milp.require(total(ends[site].values()) == by_air)

    def add_one_event_a_stop(self, stops: Mapping[int, Linear]) -> None:
        """(8) to (10)."""
        for stop, by_road in stops.items():
            self._milp.require(self.leaving[stop] + self.landing[stop] <= by_road)

    def add_endurance(self) -> None:
        """(22) and (54): a launch needs a landing that is in range of it."""
        data = self._data
        for site, landings in self._landings.items():
            for stop, launched in self._launches[site].items():
                spare = data.endurance - data.out[stop, site]
                far = [chosen for end, chosen in landings.items() if data.back[site, end] > spare]
                if far:
                    self._milp.require(launched + total(far) <= 1)

    def add_synchronisation(self) -> None:
        """(14) to (16) and (48) to (50), and what follows from the earliest times without them."""
        data, milp, arrival, soonest = self._data, self._milp, self.arrival, self._soonest
        overhead = defaultdict[int, list[Linear]](list)
        for site, launches in self._launches.items():
            later = (self._earliest[s] + data.out[s, site] - soonest[site] for s in launches)
            if launches:
                gains = (t * chosen for t, chosen in zip(later, launches.values(), strict=True))
                milp.require(arrival[site] >= soonest[site] + total(gains))
            for stop, chosen in launches.items():
                out = data.out[stop, site]
                self.follow(stop, site, arrival[stop], out, chosen, self._latest[stop])
            for stop, chosen in self._landings[site].items():
                back = data.drop[site] + data.back[site, stop]
                slack = max(0.0, self._latest[site] + back - self._earliest[stop]) * (1 - chosen)
                milp.require(self.departure[stop] >= arrival[site] + back - slack)
                overhead[stop].append((soonest[site] + back) * chosen)
                self._order(site, stop, chosen, back)
        for stop, departure in self.departure.items():
            milp.require(departure >= arrival[stop] + data.service[stop])
            milp.require(departure >= total(overhead[stop]))

    def follow(
        self, one: int, other: int, leaves: Linear, takes: float, chosen: Linear, latest: float
    ) -> None:
        """If chosen, the other site is reached this long after a time that is at most `latest`."""
        slack = max(0.0, latest + takes - self._soonest[other]) * (1 - chosen)
        self._milp.require(self.arrival[other] >= leaves + takes - slack)
        self._order(one, other, chosen, takes)

    def _order(self, one: int, other: int, chosen: Linear, takes: float) -> None:
        """Time rules out waiting in a circle, except along legs that take none."""
        if takes < 0.1:
            slack = (len(self.arrival) + 1) * (1 - chosen)
            self._milp.require(self._ranks[other] >= self._ranks[one] + 1 - slack)

    def add_delays(self) -> Linear:
        """(1) and (2)."""
        data, delays = self._data, []
        for site, arrival in self.arrival.items():
            if data.weight[site] and data.due[site] < self._latest[site]:
                late = self._milp.continuous(math.inf)
                self._milp.require(late >= arrival - data.due[site])
                delays.append(data.weight[site] * late)
        return total(delays)

    def add_own_truck(self, truck_at: Mapping[int, Linear], trucks: int) -> None:
        """Where there are no hand-overs: both ends of a flight have the same truck's number."""
        for site, launches in self._launches.items():
            owner = self._milp.continuous(trucks)
            for stop, chosen in (*launches.items(), *self._landings[site].items()):
                for sign in (1, -1):
                    self._milp.require(sign * (owner - truck_at[stop]) <= trucks * (1 - chosen))

    def flights(self, chosen: Chosen) -> list[Hop]:
        return chosen_hops(self._launches, self._landings, chosen)


def latest_arrivals(instance: Instance, spare: float, earliest: Times) -> Times:
    """In a plan whose delay exceeds that of these earliest times by no more than `spare`."""
    data = instance.data
    allowed = np.maximum(data.due, earliest) + min(spare, 1e290) / data.weight.clip(1e-9)
    return np.minimum(allowed * (1 + 1e-9), instance.horizon)
