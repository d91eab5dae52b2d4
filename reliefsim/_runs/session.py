"""Steps a simulation for a player: it pauses, checks injects, and saves each step as it is made."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from reliefsim._runs.scenario import Content, Location, prepare_methods, with_settings
from reliefsim._storage.exercise_folder import ExerciseFolder, Standing
from scenarios.model.choices import Choice
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.units import TIME
from scenarios.readers.editing import read_events
from scenarios.readers.inject_lists import read_injects
from sim.dispatch.dispatcher import JournalMismatch
from sim.dispatch.journal import Journal
from sim.record import Record
from sim.results import events as log
from sim.results.history import History
from sim.simulation import Simulation
from sim.world.clock import ms

Progress = Callable[[float], None]  # hears the time reached; an exception from it stops the work
PROGRESS_STEPS = 200  # in a whole run
TICK_S = 0.001


def seconds_of(moment: float | str, name: str) -> float:
    try:
        return TIME.parse(moment) if isinstance(moment, str) else moment
    except ValueError as error:
        raise refusal(f"`{name}`", str(error)) from error


def named(content: Content, name: str | None) -> Content:
    return replace(content, header=content.header.model_copy(update={"name": name} if name else {}))


class Session:
    def __init__(
        self,
        store: ExerciseFolder,
        journal: Journal | None = None,
        standing: Standing = Standing(),  # noqa: B008 (it is immutable)
        progress: Progress | None = None,
    ) -> None:
        """It follows the journal to where the exercise stood."""
        prepare_methods(Record(store.scenario, journal or Journal(), []).script)
        self.engine, self.store = Simulation(store.scenario, journal), store
        self.clock = self.engine.clock
        try:
            self.play(standing.now_s, lambda: False, progress, saving=False)
            if standing.deciding:
                self.engine.advance(standing.now_s + TICK_S, self.is_deciding)
        except JournalMismatch as error:
            raise refusal("the journal", str(error)) from error

    @classmethod
    def forked(
        cls,
        parent: Record,
        latest_s: float,
        at: float | str,
        method: str | None,
        name: str | None,
        folder: Location | None,
        progress: Progress | None,
    ) -> "Session":
        """The parent's injects become its script, so that both meet the same disaster."""
        if not 0 <= (at_s := seconds_of(at, "at")) <= latest_s:
            raise refusal("`at`", f"must be from 0 to {latest_s / 60:g} min")
        choices = [choice for choice in parent.script.choices if ms(choice.at) < ms(at_s)]
        content = named(replace(parent.script, choices=()), name)
        switched = with_settings(content, method, None)
        if method is not None and at_s:
            choices.append(Choice.model_validate({"at": TIME.write(float(at_s)), "method": method}))
        content = replace(content if at_s else switched, choices=tuple(choices))
        kept = [decision for decision in parent.journal.decisions if ms(decision.at_s) < ms(at_s)]
        store = ExerciseFolder.new(folder, content)
        session = cls(store, Journal(decisions=kept), Standing(at_s), progress)
        session.save()
        return session

    def is_deciding(self) -> bool:
        return self.engine.dispatcher.replan is not None

    @property
    def next_s(self) -> float:
        """The first moment that has not begun."""
        return round(self.clock.now_s + TICK_S * self.is_deciding(), 3)

    def not_past(self, to: float | str) -> float:
        if not (until_s := seconds_of(to, "to")) >= self.clock.now_s - 0.001:
            raise refusal("`to`", f"{to} is in the past; the run is at {self.clock.now_s:g} s")
        return until_s

    def checked(
        self, entries: Iterable[tuple[Mapping[str, Any], Place]], findings: Findings
    ) -> list[Event]:
        if (now_s := self.next_s) >= self.clock.end_s:
            raise refusal("the event", "the run has ended")
        timed = (({"at": TIME.write(now_s), **event}, place) for event, place in entries)
        return read_events(timed, self.engine.record.script, findings, now_s)

    def checked_list(self, file: Path, findings: Findings) -> list[Event]:
        def caught_up(event: dict[str, Any]) -> dict[str, Any]:
            """An event for the minute that has just begun is not refused as past."""
            just_begun = 0 < self.next_s - TIME.parse(event["at"]) < 60
            return event | {"at": TIME.write(self.next_s)} if just_begun else event

        rows = read_injects(file, self.engine.scenario, findings)
        return self.checked([(caught_up(event), place) for event, place in rows], findings)

    def add(self, events: Iterable[Event]) -> None:
        for event in events:
            self.engine.inject(event)
        self.save()

    def play_to_replan(self) -> None:
        """To the first re-plan that has heard what was injected just now, if one comes soon."""
        policy, given_s = self.engine.scenario.policy, self.clock.now_s
        heard_s = given_s + policy.latency - TICK_S / 2
        until_s = given_s + policy.min_gap + 2 * policy.latency + 1
        self.play(until_s, lambda: self.is_deciding() and self.clock.now_s >= heard_s)

    def listener(self) -> Callable[[], bool]:
        """Tells whether there has been news since it was last asked."""
        events, heard = self.engine.log.events, len(self.engine.log.events)

        def is_news(event: log.LogEvent) -> bool:
            if isinstance(event, log.Ended | log.Discovered):  # but not of one street among many
                return any(began.id == event.id for began in History(events).of(log.Began))
            if isinstance(event, log.Began):
                return event.known
            return isinstance(event, log.Scripted | log.Released | log.Blocked | log.SetDown)

        def has_news() -> bool:
            nonlocal heard
            fresh, heard = events[heard:], len(events)
            return any(map(is_news, fresh))

        return has_news

    def play(
        self,
        until_s: float,
        pause: Callable[[], bool],
        progress: Progress | None = None,
        *,
        saving: bool = True,
    ) -> None:
        """It rests only between two moments, or at a re-plan."""
        engine, clock, save = self.engine, self.clock, self.save if saving else lambda: None
        issued, until_s = len(engine.dispatcher.decisions), min(until_s, clock.end_s)
        step_s, paused = max(1.0, clock.end_s / PROGRESS_STEPS), False

        def watch() -> bool:
            nonlocal issued, paused
            if issued < (issued := len(engine.dispatcher.decisions)):
                save()
            return (paused := pause())

        while clock.now_ms < ms(until_s) and not paused:
            engine.advance(min(until_s, clock.now_s + step_s), watch)
            if paused and not self.is_deciding():
                engine.advance(clock.now_s + TICK_S)
            save()
            if progress:
                progress(clock.now_s)

    def save(self) -> None:
        self.store.catch_up(self.engine.journal, Standing(self.clock.now_s, self.is_deciding()))
