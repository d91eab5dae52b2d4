"""What can be switched in branch-price-and-cut."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Options:
    capacity_cuts: bool = True
    subset_row_cuts: bool = True
    cuts_at: Literal["root", "all"] = "root"
    branching: Literal["pairs", "trucks"] = "pairs"
    approximation: bool = True
    completion_bounds: bool = True
    rounding: bool = True
