"""The exercise folder: a scenario, and a file that gains a line for everything that is done.

A line that a crash has cut short is ignored, and written over. Blank lines, CRLF line ends
and a byte-order mark, which an editor may leave, do no harm.
"""

import codecs
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from reliefsim._storage import disk, run_folder
from reliefsim._storage.run_folder import RUN, STEPS
from scenarios.model.choices import Choice
from scenarios.model.findings import refusal
from scenarios.model.scenario import Scenario
from scenarios.readers.scenario_file import read_scenario
from sim.dispatch.journal import Decision, Inject, Journal
from sim.record import Record

FORMAT = 2
LOCK_WAIT_S = 60.0  # the longest holder saves a whole run


class Standing(NamedTuple):
    now_s: float = 0.0
    deciding: bool = False


@dataclass
class ExerciseFolder:
    """Without a folder it keeps nothing."""

    folder: Path | None
    scenario: Scenario
    size: int = 0  # of the whole lines, in bytes
    counts: dict[str, int] = field(default_factory=dict)  # of the entries written, by kind
    standing: Standing | None = None

    @classmethod
    def new(cls, folder: str | os.PathLike[str] | None, scenario: Scenario) -> "ExerciseFolder":
        if folder is not None:
            run_folder.check_target(Path(folder))
        return cls(None if folder is None else Path(folder), scenario)

    @classmethod
    def open(cls, folder: Path) -> tuple["ExerciseFolder", Journal, Standing]:
        if not os.path.isfile(folder / STEPS):  # noqa: PTH113
            raise refusal(folder, f"is not an exercise folder; name the folder that holds {STEPS}")
        size, journal, standing = run_folder.read_part(folder / STEPS, _read_steps)
        scenario = run_folder.read_part(folder / "scenario.yaml", read_scenario)
        counts = {kind: len(written) for kind, written in _entries(journal).items()}
        return cls(folder, scenario, size, counts, standing), journal, standing

    @property
    def is_stale(self) -> bool:
        """Another window or program has taken the exercise further, or has rewritten its file."""
        if self.folder is None or not self.size:
            return False
        with (self.folder / STEPS).open("rb") as file:
            file.seek(self.size - 1)
            rest = file.read()
        return not rest or b"\n" in rest[1:]

    def check(self) -> None:
        if self.is_stale:
            raise refusal(str(self.folder), "has moved on in another window; open it again")

    def catch_up(self, journal: Journal, standing: Standing) -> None:
        entries = _entries(journal)
        if self.folder is None:
            return
        lines = [
            {kind: entry.document() if isinstance(entry, Choice) else entry.to_json()}
            for kind, written in entries.items()
            for entry in written[self.counts.get(kind, 0) :]
        ]
        if lines or standing != self.standing:
            self._append(self.folder, [*lines, {"standing": standing._asdict()}])
            self.counts, self.standing = (
                {kind: len(written) for kind, written in entries.items()},
                standing,
            )

    def keep_run(self, record: Record) -> None:
        """Once only, though several windows may finish the exercise at the same moment."""
        if self.folder is None or (self.folder / RUN).is_dir():
            return
        with _locked(self.folder):
            if not (self.folder / RUN).is_dir():
                self.check()
                run_folder.save(record, self.folder / RUN)

    def _append(self, folder: Path, lines: list[dict[str, Any]]) -> None:
        if not self.size:
            lines = [{"format": FORMAT, "name": self.scenario.header.name}, *lines]
        text = b"".join(json.dumps(line, separators=(",", ":")).encode() + b"\n" for line in lines)
        if not self.size:
            run_folder.write_folder(
                folder, run_folder.scenario_files(self.scenario) | {STEPS: text}
            )
        else:
            with _locked(folder), (folder / STEPS).open("r+b") as file:
                self.check()
                file.seek(self.size - 1)
                if file.read(1) != b"\n":  # an editor took the last line's end away
                    text = b"\n" + text
                file.write(text)
                file.truncate()
                os.fsync(file.fileno())
        self.size += len(text)


def _locked(folder: Path) -> AbstractContextManager[None]:
    return disk.locked(folder, LOCK_WAIT_S, "is being saved by another window; open it again")


def parsed(lines: Iterable[bytes]) -> Iterator[Any]:
    bare = (line.removeprefix(codecs.BOM_UTF8).strip() for line in lines)
    return map(json.loads, filter(None, bare))


def _entries(journal: Journal) -> dict[str, Sequence[Inject | Choice | Decision]]:
    """A choice goes before its plan, which can be made again from it."""
    return {"inject": journal.injects, "choice": journal.choices, "decision": journal.decisions}


def _read_steps(path: Path) -> tuple[int, Journal, Standing]:
    ended, line_end, last = path.read_bytes().rpartition(b"\n")
    whole = ended + line_end
    with suppress(ValueError):  # a line that was cut short is no JSON
        json.loads(last)
        whole += last
    first, *lines = parsed(whole.splitlines())
    if first["format"] > FORMAT:
        raise refusal(path, f"has format {first['format']}; upgrade reliefsim to open it")

    def all_of(kind: str) -> list[Any]:
        return [line[kind] for line in lines if kind in line]

    journal = Journal(
        list(map(Inject.from_json, all_of("inject"))),
        list(map(Decision.from_json, all_of("decision"))),
        list(map(Choice.model_validate, all_of("choice"))),
    )
    # It was at least as far as its last inject and its last plan, whatever the last line says.
    reached = [Standing(**entry) for entry in all_of("standing")]
    reached += [Standing(inject.given_s) for inject in journal.injects]
    reached += [Standing(round(decision.at_s + 0.001, 3)) for decision in journal.decisions]
    return len(whole), journal, max(reached, default=Standing())
