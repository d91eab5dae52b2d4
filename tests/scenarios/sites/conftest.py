import pytest

import reliefsim
from reliefsim._new.sites import understood
from reliefsim._new.uploads import uploaded_sites
from tests.towns import DRILLS, write_scenario


@pytest.fixture
def read(tmp_path):
    def found(text, name="sites.csv", **options):
        (path := tmp_path / name).write_text(text, "utf-8")
        return understood(path, options)

    return found


@pytest.fixture
def listed(tmp_path):
    """Reads a list as part of a scenario, and gives that."""

    def load(text, block="requests", entry=None, **blocks):
        (tmp_path / "list.csv").write_text(text, "utf-8")
        blocks = {"format": 2, block: [{"file": "list.csv"} | (entry or {})]} | blocks
        return reliefsim.load(write_scenario(tmp_path, **blocks))._content

    return load


@pytest.fixture
def check_accepted(tmp_path):
    """In a scenario's `requests`, by `new`, and as an upload."""

    def check(path, count):
        scenario = write_scenario(tmp_path, requests=[{"file": str(path), "defaults": {"kg": 1}}])
        made = reliefsim.new(tmp_path / "made", streets=DRILLS / "town.osm", sites=path)
        uploaded = uploaded_sites({path.name: path.read_bytes()}, {})

        assert len(reliefsim.load(scenario).requests) == count
        assert len(made.requests) == len(uploaded["sites"]) == count

    return check
