"""The table of algorithms."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ..errors import PriopathError
from . import bf, optimal, pct, pg, ppt, sc
from .problem import Problem, Solution


class Algorithm(NamedTuple):
    solve: Callable[[Problem], Solution]
    # What it sets out to cover beside the required paths.
    aims: Literal["", "every path", "conversion"] = ""


ALGORITHMS = {
    "optimal": Algorithm(optimal.solve),
    "ppt": Algorithm(ppt.solve),
    "pct": Algorithm(pct.solve, "every path"),
    "dct": Algorithm(pct.solve_reduced, "every path"),
    "bf": Algorithm(bf.solve, "conversion"),
    "sc": Algorithm(sc.solve, "conversion"),
    "pg": Algorithm(pg.solve, "conversion"),
}


def algorithm_named(text: str) -> str:
    if (name := text.strip().lower()) not in ALGORITHMS:
        raise PriopathError(f'unknown algorithm "{text}". Use one of {", ".join(ALGORITHMS)}.')
    return name
