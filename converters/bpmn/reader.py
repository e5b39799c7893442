"""Read the processes of a BPMN file."""

from typing import NamedTuple

from ...core.diagnostics import Diagnostic
from ...core.model.execution import Vendor
from ...core.model.process import (
    ACTIVITIES,
    Branching,
    Flow,
    Loop,
    Node,
    NodeKind,
    Process,
    Trigger,
    usual_branching,
)
from ..annotations import annotated, with_conversations
from ..links import with_jumps, with_off_page_links
from ..normalise import assemble, check_size
from ..properties import process_priority, read_marks, read_node_marks, requirement_keys
from ..source import Source
from ..text import tidy
from ..xml import Element, child, children, line_of, local, namespace
from .annotations import Annotations, read_annotations
from .artifacts import with_scenery
from .compensation import with_handlers
from .diagram import Layout, read_layout
from .elements import (
    KINDS,
    MEMBER_TAGS,
    Member,
    Shared,
    condition,
    documentation,
    id_of,
    is_true,
    members,
    reference,
)
from .events import link_targets, read_event
from .execution import read_listeners, read_mappings, read_rank, read_task
from .extensions import property_values
from .lanes import Lanes, read_lanes
from .messages import Messages, read_messages
from .rewrites import as_start, with_global_task
from .unsupported import Runtime, with_unsupported
from .vendors import read_vendor
from .wiring import read_wiring


class _File(NamedTuple):
    """What a process needs from the rest of its file."""

    path: str
    shared: Shared
    language: str  # of the conditions that name none
    vendor: Vendor
    pools: list[Element]
    process_of: dict[str, str]  # by the id of a node
    layout: Layout
    messages: Messages
    annotations: Annotations


def is_bpmn(source: Source) -> bool:
    if source.xml is None:
        return False
    tag = source.xml.tag
    is_other = "/DMN" in namespace(tag) or "wsdl" in namespace(tag)
    return local(tag).lower() == "definitions" and not is_other


