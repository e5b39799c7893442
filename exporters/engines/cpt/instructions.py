"""A test's script as the instructions of Camunda Process Test, with what these cannot say.

Camunda 8 waits at every job, so each automatic task takes an instruction. That waits for its job,
and so pins the order of the tasks.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from ....core.model.data import root
from ....core.model.engine_profiles import fires_at_once
from ....core.model.execution import TaskType
from ....core.model.process import Branching, Loop, Node, NodeKind, Process, Trigger, label
from ....core.model.script import Action, Consequence, ScriptStep
from ....core.model.suite import Test
from ..events import watched_by
from .ad_hoc import ad_hoc_jobs
from .answers import add_answers
from .checks import evaluated, outcome
from .clock import Clock
from .deployment import STAND_IN_JOB, can_stand_in, version_tag
from .instruction import MOVE_TOKEN, Case, Instruction, about, in_state
from .variables import Data, Variables
from .waiting import holds_token, is_passed, with_early_data

_ANY_CODE = "priopath-any-code"
_MULTI_INSTANCE = (Loop.PARALLEL, Loop.SEQUENTIAL)
_PAGE = 100  # how many instances of one element an assertion sees


def case_of(process: Process, test: Test) -> Case:
    writer = _Writer(process, test)
    case = writer.case
    case.gaps.extend(_obstacles(process, test))
    _mock_listeners(case, process, test, writer.variables)
    for step in with_early_data(process, test.script, case.gaps):
        writer.follow(step)
    case.instructions.extend(outcome(process, test))
    add_answers(case, process, test, writer.releases)
    arrivals = Counter(process.flow[name].target for name in test.edges)
    for name, times in (arrivals | writer.instances).items():
        if times >= _PAGE:
            writer.gap(process.node[name], f"see more than {_PAGE} instances")
    gaps, beyond_json = (list(dict.fromkeys(each)) for each in (case.gaps, case.beyond_json))
    return case._replace(gaps=gaps, beyond_json=beyond_json)


def _obstacles(process: Process, test: Test) -> Iterator[str]:
    for node in process.nodes:
        flows = process.outgoing[node.id]
        is_choice = node.kind in (NodeKind.EXCLUSIVE, NodeKind.INCLUSIVE) and len(flows) > 1
        if is_choice and not all(flow.guard or flow.default for flow in flows):
            yield (
                f'Camunda 8 refuses the model, as a flow from "{label(node)}" has no condition '
                "and is not the default."
            )
    for need in (need for step in test.script for need in step.needs):
        needy = process.node.get(need.element)
        # A mapping takes a null, but a setting of some type does not.
        if needy and any(use.variable == need.what and use.type for use in needy.uses):
            yield f'"{label(needy)}" needs {need.what}, which nothing can set.'


def _mock_listeners(case: Case, process: Process, test: Test, variables: Variables) -> None:
    """A listener is a job that blocks its element. A mock completes all jobs of its type."""
    met = {name for hop, _ in test.events for name in (hop.source, hop.target)}
    listeners: list[tuple[str, Node | None]] = [
        (each.value, None)
        for each in process.wiring
        if each.element == process.id and each.name.startswith("zeebe:executionListener type")
    ]
    listeners += [(each.implementation, n) for n in process.nodes for each in n.listeners]
    of_tasks = {node.task.job_type for node in process.nodes if node.id in met}
    types = set()
    for setting, node in listeners:
        job_type = variables.constant_of(setting, node)
        if isinstance(job_type, str) and job_type not in of_tasks:
            types.add(job_type)
        elif node is None or node.id in met:
            why = "which a task has too" if isinstance(job_type, str) else "which is not known"
            case.gaps.append(f"CPT cannot mock the listener of the type {setting}, {why}.")
    for job_type in sorted(types):
        case.instructions.append({"type": "MOCK_JOB_WORKER_COMPLETE_JOB", "jobType": job_type})


class _Writer:
    def __init__(self, process: Process, test: Test) -> None:
        self.process = process
        self.case = Case([], [], [], [])
        self.variables = Variables(process, test)
        self.clock = Clock(process, self.variables.value_of)
        self.releases: dict[str, list[Instruction]] = {}  # those that let a token go on, by node
        self.instances: Counter[str] = Counter()  # how many of each activity have been completed
        self._stepped: Counter[str] = Counter()  # those of them in the present visit
        self._counts: dict[str, int] = {}  # how many instances each had when it last began

    def add(self, instruction: Instruction, variables: Data | None = None) -> None:
        """CPT's parser refuses a variable that is null. FEEL reads a missing one as null too."""
        variables, given = variables or {}, {}
        for name, value in variables.items():
            if value is None and self.variables.is_set(name):
                self.case.beyond_json.append(f"It sets {name} back to null.")
            if value is not None or self.variables.is_set(name):
                given[name] = value
        if given:
            self.case.instructions.append(instruction | {"variables": given})
        elif instruction["type"] != "UPDATE_VARIABLES":
            self.case.instructions.append(dict(instruction))

    def gap(self, node: Node, what: str) -> None:
        self.case.gaps.append(f'At "{label(node)}", CPT cannot {what}.')

    def expect_active(self, elements: Sequence[str]) -> None:
        for each in in_state(self.process, "IS_ACTIVE", elements):
            if [each] != self.case.instructions[-1:]:
                self.case.instructions.append(each)

    def follow(self, step: ScriptStep) -> None:
        process, node = self.process, self.process.node[step.element]
        self._counts |= {n: count for n, count in step.instance_counts.items() if n != node.id}
        if step.action is Action.START:
            self._start(node, step.data)
        elif step.action is Action.COMPLETE:
            self._complete(node, step.data, step.remaining, step.correlation_key)
        else:
            self._trigger(node, step.on, step.data, step.correlation_key)
        self._counts |= step.instance_counts  # the activity may begin again in its own step
        jobs = ad_hoc_jobs(process, step, self.case.gaps)
        for at, entry in enumerate(step.then):
            self.case.instructions.extend(jobs.get(at, ()))
            self._follow_up(entry)
        self.case.instructions.extend(jobs.get(len(step.then), ()))
        for entered in (process.node[process.flow[name].target] for name in step.flows):
            if entered.id in process.children and self._count(entered) != 1:
                self.gap(entered, "go through each instance, as the test has the steps of one")
        waiting = [process.node[name] for name in step.waiting]
        for call in (each for each in waiting if each.kind is NodeKind.CALL):
            if not self._job(call):
                self.gap(call, "stand in for the callee, which is not known or is the process")
        self.expect_active([each.id for each in waiting if holds_token(process, each)])
        self.clock.follow(step)

    def _released(self, node: Node, data: Data) -> None:
        """Note that the last instruction lets the token go on."""
        self.releases.setdefault(node.id, []).extend(self.case.instructions[-1:])
        self.variables.leave(node, data)

    def _start(self, node: Node, data: Data) -> None:
        create: Instruction = {
            "type": "CREATE_PROCESS_INSTANCE",
            "processDefinitionSelector": {"processDefinitionId": self.process.id},
        }
        if node.trigger is Trigger.MESSAGE:  # Web Modeler would skip CORRELATE_MESSAGE
            self.add({"type": "PUBLISH_MESSAGE", "name": self._name(node)}, data)
        elif node.trigger is Trigger.SIGNAL:
            self.add({"type": "BROADCAST_SIGNAL", "signalName": self._name(node)}, data)
        elif node.trigger:  # a timer cannot bring data, so the process begins just after the event
            firsts = [{"elementId": each} for each in self.process.next_nodes(node.id)]
            self.add(create | {"startInstructions": firsts}, data)
        else:
            self.add(create, data)
        self.variables.leave(node, data)

    def _complete(self, node: Node, data: Data, remaining: int = 0, key: str = "") -> None:
        if is_passed(self.process, node):
            return
        is_catch = node.trigger is Trigger.MESSAGE and node.kind is NodeKind.CATCH
        if node.task.type is TaskType.RECEIVE or is_catch:
            action = self._message(node, key)
        elif node.task.is_managed:
            action = {"type": "COMPLETE_USER_TASK", "userTaskSelector": {"elementId": node.id}}
        elif job := self._job(node):
            action = {"type": "COMPLETE_JOB", "jobSelector": job}
        else:
            if node.kind is not NodeKind.CALL:
                self.gap(node, "make the process wait")
            return
        if not self.instances[node.id]:
            self.case.instructions.extend(evaluated(self.process, node, self.variables))
        times = self._instances_in_step(node, remaining)
        for _ in range(times):
            self.add(action, data)
        if not remaining:
            self._released(node, data)

    def _instances_in_step(self, node: Node, remaining: int) -> int:
        """An instruction completes one instance. The last step stands for all that are left."""
        if remaining:
            self._stepped[node.id] += 1
            times = 1
        elif self._stepped.pop(node.id, 0):
            times = 1
        elif not (times := self._count(node)):
            self.gap(node, "complete each instance, as their number is not known")
        self.instances[node.id] += times
        return min(times or 1, _PAGE)

    def _count(self, node: Node) -> int:
        """How many instances of an activity run, or 0 if that is not known."""
        if node.loop not in _MULTI_INSTANCE:
            return 1
        items = self.variables.value_of(node.task.collection, node)
        planned = self._counts.get(node.id) or node.task.instances
        count = planned or (len(items) if isinstance(items, list) else 0)
        own = (each.name for each in self.process.wiring if each.element == node.id)
        return 0 if count > 1 and "completionCondition" in own else count

    def _trigger(self, event: Node, on: str, data: Data, key: str) -> None:
        if fires_at_once(self.process, event):
            return
        if on and is_passed(self.process, self.process.node[on]):
            self.gap(self.process.node[on], "make the process wait")
        if event.trigger is Trigger.ERROR and on:
            self._fail(self.process.node[on], event, data)
        elif event.trigger is Trigger.MESSAGE or event.task.type is TaskType.RECEIVE:
            self.add(self._message(event, key), data)
        elif event.trigger is Trigger.SIGNAL:
            signal = {"type": "BROADCAST_SIGNAL", "signalName": self._name(event)}
            self.add(signal, data)
        else:
            self._update(event, data)
            if event.trigger is Trigger.TIMER:
                self._run_out(event)
            elif event.trigger is not Trigger.CONDITION:
                self._move_past(event, "make this event happen")
        self._released(event, data)

    def _follow_up(self, entry: Consequence) -> None:
        node = self.process.node.get(entry.element)
        is_job = node and node.task.job_type and not node.ad_hoc
        if node and entry.fails:
            self._fail(node, self.process.node[entry.fails], entry.data)
            self.variables.leave(self.process.node[entry.fails], entry.data)
        elif node and (is_job or node.kind is NodeKind.CALL or node.task.type is TaskType.USER):
            self._complete(node, entry.data)
        elif node and (node.task.decision or not entry.data):
            self.variables.leave(node, {node.task.result: None, **entry.data})
        elif entry.data:
            place = f'"{label(node)}"' if node else "a flow"
            self.case.gaps.append(f"CPT cannot set {', '.join(entry.data)} at {place}.")

    def _job(self, node: Node) -> dict[str, str]:
        """What selects the job at which a token waits. It is empty where there is none."""
        if node.kind is NodeKind.CALL:
            callee = self.variables.value_of(node.calls, node)
            if not isinstance(callee, str) or not can_stand_in(self.process, callee):
                return {}
            self.case.callees.append((callee, version_tag(self.process, node, "calledElement")))
            return {"jobType": STAND_IN_JOB, "processDefinitionId": callee}
        if job_type := self.variables.constant_of(node.task.job_type, node):
            return {"jobType": str(job_type), "elementId": node.id}
        is_users = node.task.type is TaskType.USER and not node.task.is_managed
        if not (node.task.job_type or is_users):
            return {}
        if not node.listeners:
            return {"elementId": node.id}
        if not is_users:  # its listeners are jobs of the element too
            self.gap(node, "tell the task's job from a listener's, as its type is not known")
        return {"jobType": "io.camunda.zeebe:userTask", "elementId": node.id}

    def _fail(self, node: Node, catcher: Node, data: Data) -> None:
        """An error's own variables are sure to leave its event only by an output mapping."""
        is_mapped = any(each.is_output for each in catcher.mappings)
        if data and not is_mapped:
            self.expect_active([node.id])  # so that no earlier gateway reads the new values
            self._update(catcher, data)
        if job := self._job(node):
            code = catcher.event.code or _ANY_CODE
            throw = {"type": "THROW_BPMN_ERROR_FROM_JOB", "jobSelector": job, "errorCode": code}
            self.add(throw, data if is_mapped else {})
        elif node.task.is_managed:
            self._move_past(catcher, "throw an error")
        else:
            self.gap(node, "throw an error")

    def _name(self, node: Node) -> str:
        """Of a message or a signal."""
        name = self.variables.value_of(node.event.name, node)
        if not isinstance(name, str):
            self.gap(node, "work out the name of the message or signal")
        return str(name)

    def _message(self, node: Node, planned_key: str) -> Instruction:
        key = planned_key or self.variables.value_of(node.event.correlation_key, node)
        if not isinstance(key, str | int):
            self.gap(node, "work out the message's correlation key")
        return {"type": "PUBLISH_MESSAGE", "name": self._name(node), "correlationKey": str(key)}

    def _update(self, event: Node, data: Data) -> None:
        """Set variables for an event that brings none. A sub-process may have some of its own."""
        update = about(self.process, "UPDATE_VARIABLES")
        for scope in self.process.around(event.id):
            if any(root(each.target) in data for each in scope.mappings if not each.is_output):
                if scope.loop in _MULTI_INSTANCE:
                    self.gap(scope, "set a variable of one instance")
                update["elementSelector"] = {"elementId": scope.id}
                break
        self.add(update, data)

    def _run_out(self, event: Node) -> None:
        if self.clock.is_running(event) and self.clock.fires_another(event):
            self._move_past(event, "fire this timer without another")
        elif self.clock.is_running(event) and self.clock.counts_months(event):
            self._move_past(event, "fire this timer, as months and years differ in length")
        elif self.clock.is_running(event):
            self.add({"type": "INCREASE_TIME", "duration": f"PT{self.clock.move_on_to(event)}S"})
        elif time := self.clock.date_of(event):
            self.add({"type": "SET_TIME", "time": time.strftime("%Y-%m-%dT%H:%M:%SZ")})
        else:
            self._move_past(event, "fire this timer alone, as its time is not known")

    def _move_past(self, event: Node, what: str) -> None:
        """Put the token behind an event that CPT cannot fire, by modifying the process instance."""
        process = self.process
        source = process.node.get(watched_by(process, event)[0])
        targets = [process.node[name] for name in process.next_nodes(event.id)]
        # The engine activates nothing inside a multi-instance activity, and a join must count.
        is_plain = all(
            each.loop not in _MULTI_INSTANCE and not each.ad_hoc
            for each in (source or event, *process.around(event.id))
        )
        joins = any(
            n.join is not Branching.XOR and len(process.incoming[n.id]) > 1 for n in targets
        )
        if (
            not (source and targets and is_plain)
            or joins
            or event.mappings
            or event.kind is NodeKind.START
        ):
            self.gap(event, what)
            return
        self.case.beyond_json.append(f'At "{label(event)}", the JSON cannot {what}.')
        self.expect_active([source.id])
        ended = source.id if event.interrupting else ""
        self.add({"type": MOVE_TOKEN, "from": ended, "to": [each.id for each in targets]})
        self.clock.skip(event)
