"""Where a scope begins, which events it listens for, and who catches a throw."""

from collections.abc import Iterator

from ...model.behaviour import open_scopes
from ...model.execution import is_expression
from ...model.process import THROWING, Branching, Node, Process, Trigger

# The triggers that travel outward from an activity or a throw, to the nearest catcher.
THROWN = frozenset({Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL})


class Scopes:
    """An index of the scopes of a process. The process itself is the scope with the empty id."""

    def __init__(self, process: Process) -> None:
        self.process = process
        self.open = open_scopes(process)
        self.side_entered = _side_entered(process)
        self._jumped_to = {node.jump for node in process.nodes}
        self.event_starts = {scope: self._event_starts(scope) for scope in process.children}
        # For each throw, the events that may catch it.
        self.catchers = {
            node.id: self._catchers(node)
            for node in process.nodes
            if node.kind in THROWING and node.trigger in THROWN
        }
        self.thrown_at = {event.id for events in self.catchers.values() for event in events}

    def beginnings(self, scope: str) -> tuple[list[Node], Branching]:
        """Return the nodes at which a scope begins, and how many of them get a token.

        That is one of its start events or, if it has none, all the nodes that nothing enters. An
        ad-hoc sub-process begins at some of those.
        """
        process = self.process
        nodes = process.children[scope]
        is_ad_hoc = bool(scope) and process.node[scope].ad_hoc
        starts = [node for node in nodes if process.is_start(node)]
        if starts and not is_ad_hoc:
            return starts, Branching.XOR
        return self._firsts(scope), Branching.OR if is_ad_hoc else Branching.AND

    def _firsts(self, scope: str) -> list[Node]:
        """Return the nodes of a scope that nothing enters or, failing those, the first one."""
        process, nodes = self.process, self.process.children[scope]
        eligible = [node for node in nodes if self._can_begin(node)]
        free = [node for node in eligible if not self._is_entered(node)]
        if not any(process.outgoing[node.id] or node.id in process.children for node in free):
            free += [node for node in eligible if process.outgoing[node.id]][:1]  # a pure loop
        if not free and scope in self.open:
            free = [node for node in nodes if not (node.attached_to or node.triggered_by_event)][:1]
        return free

    def _can_begin(self, node: Node) -> bool:
        """Return whether a node may be a scope's first: no event, throw or link starts it."""
        return not (
            node.attached_to
            or node.triggered_by_event
            or node.compensates
            or node.id in self._jumped_to
        )

    def _is_entered(self, node: Node) -> bool:
        return bool(self.process.incoming[node.id]) or node.id in self.side_entered

    def _event_starts(self, scope: str) -> list[Node]:
        """Return the start events of the event sub-processes in a scope."""
        starts = []
        for node in self.process.children[scope]:
            if (
                node.triggered_by_event
                and not node.compensates
                and node.id in self.process.children
            ):
                starts += self.beginnings(node.id)[0]
        return starts

    def listeners(self, node: Node) -> Iterator[list[Node]]:
        """Yield the groups of events that can catch what a node throws, the nearest first.

        Each enclosing scope has two: its event sub-processes' starts, then its boundary events.
        """
        inner = node
        for scope in self.process.scopes(node.id):
            starts = self.event_starts[scope]
            own = [start for start in starts if start.parent == inner.id]
            runs_beside_scope = own and not any(start.interrupting for start in own)
            # An event sub-process that has interrupted its scope has also ended those beside it.
            if not inner.triggered_by_event or runs_beside_scope:
                yield [start for start in starts if start.parent != inner.id]
            if scope:
                yield self.process.attached.get(scope, [])
                inner = self.process.node[scope]

    def _catchers(self, throw: Node) -> list[Node]:
        """Return a throw's nearest catcher or, if its code is an expression, one for each code."""
        code = throw.event.code
        found: dict[str, Node] = {}
        for events in self.listeners(throw):
            alike = [event for event in events if event.trigger is throw.trigger]
            coded = [event for event in alike if may_match(code, event.event.code)]
            if coded and not is_expression(code):
                return coded[:1]
            for event in coded:
                found.setdefault(event.event.code, event)
            if catch_alls := [event for event in alike if not event.event.code]:
                return [*found.values(), min(catch_alls, key=lambda e: _mismatch(e, throw))]
        return list(found.values())


def may_match(thrown: str, caught: str) -> bool:
    """Return whether two codes are equal, or may be once an expression is evaluated."""
    if not thrown or not caught:
        return False
    return thrown == caught or is_expression(thrown) or is_expression(caught)


def _mismatch(event: Node, throw: Node) -> tuple[bool, bool]:
    """Return a sort key that is lowest for the catch-all event that fits a throw best.

    Business diagrams have no codes, and pair a throw with its catcher by the error or a name.
    """
    return event.event.reference != throw.event.reference, event.name != throw.name


def _side_entered(process: Process) -> set[str]:
    """Return the sub-processes into which a flow or a link leads from outside, as UML allows."""
    scopes: set[str] = set()
    for node in process.nodes:
        for target in process.next_nodes(node.id):
            if process.node[target].parent != node.parent:
                scopes |= set(process.scopes(target)) - set(process.scopes(node.id))
    return scopes
