"""What the dispatcher makes of the future, for each method."""

from collections.abc import Callable

from sim.dispatch.policies.hindsight import Hindsight
from sim.dispatch.policies.lookahead import Lookahead
from sim.dispatch.policies.reactive import Stance
from sim.world.world import World

HINDSIGHT, LOOKAHEAD, PLAN_ONCE = "hindsight", "lookahead", "plan-once"


def stances_in(world: World) -> Callable[[str], Stance]:
    plain, special = Stance(world), {HINDSIGHT: Hindsight(world), LOOKAHEAD: Lookahead(world)}
    return lambda method: special.get(method, plain)
