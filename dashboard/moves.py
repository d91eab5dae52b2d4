"""A player's moves in an exercise."""

from collections.abc import Callable

from dashboard.window import Job, later, this_window
from reliefsim import Exercise


def move(exercise: Exercise, job: Job) -> Callable[[], None]:
    """For a button. Any move first accepts the plan that is selected.

    A mere look leaves no folder behind; the first move makes one.
    """

    def kept() -> str | None:
        if exercise.folder is None:
            exercise.save(this_window().new_folder(exercise.scenario.name))
        if (selected := this_window().selected) and selected[0] is exercise.decision:
            exercise.accept(selected[1])
        return job()

    return later(kept)
