"""The steps that moves are made of. Each marks what must be timed again."""

from optim.search.dtdc.layout import State
from optim.search.dtdc.timing import edit, mark
from optim.toolkit.arrays import NONE
from optim.toolkit.jit import inlined


@inlined
def link(state: State, stop: int, following: int) -> None:
    edit(state, stop).after = following
    if following != NONE:
        edit(state, following).before = stop
        mark(state, following)


@inlined
def take_out(state: State, stop: int) -> None:
    link(state, state.visits[stop].before, state.visits[stop].after)


@inlined
def put_after(state: State, stop: int, before: int) -> None:
    link(state, stop, state.visits[before].after)
    link(state, before, stop)


@inlined
def give_site(state: State, index: int, node: int) -> None:
    visit = edit(state, index)
    visit.node, state.nodes[node].visit = node, index
    if visit.launch == NONE:
        mark(state, visit.after)
        mark(state, visit.hosts)
    mark(state, index)


@inlined
def trade_sites(state: State, one: int, other: int) -> None:
    node = state.visits[one].node
    give_site(state, one, state.visits[other].node)
    give_site(state, other, node)


@inlined
def host(state: State, stop: int, flight: int, launches: bool) -> None:
    edit(state, stop).hosts = flight
    if flight != NONE:
        visit = edit(state, flight)
        visit.launch, visit.landing = (stop, visit.landing) if launches else (visit.launch, stop)
        mark(state, flight)
    mark(state, stop)


@inlined
def trade_flights(state: State, one: int, other: int) -> None:
    """Each stop takes over the launch or landing of the other, if that has one."""
    first, second = state.visits[one].hosts, state.visits[other].hosts
    if first != second:
        launches = state.visits[first].launch == one, state.visits[second].launch == other
        host(state, other, first, launches[0])
        host(state, one, second, launches[1])
