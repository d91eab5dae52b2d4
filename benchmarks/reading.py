"""Time and memory to read a large map and a long site list, and a tenth of each.

python benchmarks/reading.py EXTRACT.osm.pbf
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

import numpy as np
import openpyxl
import osmium

# In a process of its own, for its peak memory. Only the last line counts as the work.
MEASURE = """
import resource, sys, time
from pathlib import Path
import reliefsim
from geo.io.store import load_network
from reliefsim._new.sites import understood
load, path, started = reliefsim.load, Path(sys.argv[1]), time.perf_counter()
count = {}
seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(f"{{count:7,}} {{seconds:7.2f}} s {{peak / 1024:6.0f}} MB")
"""
JUNCTIONS = "len(load_network(path).junction_lonlat)"
LISTED, REQUESTS = 'len(understood(path, {})["sites"])', "len(load(path)._content.requests())"


def measure(label: str, work: str, path: Path) -> None:
    print(f"{label:34}", end="", flush=True)
    cache = {"RELIEFSIM_CACHE": str(path.parent / "cache")}
    command = [sys.executable, "-c", MEASURE.format(work), path]
    subprocess.run(command, env=os.environ | cache, check=True)


def middle_tenth(extract: Path, target: Path) -> np.ndarray:
    """Writes the tenth of the nodes nearest the middle, with the ways. Returns all the places."""
    nodes = np.array([(n.id, n.lon, n.lat) for n in osmium.FileProcessor(extract, osmium.osm.NODE)])
    apart = np.hypot(*(nodes[:, 1:] - np.median(nodes[:, 1:], axis=0)).T)
    kept = set(nodes[apart <= np.quantile(apart, 0.1), 0].astype(int).tolist())
    with osmium.SimpleWriter(target) as writer:
        for item in osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY):
            if item.id in kept if item.is_node() else any(n.ref in kept for n in item.nodes):
                writer.add(item)
    return nodes[:, 1:]


def write_lists(folder: Path, places: np.ndarray, count: int) -> None:
    chance, book = Random(1), openpyxl.Workbook()
    rows = [("ID", "Name", "Latitude", "Longitude", "People", "Due", "Remarks")]
    for number, (lon, lat) in enumerate(chance.choices(places.tolist(), k=count)):
        due = f"2025-01-01 {chance.randint(1, 11):02}:{chance.randint(0, 59):02}"
        rows.append((f"S{number}", f"Shelter {number}", lat, lon, chance.randint(1, 300), due, "-"))
    for row in rows:
        book.active.append(row)
    book.save(folder / "sites.xlsx")
    (folder / "sites.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    (folder / "scenario.yaml").write_text(
        "{duration: 12 h, network: {file: whole.osm.pbf}, requests: {file: sites.csv, ration: 3}}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    extract = parser.parse_args().extract
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "whole.osm.pbf").write_bytes(extract.read_bytes())
        places = middle_tenth(extract, folder / "tenth.osm.pbf")
        for part in ("tenth", "whole"):
            for step in ("Compiling", "Loading"):
                measure(f"{step} junctions, {part}", JUNCTIONS, folder / f"{part}.osm.pbf")
        for count in (1000, 10_000):
            write_lists(folder, places, count)
            measure("Sites from CSV", LISTED, folder / "sites.csv")
            measure("Sites from Excel", LISTED, folder / "sites.xlsx")
            measure("A scenario with them, checked", REQUESTS, folder / "scenario.yaml")


if __name__ == "__main__":
    main()
