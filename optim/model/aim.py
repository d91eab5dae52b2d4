"""What a plan for a relief operation pays for, and so what the planner seeks."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Area:
    """The weight that has been `called` for in an area so far, and how much of it is `served`."""

    called: float
    served: float = 0.0


@dataclass(frozen=True)
class Aim:
    """Prices are in seconds of delay, for each unit of weight. The defaults put coverage first.

    `busy`, `mishaps`, `hold_up` and `energy_doubt` guide `search`, and are not in the objective.

    Attributes:
        unserved_s: The price of leaving a request out.
        late_s: The price of being late at all.
        waiting: The price of each second from a request's release until it is served.
        close_call_s: The price of coming just before a request is due, when any hold-up or new
            call would make it late.
        lapse: The chance that a request is lost after all, if it is planned just before it expires.
        doubt: The share of the time from `now_s` to either limit over which its risk builds up.
        busy: The price of each second of a vehicle's work, on the weight of a mean call. A vehicle
            that finishes sooner is free for calls yet to come.
        mishaps: The chance that a rendezvous falls through, for each second that the truck works
            while the drone is out.
        hold_up: The share by which a truck may take longer to a rendezvous than planned. `search`
            would rather leave a drone the energy to wait that long.
        energy_doubt: The share by which a flight may take more energy than planned.
        now_s: The time at which the plan is made.
        end_s: The time until which a request that is left out counts as waiting, if any.
        next_shift_s: The same, for a request that a later shift can still serve.
        unfair_s: The price of serving nobody in the worst-served area, on the weight of all areas.
        areas: Those that the requests name by their index.
    """

    unserved_s: float = 1e7
    late_s: float = 0.0
    waiting: float = 0.1
    close_call_s: float = 0.0
    lapse: float = 0.0
    doubt: float = 0.0
    busy: float = 0.02
    mishaps: float = 0.0
    hold_up: float = 0.0
    energy_doubt: float = 0.0
    now_s: float = 0.0
    end_s: float = -math.inf
    next_shift_s: float = math.inf
    unfair_s: float = 0.0
    areas: tuple[Area, ...] = ()
