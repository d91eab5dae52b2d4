"""One run of a study, as a worker plays it. It needs no file of the coordinator's."""

import gzip
import json
import pickle
import tempfile
import threading
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optim.model.method import Method
from optim.registry import register
from reliefsim._runs.scenario import Content, prepare_methods, with_settings
from reliefsim._study.design import Design, Trial
from reliefsim._study.release import release
from reliefsim._study.study_folder import Result
from scenarios.readers.editing import with_policy
from scenarios.readers.scenario_file import read_scenario
from sim.simulation import Simulation

# A worker may have several threads, and they share the methods' names and the compiler.
_PREPARING, _OWN_METHOD = threading.Lock(), threading.Lock()


class OtherRelease(RuntimeError):
    """The worker's reliefsim is not the coordinator's."""


@dataclass
class Kit:
    """All that a worker is sent, once."""

    design: Design
    files: dict[str, bytes]
    own_methods: dict[str, bytes]
    release: str
    _last_read: tuple[int, Content] | None = None

    def play(self, trial: Trial) -> tuple[Result, bytes | None]:
        """Its result and its journal."""
        if self.release != release():
            raise OtherRelease
        changes = self.design.policies[trial.policy]
        try:
            with _PREPARING:
                setting = self._setting(trial.setting)
            name = changes.get("method", setting.policy.method).strip()
            with nullcontext() if name not in self.own_methods else _OWN_METHOD:
                if name in self.own_methods:
                    register(Method(name, pickle.loads(self.own_methods[name])))
                return _played(as_tried(setting, changes, trial.seed))
        except (Exception, SystemExit) as error:
            return {"error": f"{type(error).__name__}: {error}"}, None

    def _setting(self, index: int) -> Content:
        if self._last_read is None or self._last_read[0] != index:
            name = self.design.settings[index]["scenario"]
            with tempfile.TemporaryDirectory() as folder:
                for file, content in self.files.items():
                    if file == name or file.encode() in self.files[name]:
                        Path(folder, file).write_bytes(content)
                self._last_read = index, read_scenario(Path(folder, name))
        return self._last_read[1]


def as_tried(setting: Content, changes: Mapping[str, Any], seed: int) -> Content:
    """The method need not exist here, since a journal replays without it."""
    content = with_policy(setting, changes, None)
    method = content.policy.method if "method" in changes else None
    return with_settings(content, method, seed, must_exist=False)


def _played(content: Content) -> tuple[Result, bytes]:
    with _PREPARING:
        prepare_methods(content)
    record = Simulation(content).finish()
    summary = record.summary
    faults = [replan["fault"] for replan in summary["replans"] if replan["fault"]]
    result = {name: summary[name] for name in ("digest", "kpis")}
    result |= {"violations": len(summary["audit"]), "fault": next(iter(faults), None)}
    journal = json.dumps(record.journal.to_json(), separators=(",", ":"))
    return result, gzip.compress(journal.encode(), 6, mtime=0)
