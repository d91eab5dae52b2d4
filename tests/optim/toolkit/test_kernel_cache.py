"""A damaged or unusable cache of kernels only costs time."""

import pytest

from optim.toolkit import jit


def doubled(number):
    return 2 * number


def loads_from_the_cache():
    """As a new process would."""
    kernel = jit.entry_point(doubled)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


@pytest.mark.parametrize("files", ["*.nbc", "*.nbi", "*.nb?"])
@pytest.mark.parametrize(
    "damage",
    [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[:200] + b"\xff" * 300 + b[500:]],
    ids=["half", "empty", "garbled"],
)
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, monkeypatch, files, damage):
    monkeypatch.setenv("RELIEFSIM_CACHE", str(tmp_path))
    assert [loads_from_the_cache(), loads_from_the_cache()] == [False, True]

    for file in tmp_path.rglob(files):
        file.write_bytes(damage(file.read_bytes()))
    assert [loads_from_the_cache(), loads_from_the_cache()] == [False, True]


@pytest.mark.parametrize("name", ["x" * 300, "file/below"])
def test_a_cache_that_cannot_be_made_stops_nothing(tmp_path, monkeypatch, name):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RELIEFSIM_CACHE", str(tmp_path / name))
    kernel, heard = jit.entry_point(doubled), []
    jit.announce_compiling(kernel, heard.append, "it", "a moment")

    assert (kernel(21), len(heard)) == (42, 1)
