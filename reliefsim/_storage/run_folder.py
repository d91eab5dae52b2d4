"""The run folder. It appears whole or not at all, and never replaces anything."""

import io
import json
import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

import yaml

from reliefsim._report.after_action import report_html
from reliefsim._storage import disk
from reliefsim._storage.tables import (
    DELIVERY_COLUMNS,
    REQUEST_COLUMNS,
    as_csv,
    delivery_rows,
    request_rows,
    tracks_geojson,
)
from scenarios.model.findings import ScenarioError, refusal
from scenarios.model.scenario import Scenario
from scenarios.readers.scenario_file import read_scenario
from sim.dispatch.journal import Journal
from sim.record import FORMAT, Record
from sim.results.key_figures import KEY_FIGURES, key_figures
from sim.results.table import read_log, write_log

Part = TypeVar("Part")
STEPS, RUN = "exercise.jsonl", "run"  # within an exercise folder


def folder_name(name: str, otherwise: str = "run") -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^a-z0-9]+", "-", letters.lower())[:40].strip("-") or otherwise
    return f"{stem}-{otherwise}" if disk.DEVICE.fullmatch(stem) else stem


def free_folder(parent: Path, name: str) -> Path:
    stem = folder_name(name)
    return next(path for n in count(1) if not os.path.lexists(path := parent / f"{stem}-{n}"))


def into_free_folder(parent: Path, name: str, write: Callable[[Path], Part]) -> Part:
    """Goes on to the next free folder if another program takes the same one meanwhile."""
    while True:
        folder = free_folder(parent, name)
        try:
            return write(folder)
        except ScenarioError:
            if not os.path.lexists(folder):
                raise


def check_target(folder: Path) -> None:
    disk.check_name(folder)
    try:
        _check_free(folder)
        whole = folder.resolve()
        above = next((parent for parent in whole.parents if parent.exists()), None)
    except OSError as error:
        raise refusal(
            folder, f"cannot be used ({error.strerror}); choose another folder"
        ) from error
    if above is None:
        raise refusal(folder, "is not inside any folder that exists; check the drive's name")
    try:
        # Only trying tells: on Windows, `os.access` calls every folder writable.
        with disk.scratch_in(above) as scratch:
            (scratch / whole.relative_to(above)).mkdir(parents=True)
    except OSError as error:
        if disk.is_full(error):
            raise
        fault = f"cannot be made inside {above} ({error.strerror}); choose another folder"
        raise refusal(folder, fault) from error


def _check_free(folder: Path) -> None:
    if (folder / "summary.json").exists():
        raise refusal(folder, "already holds a run; choose a new folder")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise refusal(folder, "exists and is not an empty folder; choose a new folder")
    if folder.resolve() == Path.cwd().resolve():
        raise refusal(folder, "is the working folder; name a new folder inside it")


def save(record: Record, folder: Path) -> None:
    check_target(folder)
    write_folder(folder, _files(record))


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    with drafting(folder) as draft:
        for name, content in files.items():
            (draft / name).parent.mkdir(exist_ok=True)
            disk.write_file(draft / name, content)


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """Yields a hidden folder, which takes this one's place if all goes well."""
    check_target(folder)
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with disk.scratch_in(folder.parent) as draft:
        yield draft
        try:
            with suppress(FileNotFoundError):
                folder.rmdir()
            disk.move(draft, folder)
        except OSError:  # neither step touches a folder that holds anything
            _check_free(folder)  # another program may have taken it meanwhile
            raise


def zipped(title: str, files: Mapping[str, bytes]) -> bytes:
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{folder_name(title)}/{name}", content)
    return packed.getvalue()


def scenario_files(scenario: Scenario) -> dict[str, bytes]:
    name = "network.npz"
    return {"scenario.yaml": scenario_file(scenario, name), name: network_file(scenario)}


def scenario_file(scenario: Scenario, network: str) -> bytes:
    document = scenario.document(network)
    return yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=2**20).encode()


def network_file(scenario: Scenario) -> bytes:
    scenario.network.save(network := io.BytesIO())
    return network.getvalue()


def _files(record: Record) -> dict[str, bytes]:
    scenario, events = record.scenario, io.BytesIO()
    write_log(record.events, events)
    texts = {
        "journal.json": json.dumps(record.journal.to_json(), separators=(",", ":")),
        "tracks.geojson": json.dumps(
            tracks_geojson(record.tracks, scenario.header.start), separators=(",", ":")
        ),
        "report.html": report_html(record),
        "summary.json": json.dumps(record.summary, indent=1),
    }
    tables = {
        "events.parquet": events.getvalue(),
        "requests.csv": as_csv(request_rows(record), REQUEST_COLUMNS),
        "deliveries.csv": as_csv(delivery_rows(record), DELIVERY_COLUMNS),
    }
    return scenario_files(scenario) | tables | {name: text.encode() for name, text in texts.items()}


def open_folder(folder: Path) -> Record:
    """The summary is the saved one, not a fresh one. A finished exercise holds its run."""
    if os.path.isfile(folder / RUN / "summary.json"):  # noqa: PTH113
        folder = folder / RUN
    if os.path.isfile(folder / STEPS):  # noqa: PTH113
        raise refusal(folder, "is an exercise that is not finished; play it to its end first")
    if not os.path.isfile(folder / "summary.json"):  # noqa: PTH113
        raise refusal(folder, "is not a run folder; name the folder that holds summary.json")
    summary = read_part(folder / "summary.json", _read_summary)
    record = Record(
        read_part(folder / "scenario.yaml", read_scenario),
        read_part(folder / "journal.json", lambda path: Journal.from_json(read_json(path))),
        read_part(folder / "events.parquet", read_log),
    )
    if KEY_FIGURES.keys() - summary["kpis"].keys():  # it was saved before some were defined
        summary["kpis"] = key_figures(record.history) | summary["kpis"]
    record.summary = summary
    return record


def read_json(path: Path) -> Any:
    content = json.loads(path.read_bytes())
    if content["format"] > FORMAT:
        raise refusal(path, f"has format {content['format']}; upgrade reliefsim to open it")
    return content


def _read_summary(path: Path) -> Any:
    summary = read_json(path)
    if missing := {"digest", "kpis", "audit", "replans"} - summary.keys():
        raise KeyError(missing)
    return summary


def read_part(path: Path, read: Callable[[Path], Part]) -> Part:
    try:
        return read(path)
    except ScenarioError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise refusal(path, "is missing or damaged; restore its folder from a copy") from error
