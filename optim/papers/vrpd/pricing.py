"""The pricing problem of one group of trucks, solved exactly or by a beam."""

import math
from collections.abc import Sequence

import numpy as np

from optim.papers.vrpd.approximation import site_shares
from optim.papers.vrpd.branching import Choices, Column, as_set
from optim.papers.vrpd.completion import Relaxation
from optim.papers.vrpd.master import Duals
from optim.papers.vrpd.options import Options
from optim.papers.vrpd.states import STATE, Search, Stage, expand, rank, rehash
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.tandems import END, Hop, Tandem

COLUMNS_A_ROUND = 40
GAIN = 1e-7  # the least reduced cost that is worth a column
STATES_A_SLICE = 50_000
STAGE_WORK = 100  # as much as extending this many states
MOST_STATES = 15_000_000  # about 2 GB while a stage grows


class Group:
    """Trucks that share a row of the master."""

    def __init__(
        self,
        index: int,
        trucks: Sequence[int],
        sites: int,
        relaxation: Relaxation,
        incumbent: Incumbent,
        options: Options,
    ) -> None:
        self.index, self.trucks, self.truck = index, trucks, relaxation.truck
        self._sites, self._relaxation, self._incumbent = sites, relaxation, incumbent
        self._end = len(self.truck.kg) - 1
        self._shares = site_shares(self.truck) if options.approximation else np.inf

    def price(
        self, duals: Duals, choices: Choices, beam: int | None, *, bounded: bool
    ) -> tuple[float, list[Column]]:
        """The least cost less duals that it finds, and the best columns that would help.

        Without `beam`, no route has less. With `bounded`, it uses completion bounds.
        """
        limit = duals.groups[self.index] - GAIN
        stages, ends = self._run(self._search(duals, choices, limit, bounded), beam)
        found = [
            (reduced, depth, state)
            for depth, (states, ranks) in enumerate(ends)
            for allowed in [choices.allow(self.index, states["served"])]
            for reduced, state in _least(ranks[allowed], states[allowed])
        ]
        found.sort(key=lambda route: route[0])
        best = [self._column(stages[: depth + 1], s) for _, depth, s in found[:COLUMNS_A_ROUND]]
        return found[0][0] if found else limit, best

    def route_for(self, sites: int, duals: Duals, beam: int) -> Column | None:
        """A good route for just these sites."""
        search = self._search(duals, Choices(), math.inf, False)
        search = search._replace(allowed=search.allowed & (sites | ~self._sites), droppable=0)
        stages, ends = self._run(search, beam)
        whole = (
            self._column(stages[: depth + 1], state)
            for depth, (states, _) in enumerate(ends)
            for state in states[states["served"] & self._sites == sites]
        )
        return min(whole, key=lambda column: column.cost, default=None)

    def _search(self, duals: Duals, choices: Choices, limit: float, bounded: bool) -> Search:
        relaxation, places = self._relaxation, as_set(range(1, self._end + 1))
        prices = choices.evened_out(duals.sites)
        return Search(
            self.truck,
            relaxation.table(prices) if bounded else relaxation.empty._replace(prices=prices),
            relaxation.size_per_kg,
            relaxation.longest,
            limit,
            duals.cuts,
            rewards=float(duals.cuts["dual"].clip(0).sum()),
            allowed=places & ~choices.forbidden(self.index),
            droppable=self._sites & ~as_set({site for pair in choices.together for site in pair}),
            clashes=choices.clashes(self._end + 1),
            gains=prices - self._shares,
        )

    def _run(
        self, search: Search, beam: int | None
    ) -> tuple[list[Array], list[tuple[Array, Array]]]:
        """By stage: the states that were extended, and the routes that finish, with their ranks."""
        stages, ends, earlier = [np.zeros(1, STATE)], [], _empty_stage(1)
        stages[0]["cost"] = self.truck.fixed
        while len(stages[-1]):
            stage = self._next_stage(search, stages[-1], MOST_STATES - sum(map(len, stages)))
            states = stage.states[: stage.filled[0]]
            ranks = np.empty(len(states))
            for first in range(0, len(states), 10 * STATES_A_SLICE):
                part = slice(first, first + 10 * STATES_A_SLICE)
                rank(search, states[part], earlier, ranks[part])
                self._incumbent.spend()
            finished, hopeful = states["launch"] == self._end, ranks < math.inf
            routes = np.flatnonzero(hopeful & finished & (states["served"] & self._sites != 0))
            ends.append((states[routes], ranks[routes]))
            going = np.flatnonzero(hopeful & ~finished)
            if beam is not None and len(going) > beam:
                going = going[ranks[going] <= np.partition(ranks[going], beam)[beam]][: 2 * beam]
            stages.append(states[going])
            earlier = stage
        return stages, ends

    def _next_stage(self, search: Search, states: Array, most: int) -> Stage:
        stage, done = _empty_stage(min(16 * len(states), 1 << 18) + 256), 0
        self._incumbent.spend(STAGE_WORK)
        while done < len(states):
            first, last = done, min(done + STATES_A_SLICE, len(states))
            done = expand(search, states, first, last, stage)
            self._incumbent.spend(done - first)
            if done < last:
                if 2 * len(stage.states) > most:
                    raise OutOfBudget
                larger = _empty_stage(2 * len(stage.states))
                larger.states[: len(stage.states)], larger.filled[:] = stage.states, stage.filled
                rehash(stage := larger)
        return stage

    def _column(self, stages: Sequence[Array], last: Array) -> Column:
        places, hops, state = [], [], last
        for earlier in reversed(stages):
            before, stop, place = earlier[state["parent"]], int(state["stop"]), int(state["place"])
            if place != stop:
                hops.append(Hop(int(before["launch"]), place, END if stop == self._end else stop))
            elif place != self._end:
                places.append(place)
            state = before
        tandem = Tandem(tuple(places[::-1]), tuple(hops[::-1]))
        return Column(self.index, int(last["served"]) & self._sites, float(last["cost"]), tandem)


def _empty_stage(rows: int) -> Stage:
    slots = np.full(1 << rows.bit_length(), NONE, np.int32)
    return Stage(np.empty(rows, STATE), slots, np.zeros(1, np.int64))


def _least(ranks: Array, states: Array) -> list[tuple[float, Array]]:
    best = np.argsort(ranks, kind="stable")[:COLUMNS_A_ROUND]
    return [(float(ranks[row]), states[row]) for row in best]
