"""Damaged files, files past the limits, and uploads that reach outside themselves."""

import gzip
import json
import shutil
from contextlib import suppress
from random import Random
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

import reliefsim
from geo import limits
from reliefsim import viewing
from reliefsim._new.sites import understood
from tests.scenarios.readers.test_scenario_file import errors_of
from tests.scenarios.samples import SHELTERS_CSV, depth_raster, shelters, zipped
from tests.towns import DRILLS, at, request, truck, write_scenario

TRICKY = [
    b'"',
    b",",
    b";",
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"1e999",
    b"nan",
    b"{",
    b"[",
    b"*a",
    b"<",
    b"&",
]
TRICKY += [b"null", b"12:99", b"31/02/2025", b"POINT (", b"\xc2\xb0", b"#geo", b"0"]


def damaged(content, chance):
    data = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 8])):
        start = chance.randrange(len(data) + 1)
        end = chance.choice([start, start + 1, start + 4, start + 4, start + 40, len(data)])
        data[start:end] = chance.choice(
            [b"", chance.randbytes(1), chance.choice(TRICKY), bytes(end - start)]
        )
    return bytes(data)


def survives(path, read, tries):
    """Each damaged copy is read, or refused with messages. Returns how many were refused."""
    whole, refused = path.read_bytes(), 0
    for seed in range(tries):
        path.write_bytes(damaged(whole, Random(seed)))
        try:
            read()
        except reliefsim.ScenarioError as refusal:
            assert refusal.errors and all(error.file and error.message for error in refusal.errors)
            refused += 1
    return refused


@pytest.mark.parametrize("ending", ["csv", "xlsx", "geojson", "gpkg", "shp", "zip", "kml"])
def test_a_damaged_site_list_gets_only_clear_errors(tmp_path, ending):
    path = shelters(tmp_path / f"shelters.{ending}")

    assert survives(path, lambda: json.dumps(understood(path, {}), allow_nan=False), 60)


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize("name", ["scenario.yaml", "town.osm", "depth.tif", "sites.csv"])
def test_a_scenario_with_a_damaged_file_gets_only_clear_errors(tmp_path, monkeypatch, name):
    monkeypatch.setenv("RELIEFSIM_CACHE", str(tmp_path / "cache"))
    shutil.copy(DRILLS / "town.osm", tmp_path)
    depth_raster(tmp_path / "depth.tif", 1)
    (tmp_path / "sites.csv").write_text(
        "gps;kg;due\n45°0'N 7°1'E;1,5;01:30\n45.0 7.02;2;2025-01-01 01:00", "utf-8"
    )
    scenario = write_scenario(
        tmp_path,
        network={"file": "town.osm", "avoid": ["ford"]},
        requests=[{"file": "sites.csv", "defaults": {"people": 2}}, request("clinic", 5000)],
        events=[{"at": "0 s", "flood": {"file": "depth.tif"}}],
        choices=[{"at": "0 s", "pin": {"clinic": "T1"}}],
    )
    reliefsim.load(scenario)

    assert survives(tmp_path / name, lambda: reliefsim.load(scenario), 80)


def nested_aliases(levels):
    lines = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}' if n else 'x'] * 10)}]" for n in range(levels)]
    return "\n".join(lines)


@pytest.mark.parametrize(
    "text",
    ["a: " + "[" * 100_000, nested_aliases(12), "a: &a [*a]"],
    ids=["deep", "aliases", "cycle"],
)
def test_yaml_past_its_limits_is_refused(tmp_path, text):
    (path := tmp_path / "scenario.yaml").write_text(text)

    (error,) = errors_of(path)
    assert "nest" in error


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"duration": "400 d"}, "duration: is too large; the most is 366 d"),
        ({"policy": {"every": 0}}, "must be at least 1 s"),
        ({"noise": {"energy": "60 %"}}, "the most is 50 %"),
        ({"events": [{"at": 0, "no_fly": at(0) | {"radius": "2000 km"}}]}, "most is 1,000 km"),
        ({"events": [{"at": 0, "wind": {"speed": "1 m/s", "from": 400}}]}, "most is 360 deg"),
        ({"events": [{"at": 0, "slow": {"random": "5 %", "to": "0 %"}}]}, "at least 1 %"),
        ({"fleet": [truck(count=1000, drones={"quad": 1000})]}, "over 2,000 vehicles"),
        ({"fleet": [truck(name, count=900) for name in "ABC"]}, "over 2,000 vehicles"),
        ({"requests": [{"random": {"count": 100_000, "kg": 1}}] * 50}, "over 200,000"),
    ],
)
def test_an_operation_past_its_limits_is_refused(tmp_path, blocks, words):
    (error,) = errors_of(write_scenario(tmp_path, **blocks))

    assert words in error


