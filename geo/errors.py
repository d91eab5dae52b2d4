"""The one error that geo raises for a file or a place that it cannot use."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class GeoError(ValueError):
    """A map or hazard file that cannot be used. The message says why and what to do."""


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before the message of any `GeoError`."""
    try:
        yield
    except GeoError as error:
        raise GeoError(f"{path.name}: {error}") from error
