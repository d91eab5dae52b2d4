"""Modelled against measured drives and flights, with the pictures of "How true the model is".

python benchmarks/realism.py DATA [--pictures FOLDER]

DATA holds porto/streets.osm.pbf, porto/taxi_trips.csv and flights/matrice_100.csv.
"""

import argparse
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import reliefsim
from geo.frame import Floats
from geo.network.streets import Flags
from tools import fit_matrice_100, fit_typical_speeds

SIDE, LEFT, TOP, PANEL_WIDTH, HEIGHT = 300, 55, 35, 385, 415
HOURS = {"01-07": (1, 7), "07-10": (7, 10), "10-15": (10, 15), "18-19": (18, 19)}
_STYLE = (
    "text{font:13px sans-serif;fill:#222;text-anchor:middle} .title{font-weight:bold}"
    ".y{text-anchor:end} .key{text-anchor:start} .grid{stroke:#e3e3e3} .equal{stroke:#222}"
    ".fitted{fill:#9aa5b1;opacity:.55} .unseen{fill:#c2410c}"
)


class Comparison(NamedTuple):
    title: str
    unit: str
    measured: Floats
    modelled: Floats
    unseen: Flags  # kept out of the fit

    def verdict(self, among: Flags) -> str:
        among = among & (self.modelled > 0)
        ratios = self.modelled[among] / self.measured[among]
        usual, most = 100 * np.quantile(abs(ratios - 1), [0.5, 0.9])
        return (
            f"{among.sum()} trips, real over modelled {np.median(1 / ratios):.2f}, "
            f"median error {usual:.1f} %, nine in ten within {most:.1f} %"
        )

    def panel(self, step: int) -> str:
        top = step * int(np.ceil(np.nanmax([self.measured, self.modelled]) / step))
        parts = [f'<text class="title" x="{SIDE / 2}" y="-14">{self.title}</text>']
        for tick in range(0, top + 1, step):
            x = round(SIDE * tick / top)
            parts += [
                f'<path class="grid" d="M{x} 0V{SIDE}M0 {x}H{SIDE}"/>',
                f'<text x="{x}" y="{SIDE + 17}">{tick}</text>',
                f'<text class="y" x="-6" y="{SIDE - x + 4}">{tick}</text>',
            ]
        for kind, among in (("fitted", ~self.unseen), ("unseen", self.unseen)):
            points = np.transpose([self.measured, self.modelled])[among & (self.modelled > 0)]
            parts += [
                f'<circle class="{kind}" cx="{x:.0f}" cy="{SIDE - y:.0f}" r="2.5"/>'
                for x, y in SIDE * points / top
            ]
        return "".join(parts) + (
            f'<path class="equal" d="M0 {SIDE}L{SIDE} 0"/>'
            f'<text x="{SIDE / 2}" y="{SIDE + 37}">Measured, {self.unit}</text>'
            f'<text transform="rotate(-90)" x="{-SIDE / 2}" y="-38">Modelled, {self.unit}</text>'
        )


def picture(panels: list[str]) -> str:
    width = PANEL_WIDTH * len(panels)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {HEIGHT}" width="{width}">',
        f'<style>{_STYLE}</style><rect width="100%" height="100%" fill="#fff"/>',
    ]
    for number, panel in enumerate(panels):
        parts.append(f'<g transform="translate({LEFT + number * PANEL_WIDTH} {TOP})">{panel}</g>')
    for x, kind, words in (
        (LEFT, "unseen", "Kept back to test on"),
        (220, "fitted", "Used in the fit"),
    ):
        parts.append(f'<circle class="{kind}" cx="{x}" cy="{HEIGHT - 16}" r="4"/>')
        parts.append(f'<text class="key" x="{x + 10}" y="{HEIGHT - 12}">{words}</text>')
    return "\n".join([*parts, "</svg>\n"])


def drives(porto: Path, speeds: str) -> Comparison:
    scenario = {
        "format": 2,
        "duration": "1 h",
        "network": {"file": str(porto.resolve() / "streets.osm.pbf"), "speeds": speeds},
        "depots": [{"id": "centre", "lat": 41.15, "lon": -8.61}],
        "fleet": [
            {"id": "V", "type": "truck", "class": "van", "depot": "centre", "capacity": "1 t"}
        ],
    }
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "porto.yaml")).write_text(json.dumps(scenario))
        rows = reliefsim.travel(file, porto / "taxi_trips.csv", fleet="V").rows
    measured_s = pd.read_csv(porto / "taxi_trips.csv").observed_s.to_numpy()
    modelled_s = np.array([row["travel_s"] for row in rows], float)
    unseen = fit_typical_speeds.folds(len(rows)) == fit_typical_speeds.HELD_OUT
    return Comparison(f"A van at {speeds} speeds", "min", measured_s / 60, modelled_s / 60, unseen)


def flights(file: Path) -> list[Comparison]:
    fitted, kept_back = fit_matrice_100.split(file)
    table = fit_matrice_100.modelled(pd.concat([fitted, kept_back]))
    unseen = np.arange(len(table)) >= len(fitted)
    return [
        Comparison(title, unit, *table[[f"total_{key}", f"modelled_{key}"]].to_numpy().T, unseen)
        for title, unit, key in (("A flight's energy", "Wh", "wh"), ("A flight's time", "s", "s"))
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--pictures", type=Path, help="where to draw them")
    options = parser.parse_args()
    posted, typical = (drives(options.data / "porto", speeds) for speeds in ("posted", "typical"))
    energy, time = flights(options.data / "flights" / "matrice_100.csv")
    for compared in (posted, typical, energy, time):
        print(f"{compared.title}, kept back: {compared.verdict(compared.unseen)}")
    hour = pd.read_csv(options.data / "porto" / "taxi_trips.csv").local_time.str[11:13].astype(int)
    for name, (first, last) in HOURS.items():
        among = hour.between(first, last, "left").to_numpy()
        print(f"All drives of {name} h: {typical.verdict(among)}")
    if options.pictures:
        (options.pictures / "drives.svg").write_text(picture([posted.panel(10), typical.panel(10)]))
        (options.pictures / "flights.svg").write_text(picture([energy.panel(10), time.panel(50)]))


if __name__ == "__main__":
    main()
