"""A run with a player, who steps in at re-plans. Every step is saved as it is made."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import sim.simulation
from reliefsim._runs.decision import Decision, Proposal
from reliefsim._runs.run import Run
from reliefsim._runs.scenario import (
    Content,
    Location,
    Scenario,
    content_of,
    prepare_methods,
    with_settings,
)
from reliefsim._runs.simulation import Simulation, seconds_of
from reliefsim._storage.exercise_folder import Logbook, Standing
from reliefsim._storage.run_folder import RUN
from reliefsim._text.orders import in_words
from scenarios.bundled.catalogue import DEFAULT
from scenarios.model.choices import Choice
from scenarios.model.events import KINDS, Event
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.units import TIME
from scenarios.readers.inject_lists import read_injects
from sim.dispatch.dispatcher import JournalMismatch
from sim.dispatch.journal import Journal
from sim.record import Record
from sim.results.table import Row
from sim.world.clock import ms

Progress = Callable[[float], None]  # hears the time reached; an exception from it stops the work
PROGRESS_STEPS = 200  # in a whole run
TICK_S = 0.001
_NEWS = {*KINDS, "release", "over", "discover", "blocked", "set_down"}


class Exercise(Simulation):
    """With `folder`, which must be new, `open_exercise` can carry it on at any later time."""

    def __init__(
        self,
        scenario: Scenario | Location = DEFAULT,
        *,
        method: str | None = None,
        seed: int | None = None,
        name: str | None = None,
        folder: Location | None = None,
    ) -> None:
        content = _named(with_settings(content_of(scenario), method, seed), name)
        self._begin(content, Journal(), Standing(), Logbook.new(folder, content), None)
        self._save()

    def _begin(
        self,
        content: Content,
        journal: Journal,
        standing: Standing,
        logbook: Logbook,
        progress: Progress | None,
    ) -> None:
        prepare_methods(Record(content, journal, []).script)
        self._engine, self._logbook = sim.simulation.Simulation(content, journal), logbook
        self._decision: Decision | None = None
        self._run: Run | None = None
        try:
            self._play(standing.now_s, lambda: False, progress, lambda: None)
            if standing.deciding:
                self._engine.advance(standing.now_s + TICK_S, self._is_deciding)
        except JournalMismatch as error:
            fault = f"does not fit its scenario: {error}; was either edited?"
            raise refusal("the journal", fault) from error

    def __repr__(self) -> str:
        return f"<Exercise {self.scenario.name!r} at {self.now_s:g} s>"

    @property
    def scenario(self) -> Scenario:
        """With the injects and the choices so far."""
        return Scenario(self._so_far().script)

    @property
    def folder(self) -> Path | None:
        return self._logbook.folder

    @property
    def is_over(self) -> bool:
        return self._engine.world.clock.now_ms >= self._engine.world.end_ms

    @property
    def orders(self) -> dict[str, list[str]]:
        """What each vehicle has yet to do, in words."""
        world = self._engine.world
        return in_words(world, {name: own.orders for name, own in world.carriers.items()}, {})

    @property
    def decision(self) -> Decision | None:
        """The re-plan that waits for the player. Any step but `accept` takes its recommendation."""
        if (replan := self._engine.dispatcher.replan) is None:
            return None
        if self._decision is None or self._decision._replan is not replan:
            self._decision = Decision(replan, self._so_far().script)
        return self._decision

    def accept(self, proposal: Proposal) -> None:
        if self._decision is None or proposal._replan is not self._engine.dispatcher.replan:
            raise refusal("", "that plan is for a re-plan that has passed; look at the present one")
        self._logbook.check()
        proposal._replan.answer = proposal._draft.decision
        self._engine.dispatcher.choices += filter(None, [proposal._choice])
        self._engine.advance(self.now_s + TICK_S)
        self._save()

    def advance(
        self,
        *,
        to: float | str | None = None,
        until: Literal["decision", "event"] | None = None,
        progress: Progress | None = None,
    ) -> None:
        """To a time, the next re-plan or the next news, whichever is first; else to the end."""
        if until not in ("decision", "event", None):
            raise refusal("`until`", f"cannot be {until!r}; choose 'decision' or 'event'")
        until_s = self._engine.world.end_ms / 1000 if to is None else self._not_past(to)
        self._move_on()
        stops = {"decision": self._is_deciding, "event": self._listener(), None: lambda: False}
        self._play(until_s, stops[until], progress, self._save)

    def inject(self, event: Mapping[str, Any], *, replan: bool = False) -> None:
        """With `replan`, it plays on to the re-plan that the event causes, if it causes one."""
        added = self._add(self._checked([(event, Place(""))], Findings(), self._next_s))
        policy, given_s = self._engine.world.scenario.policy, self.now_s
        if replan and any(own.known and ms(own.at) == ms(given_s) for own in added):
            heard_s = given_s + policy.latency - TICK_S / 2  # a plan begun sooner has not heard
            self._play(
                given_s + policy.min_gap + 2 * policy.latency + 1,
                lambda: self._is_deciding() and self.now_s >= heard_s,
                None,
                self._save,
            )

    def load_injects(self, file: Location) -> list[str]:
        """Adds every event of a CSV file, or none if any has a fault. Returns the warnings."""
        findings, now_s, header = Findings(), self._next_s, self._engine.world.scenario.header
        rows = [
            (_caught_up(now_s, e), place) for e, place in read_injects(Path(file), header, findings)
        ]
        self._add(self._checked(rows, findings, now_s))
        return list(map(str, findings.warnings))

    def finish(self, *, progress: Progress | None = None) -> Run:
        """Plays to the end. With a folder, the run is saved inside it."""
        if self._run is None:
            self.advance(progress=progress)
            self._run = super().finish()
        if self.folder and not (self.folder / RUN).is_dir():
            self._run.save(self.folder / RUN)
        return self._run

    def save(self, folder: Location) -> None:
        """Keeps the exercise in this new folder, as it stands and from now on."""
        self._logbook = Logbook.new(folder, self._logbook.content)
        self._save()

    def fork(
        self,
        at: float | str,
        *,
        method: str | None = None,
        name: str | None = None,
        folder: Location | None = None,
        progress: Progress | None = None,
    ) -> "Exercise":
        """As `Run.fork`, at any time up to now."""
        return forked(self._so_far(), self.now_s, at, method, name, folder, progress)

    def _is_deciding(self) -> bool:
        return self._engine.dispatcher.replan is not None

    @property
    def _next_s(self) -> float:
        """The first moment that has not begun."""
        return round(self.now_s + TICK_S * self._is_deciding(), 3)

    def _move_on(self) -> None:
        self._logbook.check()
        if decision := self.decision:
            self.accept(decision.recommended)

    def _add(self, events: list[Event]) -> list[Event]:
        self._move_on()
        for event in events:
            self._engine.inject(event)
        self._save()
        return events

    def _listener(self) -> Callable[[], bool]:
        rows, heard = self._engine.world.rows, len(self._engine.world.rows)

        def has_news() -> bool:
            nonlocal heard
            fresh, heard = rows[heard:], len(rows)
            return any(map(_is_news, fresh))

        return has_news

    def _play(
        self,
        until_s: float,
        pause: Callable[[], bool],
        progress: Progress | None,
        save: Callable[[], None],
    ) -> None:
        """It rests only between two moments, or at a re-plan."""
        engine, end_s = self._engine, self._engine.world.end_ms / 1000
        issued, until_s = len(engine.dispatcher.decisions), min(until_s, end_s)
        step_s, paused = max(1.0, end_s / PROGRESS_STEPS), False

        def watch() -> bool:
            nonlocal issued, paused
            if issued < (issued := len(engine.dispatcher.decisions)):
                save()
            return (paused := pause())

        while ms(self.now_s) < ms(until_s) and not paused:
            engine.advance(min(until_s, self.now_s + step_s), watch)
            if paused and not self._is_deciding():
                engine.advance(self.now_s + TICK_S)
            save()
            if progress:
                progress(self.now_s)

    def _save(self) -> None:
        engine, standing = self._engine, Standing(self.now_s, self._is_deciding())
        self._logbook.catch_up(engine.journal, standing)


def _is_news(row: Row) -> bool:
    one_street_of_many = "." in row.detail.get("id", "")
    return row.kind in _NEWS and bool(row.detail.get("known", True)) and not one_street_of_many


def _caught_up(now_s: float, event: dict[str, Any]) -> dict[str, Any]:
    """A list's event for the moment that has just begun is not refused as past."""
    just_begun = 0 < now_s - TIME.parse(event["at"]) < 60
    return event | {"at": TIME.write(now_s)} if just_begun else event


