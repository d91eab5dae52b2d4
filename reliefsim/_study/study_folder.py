"""The study folder. Each run is stored as it ends, so that a study can be killed and resumed."""

import gzip
import json
import os
import secrets
import zlib
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import yaml

from reliefsim._storage import disk, run_folder
from reliefsim._study.design import MANIFEST, Design, Inputs, Trial
from reliefsim._study.release import release
from scenarios.model.findings import refusal
from scenarios.model.studies import FORMAT
from scenarios.readers.scenario_file import read_scenario
from sim.dispatch.journal import Journal

INPUTS, RESULTS = "inputs", "results"
LOCK_WAIT_S = 1.0  # Windows may take a moment to lift the lock of a program that was killed
Result = dict[str, Any]  # `digest`, `kpis` and `violations`, or `error`
_DECISIVE = {
    "policies": "its policies",
    "settings": "its scenario or the varied values",
    "seeds": "its seeds",
    "own_methods": "the code of your own method",
}


class StudyFolder:
    def __init__(self, folder: Path) -> None:
        if not os.path.isfile(folder / MANIFEST):  # noqa: PTH113
            raise refusal(folder, f"is not a study folder; name the folder that holds {MANIFEST}")
        self.folder = folder
        self.design, self.release = run_folder.read_part(folder / MANIFEST, _read_manifest)

    @classmethod
    def begin(cls, inputs: Inputs, folder: Path) -> "StudyFolder":
        """In a new folder, or in one that holds the same study."""
        design = inputs.design
        files = {f"{INPUTS}/{name}": content for name, content in inputs.files.items()}
        if not os.path.isfile(folder / MANIFEST):  # noqa: PTH113
            run_folder.write_folder(folder, files | {MANIFEST: _manifest(design, release())})
            return cls(folder)
        before = cls(folder)
        for name, words in _DECISIVE.items():
            differs = json.dumps(getattr(design, name)) != json.dumps(getattr(before.design, name))
            if differs and not (name == "settings" and before._is_same_once_migrated(inputs)):
                cure = "undo that to resume it, or choose a new folder"
                raise refusal(folder, f"holds a study from before a change to {words}; {cure}")
        if design.settings != before.design.settings:
            return before  # its runs belong to the inputs that it has
        # Its name and target may have changed, and a damaged input is mended.
        with before.locked():
            made_by = before.release if (folder / RESULTS).exists() else release()
            for name, content in (files | {MANIFEST: _manifest(design, made_by)}).items():
                before.write(name, content)
        return cls(folder)

    def _is_same_once_migrated(self, inputs: Inputs) -> bool:
        """An earlier release wrote the same scenarios in an older format, under other names."""
        old, new = self.design.settings, inputs.design.settings
        if self.release == release() or [s["values"] for s in old] != [s["values"] for s in new]:
            return False
        for was, now in zip(old, new, strict=True):
            path, text = (
                self.folder / INPUTS / Path(was["scenario"]).name,
                inputs.files[now["scenario"]],
            )
            network = yaml.safe_load(text)["network"]["file"]
            if run_folder.scenario_file(run_folder.read_part(path, read_scenario), network) != text:
                return False
        return True

    def locked(self) -> AbstractContextManager[None]:
        """A second coordinator would play the same runs again. Reading needs no lock."""
        busy = "is being played by another window or program; wait for that one, or stop it"
        return disk.locked(self.folder, LOCK_WAIT_S, busy)

    def inputs(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in (self.folder / INPUTS).glob("[!.]*")}

    def scenario_file(self, trial: Trial) -> Path:
        return self.folder / INPUTS / Path(self.design.settings[trial.setting]["scenario"]).name

    def store(self, trial: Trial, result: Result, journal: bytes | None) -> None:
        if journal is not None:
            self.write(f"{RESULTS}/{trial.number}.journal.gz", journal)
        stamped = result | {"format": FORMAT} | trial._asdict()
        self.write(f"{RESULTS}/{trial.number}.json", json.dumps(stamped).encode())

    def result(self, trial: Trial) -> Result | None:
        """None if it has not run, or if its file is damaged or another run's."""
        try:
            result = json.loads((self.folder / RESULTS / f"{trial.number}.json").read_bytes())
            whole = "error" in result or {"digest", "kpis", "violations"} <= result.keys()
            is_its_own = result | trial._asdict() == result and result["format"] <= FORMAT
            return result if whole and is_its_own else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def journal(self, trial: Trial) -> Journal:
        def read(path: Path) -> Journal:
            try:
                return Journal.from_json(json.loads(gzip.decompress(path.read_bytes())))
            except (EOFError, zlib.error) as error:
                raise ValueError from error

        return run_folder.read_part(self.folder / RESULTS / f"{trial.number}.journal.gz", read)

    def write(self, name: str, content: bytes) -> None:
        """Whole or not at all."""
        path = self.folder / name
        with suppress(OSError):
            if path.read_bytes() == content:
                return  # it may be open in Excel, and then cannot be replaced
        path.parent.mkdir(exist_ok=True)
        draft = path.with_name(f".{secrets.token_hex(6)}")
        try:
            disk.write_file(draft, content)
            disk.move(draft, path)
        except PermissionError as error:
            cure = "close any program that has it open, such as Excel, and resume the study"
            raise refusal(path, f"cannot be written ({error.strerror}); {cure}") from error
        finally:
            draft.unlink(missing_ok=True)


def _manifest(design: Design, made_by: str) -> bytes:
    return json.dumps({"format": FORMAT, "release": made_by} | asdict(design), indent=1).encode()


def _read_manifest(path: Path) -> tuple[Design, str]:
    given = run_folder.read_json(path)
    design = Design(**{field.name: given[field.name] for field in fields(Design)})
    if not (design.varied is not None and design.policies.keys() and design.seeds):
        raise ValueError
    return design, given["release"]
