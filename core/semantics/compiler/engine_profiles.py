"""Where an engine differs from the standard."""

from typing import NamedTuple

from ...graphs import components, reachable
from ...model.behaviour import is_fork
from ...model.execution import Vendor
from ...model.process import Node, NodeKind, Process


class Habits(NamedTuple):
    # Of an inclusive join:
    looks_only_on_arrival: bool = False  # so it hangs if the last branch turns away
    is_far_sighted: bool = False  # it also waits for a token that can come only round a loop
    fires_when_full: bool = True  # with a token on each flow, it waits for no other
    # Of a compensation throw:
    waits_for_handlers: bool = True


_CAMUNDA_7 = Habits(looks_only_on_arrival=True, is_far_sighted=True)
_HABITS = {
    Vendor.CAMUNDA_7: _CAMUNDA_7,
    Vendor.OPERATON: _CAMUNDA_7,
    Vendor.FLOWABLE: Habits(is_far_sighted=True, fires_when_full=False, waits_for_handlers=False),
}


def habits_of(process: Process) -> Habits:
    return _HABITS.get(process.vendor, Habits()) if process.executable else Habits()


def far_sighted_joins(process: Process) -> set[str]:
    """The inclusive gateways in a loop that also holds some other source of tokens.

    Only there can far sight matter, and elsewhere the game need not count arrivals.
    """
    habits = habits_of(process)
    least = 2 if habits.fires_when_full else 1
    gateways = [node for node in process.nodes if node.kind is NodeKind.INCLUSIVE]
    joins = [node for node in gateways if len(process.incoming[node.id]) >= least]
    if not (habits.is_far_sighted and joins):
        return set()
    loop_of = components(process.node, process.onward)
    splits = [node for node in process.nodes if is_fork(process, node) or not node.interrupting]
    return {
        join.id
        for join in joins
        for split in splits
        if loop_of[split.id] == loop_of[join.id] and _can_pass_by(process, split, join, loop_of)
    }


def _can_pass_by(process: Process, split: Node, join: Node, loop_of: dict[str, int]) -> bool:
    """Whether a token can go round the loop, from a split back to it, and miss a join."""

    def onward(name: str) -> list[str]:
        is_on = name != join.id and loop_of[name] == loop_of[join.id]
        return process.onward(name) if is_on else []

    return split is not join and split.id in reachable(process.onward(split.id), onward)