def read_bpmn(source: Source) -> list[Process]:
    root, path = source.xml, source.path
    assert root is not None
    check_size(sum(1 for _ in root.iter(*MEMBER_TAGS)) // 2, path)
    shared = {id_of(element): element for element in root if local(element.tag)}
    members_of = {element: list(members(element)) for element in children(root, "process")}
    process_of: dict[str, str] = {}
    for element, inside in members_of.items():
        nodes = (member.id for member in inside if member.tag in KINDS)
        process_of |= dict.fromkeys(nodes, id_of(element))
    layout = read_layout(root, process_of)
    file = _File(
        path=path,
        shared=shared,
        language="feel" if "FEEL" in root.get("expressionLanguage", "") else "",
        vendor=read_vendor(root),
        pools=list(children(root, "collaboration", "participant")),
        process_of=process_of,
        layout=layout,
        messages=read_messages(root, shared, process_of, layout),
        annotations=read_annotations(root, process_of, layout.boxes),
    )
    processes = [_process(element, inside, file) for element, inside in members_of.items()]
    return with_scenery(processes, root, file.layout)


def _process(element: Element, inside: list[Member], file: _File) -> Process:
    warnings: list[Diagnostic] = []
    pool = next((p for p in file.pools if local(p.get("processRef")) == id_of(element)), None)
    lanes = read_lanes(pool, inside, file.layout.boxes, warnings)
    flows, deciding = _flows(inside, file, warnings)
    nodes = [
        _node(member, member.id in deciding, lanes, file, warnings)
        for member in inside
        if member.tag in KINDS
    ]
    is_executable = is_true(element.get("isExecutable"))
    nodes = _interpreted(nodes, flows, inside, file, Runtime(is_executable, file.vendor), warnings)
    nodes = with_conversations(nodes, file.messages.node_names, file.messages.following)
    pool_name = "" if pool is None else tidy(pool.get("name"))
    collaboration = None if pool is None else pool.getparent()
    owners = [property_values(each) for each in (element, collaboration) if each is not None]
    priority = process_priority(owners, id_of(element), line_of(element), warnings)
    draft = Process(
        id=id_of(element),
        name=tidy(element.get("name")) or pool_name,
        nodes=tuple(nodes),
        flows=tuple(flows),
        lanes=tuple(lanes.lanes),
        traces=requirement_keys(property_values(element)),
        source=file.path,
        documentation=documentation(element),
        diagnostics=tuple(warnings),
        executable=is_executable,
        wiring=read_wiring(element, inside, file.shared) if is_executable else (),
        vendor=file.vendor,
        priority=priority,
        line=line_of(element),
    )
    notes, accesses = file.annotations
    own = [*notes.get(draft.id, ()), *notes.get("", ())]
    return assemble(annotated(draft, own, accesses.get(draft.id, ())))


def _interpreted(
    nodes: list[Node],
    flows: list[Flow],
    inside: list[Member],
    file: _File,
    runtime: Runtime,
    warnings: list[Diagnostic],
) -> list[Node]:
    """Give the nodes what follows from the rest of their process and their file."""
    elements = {member.id: member.element for member in reversed(inside) if member.tag in KINDS}
    nodes = [with_global_task(node, file.shared) for node in nodes]
    if not runtime.is_engine:
        entered = {flow.target for flow in flows}
        hosts = {host for node in nodes for host in node.attached_to}
        nodes = [
            node if node.id in entered else as_start(node, elements[node.id], node.id in hosts)
            for node in nodes
        ]
    nodes = with_jumps(nodes, warnings, link_targets(inside, file.shared))
    nodes = with_handlers(with_off_page_links(nodes, flows, warnings), inside)
    return with_unsupported(nodes, flows, elements, file.shared, runtime, warnings)


def _flows(
    inside: list[Member], file: _File, warnings: list[Diagnostic]
) -> tuple[list[Flow], set[str]]:
    """The flows, and the nodes that a default or a conditional one leaves."""
    defaults = {member.element.get("default") for member in inside if member.tag in KINDS}
    flows, deciding = [], set()
    for member in inside:
        if member.tag == "sequenceFlow":
            expression = child(member.element, "conditionExpression")
            flow = _flow(member, expression, member.id in defaults, file, warnings)
            flows.append(flow)
            if flow.default or expression is not None:
                deciding.add(flow.source)
    return flows, deciding


def _flow(
    member: Member,
    expression: Element | None,
    is_default: bool,
    file: _File,
    warnings: list[Diagnostic],
) -> Flow:
    element, name = member.element, member.id
    line = line_of(element)
    guard, language = condition(expression, file.language)
    return Flow(
        id=name,
        source=reference(element, "sourceRef"),
        target=reference(element, "targetRef"),
        name=tidy(element.get("name")),
        default=is_default,
        points=file.layout.points.get(name, ()),
        label_box=file.layout.labels.get(name),
        line=line,
        guard=guard,
        language=language,
        rank=read_rank(element),
        listeners=read_listeners(element),
        **read_marks(property_values(element), name, line, warnings),
    )


def _node(
    member: Member, decides: bool, lanes: Lanes, file: _File, warnings: list[Diagnostic]
) -> Node:
    element, name, tag, parent = member.element, member.id, member.tag, member.parent
    kind, box, line = KINDS[tag], file.layout.boxes.get(name), line_of(element)
    trigger, event = read_event(element, file.shared, file.language)
    return Node(
        id=name,
        name=tidy(element.get("name")),
        kind=kind,
        split=_split(member, decides),
        join=usual_branching(kind),
        parent=parent,
        lane=lanes.listed.get(name) or ("" if parent else lanes.at(box)),
        attached_to=(_host(element, file),) if tag == "boundaryEvent" else (),
        ad_hoc=tag == "adHocSubProcess",
        sends=tuple(file.messages.sent.get(name, ())),
        awaits=tuple(file.messages.awaited.get(name, ())),
        box=box,
        label_box=file.layout.labels.get(name),
        line=line,
        trigger=trigger,
        interrupting=_interrupts(element, kind, trigger),
        triggered_by_event=is_true(element.get("triggeredByEvent")),
        compensates=is_true(element.get("isForCompensation")),
        loop=_marker(element) if kind in ACTIVITIES else Loop.NONE,
        calls=_callee(element) if kind is NodeKind.CALL else "",
        documentation=documentation(element),
        task=read_task(element),
        event=event,
        mappings=read_mappings(element, file.vendor),
        listeners=read_listeners(element),
        **read_node_marks(kind, property_values(element), name, line, warnings),
    )


def _split(member: Member, decides: bool) -> Branching:
    if not member.tag.endswith("Gateway"):
        return Branching.OR if decides else Branching.AND
    if member.element.get("eventGatewayType") == "Parallel":
        return Branching.AND
    return usual_branching(KINDS[member.tag])


def _host(element: Element, file: _File) -> str:
    """A reference may have a namespace prefix, but an id may have a colon of its own."""
    name = reference(element, "attachedToRef")
    return name if name in file.process_of else local(name)


def _interrupts(element: Element, kind: NodeKind, trigger: Trigger) -> bool:
    stated = element.get("cancelActivity" if kind is NodeKind.BOUNDARY else "isInterrupting")
    return is_true(stated, default=True) or trigger in (Trigger.ERROR, Trigger.CANCEL)


def _marker(element: Element) -> Loop:
    loop = child(element, "multiInstanceLoopCharacteristics")
    if loop is not None:
        return Loop.SEQUENTIAL if is_true(loop.get("isSequential")) else Loop.PARALLEL
    return Loop.NONE if child(element, "standardLoopCharacteristics") is None else Loop.LOOP


def _callee(element: Element) -> str:
    zeebe = child(element, "extensionElements", "calledElement")
    if zeebe is not None:
        return tidy(zeebe.get("processId"))
    name = tidy(element.get("calledElement"))
    is_expression = "{" in name
    return name if is_expression else local(name)
