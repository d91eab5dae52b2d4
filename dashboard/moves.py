"""A player's moves in an exercise."""

from collections.abc import Callable

from dashboard.desk import Job, desk, later
from reliefsim import Exercise


def move(exercise: Exercise, job: Job) -> Callable[[], None]:
    """For a button's `on_click`. A mere look leaves no folder behind; the first move makes one."""

    def kept() -> str | None:
        if exercise.folder is None:
            exercise.save(desk().new_folder(exercise.scenario.name))
        return job()

    return later(kept)
