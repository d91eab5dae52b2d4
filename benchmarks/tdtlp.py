"""Tables 4 and 8 of Boccia et al. and a sample of the others, beside the paper's figures.

python benchmarks/tdtlp.py FOLDER [--cases 10] [--parts small medium large]

FOLDER holds the instances of Agatz, Bouman and Schmidt. If it also holds `tdtlp_n10.csv`, every
value is compared with that table.
"""

import argparse
import csv
import math
import resource
from itertools import product
from pathlib import Path
from statistics import fmean

import reliefsim
from scenarios.cases.agatz import read_agatz

CLASSES = list(product(("uniform", "singlecenter", "doublecenter"), ("-alpha_1", "", "-alpha_3")))
SAMPLE = CLASSES[::4]  # each layout and each speed once
VARIANTS = {"land": False, "hover": True}
# By class and then over all, in per cent: the matheuristic's mean gaps, and what hovering adds.
PAPER = {
    "land": (1.46, 5.56, 7.13, 1.88, 3.32, 4.88, 1.86, 2.90, 5.72, 3.86),
    "hover": (3.08, 8.48, 16.79, 2.99, 4.96, 9.35, 4.11, 6.01, 13.34, 7.68),
    "delta": (7.79, 6.80, 20.75, 8.64, 5.62, 10.42, 5.77, 7.83, 13.83, 9.72),
}
Solutions = dict[tuple[str, str, str], reliefsim.Solution]  # by file, method and variant


def files(folder: Path, kind: tuple[str, str], nodes: int) -> list[Path]:
    paths = folder.glob(f"{''.join(kind)}-[0-9]*-n{nodes}.txt")
    return sorted(paths, key=lambda path: int(path.stem.split("-")[-2]))


def solve_all(paths: list[Path], methods: tuple[str, ...], limit_s: float) -> Solutions:
    return {
        (path.stem, method, variant): reliefsim.solve(
            path, method=f"tdtlp-{method}", model="tdtlp", hover=hover, time_limit=limit_s
        )
        for path, method, (variant, hover) in product(paths, methods, VARIANTS.items())
    }


def show_row(label: str, row: int, solutions: Solutions) -> None:
    def solved(method: str, variant: str) -> list[reliefsim.Solution]:
        return [solution for key, solution in solutions.items() if key[1:] == (method, variant)]

    cells = []
    for variant in VARIANTS:
        exact, quick = solved("bc", variant), solved("matheuristic", variant)
        gaps = [100 - 100 * a.objective / b.objective for a, b in zip(exact, quick, strict=True)]
        cells.append(
            f"{variant}: {sum(s.status == 'optimal' for s in exact):2} proved in "
            f"{fmean(s.seconds for s in exact):4.1f} s, gap {fmean(gaps):5.2f} "
            f"({PAPER[variant][row]:5.2f}), {sum(gap < 1e-4 for gap in gaps):2} optimal in "
            f"{fmean(s.seconds for s in quick):.2f} s"
        )
    pairs = zip(solved("bc", "land"), solved("bc", "hover"), strict=True)
    delta = fmean(100 * hover.objective / land.objective - 100 for land, hover in pairs)
    print(f"{label:20}", *cells, f"delta {delta:5.2f} ({PAPER['delta'][row]:5.2f})", sep=" | ")


def small(folder: Path, cases: int) -> None:
    """Tables 2, 4 and 8. In all, the paper has 38 and 15 optimal, and proofs in 15.4 and 12.1 s."""
    every, firsts = Solutions(), []
    for row, kind in enumerate(CLASSES):
        paths = files(folder, kind, 10)[:cases]
        every |= (solved := solve_all(paths, ("bc", "matheuristic"), 600))
        firsts += [solved[paths[0].stem, "bc", variant].seconds for variant in VARIANTS]
        show_row("".join(kind), row, solved)
    show_row("all", -1, every)
    print(f"The first of each class: {fmean(firsts):.1f} s on average, at most {max(firsts):.1f}")
    if (table := folder / "tdtlp_n10.csv").exists():
        rows = {row["instance"]: row for row in csv.DictReader(table.read_text().splitlines())}
        column = {"bc": "optimum", "matheuristic": "ordered"}
        wrong = [
            (name, method, variant)
            for (name, method, variant), solution in every.items()
            if abs(solution.objective - float(rows[name][f"{variant}_{column[method]}"])) > 1e-3
        ]
        print(f"{len(every) - len(wrong)} of {len(every)} values match {table.name}", *wrong)


def medium(folder: Path, _: int) -> None:
    """Tables 3, 5 and 9, in 60 s. In 1,800 s the paper's gaps are 18.7 and 13.4 %."""
    paths = [files(folder, kind, 20)[0] for kind in SAMPLE]
    for key, solution in solve_all(paths, ("bc", "matheuristic"), 60).items():
        gap = f"gap {1 - solution.bound / solution.objective:.1%}" if solution.bound else ""
        print(*key, f"{solution.objective:.1f} in {solution.seconds:.0f} s", gap, solution.details)


def large(folder: Path, _: int) -> None:
    """Tables 6, 7, 10 and 11, in 30 s. In the paper, hovering adds 3.4 and 4.0 %."""
    for nodes, kind in product((50, 75), SAMPLE):
        path = files(folder, kind, nodes)[0]
        alone = reliefsim.solve(read_agatz(path) | {"endurance": 0}, method="tdtlp-matheuristic")
        land, hover = solve_all([path], ("matheuristic",), 30).values()
        print(
            f"{path.stem:28} truck alone {alone.objective:.0f}",
            *(
                f"{s.objective:.0f} ({s.objective / alone.objective - 1:.0%})"
                for s in (land, hover)
            ),
            f"hovering adds {hover.objective / land.objective - 1:.1%}",
            f"{max(land.seconds, hover.seconds):.1f} s {land.details}",
            sep=" | ",
        )
    print(f"Peak memory {math.ceil(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)} MB")


def main() -> None:
    parts = {part.__name__: part for part in (large, medium, small)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cases", type=int, default=10, help="of each class, at 10 nodes")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    for name in options.parts:
        print(f"\n{parts[name].__doc__}")
        parts[name](options.folder, options.cases)


if __name__ == "__main__":
    main()
