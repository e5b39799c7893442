"""A test's script as the instructions of Camunda Process Test, with what these cannot say.

Camunda 8 waits at every job, so each automatic task takes an instruction. Nothing asserts a flow,
so the elements are asserted.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...core.model.data import flattened
from ...core.model.execution import TaskType
from ...core.model.process import ACTIVITIES, Node, NodeKind, Process, Trigger, label
from ...core.model.script import Action, Consequence, Datum, ScriptStep
from ...core.model.suite import Test
from .cpt_clock import Clock
from .steering import steered

STAND_IN_JOB = "priopath-stand-in"  # the one job of a process that stands in for a called one
_ANY_CODE = "priopath-any-code"
_COMPLETING_ENDS = (Trigger.NONE, Trigger.MESSAGE, Trigger.SIGNAL, Trigger.TERMINATE)

Data = Mapping[str, Datum]


class Instructions(NamedTuple):
    steps: list[dict[str, Any]]
    gaps: list[str]  # sentences; the test can run only if there are none


def instructions(process: Process, test: Test) -> Instructions:
    writer = _Writer(process)
    for element, condition in steered(process, test).items():
        writer.gaps.append(f"No data decides {element}{condition and ': '}{condition}.")
    for listener in sorted({each.implementation for n in process.nodes for each in n.listeners}):
        writer.add("MOCK_JOB_WORKER_COMPLETE_JOB", jobType=listener)
    for step in _with_early_data(process, test.script, writer.gaps):
        writer.follow(step)
    writer.conclude(test)
    return Instructions(writer.steps, list(dict.fromkeys(writer.gaps)))


def _is_passed(process: Process, node: Node) -> bool:
    """The engine does not wait at a plain or a manual task."""
    is_task = node.kind is NodeKind.TASK and node.id not in process.children
    return is_task and node.task.type in (TaskType.NONE, TaskType.MANUAL) and not node.task.job_type


def _without_nulls(variables: Data) -> Data:
    """CPT's parser refuses a variable that is null. FEEL reads a missing one as null too."""
    return {name: value for name, value in variables.items() if value is not None}


def _with_early_data(
    process: Process, script: Sequence[ScriptStep], gaps: list[str]
) -> list[ScriptStep]:
    """The data for a task that the engine passes must be there when the token arrives."""
    steps = list(script)
    for at in range(len(steps) - 1, 0, -1):
        step, node = steps[at], process.node[steps[at].element]
        if step.action is Action.COMPLETE and _is_passed(process, node) and step.data:
            arrival = at - 1
            while arrival and node.id in steps[arrival - 1].waiting:
                arrival -= 1
            earlier = steps[arrival].data
            if any(earlier.get(name, value) != value for name, value in step.data.items()):
                gaps.append(f'Data must change at "{label(node)}", where Camunda 8 does not wait.')
            steps[arrival] = replace(steps[arrival], data={**step.data, **earlier})
            steps[at] = replace(step, data={})
    return steps


