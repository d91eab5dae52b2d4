"""The scenarios that come with reliefsim."""

from pathlib import Path

DEFAULT = "coquimbo"


def bundled() -> dict[str, Path]:
    files = Path(__file__).with_name("bundled").glob("*/scenario.yaml")
    return {path.parent.name: path for path in sorted(files)}