def _named(content: Content, name: str | None) -> Content:
    return (
        replace(content, header=content.header.model_copy(update={"name": name}))
        if name
        else content
    )


def open_exercise(folder: Location, *, progress: Progress | None = None) -> Exercise:
    """Carries on where it stood. Nothing is planned again on the way there."""
    logbook, journal, standing = Logbook.open(Path(folder))
    exercise = Exercise.__new__(Exercise)
    exercise._begin(logbook.content, journal, standing, logbook, progress)
    return exercise


def forked(
    parent: Record,
    latest_s: float,
    at: float | str,
    method: str | None,
    name: str | None,
    folder: Location | None,
    progress: Progress | None,
) -> Exercise:
    """The parent's injects become its script, so that both meet the same disaster."""
    if not 0 <= (at_s := seconds_of(at, "at")) <= latest_s:
        raise refusal("`at`", f"must be from 0 to {latest_s / 60:g} min")
    choices = [choice for choice in parent.script.choices if ms(choice.at) < ms(at_s)]
    content = _named(replace(parent.script, choices=()), name)
    switched = with_settings(content, method, None)
    if method is not None and at_s:
        choices.append(Choice.model_validate({"at": TIME.write(float(at_s)), "method": method}))
    content = replace(content if at_s else switched, choices=tuple(choices))
    kept = [decision for decision in parent.journal.decisions if ms(decision.at_s) < ms(at_s)]
    exercise, logbook = Exercise.__new__(Exercise), Logbook.new(folder, content)
    exercise._begin(content, Journal(decisions=kept), Standing(at_s), logbook, progress)
    exercise._save()
    return exercise
