"""The method `vrpd-bpc`: the branch-price-and-cut algorithm of section 5."""

import math
from collections import Counter
from collections.abc import Sequence
from random import Random

import numpy as np

from optim.cases.formats import warm_up_problem
from optim.model.method import Announce, Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.vrpd import states
from optim.papers.vrpd.approximation import site_shares
from optim.papers.vrpd.branching import Choices, Column, as_set, children
from optim.papers.vrpd.completion import Relaxation, ascend
from optim.papers.vrpd.cuts import Cut, capacity_cuts, subset_row_cuts
from optim.papers.vrpd.greedy import construct
from optim.papers.vrpd.instance import Instance
from optim.papers.vrpd.master import Duals, RouteMaster, Solution
from optim.papers.vrpd.options import Options
from optim.papers.vrpd.pricing import Group
from optim.papers.vrpd.rounding import assign_sites
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.jit import announce_compiling
from optim.toolkit.proofs import proving
from optim.toolkit.tandems import Tandem, draft_of, plan_of
from optim.toolkit.tree import Node, branch_and_bound

WORK = 1_000_000  # states extended
START_SHARE = 0.3  # of a time limit
NARROW_BEAM, WIDE_BEAM, WIDEST_BEAM = 100, 1500, 15_000
MOST_CUTS, MOST_ROOT_CUTS = 400, 200  # of each kind
FEW_SITES = 11  # completion bounds cost more than they save
TOO_LARGE = f"It prices at most {states.MOST_PLACES - 2} sites, so only its starting heuristic ran."


@proving
def solve(
    problem: Problem,
    budget: Budget,
    seed: int,
    warm_start: Plan | None,
    options: Options = Options(),  # noqa: B008 (it is frozen)
) -> Result:
    instance = Instance.of(problem, budget)
    incumbent, counts = Incumbent(problem, budget, WORK, instance.unit), Counter[str]()
    incumbent.tighten(_plain_bound(instance))
    if incumbent.bound < math.inf:
        construct(instance, incumbent, seed, START_SHARE)
    if len(instance.kg) > states.MOST_PLACES and incumbent.is_open:
        return incumbent.result(TOO_LARGE)
    return incumbent.finish(
        lambda: BranchPriceCut(instance, incumbent, options, seed, counts).run(), counts
    )


def prepare(announce: Announce) -> None:
    announce_compiling(states.expand, announce, "the pricing of routes", "about ten seconds")
    instance = Instance.of(problem := warm_up_problem("vrpd"))
    incumbent = Incumbent(problem, Budget(), unit=instance.unit)
    BranchPriceCut(instance, incumbent, Options(), 0, Counter(), few_sites=0).run()


def _plain_bound(instance: Instance) -> float:
    """The fewest trucks, and the cheapest way into each site."""
    if not instance.sites:
        return 0.0
    fewest = instance.fewest_trucks(instance.kg.sum())
    if fewest > len(instance.trucks):
        return math.inf
    ways = [
        np.where(times < math.inf, price * np.nan_to_num(times, posinf=0.0), math.inf).min(axis=0)
        for truck in instance.trucks
        for price, times in ((truck.drive, truck.move), (truck.fly, truck.out))
    ]
    return fewest * instance.trucks[0].fixed + np.min(ways, axis=0)[list(instance.sites)].sum()


