import csv
import json
import os
import shutil
import signal as signals

import pandas
import pytest

import reliefsim
from tests.reliefsim.commands import command, python
from tests.towns import DRILLS, SAVED, at, near, request, truck

CLINIC = [request("clinic", 5000)]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def rows_of(folder):
    with (folder / "requests.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_files_hold_what_the_manual_says(play, tmp_path):
    run = play(
        start="2024-05-06T07:00:00-03:00",
        fleet=[truck(), truck("U", capacity="0 kg")],
        requests=[*CLINIC, request("island", 5000, 1500, people=4, priority=2)],
        events=[{"at": "0 s", "close": {"road": "River Bridge"}}],
    )
    folder = run.save(tmp_path / "run")

    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["format"], summary["digest"], summary["audit"]) == (2, run.digest, [])
    assert summary["replans"][0].keys() >= {"at_s", "method", "seconds", "status", "fallback"}
    clinic, island = rows_of(folder)
    assert float(clinic["served_s"]) == near(800)
    assert (clinic["served_by"], clinic["reason"]) == ("truck", "")
    assert (island["served_s"], island["reason"], float(island["weight"])) == ("", "no_access", 8)
    assert len(pandas.read_parquet(folder / "events.parquet")) == len(run.events)
    moving, parked = json.loads((folder / "tracks.geojson").read_text())["features"]
    assert moving["properties"] == {"vehicle": "T1", "type": "truck"}
    bend = at(2000, 1500)
    assert [bend["lon"], bend["lat"], 0, 1714989600 + 350] in [
        [lon, lat, altitude, round(second)]
        for lon, lat, altitude, second in moving["geometry"]["coordinates"]
    ]
    assert len(parked["geometry"]["coordinates"]) >= 2


def test_a_formula_stays_text_in_the_spreadsheet(play, tmp_path):
    folder = play(requests=[request("=1+1", 900, area="@SUM(A1)")]).save(tmp_path / "run")

    assert [(row["id"], row["area"]) for row in rows_of(folder)] == [("'=1+1", "'@SUM(A1)")]


def test_a_scenarios_name_cannot_lead_out_of_the_runs_folder(play, tmp_path):
    play(name="../../x")

    command(tmp_path, "run", "scenario.yaml")
    assert [path.name for path in (tmp_path / "runs").iterdir()] == ["x-1"]


def test_an_earlier_run_is_never_replaced(play, tmp_path):
    folder = play(requests=CLINIC).save(tmp_path / "run")
    before = contents(folder)

    done = command(tmp_path, "run", DRILLS / "direct.yaml", "--out", folder)

    assert done.returncode == 2
    assert "already holds a run" in done.stderr
    assert contents(folder) == before


@pytest.mark.wide
@pytest.mark.parametrize(
    "signal", [n for n in ("SIGINT", "SIGTERM", "SIGKILL", "SIGBREAK") if hasattr(signals, n)]
)
def test_a_run_interrupted_while_saving_leaves_no_half_written_folder(play, tmp_path, signal):
    earlier = play(requests=CLINIC).save(tmp_path / "runs" / "scenario-1")
    before = contents(earlier)
    script = (
        "import os, signal, sys, reliefsim._cli\n"
        f"os.fsync = lambda _: signal.raise_signal(signal.{signal})\n"
        "sys.argv = ['reliefsim', 'run', 'scenario.yaml']\n"
        "reliefsim._cli.main()"
    )

    done = python(tmp_path, "-c", script)

    assert done.returncode == (-9 if signal == "SIGKILL" else 1)
    assert "Traceback" not in done.stderr
    left = [path for path in earlier.parent.iterdir() if path != earlier]
    assert [path.name[:8] for path in left] == [".saving-"] * (signal == "SIGKILL")
    assert contents(earlier) == before


def test_a_full_disk_leaves_nothing_and_the_run_can_be_saved_again(play, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    run = play(requests=CLINIC)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", full)
        run.save(tmp_path / "runs" / "a")

    assert list((tmp_path / "runs").iterdir()) == []
    assert reliefsim.open_run(run.save(tmp_path / "runs" / "a")).digest == run.digest


@pytest.mark.parametrize(
    "name", ["summary.json", "journal.json", "events.parquet", "network.npz", "scenario.yaml"]
)
def test_a_damaged_file_is_named(play, tmp_path, name):
    folder = play(requests=CLINIC).save(tmp_path / "run")
    (folder / name).write_bytes((folder / name).read_bytes()[:20])

    with pytest.raises(reliefsim.ScenarioError, match=name):
        reliefsim.open_run(folder)


@pytest.mark.parametrize("saved", sorted(SAVED.glob("format-*")), ids=lambda path: path.name)
def test_a_run_saved_in_each_released_format_opens_whole_and_replays(saved, tmp_path):
    run = reliefsim.open_run(shutil.copytree(saved, tmp_path / "moved"))
    summary = json.loads((saved / "summary.json").read_text())

    assert list(run.requests.id) == [row["id"] for row in rows_of(saved)]
    again = reliefsim.replay(run)
    assert again.digest == summary["digest"]
    assert again.kpis.items() >= summary["kpis"].items()
