"""The text format of Agatz, Bouman and Schmidt's instances, as a `tdtlp` or `tspd` case."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from scenarios.files.text_files import read_text
from scenarios.model.findings import Findings, refusal

MOST_NODES = 2000
_HEADER = ("the truck's time for a unit of distance", "the drone's", "the number of nodes")


def read_agatz(path: Path, model: str = "tdtlp") -> dict[str, Any]:
    """The first node is the start. For `tdtlp` the last is the end, and the drone lands to wait."""
    text = read_text(path, Findings())
    text = re.sub(
        r"/\*.*?(\*/|\Z)", lambda found: " " + "\n" * found[0].count("\n"), text, flags=re.DOTALL
    )
    lines = [(n, line.split()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]

    def number(line: int, word: str, what: str, least: float = -1e12) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not least <= value <= 1e12:
            cure = f"write a number{' above 0' * (least > 0)}, like 1.5"
            raise refusal(path.name, f"has {word[:40]!r} for {what}; {cure}", line)
        return value

    for line, words in lines:
        if words[0].startswith("#"):
            fault = f"has the restriction {words[0][:40]!r}, which this model lacks"
            raise refusal(path.name, f"{fault}; remove the line", line)
    if len(lines) < len(_HEADER) or any(len(words) > 1 for _, words in lines[: len(_HEADER)]):
        cure = f"it must begin with a line each for {', '.join(_HEADER)}"
        raise refusal(path.name, f"is not in Agatz's format; {cure}")
    truck, drone, count = (
        number(line, words[0], what, 1e-12)
        for (line, words), what in zip(lines, _HEADER, strict=False)
    )
    rows = lines[len(_HEADER) :]
    if not 2 <= count <= MOST_NODES:
        fault = f"has {count:g} nodes; a case takes from 2 to {MOST_NODES}"
        raise refusal(path.name, fault, lines[2][0])
    if count != len(rows):
        fault = f"announces {count:g} nodes but lists {len(rows)}; is the file cut short?"
        raise refusal(path.name, fault, lines[2][0])
    for line, words in rows:
        if len(words) < 2:
            raise refusal(path.name, "has no y; write x, y and a name, with spaces between", line)
    xy = np.array([[number(line, w[0], "x"), number(line, w[1], "y")] for line, w in rows])
    apart = np.linalg.norm(xy[:, None] - xy, axis=2)
    case = {
        "model": model,
        "truck_time": (truck * apart).tolist(),
        "drone_time": (drone * apart).tolist(),
    }
    if model == "tspd":
        return case
    arcs = (len(xy) - 1) ** 2 - (len(xy) - 2)  # none leaves the end or enters the start
    return case | {
        "end": len(xy) - 1,
        "endurance": 2 * drone * float(apart[:-1, 1:].sum()) / arcs,
        "hover": False,
        "max_visits": None,
        "launch_time": 0,
        "recover_time": 0,
    }
