"""No test passes a node that priopath does not follow, and the model is not blamed for it."""

from dataclasses import replace

import pytest
from priopath import core
from shorthand import scripts


def without(process, name):
    nodes = [replace(n, unsupported="it is odd") if n.id == name else n for n in process.nodes]
    return replace(process, nodes=tuple(nodes))


@pytest.mark.parametrize(
    "part",
    [
        "xor > odd > b > end2",
        "xor > b > odd > xor2 > b; xor2 > end2",
        "xor > and > odd > and2 > end2; and > b > and2",
    ],
)
def test_paths_through_an_unsupported_node_are_not_covered(bpmn, part):
    suite = core.generate(without(bpmn(f"start > xor > a > end; {part}"), "odd"))
    assert scripts(suite) == ["start [a] | a > end []"]
    assert not suite.process.warnings
    hints = [hint for hint in suite.process.hints if hint.code != "unlabelled-decision"]
    assert [(hint.code, hint.element) for hint in hints] == [("not-supported", "odd")]
    assert {gap.reason for gap in suite.uncovered} == {'priopath does not follow "odd": it is odd'}
