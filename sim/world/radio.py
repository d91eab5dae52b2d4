"""What passes between the vehicles and the dispatcher, besides orders."""

from collections.abc import Callable

from geo.routing.router import CAREFREE, Caution
from sim.world.clock import Sleeper


class Radio:
    def __init__(self, latency_s: float) -> None:
        self.latency_s = latency_s  # from news to the orders that answer it
        self.listener: Callable[[str], None] = lambda news: None  # `Dispatcher._hear`
        self.vehicles: list[Sleeper] = []
        self.caution: Caution = CAREFREE  # the streets that the plan in force advises against
        self.may_fly = self.plans_again = True  # under the policy in force

    def report(self, news: str) -> None:
        """To the dispatcher, which may then plan again."""
        self.listener(news)

    def alert_vehicles(self) -> None:
        """Something has changed, so each looks again at what it is doing."""
        for vehicle in self.vehicles:
            vehicle.wake()
