"""Random processes of any shape, made in the model itself and not in a file."""

import random

from priopath.converters.normalise import assemble
from priopath.core.model.execution import EventDetails
from priopath.core.model.process import (
    Branching,
    Flow,
    Node,
    NodeKind,
    Process,
    Trigger,
    usual_branching,
)


def scribble(seed):
    """Every construct, wired at random: most such models are broken in several ways."""
    rng = random.Random(seed)
    kinds = [
        *NodeKind,
        NodeKind.TASK,
        NodeKind.TASK,
        NodeKind.SUBPROCESS,
        NodeKind.EXCLUSIVE,
        NodeKind.END,
    ]
    nodes = [Node("n0", kind=rng.choice([NodeKind.START] * 4 + [NodeKind.TASK]))]
    for number in range(1, rng.randint(3, 11)):
        kind = rng.choice(kinds)
        hosts = [
            n.id
            for n in rng.sample(nodes, min(len(nodes), rng.choice([1, 1, 2])))
            if not n.attached_to
        ]
        nodes.append(
            Node(
                f"n{number}",
                rng.choice(["", f"N{number}"]),
                kind,
                rng.choice([usual_branching(kind), *Branching]),
                rng.choice([usual_branching(kind)] * 3 + [Branching.OR]),
                rng.choice(["", *(n.id for n in nodes if n.kind is NodeKind.SUBPROCESS)]),
                trigger=rng.choice(list(Trigger))
                if kind
                in (NodeKind.START, NodeKind.END, NodeKind.CATCH, NodeKind.THROW, NodeKind.BOUNDARY)
                else Trigger.NONE,
                event=EventDetails(name=rng.choice(["", "x"])),
                attached_to=tuple(hosts) if kind is NodeKind.BOUNDARY else (),
                interrupting=rng.random() < 0.6,
                triggered_by_event=kind is NodeKind.SUBPROCESS and rng.random() < 0.3,
            )
        )
    flows = []
    for number in range(rng.randint(2, 14)):
        source = rng.choice(nodes[: 2 + number])
        near = [
            n
            for n in nodes[1:]
            if (n.parent == source.parent or rng.random() < 0.1) and not n.attached_to
        ]
        guard = rng.choice(["", "", "", "x > 1", "x < 1", "x > 0 and y = a", "else", "f()"])
        region = tuple(n.id for n in rng.sample(nodes, 2)) if rng.random() < 0.05 else ()
        flows.append(
            Flow(
                f"f{number}",
                source.id,
                rng.choice(near or nodes).id,
                guard=guard,
                interrupts=region,
            )
        )
    return assemble(Process("p", "", tuple(nodes), tuple(flows)))
