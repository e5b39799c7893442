"""From the scenarios of one use case to a Process.

The graph is the one that Enterprise Architect draws for them: a decision follows each step that
has extensions, and an extension's last step leads to the step that it joins, or to an end.

A flow's id is made from the step that it leads to, or from the scenario that it begins or ends. So
inserting a step adds one flow, and leaves the ids of the others, and of their tests, as they were.
"""

from collections.abc import Mapping

from ...core.diagnostics import Code, Diagnostic, Hint
from ...core.model.process import (
    Flow,
    Lane,
    Node,
    NodeKind,
    Notation,
    Origin,
    Process,
    Trigger,
    one_line,
)
from ..annotations import Annotation, Kind, annotated
from ..ea.annotations import constraints_of
from ..normalise import assemble
from ..properties import read_priority, requirement_keys, stereotype_marks
from ..rich_text import plain_text
from .scenarios import Extension, Scenario, Step, UseCase


def basic_paths(use_case: UseCase) -> list[Scenario]:
    """Those with steps. Users can rename the type: it is then one that nothing branches to."""
    written = [each for each in use_case.scenarios if each.steps]
    found = [each for each in written if each.type.lower().startswith("basic")]
    if not found:
        steps = [step for each in written for step in each.steps]
        branches = {branch.scenario.lower() for step in steps for branch in step.extensions}
        found = [
            each
            for each in written
            if each.id.lower() not in branches
            and each.type.lower() not in ("alternate", "exception")
        ]
    return found


def process_of(use_case: UseCase, callees: Mapping[str, str], path: str) -> Process:
    """`callees` has the id of the process for each use case that has one, by its lower-case id."""
    use_case = use_case._replace(scenarios=_with_distinct_steps(use_case.scenarios))
    graph = _Graph(use_case, callees)
    graph.build()
    facts, diagnostics = use_case.facts, graph.diagnostics
    properties = (*facts.tags, *stereotype_marks(facts.stereotypes))
    priority = read_priority(properties, use_case.id, 0, diagnostics)
    acting = {node.lane for node in graph.nodes}
    draft = Process(
        id=use_case.id,
        name=use_case.name,
        nodes=tuple(graph.nodes),
        priority=priority,
        flows=tuple(graph.flows),
        lanes=tuple(
            Lane(*actor) for actor in sorted(use_case.actors.items()) if actor[0] in acting
        ),
        source=path,
        notation=Notation.UML,
        documentation=plain_text(facts.own.get("documentation")),
        diagnostics=tuple(diagnostics),
        package=use_case.package,
        origin=Origin.SCENARIOS,
        traces=requirement_keys(facts.tags),
    )
    return assemble(annotated(draft, _conditions(use_case)))


def _conditions(use_case: UseCase) -> list[Annotation]:
    """A use case's postconditions are those of success, which is the end of a basic path."""
    ends = tuple(f"{scenario.id}_end" for scenario in basic_paths(use_case))
    return [
        each._replace(targets=ends) if each.kind is Kind.POSTCONDITION else each
        for each in constraints_of("", use_case.facts.constraints)
    ]


def _with_distinct_steps(scenarios: list[Scenario]) -> list[Scenario]:
    """In an order that no file can change. A step without a GUID of its own goes by its place."""
    taken = {""}
    found = []
    for scenario in sorted(scenarios, key=lambda s: (not s.type.startswith("Basic"), s.name, s.id)):
        steps = []
        for number, step in enumerate(scenario.steps, 1):
            is_own = step.id.lower() not in taken
            steps.append(step if is_own else step._replace(id=f"{scenario.id}_{number}"))
            taken.add(step.id.lower())
        found.append(scenario._replace(steps=tuple(steps)))
    return found


