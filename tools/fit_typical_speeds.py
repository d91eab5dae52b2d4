"""Fits the junction delays of `geo/network/typical.py` to timed taxi trips in Porto.

    python tools/fit_typical_speeds.py DATA

DATA holds porto/streets.osm.pbf and porto/taxi_trips.csv. The trips are from the ECML/PKDD 2015
taxi challenge (Moreira-Matias et al., CC BY 4.0). Every fifth is kept out of the fit, to test it.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from geo.frame import Floats
from geo.io.store import load_network
from geo.network.classes import Driving
from geo.network.streets import Flags, Ints, Network
from geo.network.truck_limits import TruckLimits
from geo.network.typical import Delays, with_typical_speeds
from geo.routing.conditions import RoadConditions
from geo.routing.router import Router
from scenarios.model.classes import built_in_classes
from scenarios.model.schema import Operations
from sim.access.trips import Trip, drive

HELD_OUT, ROUNDS, NUDGE_S = 4, 4, 0.05
USUAL_ERROR = 0.2  # a trip that is further out than this pulls less on the fit


def folds(trips: int) -> Ints:
    """The last of the five is `HELD_OUT`."""
    return np.arange(trips) % (HELD_OUT + 1)


def modelled_s(network: Network, trips: pd.DataFrame, delays: Floats) -> Floats:
    """As `reliefsim travel` times a van."""
    van = Driving(built_in_classes()["van"].named("van"), typical=True)
    router = Router(RoadConditions(with_typical_speeds(network, Delays(*delays)), van))
    point, walk_m = network.frame.point, Operations().walk
    drives = (
        drive(router, point(t.from_lon, t.from_lat), point(t.to_lon, t.to_lat), walk_m)
        for t in trips.itertuples()
    )
    return np.array([trip.seconds if isinstance(trip, Trip) else np.nan for trip in drives])


def best_delays(moving_s: Floats, junctions: Floats, observed_s: Floats, used: Flags) -> Floats:
    """While each trip keeps its route."""

    def errors(delays: Floats) -> Floats:
        return np.log((moving_s + junctions @ delays) / observed_s)[used]

    start = np.ones(len(Delays._fields))
    return least_squares(errors, start, bounds=(0, np.inf), loss="soft_l1", f_scale=USUAL_ERROR).x


def verdict(times_s: Floats, observed_s: Floats) -> str:
    ratio, error = np.median(observed_s / times_s), np.median(abs(times_s / observed_s - 1))
    return f"{len(times_s)} trips, real over modelled {ratio:.2f}, median error {100 * error:.1f} %"


def main(data: Path) -> None:
    network = load_network(data / "porto" / "streets.osm.pbf", print, TruckLimits(by_class=True))
    trips = pd.read_csv(data / "porto" / "taxi_trips.csv")
    observed_s, fold = trips.observed_s.to_numpy(float), folds(len(trips))
    delays, held_out = np.full(len(Delays._fields), 5.0), fold == HELD_OUT
    for _ in range(ROUNDS):  # the routes depend on the delays
        times_s = modelled_s(network, trips, delays)
        nudged = (delays + nudge for nudge in NUDGE_S * np.eye(len(delays)))
        junctions = np.transpose([modelled_s(network, trips, n) - times_s for n in nudged])
        junctions = (junctions / NUDGE_S).clip(0)
        moving_s = times_s - junctions @ delays
        used = ~held_out & (moving_s > 0)  # not a trip that the nudge moved to another kerb
        delays = best_delays(moving_s, junctions, observed_s, used).round(1)
        print(Delays(*delays.tolist()))
    unseen_s = np.zeros(len(trips))
    for part in (fold == number for number in range(HELD_OUT)):
        without = best_delays(moving_s, junctions, observed_s, used & ~part)
        unseen_s[part] = (moving_s + junctions @ without)[part]
    print("Cross-validated:", verdict(unseen_s[used], observed_s[used]))
    times_s = modelled_s(network, trips, delays)
    tested = held_out & (times_s > 0)
    print("Held out:", verdict(times_s[tested], observed_s[tested]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
