"""Folders that cannot be written, are full or are taken, and the ways of Windows."""

import errno
import os
import sys
from pathlib import Path

import pytest

import reliefsim
from reliefsim._storage import disk, run_folder
from tests.reliefsim.commands import python
from tests.towns import DRILLS, request

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such thing")


def test_a_folder_that_only_seems_writable_is_refused_at_the_first_try(tmp_path, monkeypatch):
    def denied(path, *_):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    tries = []
    monkeypatch.setattr(os, "mkdir", denied)

    with pytest.raises(reliefsim.ScenarioError, match=r"cannot be made inside .*Access is denied"):
        run_folder.check_target(tmp_path / "runs" / "a")
    assert len(tries) == 1


def test_no_folder_on_the_way_is_made_for_its_owner_alone(tmp_path, monkeypatch):
    """On Windows, what is made inside such a folder keeps those rights when it is moved out."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), mkdir(path)))
    run_folder.write_folder(tmp_path / "run", {"part/file": b""})

    assert set(modes) == {0o777}
    assert [path.name for path in tmp_path.iterdir()] == ["run"]


@pytest.mark.parametrize("name", ["CON", "nul.txt", "a/Com1/b", "why?", "run 10:30", "end.", "a "])
def test_a_name_that_windows_bars_is_refused_there(tmp_path, monkeypatch, name):
    monkeypatch.setattr(disk, "WINDOWS", True)
    run_folder.check_target(tmp_path / ".." / "console 1.5" / "Łódź")

    with pytest.raises(reliefsim.ScenarioError, match="Windows does not allow the name"):
        run_folder.check_target(tmp_path / name)


def test_a_title_never_becomes_the_name_of_a_device():
    names = [run_folder.folder_name(title) for title in ("Con", "AUX!", "Concord")]

    assert names == ["con-run", "aux-run", "concord"]


def test_a_move_waits_for_a_reader_on_windows(tmp_path, monkeypatch):
    def replace(source, target):
        if refusals:
            raise refusals.pop()
        os.replace(source, target)  # noqa: PTH105

    refusals = [PermissionError(), PermissionError()]
    monkeypatch.setattr(disk, "WINDOWS", True)
    monkeypatch.setattr(Path, "replace", replace)
    run_folder.write_folder(tmp_path / "run", {"file": b"whole"})

    assert (tmp_path / "run" / "file").read_bytes() == b"whole"


def test_a_folder_that_is_taken_at_the_last_moment_is_left_to_the_other(tmp_path, monkeypatch):
    def overtaken(source, target):
        monkeypatch.undo()
        run_folder.write_folder(target, {"file": b"theirs"})
        disk.move(source, target)

    def write(folder):
        run_folder.write_folder(folder, {"file": b"ours"})

    monkeypatch.setattr(disk, "move", overtaken)
    run_folder.into_free_folder(tmp_path, "town", write)

    found = {path.name: (path / "file").read_bytes() for path in tmp_path.iterdir()}
    assert found == {"town-1": b"theirs", "town-2": b"ours"}


@pytest.mark.parametrize(("name", "start"), [("Peñuelas", b"\xef\xbb\xbfid,"), ("Pier", b"id,")])
def test_a_csv_file_has_a_byte_order_mark_if_excel_needs_one(play, tmp_path, name, start):
    folder = play("greedy", requests=[request("a", 900) | {"name": name}]).save(tmp_path / "run")
    written = (folder / "requests.csv").read_bytes()

    assert written.startswith(start) and name.encode() in written
    assert list(reliefsim.open_run(folder).requests["name"]) == [name]


@posix_only
@pytest.mark.wide(quick=2)
@pytest.mark.parametrize(
    ("form", "room"),
    [("gpkg", 50_000), ("xlsx", 1000), ("gpkg", 1000), ("xlsx", 4000), ("orders", 100)],
)
def test_an_export_that_runs_out_of_room_says_so_and_leaves_nothing(tmp_path, form, room):
    """A limit on the size of files stands in for the full disk, as GDAL cannot be patched."""
    reliefsim.run(DRILLS / "direct.yaml", method="greedy").save(tmp_path / "run")
    (scratch := tmp_path / "scratch").mkdir()
    script = (
        "import resource, reliefsim._cli\n"
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))\n"
        "reliefsim._cli.main()"
    )

    arguments = "-B", "-c", script, "export", "run", "--format", form
    done = python(tmp_path, *arguments, TMPDIR=str(scratch))

    assert done.returncode == 1
    assert done.stderr.startswith("Error: The disk is full") and done.stderr.count("\n") == 1
    assert {path.name for path in tmp_path.iterdir()} == {"run", "scratch"}
    assert list(scratch.iterdir()) == []