class _Graph:
    """The nodes and flows so far. EA writes a GUID's letters in either case, so keys are lower."""

    def __init__(self, use_case: UseCase, callees: Mapping[str, str]) -> None:
        self.nodes: list[Node] = []
        self.flows: list[Flow] = []
        self.diagnostics: list[Diagnostic] = []
        self._use_case, self._callees = use_case, callees
        self._scenarios = {each.id.lower(): each for each in use_case.scenarios}
        self._steps = {s.id.lower(): s.id for each in use_case.scenarios for s in each.steps}
        self._joins: dict[str, str] = {}  # of each scenario that has been reached
        self._reached: list[Scenario] = []

    def build(self) -> None:
        basics = basic_paths(self._use_case)
        source = f"{self._use_case.id}_start"
        self.nodes.append(Node(source, kind=NodeKind.START))
        if len(basics) > 1:
            source = self._decision_after(source)
        for scenario in basics:
            self._reach(scenario, "")
            first = scenario.steps[0].id
            self.flows.append(Flow(f"{first}_in", source, first, scenario.name * (len(basics) > 1)))
        for scenario in self._reached:  # which grows meanwhile
            self._add_steps(scenario)
        for scenario in self._use_case.scenarios:
            if scenario.steps and scenario.id not in self._joins:
                message = (
                    f'no step branches to the scenario "{one_line(scenario.name)}", so it is in no '
                    "test. Add it to a step as an alternate or exception path."
                )
                line = scenario.steps[0].line
                self.diagnostics.append(Diagnostic(Hint.READ_AS, scenario.id, message, line))

    def _reach(self, scenario: Scenario, join: str) -> None:
        if scenario.id not in self._joins:
            self._joins[scenario.id] = join
            self._reached.append(scenario)
            if not join:
                end = Node(f"{scenario.id}_end", kind=NodeKind.END, trigger=Trigger.TERMINATE)
                self.nodes.append(end)  # UML's activity final node

    def _exit_of(self, scenario: Scenario) -> str:
        return self._joins[scenario.id] or f"{scenario.id}_end"

    def _decision_after(self, node: str) -> str:
        decision = f"{node}_decision"
        self.nodes.append(Node(decision, kind=NodeKind.EXCLUSIVE))
        self.flows.append(Flow(f"{node}_out", node, decision))
        return decision

    def _add_steps(self, scenario: Scenario) -> None:
        onward = [(f"{step.id}_in", step.id) for step in scenario.steps[1:]]
        onward.append((f"{scenario.id}_out", self._exit_of(scenario)))
        for step, (flow, target) in zip(scenario.steps, onward, strict=False):
            self.nodes.append(self._node(step))
            extensions = dict.fromkeys(step.extensions)
            branches = [found for each in extensions if (found := self._branch(step, each))]
            source = self._decision_after(step.id) if branches else step.id
            name = scenario.name if branches else ""
            self.flows.append(Flow(flow, source, target, name, line=step.line))
            for branch in branches:
                first = branch.steps[0].id if branch.steps else self._exit_of(branch)
                flow = f"{branch.id}_from_{step.id.removeprefix('EAID_')}"
                self.flows.append(Flow(flow, source, first, branch.name, line=step.line))

    def _branch(self, step: Step, extension: Extension) -> Scenario | None:
        """The scenario of an extension, unless it is unknown where that begins or leads."""
        scenario = self._scenarios.get(extension.scenario.lower())
        join = self._steps.get(extension.join.lower(), "")
        code: Code | Hint = Code.DANGLING_FLOW
        if scenario is None:
            fault, cure = "a scenario that the use case does not have", "Remove that branch."
        elif extension.join and not join:
            fault = f'"{one_line(scenario.name)}", which joins a step that is gone'
            cure = "Choose its Join again."
        elif self._joins.get(scenario.id, join) != join:
            code = Hint.NOT_SUPPORTED
            fault = f'"{one_line(scenario.name)}", which elsewhere has another Join'
            cure = "Give each branch a scenario of its own."
        else:
            self._reach(scenario, join)
            return scenario
        message = f'"{one_line(step.text)}" branches to {fault}. The branch was left out. {cure}'
        self.diagnostics.append(Diagnostic(code, step.id, message, step.line))
        return None

    def _node(self, step: Step) -> Node:
        callee = self._callees.get(step.link.lower(), "")
        is_call = callee not in ("", self._use_case.id)
        details = (("Uses", step.uses), ("State", step.state))
        return Node(
            step.id,
            step.text,
            NodeKind.CALL if is_call else NodeKind.TASK,
            lane="" if step.by_system else _actor_of(step, self._use_case.actors),
            calls=callee if is_call else "",
            expected=step.result,
            documentation="\n".join(f"{word}: {text}" for word, text in details if text),
            line=step.line,
            automatic=step.by_system,
        )


def _actor_of(step: Step, actors: dict[str, str]) -> str:
    """The use case's only actor, or else the one with whose name the step begins."""
    if len(actors) == 1:
        return next(iter(actors))
    text = one_line(step.text).casefold().removeprefix("the ") + " "
    named = [actor for actor in sorted(actors) if text.startswith(actors[actor].casefold() + " ")]
    return max(named, key=lambda actor: len(actors[actor]), default="")
