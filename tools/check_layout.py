"""Fails if modules import each other in a circle, or if a folder holds too many of them.

Imports inside functions and for type checking count. import-linter holds the same rule for
folders, but does not see a circle that runs through a package's own `__init__.py`.
"""

import sys
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import grimp
import networkx

MOST_MODULES = 20  # in one folder


def faults(root: Path, packages: Sequence[str]) -> Iterator[str]:
    imports = grimp.build_graph(*packages, cache_dir=None)
    graph = networkx.DiGraph(
        {module: imports.find_modules_directly_imported_by(module) for module in imports.modules}
    )
    for group in networkx.strongly_connected_components(graph):
        if len(group) > 1:
            circle = [importer for importer, _ in networkx.find_cycle(graph.subgraph(group))]
            yield f"These modules import each other in a circle: {' -> '.join(circle)}"
    sources = (source for package in packages for source in (root / package).rglob("*.py"))
    for folder, count in Counter(source.parent for source in sources).items():
        if count > MOST_MODULES:
            yield f"{folder} has {count} modules; sort them into folders of {MOST_MODULES} or fewer"


if __name__ == "__main__":
    sys.path.insert(0, "")
    settings = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))
    sys.exit("\n".join(faults(Path(), settings["tool"]["importlinter"]["root_packages"])) or 0)
