"""Three classes that lead to each other: a simulation or an exercise ends in a run, which forks."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from reliefsim._runs.decision import Decision, Proposal
from reliefsim._runs.results import Results
from reliefsim._runs.scenario import Location, Scenario, content_of, with_settings
from reliefsim._runs.session import TICK_S, Progress, Session, named
from reliefsim._storage.exercise_folder import ExerciseFolder
from reliefsim._text.orders import planned
from scenarios.bundled.catalogue import DEFAULT
from scenarios.model.findings import Findings, Place, refusal
from sim.world.clock import ms


class Run(Results):
    """A finished run. Get one from `run`, `open_run`, `replay` or `Simulation.finish`."""

    def fork(
        self,
        at: float | str,
        *,
        method: str | None = None,
        name: str | None = None,
        folder: Location | None = None,
        progress: Progress | None = None,
    ) -> "Exercise":
        """Gives an exercise that went as this run did until `at`, and then meets the same events.

        Args:
            at: The time from the start, in seconds or like "90 min".
            method: The method that plans from then on, in place of the run's.
            name: A name for the branch.
            folder: A new folder in which to keep it.
            progress: Is called with the second reached, and may raise to stop the work.
        """
        end_s = self.scenario.duration_s
        return Exercise._of(Session.forked(self._record, end_s, at, method, name, folder, progress))


class Simulation:
    """A run that you advance step by step. Any sequence of steps gives the same result as one.

    It takes the arguments of `reliefsim.run`.
    """

    def __init__(
        self,
        scenario: Scenario | Location = DEFAULT,
        *,
        method: str | None = None,
        seed: int | None = None,
    ) -> None:
        content = with_settings(content_of(scenario), method, seed)
        self._session = Session(ExerciseFolder(None, content))

    @property
    def now_s(self) -> float:
        """The seconds since the start."""
        return self._session.clock.now_s

    def advance(self, *, to: float | str) -> None:
        """Plays on.

        Args:
            to: The time from the start, in seconds or like "90 min".
        """
        self._session.engine.advance(self._session.not_past(to))

    def inject(self, event: Mapping[str, Any]) -> None:
        """Adds an event to the run and to its journal.

        Args:
            event: Written as in a scenario file. Its `at` defaults to now.
        """
        self._session.add(self._session.checked([(event, Place("the event"))], Findings()))

    def finish(self) -> Run:
        """Plays to the end, and returns the results."""
        return Run(self._session.engine.finish())


class Exercise(Simulation):
    """A simulation with a player, who can step in at each re-plan.

    It takes the arguments of `reliefsim.run`, and two more.

    Args:
        name: A name, in place of the scenario's.
        folder: A new folder in which each step is saved, for `open_exercise` to carry on from.
    """

    _decision: Decision | None = None
    _run: Run | None = None

    def __init__(
        self,
        scenario: Scenario | Location = DEFAULT,
        *,
        method: str | None = None,
        seed: int | None = None,
        name: str | None = None,
        folder: Location | None = None,
    ) -> None:
        content = named(with_settings(content_of(scenario), method, seed), name)
        self._session = Session(ExerciseFolder.new(folder, content))
        self._session.save()

    @classmethod
    def _of(cls, session: Session) -> "Exercise":
        exercise = cls.__new__(cls)
        exercise._session = session
        return exercise

    def __repr__(self) -> str:
        return f"<Exercise {self.scenario.name!r} at {self.now_s:g} s>"

    @property
    def scenario(self) -> Scenario:
        """The scenario, with the injects and the choices so far."""
        return Scenario(self._session.engine.record.script)

    @property
    def folder(self) -> Path | None:
        """Where it is saved, if anywhere."""
        return self._session.store.folder

    @property
    def is_over(self) -> bool:
        """Whether the clock has reached the scenario's end."""
        return self._session.clock.now_ms >= self._session.clock.end_ms

    @property
    def orders(self) -> dict[str, list[str]]:
        """What each vehicle has yet to do, in words."""
        knowledge = self._session.engine.knowledge
        return planned(knowledge, {n: c.orders for n, c in knowledge.fleet.carriers.items()}, {})

    @property
    def decision(self) -> Decision | None:
        """The re-plan that waits for the player. Any step but `accept` takes its recommendation."""
        if (replan := self._session.engine.dispatcher.replan) is None:
            return None
        if self._decision is None or self._decision._replan is not replan:
            self._decision = Decision(replan, self._session.engine.record.script)
        return self._decision

    def accept(self, proposal: Proposal) -> None:
        """Issues a plan's orders.

        Args:
            proposal: One of those of the present `decision`.
        """
        session, dispatcher = self._session, self._session.engine.dispatcher
        if self._decision is None or proposal._replan is not dispatcher.replan:
            raise refusal("", "that plan is for a re-plan that has passed; look at the present one")
        session.store.check()
        proposal._replan.answer = proposal._draft.decision
        dispatcher.choices += filter(None, [proposal._choice])
        session.engine.advance(self.now_s + TICK_S)
        session.save()

    def advance(
        self,
        *,
        to: float | str | None = None,
        until: Literal["decision", "event"] | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Plays on until the first of `to` and `until`, or else to the end.

        Args:
            to: The time from the start, in seconds or like "90 min".
            until: "decision" stops at the next re-plan, and "event" at the next news.
            progress: Is called with the second reached, and may raise to stop the work.
        """
        if until not in ("decision", "event", None):
            raise refusal("`until`", f"cannot be {until!r}; choose 'decision' or 'event'")
        session = self._session
        until_s = session.clock.end_s if to is None else session.not_past(to)
        self._move_on()
        stops = {"decision": session.is_deciding, "event": session.listener(), None: lambda: False}
        session.play(until_s, stops[until], progress)

    def inject(self, event: Mapping[str, Any], *, replan: bool = False) -> None:
        """Adds an event to the exercise and to its journal.

        Args:
            event: Written as in a scenario file. Its `at` defaults to now.
            replan: Whether to play on to the re-plan that the event causes, if it causes one.
        """
        events = self._session.checked([(event, Place(""))], Findings())
        self._move_on()
        self._session.add(events)
        if replan and any(added.known and ms(added.at) == ms(self.now_s) for added in events):
            self._session.play_to_replan()

    def load_injects(self, file: Location) -> list[str]:
        """Adds every event of a list, or none if any has a fault, and returns the warnings.

        Args:
            file: A CSV file with a row for each inject.
        """
        events = self._session.checked_list(Path(file), findings := Findings())
        self._move_on()
        self._session.add(events)
        return list(map(str, findings.warnings))

    def finish(self, *, progress: Progress | None = None) -> Run:
        """Plays to the end, and returns the results. With a folder, they are saved inside it.

        Args:
            progress: Is called with the second reached, and may raise to stop the work.
        """
        if self._run is None:
            self.advance(progress=progress)
            self._run = super().finish()
        self._session.store.keep_run(self._run._record)
        return self._run

    def save(self, folder: Location) -> None:
        """Keeps the exercise on disk, as it stands and from now on.

        Args:
            folder: A new or empty folder.
        """
        self._session.store = ExerciseFolder.new(folder, self._session.store.scenario)
        self._session.save()

    def fork(
        self,
        at: float | str,
        *,
        method: str | None = None,
        name: str | None = None,
        folder: Location | None = None,
        progress: Progress | None = None,
    ) -> "Exercise":
        """Gives a branch from any time up to now. The arguments are those of `Run.fork`."""
        parent = self._session.engine.record
        return self._of(Session.forked(parent, self.now_s, at, method, name, folder, progress))

    def _move_on(self) -> None:
        self._session.store.check()
        if decision := self.decision:
            self.accept(decision.recommended)
