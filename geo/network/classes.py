"""Classes of road vehicle, and the time that each takes on each street."""

import math
from dataclasses import dataclass

import numpy as np

from geo.frame import Floats
from geo.network.streets import Flags, Network

# Pregnolato et al. 2017: the highest safe km/h of a car, as a polynomial in millimetres of water.
_WADING_KPH, _CAR_FORDS_MM = (0.0009, -0.5529, 86.9448), 300.0
_AS_DEEP_M = 1e-4  # a raster holds 30 cm as 0.30000001


@dataclass(frozen=True)
class VehicleClass:
    """The defaults are those of a truck that may take any public road, and nothing else."""

    name: str = "any_truck"
    weight_kg: float | None = None
    height_m: float | None = None
    top_speed_mps: float = math.inf
    fords_m: float = 0.3
    tracks: bool = False
    ferries: bool = False

    def wading_mps(self, depth_m: float) -> float:
        """The curve of a car, stretched to this fording depth. It is 0 in deeper water."""
        if depth_m > self.fords_m + _AS_DEEP_M or not self.fords_m:
            return 0.0
        return float(np.polyval(_WADING_KPH, _CAR_FORDS_MM * depth_m / self.fords_m)) / 3.6


@dataclass(frozen=True)
class Driving:
    """How one class drives in one scenario."""

    vehicle: VehicleClass = VehicleClass()
    typical: bool = False  # or else at the posted limits
    speed_factor: float = 1.0

    def seconds(self, network: Network) -> Floats:
        """For each street, forward and backward; infinite if the class may not use it at all.

        A truck that turns back on a one-way street keeps that street's speed.
        """
        speed = np.where(network.speed_mps > 0, network.speed_mps, network.speed_mps[:, ::-1])
        speed = np.minimum(speed, self.vehicle.top_speed_mps)
        return network.length_m[:, None] / (speed * self.speed_factor)

    def directions(self, network: Network) -> Flags:
        """For each street, whether the class may drive it forward and backward."""
        return (network.speed_mps > 0) & ~network.stub[:, None]


ANY_DRIVING = Driving()
