"""Which elements of a run's processes belong together."""

from collections.abc import Sequence
from typing import NamedTuple

from ..graphs import reachable
from ..model.execution import TaskType, is_expression
from ..model.process import THROWING, Node, NodeKind, Process, Trigger


class Located(NamedTuple):
    """A node, with the process that it is in."""

    process: Process
    node: Node


class EventName(NamedTuple):
    """What a throw and its catchers share: a message's or signal's name, or an error's code."""

    trigger: Trigger
    name: str


def event_name(node: Node) -> EventName | None:
    """Return what a node throws or catches, unless it has no name or an expression gives it."""
    is_task = node.task.type in (TaskType.SEND, TaskType.RECEIVE)
    trigger = Trigger.MESSAGE if is_task else node.trigger
    name = ""
    if trigger in (Trigger.MESSAGE, Trigger.SIGNAL):
        name = node.event.name
    elif trigger in (Trigger.ERROR, Trigger.ESCALATION):
        name = node.event.code
    return EventName(trigger, name) if is_fixed(name) else None


def is_fixed(name: str) -> bool:
    """Return whether a name is there, and is no expression that an engine evaluates."""
    return bool(name) and not is_expression(name)


class Links:
    """An index of the processes of a run, by the names under which they find each other."""

    def __init__(self, processes: Sequence[Process]) -> None:
        self.processes = processes
        self.thrown: dict[EventName, list[Located]] = {}
        self.caught: dict[EventName, list[Located]] = {}
        self._by_name: dict[str, list[Process]] = {}
        for process in processes:
            for name in dict.fromkeys((process.id, *process.aliases)):
                self._by_name.setdefault(name, []).append(process)
            for node in process.nodes:
                if event := event_name(node):
                    throws = node.kind in THROWING or node.task.type is TaskType.SEND
                    index = self.thrown if throws else self.caught
                    index.setdefault(event, []).append(Located(process, node))

    def callees(self, call: Node, caller: Process) -> list[Process]:
        """Return the processes that a call may mean.

        Ids are unique only within a file, so the file that the call names counts first, and else
        its own.
        """
        file, _, name = call.calls.rpartition("#")
        found = self._by_name.get(name, []) if name else []
        if file:
            named = [other for other in found if other.source.endswith(file.rpartition("/")[2])]
            return named or [other for other in found if other.source != caller.source]
        return [other for other in found if other.source == caller.source] or found

    def calls(self) -> list[Located]:
        """Return every call of the run."""
        found = []
        for process in self.processes:
            found += [Located(process, n) for n in process.nodes if n.kind is NodeKind.CALL]
        return found

    def joined_by_calls(self) -> list[list[Process]]:
        """Return the groups of processes that calls connect. Variables and errors stay in one."""
        position = {id(process): at for at, process in enumerate(self.processes)}
        neighbours: list[list[int]] = [[] for _ in self.processes]
        for caller, call in self.calls():
            for callee in self.callees(call, caller):
                neighbours[position[id(caller)]].append(position[id(callee)])
                neighbours[position[id(callee)]].append(position[id(caller)])
        groups = []
        seen: set[int] = set()
        for first in range(len(self.processes)):
            if first not in seen:
                group = sorted(reachable([first], neighbours.__getitem__))
                seen.update(group)
                groups.append([self.processes[at] for at in group])
        return groups
