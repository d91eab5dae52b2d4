"""Unpacks zip files, which may come from anyone."""

import shutil
import zlib
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from geo.errors import GeoError
from geo.limits import check_expansion


def unpack(path: Path, folder: Path, endings: Collection[str]) -> list[Path]:
    """Only plain files with these endings, and never outside the folder."""
    written = []
    try:
        check_expansion(path)
        with ZipFile(path) as archive:
            for member in archive.infolist():
                name = PurePosixPath(member.filename.replace("\\", "/"))
                if name.is_absolute() or any(part == ".." or ":" in part for part in name.parts):
                    raise GeoError(
                        f"it holds {member.filename!r}, which leads outside; zip it anew"
                    )
                hidden = any(part.startswith((".", "__MACOSX")) for part in name.parts)
                if name.suffix.lower() in endings and not hidden and not member.is_dir():
                    target = folder.joinpath(*name.parts)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(member) as source, target.open("wb") as copy:
                        shutil.copyfileobj(source, copy)
                    written.append(target)
    except (BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeError) as error:
        raise GeoError(f"it cannot be unpacked ({error}); zip it anew, with no password") from error
    return written
