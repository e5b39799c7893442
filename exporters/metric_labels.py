"""What each metric of core/metrics.py is called where a person reads it, and what it means."""

from typing import NamedTuple


class Label(NamedTuple):
    name: str
    meaning: str


LABELS = {
    "tests": Label("tests", "Each is one run of the process, from its start."),
    "steps": Label(
        "length", "The flows that the tests take, each counted every time. Fewer means less work."
    ),
    "high_steps": Label("high length", "The part of the length that is on flows of high priority."),
    "priority_steps": Label(
        "high or medium length", "The part that is on flows of high or medium priority."
    ),
    "unique_flows": Label("flows tested", "The flows that are in a test, each counted once."),
    "unique_high_flows": Label("high flows tested", "Those of them that have high priority."),
    "unique_priority_flows": Label(
        "high or medium flows tested", "Those of them that have high or medium priority."
    ),
    "node_visits": Label(
        "node visits",
        "How often a test passes a task, a gateway or an event between its start and its end.",
    ),
    "unique_nodes": Label("nodes visited", "The nodes that are passed so, each counted once."),
    "flows_used_percent": Label(
        "flows tested, % of the model", "How much of the diagram is in some test."
    ),
    "high_steps_percent": Label(
        "high length, % of length", "How much of the work is spent on flows of high priority."
    ),
    "unique_high_percent": Label(
        "high flows tested, % of length",
        "The same without repeats: how much of the work tests a high flow for the first time.",
    ),
    "priority_steps_percent": Label(
        "high or medium length, % of length",
        "How much of the work is spent on flows of high or medium priority.",
    ),
    "unique_priority_percent": Label(
        "high or medium flows tested, % of length",
        "The same without repeats. The higher it is, the less work goes to waste.",
    ),
    "longest_test": Label("longest test", "Its length in flows. --max-steps sets a limit."),
}
