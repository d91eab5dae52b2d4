"""The continuous approximation of section 4.3.2. It is an estimate, and never a bound.

(4-42) needs the integral of the root of the sites' density, but a case has no coordinates. Among
n scattered sites, that integral is about 2√n times the mean distance to the nearest neighbour.
The estimate then splits into a share for each site.
"""

import math

import numpy as np

from optim.papers.vrpd.instance import Instance, Truck
from optim.toolkit.legs import Times

TOUR_CONSTANT = 0.7124  # of Beardwood, Halton and Hammersley, for a truck alone


def site_shares(truck: Truck) -> Times:
    """What each place adds to the cost of a route."""
    driving = np.minimum(truck.move.min(axis=0), truck.move.min(axis=1))
    flying = np.minimum(truck.out.min(axis=0), truck.back.min(axis=1))
    both = (driving < math.inf) & (flying < math.inf)
    driven, flown = driving[both].sum(), flying[both].sum()
    ratio = flown / driven if flown > 0 and driven > 0 else 1.0  # truck speed over drone speed
    nearest = np.where(driving < math.inf, driving, np.where(flying < math.inf, flying / ratio, 0))
    price = 2 * TOUR_CONSTANT * truck.drive
    if ratio < 1:  # the formula needs the drone to be faster, and overshoots where it barely is
        tandem = math.sqrt(2 * ratio) / (1 - ratio**2) ** 0.25
        price = min(price, tandem * (truck.drive + truck.fly))
    return price * nearest


def estimate(instance: Instance) -> float:
    """The cost of a best plan, in the instance's unit."""
    if not instance.sites or not instance.trucks:
        return 0.0
    truck, trucks = instance.trucks[0], instance.fewest_trucks(instance.kg.sum())
    return float(trucks * truck.fixed + site_shares(truck)[list(instance.sites)].sum())
