"""What the dispatcher makes of the future, for each method."""

from collections.abc import Callable

from sim.stances.hindsight import Hindsight
from sim.stances.lookahead import Lookahead
from sim.stances.plain import Stance
from sim.world import World

HINDSIGHT, LOOKAHEAD, PLAN_ONCE = "hindsight", "lookahead", "plan-once"


def stances_in(world: World) -> Callable[[str], Stance]:
    plain, special = Stance(world), {HINDSIGHT: Hindsight(world), LOOKAHEAD: Lookahead(world)}
    return lambda method: special.get(method, plain)
