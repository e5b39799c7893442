"""The table of algorithms."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ..errors import PriopathError
from .optimal import shortest
from .optimal.length_limit import break_up_long_tests, shortest_within
from .problem import Problem, Solution
from .published import li_offutt, pct, ppt


class Algorithm(NamedTuple):
    solve: Callable[[Problem], Solution]
    # What it sets out to cover beside the required paths.
    aims: Literal["", "every path", "conversion"] = ""
    # What becomes of a solution that has a test longer than --max-steps.
    shorten: Callable[[Problem, Solution, int], Solution] = break_up_long_tests


ALGORITHMS = {
    "optimal": Algorithm(shortest.solve, shorten=shortest_within),
    "ppt": Algorithm(ppt.solve),
    "pct": Algorithm(pct.solve, "every path"),
    "dct": Algorithm(pct.solve_reduced, "every path"),
    "bf": Algorithm(li_offutt.brute_force, "conversion"),
    "sc": Algorithm(li_offutt.set_cover, "conversion"),
    "pg": Algorithm(li_offutt.prefix_graph, "conversion"),
}


def algorithm_named(text: str) -> str:
    """Return the key in `ALGORITHMS` for a name as a user typed it."""
    if (name := text.strip().lower()) not in ALGORITHMS:
        raise PriopathError(f'unknown algorithm "{text}". Use one of {", ".join(ALGORITHMS)}.')
    return name
