"""Find the opaque parts of guards that a run may evaluate twice, and must then answer alike.

Planning treats the unknown of such a part as one more variable, to which no test gives a value. So
after `${a + b > 3}`, no run takes `${a + b <= 3}` unless something may have changed a or b.
"""

from collections.abc import Container, Mapping

from ...graphs import reachable
from ...model.conditions import STABLE, Compare, Condition, Opaque, leaves, mapped, variables_of
from ...model.process import GATEWAYS, Branching, Process


def with_unknowns(
    process: Process, conditions: Mapping[str, Condition], ignored: Container[str]
) -> dict[str, Condition]:
    """Return the guards that have a repeated opaque part, with its predicate in place of the part.

    `conditions` has those that are at least partly understood. The `ignored` unknowns stay opaque.
    """
    guards: dict[str, Condition] = {}
    readers: dict[str, list[str]] = {}  # by unknown: the split of each guard that reads it
    for flow in process.flows:
        guard = conditions.get(flow.id, flow.opaque)
        if guard is None or flow.default or process.node[flow.source].split is Branching.AND:
            continue
        guards[flow.id] = guard
        for leaf in leaves(guard):
            for name in _unknowns(leaf):
                readers.setdefault(name, []).append(flow.source)
    repeated = {
        name
        for name, splits in readers.items()
        if name not in ignored and _is_repeated(process, name, splits)
    }

    def resolved(leaf: Compare | Opaque) -> Condition:
        if isinstance(leaf, Opaque) and leaf.predicate and _unknowns(leaf) <= repeated:
            return leaf.predicate
        return leaf

    return {
        flow: mapped(guard, resolved)
        for flow, guard in guards.items()
        if any(_unknowns(leaf) & repeated for leaf in leaves(guard))
    }


def _unknowns(leaf: Compare | Opaque) -> set[str]:
    return variables_of(leaf.predicate) if isinstance(leaf, Opaque) and leaf.predicate else set()


def _is_repeated(process: Process, name: str, splits: list[str]) -> bool:
    """Return whether a run may read an unknown twice.

    The branches of one exclusive split, such as `yes` and `no`, exclude each other anyway.
    """
    split = process.node[splits[0]]
    if len(set(splits)) > 1:
        return True
    if len(splits) > 1 and (name.startswith(STABLE) or split.split is Branching.OR):
        return True

    def next_gateways(node: str) -> list[str]:
        targets = [flow.target for flow in process.outgoing[node]]
        return [target for target in targets if process.node[target].kind in GATEWAYS]

    return name.startswith(STABLE) and split.id in reachable(next_gateways(split.id), next_gateways)