class _Writer:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.steps: list[dict[str, Any]] = []
        self.gaps: list[str] = []
        self.values: dict[str, Datum] = {}  # by their flat names
        self.clock = Clock(process, self._value_of)

    def add(self, kind: str, variables: Data | None = None, **keys: object) -> None:
        variables = variables or {}
        for name, value in variables.items():
            if value is None and self.values.get(name) is not None:
                self.gaps.append(f"CPT cannot set {name} back to null.")
        self.values |= flattened(variables)
        if given := _without_nulls(variables):
            self.steps.append({"type": kind, **keys, "variables": given})
        elif kind != "UPDATE_VARIABLES":
            self.steps.append({"type": kind, **keys})

    def add_to_instance(self, kind: str, variables: Data | None = None, **keys: object) -> None:
        selector = {"processDefinitionId": self.process.id}
        self.add(kind, variables, processInstanceSelector=selector, **keys)

    def gap(self, node: Node, what: str) -> None:
        self.gaps.append(f'At "{label(node)}", CPT cannot {what}.')

    def expect(self, state: str, elements: Sequence[str]) -> None:
        if selectors := [{"elementId": each} for each in dict.fromkeys(elements)]:
            self.add_to_instance(
                "ASSERT_ELEMENT_INSTANCES", elementSelectors=selectors, state=state
            )

    def follow(self, step: ScriptStep) -> None:
        process, node = self.process, self.process.node[step.element]
        for entry in step.then:
            self._mock_decision(entry)
        if step.action is Action.START:
            self._start(node, step.data)
        elif step.action is Action.COMPLETE:
            self._complete(node, step.data)
        else:
            self._trigger(node, step.on, step.data)
        for entry in step.then:
            self._follow_up(entry)
        if any(choice in process.node for choice in step.choices):
            self.gap(node, "choose what follows")
        waiting = [name for name in step.waiting if not _is_passed(process, process.node[name])]
        self.expect("IS_ACTIVE", waiting)
        self.clock.follow(step)

    def conclude(self, test: Test) -> None:
        """The ends that were reached, and the branches that were not."""
        process = self.process
        flows = [process.flow[name] for name in test.edges]
        visited = {node for flow in flows for node in (flow.source, flow.target)}
        targets = [process.node[flow.target] for flow in flows]
        ends = [n.id for n in targets if n.kind is NodeKind.END and n.trigger in _COMPLETING_ENDS]
        beside = [other.target for flow in flows for other in process.outgoing[flow.source]]
        if not test.script[-1].waiting:
            self.add_to_instance("ASSERT_PROCESS_INSTANCE", state="IS_COMPLETED")
        self.expect("IS_COMPLETED", ends)
        self.expect("IS_NOT_ACTIVATED", [node for node in beside if node not in visited])

    def _start(self, node: Node, data: Data) -> None:
        definition = {"processDefinitionId": self.process.id}
        if node.trigger is Trigger.MESSAGE:
            self.add("CORRELATE_MESSAGE", data, name=node.event.name)
        elif node.trigger is Trigger.SIGNAL:
            self.add("BROADCAST_SIGNAL", data, signalName=node.event.name)
        elif node.trigger:  # a timer cannot bring data, so the process begins just after the event
            firsts = [{"elementId": each} for each in self.process.next_nodes(node.id)]
            keys = {"processDefinitionSelector": definition, "startInstructions": firsts}
            self.add("CREATE_PROCESS_INSTANCE", data, **keys)
        else:
            self.add("CREATE_PROCESS_INSTANCE", data, processDefinitionSelector=definition)

    def _complete(self, node: Node, data: Data) -> None:
        if _is_passed(self.process, node):
            return
        if node.task.type is TaskType.RECEIVE or (
            node.trigger is Trigger.MESSAGE and node.kind is NodeKind.CATCH
        ):
            self._publish(node, data)
        elif node.task.is_managed:
            selector = {"elementId": node.id}
            self.add("COMPLETE_USER_TASK", self._mapped(node, data), userTaskSelector=selector)
        elif job := self._job(node):
            self.add("COMPLETE_JOB", self._mapped(node, data), jobSelector=job)
        else:
            self.gap(node, "make the process wait")

    def _trigger(self, event: Node, on: str, data: Data) -> None:
        if on and _is_passed(self.process, self.process.node[on]):
            self.gap(self.process.node[on], "make the process wait")
        if event.trigger is Trigger.ERROR and on:
            self._fail(self.process.node[on], event, data)
        elif event.trigger is Trigger.MESSAGE or event.task.type is TaskType.RECEIVE:
            self._publish(event, data)
        elif event.trigger is Trigger.SIGNAL:
            self.add("BROADCAST_SIGNAL", self._mapped(event, data), signalName=event.event.name)
        elif event.trigger in (Trigger.TIMER, Trigger.CONDITION):
            self._update(data)
            if event.trigger is Trigger.TIMER:
                self._run_out(event)
        else:
            self.gap(event, "make this event happen")

    def _follow_up(self, entry: Consequence) -> None:
        node = self.process.node.get(entry.element)
        if node and entry.fails:
            self._fail(node, self.process.node[entry.fails], entry.data)
        elif node and (
            node.task.job_type or node.kind is NodeKind.CALL or node.task.type is TaskType.USER
        ):
            self._complete(node, entry.data)
        elif entry.data and not (node and node.task.decision):
            self.gaps.append(f"CPT cannot set {', '.join(entry.data)} at {entry.element}.")

    def _mock_decision(self, entry: Consequence) -> None:
        """A mock must be there before the token comes, and can only answer with an object."""
        node = self.process.node.get(entry.element)
        if node is None or not node.task.decision:
            return
        result = entry.data.get(node.task.result, {})
        is_known = not node.task.decision.startswith("=")
        if is_known and entry.data.keys() <= {node.task.result} and isinstance(result, dict):
            self.steps.append(
                {
                    "type": "MOCK_DMN_DECISION",
                    "decisionDefinitionId": node.task.decision,
                    "variables": _without_nulls(result),
                }
            )
        else:
            self.gap(node, f"mock the decision to set {', '.join(entry.data) or 'nothing'}")

    def _job(self, node: Node) -> dict[str, str]:
        """What selects the job at which a token waits. It is empty where there is none."""
        if node.kind is NodeKind.CALL:
            is_known = node.calls and not node.calls.startswith("=")
            return {"jobType": STAND_IN_JOB, "processDefinitionId": node.calls} if is_known else {}
        job_type = node.task.job_type
        if job_type and not job_type.startswith("="):  # its listeners are jobs of the element too
            return {"jobType": job_type, "elementId": node.id}
        is_users = node.task.type is TaskType.USER and not node.task.is_managed
        return {"elementId": node.id} if job_type or is_users else {}

    def _fail(self, node: Node, catcher: Node, data: Data) -> None:
        if job := self._job(node):
            self._update_at(node, data)
            self.add(
                "THROW_BPMN_ERROR_FROM_JOB",
                jobSelector=job,
                errorCode=catcher.event.code or _ANY_CODE,
            )
        else:
            self.gap(node, "throw an error")

    def _publish(self, node: Node, data: Data) -> None:
        key: Datum = node.event.correlation_key
        if node.event.correlation_key.startswith("="):
            key = self._value_of(node.event.correlation_key)
        if not isinstance(key, str | int) or node.event.name.startswith("="):
            self.gap(node, "work out the message's name or correlation key")
        message = {"name": node.event.name, "correlationKey": str(key)}
        self.add("PUBLISH_MESSAGE", self._mapped(node, data), **message)

    def _mapped(self, node: Node, data: Data) -> Data:
        """What to hand a node. With output mappings, nothing else that it is handed gets out."""
        outputs = [each for each in node.mappings if each.is_output and each.target]
        if not outputs:
            return data
        self._update_at(node, data)
        handed = dict(data)
        for mapping in outputs:
            if mapping.target in data and mapping.copies and "." not in mapping.copies:
                handed[mapping.copies] = data[mapping.target]
            elif mapping.target in data:
                self.gap(node, f"set {mapping.target}, which a mapping works out")
        return handed

    def _update_at(self, node: Node, data: Data) -> None:
        if data and node.kind in ACTIVITIES:
            self.expect("IS_ACTIVE", [node.id])  # so that no earlier gateway reads the new values
        self._update(data)

    def _update(self, data: Data) -> None:
        if data:
            self.add_to_instance("UPDATE_VARIABLES", data)

    def _value_of(self, expression: str) -> Datum:
        """The value of a FEEL text or variable, or None."""
        text = expression.removeprefix("=").strip()
        is_text = len(text) > 1 and text[0] == text[-1] == '"' and '"' not in text[1:-1]
        return text[1:-1] if is_text else self.values.get(text)

    def _run_out(self, event: Node) -> None:
        if self.clock.is_running(event):
            if self.clock.fires_another(event):
                self.gap(event, "fire this timer without another")
            self.add("INCREASE_TIME", duration=f"PT{self.clock.move_on_to(event)}S")
        elif time := self.clock.date_of(event):
            self.add("SET_TIME", time=time.strftime("%Y-%m-%dT%H:%M:%SZ"))
        else:
            self.gap(event, "fire this timer alone, as its time is not known")
