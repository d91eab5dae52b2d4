"""Hands a study's runs to the workers, a few at a time, and stores each as it ends."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from distributed import Future, KilledWorker, WorkerPlugin, get_worker, wait
from distributed.client import ClosedClientError
from distributed.comm import CommClosedError

from optim.registry import methods
from reliefsim._storage.run_folder import read_part
from reliefsim._study import cluster
from reliefsim._study.cluster import Cluster, StudyStopped
from reliefsim._study.design import Trial
from reliefsim._study.release import release
from reliefsim._study.study_folder import Result, StudyFolder
from reliefsim._study.trial import Kit, OtherRelease, as_tried
from scenarios.model.findings import refusal
from scenarios.model.policy import method_behind
from scenarios.readers.scenario_file import read_scenario

Progress = Callable[[int, int], None]  # the runs done, and all
Outcome = tuple[Result, bytes | None]  # with the journal
Ended = dict[Trial, Outcome]
POLL_S = 0.5
_SAME_RELEASE = "install the same release of reliefsim on the scheduler and on every worker"
_DIED: Outcome = {"error": "its worker died each time; it may need more memory"}, None


def carry_out(
    store: StudyFolder,
    own_methods: dict[str, bytes],
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
    announce: Callable[[str], None],
) -> None:
    """Plays the runs that are missing, and tries the failed ones again."""
    design = store.design
    total = len(design.settings) * len(design.policies) * len(design.seeds)
    left = [trial for trial in design.trials() if "digest" not in (store.result(trial) or {})]
    if not left:
        announce(f"All {total:,} runs are done already.")
        return
    if store.release != release():
        cure = "finish it with that one, or choose a new folder"
        raise refusal(store.folder, f"was begun by another release of reliefsim; {cure}")
    if missing := design.own_methods.keys() - own_methods.keys():
        raise refusal(store.folder, f"uses {min(missing)}; resume it as it was started")
    if len(left) < total:
        announce(f"Resuming: {total - len(left):,} of {total:,} runs are done.")
    if scheduler is None:  # or each worker would compile the same kernels
        for used in _methods_in_use(store, left):
            if method := methods().get(method_behind(used)):
                method.prepare(announce)
    # Seed by seed, so that a stopped study compares fairly and the time left is well judged.
    left.sort(key=lambda trial: design.seeds.index(trial.seed))
    count = min(len(left), workers or cluster.usual_workers())
    done = total - len(left)
    with cluster.local(count) if scheduler is None else cluster.existing(scheduler) as reached:
        if scheduler is not None and not reached.client.nthreads():
            announce("The cluster has no workers yet. Waiting for one.")
        kit = Kit(design, store.inputs(), own_methods, store.release)
        with _supplied(reached, kit) as name:
            for ended in _play_all(reached, name, left):
                for trial, (result, journal) in ended.items():
                    store.store(trial, result, journal)
                progress(done := done + len(ended), total)


def _methods_in_use(store: StudyFolder, trials: Sequence[Trial]) -> Iterator[str]:
    """The method cannot be varied, so any one setting tells it."""
    setting = read_part(store.scenario_file(trials[0]), read_scenario)
    for policy in dict.fromkeys(trial.policy for trial in trials):
        content = as_tried(setting, store.design.policies[policy], trials[0].seed)
        yield content.policy.method
        yield from (choice.method for choice in content.choices if choice.method)


class _Supply(WorkerPlugin):  # type: ignore[misc]
    """The scheduler gives it to every worker, also to one that joins later."""

    def __init__(self, kit: Kit) -> None:
        self.kit = kit


@contextmanager
def _supplied(reached: Cluster, kit: Kit) -> Iterator[str]:
    name = f"reliefsim-{secrets.token_hex(6)}"
    try:
        try:
            reached.client.register_plugin(_Supply(kit), name)
        except Exception as error:
            fault = f"the cluster cannot load the study ({error}); {_SAME_RELEASE}"
            raise refusal("`scheduler`", fault) from error
        yield name
    finally:
        if reached.client.status == "running":
            with suppress(Exception):
                reached.client.unregister_worker_plugin(name)


def _on_worker(supply: str, trial: Trial) -> Outcome:
    plugin: Any = get_worker().plugins.get(supply)
    if plugin is None:
        raise OtherRelease
    return plugin.kit.play(trial)


def _play_all(reached: Cluster, supply: str, trials: Sequence[Trial]) -> Iterator[Ended]:
    """Dask blames a death on every run that the worker held, so those run again on their own."""
    suspects = []
    for ended in _play(reached, supply, trials):
        suspects += [trial for trial, outcome in ended.items() if outcome is _DIED]
        yield {trial: outcome for trial, outcome in ended.items() if outcome is not _DIED}
    for trial in suspects:
        yield from _play(reached, supply, [trial])


def _play(reached: Cluster, supply: str, trials: Sequence[Trial]) -> Iterator[Ended]:
    """Yields what has ended, which may be nothing, at least every `POLL_S`."""
    client, waiting, running = reached.client, iter(trials), dict[Future, Trial]()
    try:
        while True:
            reached.tend()
            room = 2 * sum(client.nthreads().values()) + 1 - len(running)
            for trial in islice(waiting, max(0, room)):
                running[client.submit(_on_worker, supply, trial, pure=False)] = trial
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                wait(list(running), POLL_S, "FIRST_COMPLETED")
            yield {
                running.pop(future): _outcome(future) for future in list(running) if future.done()
            }
    except (CancelledError, ClosedClientError, CommClosedError) as error:
        raise StudyStopped("The connection to the scheduler was lost") from error


def _outcome(future: Future) -> Outcome:
    try:
        return future.result()
    except KilledWorker:
        return _DIED
    except (OtherRelease, ImportError) as error:
        raise refusal("`scheduler`", f"a worker has other code; {_SAME_RELEASE}") from error
    finally:
        future.release()
