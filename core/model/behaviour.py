"""What a model says of its own behaviour: who does a task, and how a choice is made."""

from operator import attrgetter

from .conditions import TRUE, Condition
from .execution import TaskType
from .process import ACTIVITIES, Branching, Flow, Node, NodeKind, Process, Trigger

_AUTOMATIC_TYPES = frozenset({TaskType.SERVICE, TaskType.SCRIPT, TaskType.SEND, TaskType.RULE})
MAX_INSTANCES = 5  # that get a step each, so that tests stay short


def is_automatic(process: Process, node: Node) -> bool:
    """Whether the system does an activity by itself. The nearest mark counts, then the type."""
    if node.kind not in ACTIVITIES:
        return False
    around = [node, *process.around(node.id)] if node.parent else [node]
    for element in around:
        if element.automatic is not None:
            return element.automatic
    if node.task.type in _AUTOMATIC_TYPES:
        return True
    for element in around:
        lane = process.lane.get(element.lane)
        while lane:
            if lane.automatic is not None:
                return lane.automatic
            lane = process.lane.get(lane.parent)
    return False


def steps_for(process: Process, node: Node, instances: int | None = None) -> int:
    """How many steps complete an activity: one for each instance, if their number is fixed.

    One step stands for all instances if they are many. It does so too in compensation, where a
    handler would run for each. `instances` is the number that a test's data makes, if known.
    """
    count = instances or node.task.instances or 1
    if not 1 < count <= MAX_INSTANCES or node.id in process.children or is_automatic(process, node):
        return 1
    events = process.attached.get(node.id, ())
    is_compensated = any(event.trigger is Trigger.COMPENSATION for event in events)
    return 1 if is_compensated or node.compensates else count


def is_choice(process: Process, node: Node) -> bool:
    return len(process.outgoing[node.id]) > 1 and node.split is not Branching.AND


def is_fork(process: Process, node: Node) -> bool:
    """Whether several tokens can leave a node for one that came."""
    return len(process.outgoing[node.id]) > 1 and node.split is not Branching.XOR


def is_awaited_at_gateway(process: Process, flow: Flow) -> bool:
    """Whether a flow leads from an event-based gateway to one of the events that it waits for."""
    source, target = process.node[flow.source], process.node[flow.target]
    if source.kind is not NodeKind.EVENT_BASED or source.split is not Branching.XOR:
        return False
    is_event = target.kind is NodeKind.CATCH or target.task.type is TaskType.RECEIVE
    return is_event and target.id not in process.attached and target.join is Branching.XOR


def open_scopes(process: Process) -> set[str]:
    """The sub-processes whose border a flow, a link or an interruptible region crosses.

    Tokens pass such a border from the side, so nothing tells to which visit one belongs. All the
    tokens inside are therefore one visit, where any other sub-process has one for each entry.
    """
    groups: list[tuple[str, ...]] = [(node.id, node.jump) for node in process.nodes if node.jump]
    for flow in process.flows:
        if process.node[flow.source].parent != process.node[flow.target].parent:
            groups.append((flow.source, flow.target))
    regions = [(flow.source, *flow.interrupts) for flow in process.flows if flow.interrupts]
    regions += [(node.id, *node.attached_to) for node in process.nodes if node.attached_to[1:]]
    found: set[str] = set()
    for group in (*groups, *regions):
        around = [set(process.scopes(name)) for name in group if name in process.node]
        found |= set.union(*around) - set.intersection(*around)
    return found


def in_evaluation_order(flows: list[Flow]) -> list[Flow]:
    """A choice tries its flows by their ranks where it has any, and else as the file lists them."""
    ranked = [flow for flow in flows if flow.rank is not None]
    if not ranked:
        return flows
    return sorted(ranked, key=attrgetter("rank")) + [flow for flow in flows if flow.rank is None]


def is_always_true(process: Process, flow: Flow) -> bool:
    """An engine takes an unguarded flow beside guarded ones for true."""
    if not process.executable or flow.guard or flow.default:
        return False
    source = process.node[flow.source]
    if source.split is Branching.AND or source.kind is NodeKind.EVENT_BASED:
        return False
    return any(other.guard and not other.default for other in process.outgoing[flow.source])


def condition_of(process: Process, flow: Flow) -> Condition | None:
    """What decides a flow. None for the default, an opaque guard, or a free choice."""
    if flow.default:
        return None
    return TRUE if is_always_true(process, flow) else flow.condition


def is_forced(process: Process, flow: Flow) -> bool:
    """Whether a split of some branches takes a flow in every run, even in a business diagram."""
    if flow.guard or flow.default:
        return False
    siblings = process.outgoing[flow.source]
    return any(other.guard for other in siblings) and not any(other.default for other in siblings)
