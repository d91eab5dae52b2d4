"""Classes of road vehicle, and the time that each takes on each street."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from geo.frame import Floats
from geo.network.graph import strong_components
from geo.network.kinds import FERRY, ROADS, SURFACES, TRACK
from geo.network.streets import Flags, Network
from geo.network.truck_limits import mode_of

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
    ferry_wait_s: float = 0.0
    rough_roads: bool = True  # those that the map keeps for four-wheel drive
    motorcycle: bool = False  # it follows the map's rules for those, and passes bollards
    # The most that it makes on each of `ROADS` and `SURFACES`. It keeps off those with 0.
    road_mps: tuple[float, ...] = (math.inf,) * len(ROADS)
    surface_mps: tuple[float, ...] = (math.inf,) * len(SURFACES)

    def __hash__(self) -> int:
        return hash(self.name)

    def going_mps(self, network: Network) -> Floats:
        """The most that it makes on each street, for its kind and its surface."""
        by_kind = np.array([*self.road_mps, math.inf, math.inf])[network.kind]
        by_surface = np.array(self.surface_mps)[network.surface]
        return np.where(network.on_land, np.minimum(by_kind, by_surface), math.inf)

    def admitted(self, network: Network) -> Flags:
        """For each street, whether the map lets it go forward and backward."""
        most_kg = network.most_kg[:, :, mode_of(self.weight_kg, motorcycle=self.motorcycle)]
        fits = (most_kg > 0) & (most_kg >= (self.weight_kg or 0))
        fits &= network.most_m >= (self.height_m or 0)
        suits = (self.going_mps(network) > 0) & (self.rough_roads | ~network.rough)
        suits &= (self.tracks | (network.kind != TRACK)) & (self.ferries | (network.kind != FERRY))
        return np.asarray(fits & suits[:, None] & (network.speed_mps > 0))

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
        return self._on(network)[0]

    def directions(self, network: Network) -> Flags:
        """For each street, whether the class may drive it forward and backward.

        That leaves out its one-way stubs, which have no way in or no way out.
        """
        return self._on(network)[1]

    def _on(self, network: Network) -> tuple[Floats, Flags]:
        known = _worked_out.setdefault(network, {})
        if self not in known:
            admitted = self.vehicle.admitted(network)
            part = strong_components(len(network.junction_lonlat), network.ends, admitted)
            directions = admitted & np.equal(*part[network.ends.T])[:, None]
            seconds = np.where(admitted.any(axis=1, keepdims=True), self._seconds(network), np.inf)
            seconds.flags.writeable = directions.flags.writeable = False
            known[self] = seconds, directions
        return known[self]

    def _seconds(self, network: Network) -> Floats:
        vehicle, length_m = self.vehicle, network.length_m[:, None]
        posted = np.where(network.speed_mps > 0, network.speed_mps, network.speed_mps[:, ::-1])
        speed = posted * network.typical_share[:, None] if self.typical else posted
        # Posted speeds yield to the road and its surface only where they are a guess.
        going = np.where(self.typical | network.imputed, vehicle.going_mps(network), np.inf)
        speed = np.minimum(speed, going.clip(1e-3, vehicle.top_speed_mps)[:, None])
        seconds = length_m / (speed * self.speed_factor)
        if self.typical:
            seconds += network.junction_s[:, None] / self.speed_factor
        afloat = network.kind == FERRY
        # A line may be several streets, and the wait is on the one that leaves the shore.
        boards = np.isin(network.ends[afloat], network.ends[~afloat])
        seconds[afloat] = length_m[afloat] / posted[afloat] + boards * vehicle.ferry_wait_s
        return np.asarray(seconds)


_worked_out: WeakKeyDictionary[Network, dict[Driving, tuple[Floats, Flags]]] = WeakKeyDictionary()
ANY_DRIVING = Driving()
