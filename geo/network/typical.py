"""What a vehicle makes in traffic: a little under the limit, with time lost at each junction.

The two delays are fitted by `tools/fit_typical_speeds.py` to taxi trips in Porto (Moreira-Matias
et al., ECML/PKDD 2015 taxi challenge, CC BY 4.0). Those say little of open country, so the other
figures are assumed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from geo.frame import Floats
from geo.network.kinds import ROADS
from geo.network.streets import Network

OPEN_ROAD_SHARE = 0.85  # of the limit, off the motorway
# A junction with this many round it is in a town. With fewer, it costs that much less.
TOWN_JUNCTIONS, TOWN_RADIUS_M = 40, 500.0
_MOTORWAY, _TRUNK, _TERTIARY, _RESIDENTIAL = map(
    ROADS.index, ("motorway", "trunk", "tertiary", "residential")
)


class Delays(NamedTuple):
    """For passing one junction in a town."""

    main_road_s: float  # tertiary or above, where the lights and the queues are
    side_street_s: float


FITTED = Delays(main_road_s=11.6, side_street_s=2.7)


def with_typical_speeds(network: Network, delays: Delays = FITTED) -> Network:
    each_s = np.where(network.kind <= _TERTIARY, delays.main_road_s, delays.side_street_s)
    return replace(
        network,
        typical_share=np.where(network.kind == _MOTORWAY, 1.0, OPEN_ROAD_SHARE),
        # A drive passes a junction by two streets, and each bears half.
        junction_s=(each_s * _busyness(network)[network.ends].mean(axis=1) * network.on_land).round(
            3
        ),
    )


def _busyness(network: Network) -> Floats:
    """For each junction, from 0 to 1. Driveways, tracks and the merging of slip roads make none."""
    counted, junctions = (
        network.public & (network.kind <= _RESIDENTIAL),
        len(network.junction_lonlat),
    )
    arms, ordinary_arms = (
        np.bincount(network.ends[streets].ravel(), minlength=junctions)
        for streets in (counted, counted & (network.kind > _TRUNK))
    )
    is_crossing = (arms >= 3) & (ordinary_arms > 0)
    xy = network.frame.to_metres(network.junction_lonlat)[is_crossing]
    around = KDTree(xy).query_ball_point(xy, TOWN_RADIUS_M, return_length=True)
    busyness = np.zeros(junctions)
    busyness[is_crossing] = np.minimum(1, around / TOWN_JUNCTIONS)
    return busyness
