"""Battery packs, and the rack of spares and chargers on each truck or at each cargo drone."""

import heapq
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import simpy

from optim.model.energy import Airframe
from sim.world.clock import Process, ms

if TYPE_CHECKING:
    from sim.world.world import World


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

    def recharge(self, world: "World", host: str) -> Process:
        before, duration_ms = self.charge, self.recharge_ms(self.energy_s)
        yield world.clock.timeout(duration_ms)
        self.fill(world, host, before, duration_ms)

    def fill(self, world: "World", host: str, before: float, duration_ms: int) -> None:
        self.energy_s = self.frame.endurance_s
        since_ms = world.clock.now_ms - duration_ms
        world.log(
            "charge", since_ms=since_ms, host=host, pack=self.id, charge_from=before, charge_to=1
        )


class Rack:
    """Chargers serve packs in turn, so each pack's time can be told when its drone lands."""

    def __init__(self, world: "World", host: str, chargers: int) -> None:
        self._world, self._host = world, host
        self.spares: list[Pack] = []
        self.chargers_free_ms = [0] * chargers
        self._chargers = simpy.Resource(world.clock, chargers) if chargers else None

    def exchange(self, spent: Pack, energy_s: float, at_ms: int) -> Pack:
        """Books a charger for a pack that will come in with this energy, and picks the next."""
        spent.full_ms = math.inf
        if self.chargers_free_ms:
            spent.full_ms = full_ms = max(at_ms, self.chargers_free_ms[0]) + spent.recharge_ms(
                energy_s
            )
            heapq.heapreplace(self.chargers_free_ms, full_ms)
        self.spares.append(spent)
        fresh = min((p for p in self.spares if p.frame is spent.frame), key=lambda p: p.full_ms)
        self.spares.remove(fresh)
        return fresh

    def charge(self, pack: Pack) -> Process:
        if self._chargers:
            with self._chargers.request() as turn:
                yield turn
                yield from pack.recharge(self._world, self._host)
            for drone in self._world.carriers[self._host].aboard:
                drone.wake()
