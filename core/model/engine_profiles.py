"""Where an engine differs from the BPMN standard."""

from datetime import UTC, datetime
from typing import NamedTuple

from ..graphs import components, reachable
from .behaviour import is_fork
from .conditions import PRESENT_YEARS
from .durations import due_of
from .execution import Vendor
from .process import Node, NodeKind, Process


class EngineProfile(NamedTuple):
    """How one engine behaves. The defaults are the standard's."""

    # Of an OR-join:
    looks_only_on_arrival: bool = False  # so it hangs if the last branch turns away
    waits_across_back_edges: bool = False  # also for a token that can come only round a loop
    fires_when_full: bool = True  # with a token on each flow, it waits for no other
    # Of a compensation throw:
    waits_for_handlers: bool = True
    # Of variables: a test can only hand them to a job, a user task, a message or a callee. The
    # engine works out all scripts and mappings itself, and lets only the mapped results out.
    maps_results: bool = False
    # Of incidents, at which an instance stops until an operator steps in:
    null_guard_is_incident: bool = False
    uncaught_error_is_incident: bool = False
    # Of timers:
    fires_past_dates: bool = False  # at once
    has_one_clock: bool = False  # a test cannot fire a timer, but only let time pass for all
    # Of a deployment:
    needs_marked_default: bool = False  # it refuses a choice's unguarded flow that is no default


_CAMUNDA_7 = EngineProfile(looks_only_on_arrival=True, waits_across_back_edges=True)
_FLOWABLE = EngineProfile(
    waits_across_back_edges=True, fires_when_full=False, waits_for_handlers=False
)
_CAMUNDA_8 = EngineProfile(
    maps_results=True,
    null_guard_is_incident=True,
    uncaught_error_is_incident=True,
    fires_past_dates=True,
    has_one_clock=True,
    needs_marked_default=True,
)
_STANDARD = EngineProfile()
_PROFILES = {
    Vendor.CAMUNDA_7: _CAMUNDA_7,
    Vendor.OPERATON: _CAMUNDA_7,
    Vendor.FLOWABLE: _FLOWABLE,
    Vendor.CAMUNDA_8: _CAMUNDA_8,
}
_PRESENT = datetime(PRESENT_YEARS[0], 1, 1, tzinfo=UTC).timestamp()


def profile_of(process: Process) -> EngineProfile:
    """Return the profile of the engine that a process is meant for, or else the standard's."""
    return _PROFILES.get(process.runs_on, _STANDARD)


def fires_at_once(process: Process, event: Node) -> bool:
    """Return whether an event is a timer whose date has passed, whenever a test runs."""
    if not (event.event.timer and profile_of(process).fires_past_dates):
        return False
    due = due_of(event.event.timer)
    return due is not None and due.is_date and due.seconds < _PRESENT


def joins_waiting_across_back_edges(process: Process) -> set[str]:
    """Return the inclusive gateways at which the engine may wait for a token of the next round.

    That takes a loop which holds the gateway and some other source of tokens, and a path round the
    loop that misses the gateway. Elsewhere the engine agrees with the standard, and the token game
    need not count arrivals.
    """
    profile = profile_of(process)
    fewest_flows = 2 if profile.fires_when_full else 1
    gateways = [node for node in process.nodes if node.kind is NodeKind.INCLUSIVE]
    joins = [node for node in gateways if len(process.incoming[node.id]) >= fewest_flows]
    if not (profile.waits_across_back_edges and joins):
        return set()
    loop_of = components(process.node, process.onward)
    splits = [node for node in process.nodes if is_fork(process, node) or not node.interrupting]
    found = set()
    for join in joins:
        in_its_loop = [split for split in splits if loop_of[split.id] == loop_of[join.id]]
        if any(_can_pass_by(process, split, join, loop_of) for split in in_its_loop):
            found.add(join.id)
    return found


def _can_pass_by(process: Process, split: Node, join: Node, loop_of: dict[str, int]) -> bool:
    """Return whether a token can go round the loop, from a split back to it, and miss a join."""

    def onward(name: str) -> list[str]:
        may_pass = name != join.id and loop_of[name] == loop_of[join.id]
        return process.onward(name) if may_pass else []

    return split is not join and split.id in reachable(process.onward(split.id), onward)
