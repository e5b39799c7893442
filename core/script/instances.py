"""Say in which process, and in which instance of it, each step of a script acts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..model.callees import call_around, callee_of, runs_callee
from ..model.process import Process
from ..model.script import After, Event, HopKind, ScriptStep


def with_instances(
    script: tuple[ScriptStep, ...],
    first_events: Sequence[int],
    events: Sequence[Event],
    process: Process,
) -> tuple[ScriptStep, ...]:
    """Number each process's instances as they begin. Only a run from end to end has any."""
    if not any(process.node[step.element].process for step in script):
        return script
    own = {node.process for node in process.children[""]}
    begun = Counter(own)
    latest = {"": 1}  # by call: the number of the instance that runs in it
    entries: set[After] = set()
    steps, done = [], 0
    for step, first in zip(script, first_events, strict=True):
        for hop, after in events[done:first]:
            is_entry = hop.kind is HopKind.ENTER and runs_callee(process.node[hop.source])
            if is_entry and after not in entries:  # a callee may begin at several nodes at once
                entries.add(after)
                begun[callee_of(process, hop.source)] += 1
                latest[hop.source] = begun[callee_of(process, hop.source)]
        done = first
        instance = latest[call_around(process, step.element)]
        steps.append(replace(step, process=process.node[step.element].process, instance=instance))
    return tuple(steps)
