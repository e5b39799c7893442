"""The table of algorithms."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ..errors import PriopathError
from .optimal import shortest
from .optimal.max_steps import cut_to_fit, shortest_within
from .problem import Problem, Solution
from .published import brute_force, pct, ppt, prefix_graph, set_cover


class Algorithm(NamedTuple):
    solve: Callable[[Problem], Solution]
    # What it sets out to cover beside the required paths.
    aims: Literal["", "every path", "conversion"] = ""
    # What becomes of a solution that has a test longer than --max-steps.
    shorten: Callable[[Problem, Solution, int], Solution] = cut_to_fit


ALGORITHMS = {
    "optimal": Algorithm(shortest.solve, shorten=shortest_within),
    "ppt": Algorithm(ppt.solve),
    "pct": Algorithm(pct.solve, "every path"),
    "dct": Algorithm(pct.solve_reduced, "every path"),
    "bf": Algorithm(brute_force.solve, "conversion"),
    "sc": Algorithm(set_cover.solve, "conversion"),
    "pg": Algorithm(prefix_graph.solve, "conversion"),
}


def algorithm_named(text: str) -> str:
    if (name := text.strip().lower()) not in ALGORITHMS:
        raise PriopathError(f'unknown algorithm "{text}". Use one of {", ".join(ALGORITHMS)}.')
    return name
