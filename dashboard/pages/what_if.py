"""A run forked at some minute, and two branches side by side."""

import streamlit as st

from dashboard.pages.replay import nothing_saved
from dashboard.panels import fleet_form, map_view
from dashboard.widgets import faults_as_sentences, notice, panel_choice, table, text, working
from dashboard.window import later, submit, this_window
from reliefsim import Exercise, Run, viewing

PANELS = ("New branch", "Compare")


def show() -> None:
    window = this_window()
    chart, side = st.columns([15, 6], gap="small")
    with side, st.container(key="side"):
        window.do_job()
        if not (saved := window.saved()):
            with chart:
                nothing_saved()
            return
        shown = [window.open(saved[window.pick("run", "A", saved)])]
        has_branch = "branch" in st.query_params or "branch" in window.chosen
        panel = panel_choice(PANELS, "what_if_panel", first=1 if has_branch else 0)
        with faults_as_sentences():
            if panel == "Compare":
                shown.append(window.open(saved[window.pick("branch", "B", saved, first=1)]))
                _differences(*shown)
            else:
                st.query_params.pop("branch", None)
                _fork_form(shown[0])
    with chart:
        map_view.show("compare", shown)


def _differences(one: Run | Exercise, other: Run | Exercise) -> None:
    if not (isinstance(one, Run) and isinstance(other, Run)):
        notice("The results are compared once both are finished. Set-up carries one on.", "note")
        return
    both = [viewing.kpi_lines(run.kpis) for run in (one, other)]
    rows = [
        (
            label,
            *(lines[key][1] if key in lines else "n/a" for lines in both),
            viewing.kpi_change(key, one.kpis[key], other.kpis[key]),
        )
        for key, (label, _) in (both[0] | both[1]).items()
    ]
    table(("", "A", "B", "Change"), rows)


def _fork_form(parent: Run | Exercise) -> None:
    window, view = this_window(), viewing.view(parent)
    scenario, last = view.scripted, int(min(view.now_s, parent.scenario.duration_s - 1) // 60)
    st.session_state.fork_minute = min(st.session_state.get("fork_minute", last // 2), last)
    minute = st.number_input("From minute", 0, last, step=10, key="fork_minute")
    clock, usual = view.clock(60 * minute), view.method_at(60 * minute)
    text(f"That is {clock}. The branch meets the same events as A.", "quiet")
    if isinstance(parent, Exercise):
        text("A is still under way, so the two can be compared only as far as it has got.", "quiet")
    method = fleet_form.method(usual, f"fork-method-{usual}")
    joining = fleet_form.reinforcement(scenario, least=0)
    withdrawn = st.multiselect("Withdraw", view.vehicles, placeholder="No vehicle")
    events = [joining] if joining else []
    events += [{"breakdown": vehicle, "note": "Withdrawn"} for vehicle in withdrawn]
    changes = [method] if method != usual else []
    changes += [f"{joining['join']['count']} more"] if joining else []
    changes += [f"no {vehicle}" for vehicle in withdrawn]

    def fork(otherwise: str) -> Exercise:
        name = f"From {clock}, {', '.join(changes) or otherwise}: {scenario.name}"
        with working("Going to the fork", 60 * minute) as progress:
            branch = parent.fork(
                60 * minute,
                method=method if method != usual else None,
                name=name,
                folder=window.new_folder(name),
                progress=progress,
            )
        for event in events:
            branch.inject(event)
        return branch

    def play_out() -> None:
        branch = fork("as recommended")
        assert branch.folder is not None
        window.chosen["branch"], st.session_state.what_if_panel = branch.folder.name, "Compare"
        with working("Playing the branch", scenario.duration_s) as progress:
            branch.finish(progress=progress)

    def play_myself() -> None:
        branch = fork("other decisions")
        branch.advance(until="decision")
        window.take_up(branch)

    submit("Play it out and compare", later(play_out), type="primary", width="stretch")
    submit("Take the decisions myself", later(play_myself), width="stretch")
