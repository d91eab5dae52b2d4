"""Notes the state between each two steps of a timed route, from which moves are estimated."""

import math

from optim.search.cases.layout import AT_END, AT_SITE, FINISH, Data, Scratch
from optim.search.core.layout import DROP, LAUNCH, RECOVER, SERVE, Solution
from optim.toolkit.arrays import NONE
from optim.toolkit.jit import inlined


@inlined
def note_gap(data: Data, solution: Solution, scratch: Scratch, vehicle: int) -> None:
    """What has gone before."""
    at, rules = scratch.cursor[0], data.rules[0]
    gap = solution.gaps[vehicle, at.position]
    gap.node, gap.aboard, gap.clock_s = at.node, at.aboard, at.clock_s
    has_pad = data.vehicles[vehicle].drones > 0 and (at.stop == AT_SITE or rules.flies_at_ends)
    gap.may_serve = at.stop != AT_END
    gap.may_launch = has_pad and at.aboard > 0 and at.stop != AT_END
    gap.ready_s = at.clock_s + (rules.launch_s if at.stop == AT_SITE else 0.0)
    if rules.stands:
        gap.ready_s = math.inf
        for drone in range(len(scratch.ready_s)):
            gap.ready_s = min(gap.ready_s, max(at.arrived_s, scratch.ready_s[drone]))
    else:
        gap.may_recover = has_pad and not at.launches and not at.recoveries
        gap.may_launch &= not at.launches


@inlined
def look_back(data: Data, solution: Solution, vehicle: int) -> None:
    """What is still to come."""
    rules, route = data.rules[0], solution.routes[vehicle]
    slack_s = hover_slack_s = math.inf
    ahead, leaves_s, wait_s, idle_s = NONE, route.finish_s, 0.0, math.inf
    awaited, launches, recoveries = NONE, False, False  # the last two, later at the same stop
    for position in range(route.length, -1, -1):
        gap, token = solution.gaps[vehicle, position], solution.tokens[vehicle, position]
        kind = token.kind if position < route.length else NONE
        if kind in (SERVE, DROP):
            slack_s = min(slack_s, data.requests[token.request].expires_s - token.at_s)
        if kind in (SERVE, FINISH):
            ahead, leaves_s, launches, recoveries = token.node, gap.clock_s, False, False
        elif kind == LAUNCH:
            launches = True
            if token.sortie == awaited:
                wait_s, idle_s, hover_slack_s = 0.0, math.inf, math.inf
        elif kind == RECOVER and rules.stands:
            gap.may_serve = gap.may_launch = False
        elif kind == RECOVER:
            awaited, recoveries, hover_slack_s = token.sortie, True, token.slack_s
            wait_s, idle_s = max(0.0, token.wait_s), max(0.0, -token.wait_s)
        gap.ahead, gap.leaves_s = ahead, leaves_s
        gap.wait_s, gap.idle_s, gap.slack_s = wait_s, idle_s, min(slack_s, hover_slack_s)
        if not rules.stands:
            gap.may_launch &= not (launches or recoveries)
            gap.may_recover &= not recoveries
        if kind == DROP:
            gap.may_serve = gap.may_launch = gap.may_recover = False