def test_a_list_past_its_limits_is_refused(tmp_path):
    (long := tmp_path / "long.csv").write_text("lat,lon\n" + "1,2\n" * (limits.ROWS + 1))
    with (large := tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)

    for path, words in ((long, "over 200,000 rows"), (large, "the most is 200 MB")):
        with pytest.raises(reliefsim.ScenarioError, match=words):
            understood(path, {})


@pytest.mark.parametrize("name", ["sites.zip", "sites.xlsx", "map.osm.gz"])
def test_an_archive_that_expands_too_far_is_refused(tmp_path, name):
    nothing = bytes(limits.ANY_EXPANSION_BYTES + 1)
    if name.endswith(".gz"):
        (tmp_path / name).write_bytes(gzip.compress(nothing))
        blocks = {"network": {"file": name}}
    else:
        with ZipFile(tmp_path / name, "w", ZIP_DEFLATED) as archive:
            archive.writestr("sites.geojson", nothing)
        blocks = {"requests": [{"file": name}]}

    (error,) = errors_of(write_scenario(tmp_path, **blocks))
    assert "expands to over 50 MB" in error


@pytest.fixture
def upload(tmp_path):
    """Beside it lies a list that is not part of it."""
    (tmp_path / "private.csv").write_text(SHELTERS_CSV, "utf-8")
    (folder := tmp_path / "upload").mkdir()

    def keep(more=(), **blocks):
        scenario = write_scenario(folder, **{"network": {"file": "town.osm"}} | blocks)
        files = {path.name: path.read_bytes() for path in (scenario, DRILLS / "town.osm")}
        return viewing.keep_scenario(files | dict(more), tmp_path / "kept")

    return keep


def test_an_upload_is_kept_whole_in_a_folder_of_its_own(upload, tmp_path):
    upload({"../sites.csv": SHELTERS_CSV.encode()}, requests=[{"file": "sites.csv", "ration": 1}])

    assert list(reliefsim.load(tmp_path / "kept").requests.kg) == [120, 35]
    assert not (tmp_path / "sites.csv").exists()


def test_an_upload_cannot_read_outside_itself_or_name_a_server(upload, tmp_path):
    private = tmp_path / "private.csv"
    for name in (str(private), f"../../../../../..{private}", "/vsicurl/http://127.0.0.1:1/a.csv"):
        with pytest.raises(reliefsim.ScenarioError, match="there is no file"):
            upload(requests=[{"file": name, "ration": 1}])
    with pytest.raises(reliefsim.ScenarioError, match="is not a field"):
        upload(network={"file": "town.osm", "server": "http://127.0.0.1:1"})
    assert not (tmp_path / "kept").exists()


@pytest.mark.parametrize("name", ["sites.gpkg", "sites.shp", "sites.geojson", "sites.kml"])
def test_a_layer_cannot_stand_in_for_another_file(upload, tmp_path, name):
    source = shelters(tmp_path / "private.geojson")
    layer = f'<OGRVRTLayer name="private"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
    pointer = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"

    sites = 0
    with suppress(reliefsim.ScenarioError):
        sites = len(
            upload({name: pointer.encode()}, requests=[{"file": name, "ration": 1}]).requests
        )
    assert sites == 0


def test_a_zip_cannot_write_outside_its_folder(tmp_path):
    with ZipFile(path := tmp_path / "upload.zip", "w") as archive:
        archive.writestr("../escaped.yaml", "duration: 1 h")

    with pytest.raises(reliefsim.ScenarioError, match="leads outside"):
        viewing.keep_scenario({path.name: path.read_bytes()}, tmp_path / "kept")


def test_a_zipped_scenario_folder_is_taken(tmp_path):
    scenario = write_scenario(tmp_path, network={"file": "town.osm"}, name="Zipped")
    content = zipped(tmp_path / "upload.zip", scenario, DRILLS / "town.osm").read_bytes()

    assert viewing.keep_scenario({"upload.zip": content}, tmp_path / "kept").name == "Zipped"
