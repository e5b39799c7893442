"""The figures by which Bures, Ahmed and Zamli compare suites, and the longest test."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from .model.priorities import flow_priorities
from .model.process import Priority, Process
from .model.suite import Suite


def metrics(suite: Suite) -> dict[str, int | float]:
    """The figures of a suite."""
    return metrics_of(suite.process, [test.edges for test in suite.tests])


def metrics_of(process: Process, tests: Sequence[Sequence[str]]) -> dict[str, int | float]:
    """The figures of some tests, each given as its flows, with the paper's meanings.

    A node counts only where it lies between two steps, and "priority" means high or medium.
    """
    steps = sum(map(len, tests))
    priority = flow_priorities(process)
    taken = Counter(chain.from_iterable(tests))
    high = Counter({edge: n for edge, n in taken.items() if priority[edge] is Priority.HIGH})
    upper = Counter({edge: n for edge, n in taken.items() if priority[edge] is not Priority.LOW})
    return {
        "tests": len(tests),
        "steps": steps,
        "high_steps": high.total(),
        "priority_steps": upper.total(),
        "unique_flows": len(taken),
        "unique_high_flows": len(high),
        "unique_priority_flows": len(upper),
        "node_visits": steps - sum(map(bool, tests)),
        "unique_nodes": len(_visited_nodes(process, tests, taken)),
        "flows_used_percent": percent(len(taken), len(process.flows)),
        "high_steps_percent": percent(high.total(), steps),
        "unique_high_percent": percent(len(high), steps),
        "priority_steps_percent": percent(upper.total(), steps),
        "unique_priority_percent": percent(len(upper), steps),
        "longest_test": max(map(len, tests), default=0),
    }


def _visited_nodes(
    process: Process, tests: Sequence[Sequence[str]], taken: Counter[str]
) -> set[str]:
    """The target of each step but a test's last."""
    last = Counter(flows[-1] for flows in tests if flows)
    flow = process.flow
    return {flow[edge].target for edge, times in taken.items() if times > last.get(edge, 0)}


def percent(part: int, whole: int) -> float:
    return round(100 * part / whole, 2) if whole else 0.0
