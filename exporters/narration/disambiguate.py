"""Which elements of one name a tester or a driver must tell apart, and by which marks."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator

from ...core.model.behaviour import is_automatic
from ...core.model.callees import runs_callee
from ...core.model.process import ACTIVITIES, Node, NodeKind, Process
from ...core.model.suite import Suite
from ...core.model.variables import failed_calls

NameOf = Callable[[str], str]
Awaited = Callable[[str], tuple[str, ...]]  # what a token at a node waits for


def namesakes(suite: Suite, name_of: NameOf, awaited: Awaited) -> dict[str, list[Node]]:
    """By their name: different tasks, and whatever a tester has before them at the same time."""
    process = suite.process
    clashing = set(_different_tasks(process, name_of))
    clashing.update(_calls_with_data(suite, name_of))
    for group in _met_together(suite, awaited):
        counts = Counter(map(name_of, group))
        if len(counts) < len(group):
            clashing.update(element for element in group if counts[name_of(element)] > 1)
    found: dict[str, list[Node]] = {}
    for node in process.nodes:
        if node.id in clashing:
            found.setdefault(name_of(node.id), []).append(node)
    return found


def marks(offers: list[list[str]]) -> list[str]:
    """Of the marks on offer for each namesake, the rarest; with a number, if others have it too."""
    uses = Counter(mark for own in offers for mark in set(own))
    chosen = []
    for own in offers:
        telling = [mark for mark in own if mark and uses[mark] < len(offers)]
        chosen.append(min(telling, key=lambda mark: uses[mark], default=""))
    total, numbered = Counter(chosen), []
    so_far: Counter[str] = Counter()
    for mark in chosen:
        so_far[mark] += 1
        numbered.append(
            mark if mark and total[mark] == 1 else f"{mark}, {so_far[mark]}".lstrip(", ")
        )
    return numbered


def _different_tasks(process: Process, name_of: NameOf) -> Iterator[str]:
    tasks: dict[str, list[Node]] = {}
    for node in process.nodes:
        if node.kind in ACTIVITIES and node.id not in process.children:
            tasks.setdefault(name_of(node.id), []).append(node)
    for group in tasks.values():
        if len(group) > 1 and len({_work(process, task) for task in group}) > 1:
            yield from (task.id for task in group)


def _calls_with_data(suite: Suite, name_of: NameOf) -> Iterator[str]:
    """A value that is given at the border of a callee must reach that call, and no namesake."""
    process = suite.process
    borders = {n.id for n in process.nodes if runs_callee(n) or failed_calls(process, n)}
    steps = (step for test in suite.tests for step in test.script)
    giving = {entry.element for step in steps for entry in step.then if entry.data}
    if not borders or not giving:
        return
    counts = Counter(name_of(node.id) for node in process.nodes)
    names = {name_of(element) for element in giving if element in process.node}
    for border in borders:
        if name_of(border) in names and counts[name_of(border)] > 1:
            yield border


def _work(process: Process, task: Node) -> Hashable:
    """Copies of an automatic task do the same work, so no system could say which of them ran."""
    if not is_automatic(process, task):
        return task.id
    settings = task.task, task.event, task.calls, task.mappings, task.documentation
    return task.parent, task.lane, settings


def _met_together(suite: Suite, awaited: Awaited) -> Iterator[set[str]]:
    """The starts; then after each step what waits, and the events that can fire meanwhile."""
    process = suite.process
    yield {test.script[0].element for test in suite.tests if test.script}
    watchers = _watchers(process)
    for waiting in {step.waiting for test in suite.tests for step in test.script}:
        group = {element for node in waiting for element in awaited(node)}
        for node in waiting if watchers else ():
            for watched in (node, *process.scopes(node)):
                group.update(watchers.get(watched, ()))
        if len(group) > 1:
            yield group


def _watchers(process: Process) -> dict[str, list[str]]:
    """The events that can fire at each activity or scope."""
    watchers: dict[str, list[str]] = {}
    for node in process.nodes:
        scope = process.node.get(node.parent)
        starts_on_event = scope and scope.triggered_by_event and node.kind is NodeKind.START
        for watched in [scope.parent] if scope and starts_on_event else node.attached_to:
            watchers.setdefault(watched, []).append(node.id)
    return watchers
