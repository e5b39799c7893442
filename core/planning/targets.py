"""Number the coverage targets: the required paths and nodes, and the pinned scenarios."""

from dataclasses import dataclass, field, replace

from ..errors import TooLargeError
from ..model.callees import call_around, in_callees
from ..model.priorities import flow_priorities, highest
from ..model.process import Priority, Process, place_of
from ..model.rules import Element, Rules, element
from ..model.suite import Conversion, Criteria, Requirement
from ..semantics.collaboration.repair import Runs
from ..semantics.compiler.scopes import Scopes
from .callees import endings
from .paths import Path
from .requirements import (
    Successors,
    is_required,
    priority_sequences,
    requirements,
    successors,
    without_flows,
)


@dataclass
class Targets:
    """All that a suite is to cover. A target is an index into `paths`, as in `Arc.covers`."""

    requirements: list[Requirement]
    chosen: dict[str, Priority]  # the flows that begin required paths
    is_sample: bool = False  # the required paths are too many, so only some are listed
    paths: list[Path] = field(default_factory=list)  # of each target; () if it is no path
    # All targets but those that only the algorithm aims for.
    needed: list[int] = field(default_factory=list)
    nodes: dict[str, int] = field(default_factory=dict)
    scenarios: dict[int, str] = field(default_factory=dict)  # by name
    pinned: dict[int, list[Element]] = field(default_factory=dict)  # what each scenario passes
    # The flows and nodes that are targets though no requirement has them.
    elements: dict[str, Priority] = field(default_factory=dict)
    happy_path: int | None = None

    def add(self, path: Path = (), node: str = "", is_needed: bool = True) -> int:
        """Add a target, and return its number."""
        number = len(self.paths)
        self.paths.append(path)
        if node:
            self.nodes[node] = number
        if is_needed:
            self.needed.append(number)
        return number


def targets_of(runs: Runs, criteria: Criteria, rules: Rules, aims: str) -> Targets:
    """List the targets for a request. `aims` is what the algorithm adds: see `Algorithm.aims`."""
    process = runs.process
    foreign = in_callees(process)
    every = flow_priorities(process)
    priority = {flow: level for flow, level in every.items() if flow not in foreign}
    chosen = {flow: level for flow, level in priority.items() if criteria.depth(level)}
    following: dict[str, Path] = dict.fromkeys(process.flow, ())  # a message is a path by itself
    for pool in runs.pools:
        following |= successors(pool.process, pool.net)
    after = without_flows(following, foreign)
    listed = requirements(process, after, priority, criteria)
    is_sample = listed is None
    if is_sample:
        listed = requirements(process, after, priority, replace(criteria, sampled=True))
    targets = Targets(listed or [], chosen, is_sample)
    targets.requirements += _endings_required(process, every, criteria)
    for edges, _, node in targets.requirements:
        targets.add(edges, node)
    _add_flowless_parts(process, priority, criteria, targets)

    extra = _aimed_for(process, after, priority, criteria, aims)
    known = set(targets.paths) if extra else set()
    for edges, _, node in extra:
        if node not in targets.nodes and (node or edges not in known):
            targets.add(edges, node, is_needed=False)

    for scenario in rules.scenarios:
        number = targets.add()
        targets.scenarios[number] = scenario.name
        targets.pinned[number] = [element(process, name, rules) for name in scenario.through]
    return targets


def _aimed_for(
    process: Process,
    after: Successors,
    priority: dict[str, Priority],
    criteria: Criteria,
    aims: str,
) -> list[Requirement]:
    """Return what a published algorithm sets out to cover. With a sample, it would be another."""
    if aims == "every path":
        every = requirements(process, after, priority, replace(criteria, ptl=Priority.LOW))
        if every is not None:
            return every
        cure = "Use --algorithm optimal."
    elif aims == "conversion" and criteria.conversion is Conversion.SEQUENCE:
        chosen = {flow for flow, level in priority.items() if criteria.depth(level)}
        sequences = priority_sequences(process, after, chosen)
        if sequences is not None:
            return [Requirement(path, criteria.ptl) for path in sequences]
        cure = "Use --conversion atomic, or give fewer flows a priority."
    else:
        return []
    raise TooLargeError(
        f"{place_of(process)}: {criteria.algorithm} cannot finish, as the paths that it aims for "
        f"are too many or too long to list. {cure}"
    )


def _endings_required(
    process: Process, priority: dict[str, Priority], criteria: Criteria
) -> list[Requirement]:
    """Return a requirement for each end of a callee, as important as the flows at its call."""
    found = []
    for end, call in endings(process).items():
        flows = process.incoming[call] + process.outgoing[call]
        level = process.node[end].priority or highest(priority[flow.id] for flow in flows)
        if is_required(level, criteria):
            found.append(Requirement((), level, end))
    return found


def _add_flowless_parts(
    process: Process, priority: dict[str, Priority], criteria: Criteria, targets: Targets
) -> None:
    for node in _flowless_parts(process):
        if node in targets.nodes or call_around(process, node):
            continue
        level = _priority_of(process, priority, node)
        if is_required(level, criteria):
            targets.elements[node] = level
            targets.add(node=node)


def _flowless_parts(process: Process) -> list[str]:
    """Return the compensation handlers, and the first nodes of ad-hoc sub-processes.

    No flow leads to them, so no required path would make a test run them.
    """
    parts = [node.id for node in process.nodes if node.compensates and node.undoes]
    if ad_hoc := [node.id for node in process.nodes if node.ad_hoc and node.id in process.children]:
        scopes = Scopes(process)
        parts += [first.id for scope in ad_hoc for first in scopes.beginnings(scope)[0]]
    return parts


def _priority_of(process: Process, priority: dict[str, Priority], part: str) -> Priority:
    """Return a flowless node's priority.

    That is its own, or else the highest of the flows at its throws or its ad-hoc sub-process.
    """
    node = process.node[part]
    if node.compensates:
        owners = [other.id for other in process.nodes if part in other.handlers]
    else:
        owners = [node.parent]
    flows = [flow for owner in owners for flow in process.incoming[owner] + process.outgoing[owner]]
    return node.priority or highest(priority[flow.id] for flow in flows)
