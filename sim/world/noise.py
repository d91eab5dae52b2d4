"""How far real times and energy stray from the planned ones.

Each factor is keyed by what it affects and not by when it is asked for, so every policy meets it.
"""

from functools import cached_property

from scenarios.model.chance import noisy_factor
from scenarios.model.scenario import Scenario

# Traffic is alike over a district and a spell; street by street, it would average out on any trip.
DISTRICT_M, SPELL_S = 1000, 1800


class Noise:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._spread = scenario, scenario.noise
        self.least_travel = noisy_factor(self._spread.travel, 0.0)
        # Plans leave this free at a shift's end: two deviations of an hour's drive and of a stop.
        spread, service_s = self._spread, scenario.operations.service
        self.margin_s = 2 * (spread.travel * 3600 + spread.service * service_s) / 100
        self._traffic: dict[tuple[int, ...], float] = {}

    @cached_property
    def _districts(self) -> list[list[int]]:
        network = self._scenario.network
        middles = network.frame.to_metres(network.junction_lonlat)[network.ends].mean(axis=1)
        return (middles // DISTRICT_M).astype(int).tolist()

    def travel(self, street: int, at_s: float) -> float:
        if not self._spread.travel:
            return 1.0
        key = *self._districts[street], int(at_s // SPELL_S)
        if key not in self._traffic:
            self._traffic[key] = self._factor(self._spread.travel, f"travel {key}")
        return self._traffic[key]

    def service(self, request: str, load: int) -> float:
        return self._factor(self._spread.service, f"service {request} {load}")

    def energy(self, drone: str, flight: int) -> float:
        return self._factor(self._spread.energy, f"energy {drone} {flight}")

    def _factor(self, spread: float, purpose: str) -> float:
        return noisy_factor(spread, self._scenario.chance(purpose).random()) if spread else 1.0
