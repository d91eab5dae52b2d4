"""Battery packs, and the rack of spares and chargers on each truck or at each cargo drone."""

import heapq
import math
from dataclasses import dataclass

import simpy

from optim.model.energy import Airframe
from sim.results.events import Charged
from sim.world.clock import Clock, Process, ms
from sim.world.recorder import Recorder


@dataclass(eq=False)
class Pack:
    id: str
    frame: Airframe
    energy_s: float
    full_ms: float = 0  # when it is, or will be, charged

    @property
    def charge(self) -> float:
        return self.energy_s / self.frame.endurance_s

    def recharge_ms(self, energy_s: float) -> int:
        return ms(self.frame.recharge_s * (1 - energy_s / self.frame.endurance_s))

    def fill(self, host: str, before: float) -> Charged:
        self.energy_s = self.frame.endurance_s
        return Charged(host, self.id, before, 1)


class Rack:
    """Chargers serve packs in turn, so each pack's time can be told when its drone lands."""

    def __init__(self, clock: Clock, log: Recorder, host: str, chargers: int) -> None:
        self._clock, self._log, self._host = clock, log, host
        self.spares: list[Pack] = []
        self.chargers_free_ms = [0] * chargers
        self._chargers = simpy.Resource(clock, max(1, chargers))

    def exchange(self, spent: Pack, energy_s: float, at_ms: int) -> Pack:
        """Books a charger for a pack that will come in with this energy, and picks the next."""
        spent.full_ms = math.inf
        if self.chargers_free_ms:
            full_ms = max(at_ms, self.chargers_free_ms[0]) + spent.recharge_ms(energy_s)
            heapq.heapreplace(self.chargers_free_ms, full_ms)
            spent.full_ms = full_ms
        self.spares.append(spent)
        fresh = min((p for p in self.spares if p.frame is spent.frame), key=lambda p: p.full_ms)
        self.spares.remove(fresh)
        return fresh

    def charge(self, pack: Pack) -> Process:
        with self._chargers.request() as turn:
            yield turn
            before, since_ms = pack.charge, self._clock.now_ms
            yield self._clock.timeout(pack.recharge_ms(pack.energy_s))
            self._log.write(pack.fill(self._host, before), since_ms)