class BranchPriceCut:
    def __init__(
        self,
        instance: Instance,
        incumbent: Incumbent,
        options: Options,
        seed: int,
        counts: Counter[str],
        few_sites: int = FEW_SITES,
    ) -> None:
        self._instance, self._incumbent, self._options = instance, incumbent, options
        self._rng, self._counts, self._ceiling = Random(seed), counts, instance.ceiling
        self._rounded: set[frozenset[tuple[int, int]]] = set()
        kinds = {id(truck): truck for truck in instance.trucks}
        by_kind = {key: Relaxation(truck, incumbent) for key, truck in kinds.items()}
        relaxations = [by_kind[id(truck)] for truck in instance.trucks]
        centre, first = np.zeros(len(instance.kg)), instance.trucks[0]
        centre[list(instance.sites)] = site_shares(first)[list(instance.sites)]
        self._bounded = options.completion_bounds and len(instance.sites) > few_sites
        if self._bounded:
            centre = ascend(instance, relaxations, incumbent, centre)
        fleet = range(len(relaxations))
        teams = [[t for t in fleet if relaxations[t] is kind] for kind in by_kind.values()]
        if options.branching == "trucks":
            teams = [[truck] for truck in fleet]
        sites = as_set(instance.sites)
        self._groups = [
            Group(index, team, sites, relaxations[team[0]], incumbent, options)
            for index, team in enumerate(teams)
        ]
        self._master = RouteMaster(instance, list(map(len, teams)), centre)

    def run(self) -> None:
        if self._options.capacity_cuts:
            fewest = self._instance.fewest_trucks(self._instance.kg.sum())
            self._master.add_cuts([Cut(as_set(self._instance.sites), 0, fewest)])
        if self._incumbent.plan:
            self._master.add(self._columns_of(self._incumbent.plan))
        branch_and_bound(self._incumbent, Choices(), self._explore, dive=True)

    def _columns_of(self, plan: Plan) -> list[Column]:
        group_of = {truck: group for group in self._groups for truck in group.trucks}
        return [
            Column(group_of[truck].index, sites, group_of[truck].truck.cost(tandem), tandem)
            for truck, tandem in enumerate(draft_of(self._incumbent.problem, plan))
            if (sites := as_set(tandem.served) & as_set(self._instance.sites))
        ]

    def _explore(self, node: Node[Choices]) -> list[Choices]:
        self._counts["nodes"] += 1
        self._master.restrict(node.choices)
        while self._incumbent.leaves_room(node.bound):
            solution = self._master.solve()
            self._incumbent.spend(len(self._master.columns))
            branches = children(node.choices, solution.mix, by_pairs=True)
            if not branches and not solution.is_boxed:
                self._offer([column for column, share in solution.mix if share > 0.5])
            if any(self._guess(solution.duals, node.choices, b) for b in (NARROW_BEAM, WIDE_BEAM)):
                continue
            if solution.value < min(self._incumbent.cutoff, self._ceiling):
                if self._cut(solution, node.choices):
                    continue
                if solution.is_boxed:
                    self._master.widen()
                    continue
                self._round(solution)
            if self._bounded and self._guess(solution.duals, node.choices, WIDEST_BEAM):
                continue
            if self._price(node, solution.duals) or not self._incumbent.leaves_room(node.bound):
                continue
            if solution.is_boxed:
                self._master.widen()
                continue
            by_pairs = self._options.branching == "pairs"
            if branches := children(node.choices, solution.mix, by_pairs=by_pairs):
                return branches
            raise OutOfBudget  # a whole solution that rounding errors keep from proving itself
        return []

    def _add(self, columns: Sequence[Column]) -> bool:
        added = self._master.add(columns)
        self._counts["columns"] = len(self._master.columns)
        for column in columns:
            if column.sites == as_set(self._instance.sites):
                self._offer([column])
        return added

    def _guess(self, duals: Duals, choices: Choices, beam: int) -> bool:
        """Heuristic pricing. Only a wide beam is worth the time of completion bounds."""
        bounded = self._bounded and beam > NARROW_BEAM
        priced = (group.price(duals, choices, beam, bounded=bounded) for group in self._groups)
        return self._add([column for _, columns in priced for column in columns])

    def _price(self, node: Node[Choices], duals: Duals) -> bool:
        """Exactly, which also bounds the node."""
        bound, columns = duals.total, list[Column]()
        for group in self._groups:
            least, found = group.price(duals, node.choices, None, bounded=self._bounded)
            bound, columns = bound + len(group.trucks) * least, columns + found
        node.bound = max(node.bound, bound if bound < self._ceiling else math.inf)
        return self._add(columns)

    def _cut(self, solution: Solution, choices: Choices) -> bool:
        options, at_root = self._options, choices == Choices()
        most = MOST_ROOT_CUTS if at_root else MOST_CUTS * (options.cuts_at == "all")
        cuts = []
        if options.capacity_cuts and self._counts["capacity_cuts"] < most and solution.mix:
            cuts = capacity_cuts(self._instance, solution.mix, self._rng)
        room = self._counts["subset_row_cuts"] < most
        if options.subset_row_cuts and room and not cuts and not solution.is_boxed:
            cuts = subset_row_cuts(self._instance, solution.mix)
        added = self._master.add_cuts(cuts)
        self._counts["capacity_cuts"] = sum(not cut.divisor for cut in self._master.cuts)
        self._counts["subset_row_cuts"] = len(self._master.cuts) - self._counts["capacity_cuts"]
        return added

    def _round(self, solution: Solution) -> None:
        if not self._options.rounding:
            return
        loads = assign_sites(self._instance, self._groups, solution.mix) or []
        key = frozenset((group.index, sites) for group, sites in loads)
        if loads and key not in self._rounded:
            self._rounded.add(key)
            routes = [group.route_for(sites, solution.duals, WIDE_BEAM) for group, sites in loads]
            self._offer([column for column in routes if column])

    def _offer(self, columns: Sequence[Column]) -> None:
        # A plan on the edge of the gap counts too, or a bound could stay just short of a proof.
        if self._incumbent.leaves_room(sum(c.cost for c in columns) - self._incumbent.margin):
            draft = [Tandem()] * len(self._instance.trucks)
            idle = [[*group.trucks] for group in self._groups]
            for column in columns:
                draft[idle[column.group].pop(0)] = column.tandem
            self._incumbent.offer(plan_of(self._incumbent.problem, tuple(draft)))
