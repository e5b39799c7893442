"""Colours, line weights, and the state in which a flow is shown."""

from ...core.model.process import Flow, Priority, one_line
from ...core.model.suite import Failure, Suite, Test, Verdict
from ...core.results import path_verdicts
from ..narration.phrases import shortened

# Okabe and Ito's palette, which colour-blind readers can tell apart. Line weight says the same.
COLOURS = {Priority.HIGH: "#d55e00", Priority.MEDIUM: "#0072b2", Priority.LOW: "#4a5260"}
WEIGHTS = {Priority.HIGH: 4.2, Priority.MEDIUM: 2.6, Priority.LOW: 1.3}

TESTED, UNTESTED = "tested", "untested"
STATE_COLOURS: dict[str, str] = {
    Verdict.PASSED: "#008a64",
    Verdict.FAILED: "#c2185b",
    Verdict.NOT_RUN: "#8a6d00",
}
FAINT = "#a9b0bb"
# Pale, like a highlighter's. Yellow is for the path of the open test.
EDIT_COLOURS = {"added": "#8fe0bd", "changed": "#cdb4f6"}

FONTS = 'Helvetica, Arial, "Liberation Sans", "DejaVu Sans", "Noto Sans", sans-serif'

# What diagram.css is filled in with.
STYLE = {
    "fonts": FONTS,
    "colours": COLOURS,
    "weights": WEIGHTS,
    "state_colours": STATE_COLOURS,
    "faint": FAINT,
    "edit_colours": EDIT_COLOURS,
}


def flow_states(suite: Suite) -> dict[str, str]:
    """Whether each flow is in a test or, if the suite has results, its verdict."""
    states = dict.fromkeys(suite.process.flow, UNTESTED)
    if suite.verdicts is None:
        for test in suite.tests:
            states |= dict.fromkeys(test.edges, TESTED)
        return states
    for test in suite.tests:
        states |= dict.fromkeys(test.edges, Verdict.NOT_RUN)
    passed = {
        flow
        for test in suite.tests
        if suite.verdicts[test.id] is Verdict.PASSED
        for flow in test.edges
    }
    states |= dict.fromkeys(passed, Verdict.PASSED)
    for number, verdict in path_verdicts(suite).items():
        if verdict is Verdict.NOT_RUN:  # each of its flows may have passed, but not in this order
            states |= dict.fromkeys(suite.requirements[number].edges, verdict)
    for test in suite.tests:
        if suite.verdicts[test.id] is Verdict.FAILED:
            states |= dict.fromkeys(broken_flows(suite, test) - passed, Verdict.FAILED)
    return states


def broken_flows(suite: Suite, test: Test) -> set[str]:
    """Those of the failing step, and the one that led to it. All, if the step is not known."""
    number = suite.failures.get(test.id, Failure()).number
    if not 0 < number <= len(test.script):
        return set(test.edges)
    step = test.script[number - 1]
    before = [flow for earlier in test.script[: number - 1] for flow in earlier.flows]
    leading = [
        flow for flow in before if suite.process.flow[flow].target in (step.element, step.on)
    ]
    return {*leading[-1:], *step.flows}


def edit_states(suite: Suite) -> dict[str, str]:
    """After --keep, whether each node and flow that differs was added or changed."""
    if suite.changes is None:
        return {}
    edit = suite.changes.edit
    return dict.fromkeys(edit.added, "added") | dict.fromkeys(edit.changed, "changed")


def flow_label(flow: Flow) -> str:
    return shortened(one_line(flow.name or flow.guard), 80)
