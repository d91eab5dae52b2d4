"""A re-plan that waits: the plans on offer, their figures, and the player's overrides."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.widgets import kept, notice, order_lists, table, text
from dashboard.window import later, move, this_window
from reliefsim import Decision, Exercise, Proposal, viewing

FIGURES = {
    "need_met": "Need met",
    "weighted_coverage": "Coverage",
    "on_time_coverage": "On time",
    "mean_delay_s": "Delay",
    "served": "Served",
}
RECOMMENDED, YOURS, ANY_VEHICLE = "Recommended", "Yours", "Any vehicle"


@dataclass
class Override:
    decision: Decision
    pin: dict[str, str | None] = field(default_factory=dict)
    priority: dict[str, float] = field(default_factory=dict)


def show(exercise: Exercise) -> dict[str, Any] | None:
    """Returns the lines of the plan that is being looked at."""
    if (decision := exercise.decision) is None:
        text("Orders in force", "heading")
        order_lists({"": exercise.orders})
        _print_button(exercise, None)
        return None
    override = st.session_state.get("override")
    if override is None or override.decision is not decision:
        override = st.session_state.override = Override(decision)
        st.session_state.update(plan=RECOMMENDED, overriding=False)
    with st.spinner("Planning"):
        plans = _plans(decision, override)
    if st.session_state.get("plan") not in plans:
        st.session_state.plan = RECOMMENDED
    chosen = plans[st.session_state.plan]
    this_window().selected = decision, chosen
    waiting = decision.recommended.expected["requests"]
    text(f"Re-plan: what each plan would do for {waiting} requests", "heading")
    figures = _figures(exercise)
    rows = (_row(name, plan, figures) for name, plan in plans.items())
    table(("Plan", *figures.values()), rows, marked=list(plans).index(st.session_state.plan))
    with st.container(horizontal=True, vertical_alignment="center"):
        look: dict[str, Any] = {"label_visibility": "collapsed", "width": "stretch"}
        st.radio("Plan", plans, horizontal=True, **look, **kept("plan"))
        st.button("Accept", type="primary", on_click=move(exercise, lambda: None))
    _remarks(exercise, decision, chosen, override)
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Override", width="stretch", key="overriding", on_change="rerun"):
            _override_form(exercise, decision, override)
        with st.popover("Other methods", width="stretch"):
            _method_list()
        _print_button(exercise, chosen)
    if _follows_an_aim(decision):
        title, seeks = viewing.AIMS[decision.recommended.aim]
        st.toggle(f"Compare other aims with “{title}”", help=seeks, **kept("aims"))
    shown = {RECOMMENDED: decision.recommended, st.session_state.plan: chosen}
    order_lists({name: plan.orders for name, plan in shown.items()})
    return viewing.view(exercise).plan_lines(chosen)


def _print_button(exercise: Exercise, plan: Proposal | None) -> None:
    page = viewing.view(exercise).printable(plan)
    st.download_button("To print", page, "orders.html", "text/html", on_click="ignore")


def _plans(decision: Decision, override: Override) -> dict[str, Proposal]:
    plans = {RECOMMENDED: decision.recommended}
    for name in st.session_state.setdefault("compared", ["search", "greedy"]):
        if name != decision.recommended.method:
            plans[name] = decision.propose(name)
    if st.session_state.get("aims") and _follows_an_aim(decision):
        for aim, (title, _) in viewing.AIMS.items():
            if aim != decision.recommended.aim:
                plans[title] = decision.propose(aim=aim)
    if override.pin or override.priority:
        plans[YOURS] = decision.propose(pin=override.pin, priority=override.priority)
    return plans


def _follows_an_aim(decision: Decision) -> bool:
    return viewing.method_behind(decision.recommended.method) == "search"


def _figures(exercise: Exercise) -> dict[str, str]:
    counts_parts = viewing.view(exercise).counts_parts
    return {key: label for key, label in FIGURES.items() if counts_parts or key != "need_met"}


def _row(name: str, plan: Proposal, figures: dict[str, str]) -> list[str]:
    lines = viewing.kpi_lines(plan.expected)
    label = name if name == plan.method else f"{name} ({plan.method})"
    label = name if name == viewing.AIMS[plan.aim][0] else label
    label += ", next trip only" * viewing.plans_one_trip(plan.method)
    return [label, *(lines[key][1] if key in lines else "n/a" for key in figures)]


def _remarks(exercise: Exercise, decision: Decision, chosen: Proposal, override: Override) -> None:
    best = decision.recommended
    if chosen.fault:
        notice(f"This is greedy's plan, as {chosen.method} failed: {chosen.fault}.")
    if chosen.aim != best.aim:
        text(f"{viewing.AIMS[chosen.aim][1]} If you accept this plan, its aim stays.", "quiet")
    if chosen is not best:
        changes = (
            f"{label.lower()} {change}"
            for key, label in _figures(exercise).items()
            if (change := viewing.kpi_change(key, best.expected[key], chosen.expected[key]))
        )
        notice(f"Against the recommended plan: {', '.join(changes)}.", "note")

    view = viewing.view(exercise)
    unserved = "not served in full" if view.counts_parts else "not served"

    def when(plan: Proposal, request: str) -> str:
        at_s = plan.arrivals_s.get(request)
        return unserved if at_s is None else f"served at {view.clock(at_s)}"

    for request in {**override.pin, **override.priority} if st.session_state.plan == YOURS else ():
        text(f"{request} is {when(chosen, request)}. As recommended, it is {when(best, request)}.")


def _override_form(exercise: Exercise, decision: Decision, override: Override) -> None:
    standing, view = decision.recommended, viewing.view(exercise)
    titles = {r: title for r, title in view.open_requests().items() if r in standing.arrivals_s}
    if not titles:
        text("No request is waiting.")
        return
    if st.session_state.get("overridden") not in titles:
        st.session_state.pop("overridden", None)
    request = st.selectbox("Request", titles, format_func=titles.__getitem__, key="overridden")
    vehicles, pinned = [None, *decision.vehicles], {**standing.pins, **override.pin}.get(request)
    vehicle = st.selectbox(
        "Served only by",
        range(len(vehicles)),
        vehicles.index(pinned) if pinned in vehicles else 0,
        format_func=lambda index: vehicles[index] or ANY_VEHICLE,
    )
    priority = st.number_input(
        "New priority",
        0.0,
        1e6,
        {**standing.priorities, **override.priority}.get(request),
        1.0,
        "%g",
        placeholder=f"Its own is {view.priority(request):g}",
        help="A request counts for its people times its priority. The results keep its own.",
    )
    with st.container(horizontal=True):
        if st.button("See what it costs", type="primary"):
            if vehicle or pinned:
                override.pin[request] = vehicles[vehicle]
            if priority is not None:
                override.priority[request] = priority
            _look_at(YOURS)
        if st.button("Clear", disabled=not (override.pin or override.priority)):
            override.pin, override.priority = {}, {}
            _look_at(RECOMMENDED)


def _look_at(plan: str) -> None:
    later(lambda: st.session_state.update(plan=plan, overriding=False))()
    st.rerun()


def _method_list() -> None:
    methods = viewing.methods()
    st.multiselect(
        "Compare with",
        methods,
        st.session_state.compared,
        format_func=lambda name: f"{name}: {methods[name].partition(':')[0]}",
        max_selections=5,
        key="comparing",
        on_change=lambda: st.session_state.update(compared=st.session_state.comparing),
        help="Some take several seconds for a plan, and more on first use.",
    )
