"""Where a scope begins, which events it listens for, and who catches a throw."""

from collections.abc import Iterator

from ...model.process import THROWING, Branching, Node, NodeKind, Process, Trigger

THROWN = frozenset({Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL})


class Scopes:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.side_entered = _side_entered(process)
        self._jumped_to = {node.jump for node in process.nodes}
        self.event_starts = {scope: self._event_starts(scope) for scope in process.children}
        self.catchers = {
            node.id: self._catchers(node)
            for node in process.nodes
            if node.kind in THROWING and node.trigger in THROWN
        }
        self.thrown_at = {event.id for events in self.catchers.values() for event in events}

    def beginnings(self, scope: str) -> tuple[list[Node], Branching]:
        """Where a scope begins: at one of its starts, or at the nodes that nothing enters."""
        process = self.process
        nodes = process.children[scope]
        is_ad_hoc = bool(scope) and process.node[scope].ad_hoc
        starts = [
            node for node in nodes if node.kind is NodeKind.START and process.outgoing[node.id]
        ]
        if starts and not is_ad_hoc:
            return starts, Branching.XOR
        eligible = [node for node in nodes if self._can_begin(node)]
        free = [node for node in eligible if not self._is_entered(node)]
        if not any(process.outgoing[node.id] or node.id in process.children for node in free):
            free += [node for node in eligible if process.outgoing[node.id]][:1]  # a pure loop
        return free, Branching.OR if is_ad_hoc else Branching.AND

    def _can_begin(self, node: Node) -> bool:
        return not (
            node.attached_to
            or node.triggered_by_event
            or node.compensates
            or node.id in self._jumped_to
        )

    def _is_entered(self, node: Node) -> bool:
        return bool(self.process.incoming[node.id]) or node.id in self.side_entered

    def _event_starts(self, scope: str) -> list[Node]:
        """The start events of the event sub-processes in a scope."""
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
        """The events round a node, nearest first: a scope's handlers, then its border."""
        inner = node
        for scope in self.process.scopes(node.id):
            starts = self.event_starts[scope]
            own = [start for start in starts if start.parent == inner.id]
            # A handler that has replaced its scope has also ended the handlers beside it.
            if not inner.triggered_by_event or (
                own and not any(start.interrupting for start in own)
            ):
                yield [start for start in starts if start.parent != inner.id]
            if scope:
                yield self.process.attached.get(scope, [])
                inner = self.process.node[scope]

    def _catchers(self, throw: Node) -> list[Node]:
        """The nearest catcher. A code that is an expression has one for each value it may have."""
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
                return [*found.values(), min(catch_alls, key=lambda e: _strangeness(e, throw))]
        return list(found.values())


def is_expression(code: str) -> bool:
    return code.startswith("=") or "${" in code or "#{" in code


def may_match(thrown: str, caught: str) -> bool:
    if not thrown or not caught:
        return False
    return thrown == caught or is_expression(thrown) or is_expression(caught)


def _strangeness(event: Node, throw: Node) -> tuple[bool, bool]:
    """Business diagrams have no codes, and pair a throw with its catcher by the error or a name."""
    return event.event.reference != throw.event.reference, event.name != throw.name


def _side_entered(process: Process) -> set[str]:
    """The sub-processes into which a flow leads from outside, as UML allows."""
    scopes: set[str] = set()
    for flow in process.flows if len(process.children) > 1 else ():
        if process.node[flow.source].parent != process.node[flow.target].parent:
            scopes |= set(process.scopes(flow.target)) - set(process.scopes(flow.source))
    return scopes
