"""A study gives the same results however it is spread, killed and resumed. All on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from distributed import Client

import reliefsim
from tests.reliefsim.commands import command, python
from tests.reliefsim.studies import tables, write_study

SEEDS = 4


def wait_for(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    pytest.fail("it never happened")


def stored(folder):
    return len(list(folder.glob("results/[!.]*.json")))


@pytest.mark.wide
def test_one_worker_two_a_cluster_and_a_killed_study_all_agree(tmp_path):
    study = write_study(tmp_path, seeds=SEEDS)
    whole = reliefsim.study(study, tmp_path / "one", workers=1)
    assert len(whole.runs) == 4 * SEEDS
    assert whole.runs.error.isna().all()

    killed_and_resumed(tmp_path, study, tmp_path / "two")
    on_a_cluster_that_loses_a_worker(tmp_path, study, tmp_path / "cluster")

    assert tables(tmp_path / "one") == tables(tmp_path / "two") == tables(tmp_path / "cluster")


def killed_and_resumed(home, study, out):
    arguments = "study", str(study), "--out", str(out), "--workers", "2"
    coordinator = subprocess.Popen([sys.executable, "-m", "reliefsim", *arguments])
    wait_for(lambda: stored(out) >= 2)
    workers = psutil.Process(coordinator.pid).children()
    coordinator.kill()
    coordinator.wait()
    before = {path: path.stat().st_mtime_ns for path in out.glob("results/*.json")}

    def is_running(worker):
        with suppress(psutil.NoSuchProcess):
            return worker.status() != psutil.STATUS_ZOMBIE

    assert len(workers) >= 2
    assert wait_for(lambda: not any(map(is_running, workers)))
    assert len(reliefsim.open_study(out).runs) == len(before) < 4 * SEEDS

    (damaged := before.popitem()[0]).write_text('{"digest": ')
    (home / "sim.py").write_text("raise SystemExit('not ours')")
    done = subprocess.run(
        [sys.executable, "-P", "-m", "reliefsim", *arguments], cwd=home, capture_output=True
    )
    (home / "sim.py").unlink()
    assert (done.returncode, b"Resuming" in done.stderr) == (0, True)
    assert before == {path: path.stat().st_mtime_ns for path in before}
    assert json.loads(damaged.read_text())["digest"]


def on_a_cluster_that_loses_a_worker(home, study, out):
    """The study's files are gone before any worker could read them."""
    (elsewhere := home / "elsewhere").mkdir()

    def dask(*arguments):
        start = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        start += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(start, cwd=elsewhere, stderr=subprocess.DEVNULL))
        return processes[-1]

    def progress(done, total):
        if not started:
            (home / "scenario.yaml").unlink()
            (out / "inputs").rename(out / "hidden")
            started.extend(dask("worker", address, "--no-nanny", "--nthreads", n) for n in "12")
            client.wait_for_workers(2, timeout=120)  # or one could finish before the other joins
        if 3 <= done < total:
            started[0].kill()

    processes, started, address = [], [], f"tcp://127.0.0.1:{free_port()}"
    try:
        dask("scheduler", "--port", address.rpartition(":")[2])
        with Client(address, timeout=60, set_as_default=False) as client:
            reliefsim.study(study, out, scheduler=address, progress=progress)
        assert started[0].wait(5) != 0
    finally:
        for process in processes:
            process.kill()
            process.wait()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@pytest.mark.wide
def test_a_run_that_kills_its_worker_is_recorded_and_the_others_go_on(tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    (tmp_path / "fatal.py").write_text("import os\ndef plan(*_):\n    os._exit(9)\n")
    policies = {"sound": "greedy", "fatal": "fatal.py:plan"}
    study = write_study(tmp_path, policies=policies, vary={}, seeds=1)
    done = command(tmp_path, "study", study, "--out", "out", "--workers", 1)
    runs = reliefsim.open_study(tmp_path / "out").runs

    assert done.returncode == 1
    assert list(runs.digest.notna()) == [True, False]
    assert "its worker died" in runs.error[1]
    assert "1 run(s) of fatal failed" in done.stdout
    assert "1 run(s) of fatal failed" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_script_with_no_main_guard_can_study_its_own_method(tmp_path):
    write_study(tmp_path, policies=["greedy", "idle"], vary={}, seeds=2)
    (tmp_path / "mine.py").write_text(
        "from reliefsim.planning import Plan, Result\ndef idle(*_):\n    return Result(Plan())\n"
    )
    (tmp_path / "script.py").write_text(
        "import mine, reliefsim, reliefsim.planning\n"
        "reliefsim.planning.register_method('idle', mine.idle)\n"
        "print(*reliefsim.study('study.yaml', 'out', workers=1).runs.served > 0)\n"
    )

    assert python(tmp_path, "script.py").stdout.split() == ["True", "True", "False", "False"]
    assert reliefsim.open_study(tmp_path / "out").open_run(3).kpis["served"] == 0


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("reliefsim._study.cluster.CONNECT_S", 0.2)

    with pytest.raises(reliefsim.ScenarioError, match="no Dask scheduler answers at tcp://127"):
        reliefsim.study(
            write_study(tmp_path), tmp_path / "out", scheduler=f"tcp://127.0.0.1:{free_port()}"
        )
