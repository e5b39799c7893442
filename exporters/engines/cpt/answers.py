"""Place the answers that must be ready before a token comes: mocked decisions and steered flows.

The engine does not wait at a decision or a gateway. So the first answer is given before the process
starts, and another one while the token waits somewhere between the two visits.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ....core.model.process import Loop, Node, NodeKind, Process, label
from ....core.model.suite import Test
from ..steering import steered
from .deployment import setting_of
from .instruction import STEER, Case, Instruction, about

_MOCK = "MOCK_DMN_DECISION"


class _Answer(NamedTuple):
    subject: str  # a decision or a flow. An answer replaces the last one on its subject
    node: Node
    visit: int  # of that node, from 0
    instruction: Instruction


def add_answers(
    case: Case, process: Process, test: Test, releases: Mapping[str, Sequence[Instruction]]
) -> None:
    """`releases` has, for each node, the instructions that let a token go on from it."""
    standing: dict[str, _Answer] = {}
    first = []
    for answer in [*_steering(case, process, test), *_decisions(case, process, test)]:
        last = standing.get(answer.subject)
        standing[answer.subject] = answer
        if last is None:
            first.append(answer.instruction)
        elif last.instruction == answer.instruction:
            continue
        elif release := _release_between(last, answer, process, test, releases):
            at = next(n for n, each in enumerate(case.instructions) if each is release)
            case.instructions[at:at] = [_was_given(last, process), answer.instruction]
        else:
            case.gaps.append(
                f'At "{label(answer.node)}", CPT cannot give another answer, as the token does not '
                "wait after the last one."
            )
    case.instructions[:0] = first


def _was_given(answer: _Answer, process: Process) -> Instruction:
    keys = {"elementSelector": {"elementId": answer.node.id}, "state": "IS_COMPLETED"}
    return about(process, "ASSERT_ELEMENT_INSTANCE", **keys, amount=answer.visit + 1)


def _release_between(
    last: _Answer,
    answer: _Answer,
    process: Process,
    test: Test,
    releases: Mapping[str, Sequence[Instruction]],
) -> Instruction | None:
    """Follow the token back from one visit to the last, and find where it waited most recently."""
    flows = [process.flow[name] for name in test.edges]

    def arrivals(node: str) -> list[int]:
        return [at for at, flow in enumerate(flows) if flow.target == node]

    earlier, later = arrivals(last.node.id)[last.visit :], arrivals(answer.node.id)[answer.visit :]
    if not (earlier and later) or last.node.loop is not Loop.NONE:
        return None
    at, found = later[0], None
    while at > earlier[0]:
        source = process.node[flows[at].source]
        departures = [n for n, flow in enumerate(flows) if flow.source == source.id]
        if found is None and len(releases.get(source.id, ())) == len(departures):
            found = releases[source.id][departures.index(at)]
        entries = [n for name in (source.id, *source.attached_to) for n in arrivals(name)]
        at = max((n for n in entries if n < at), default=-1)
    return found if at == earlier[0] else None


def _steering(case: Case, process: Process, test: Test) -> Iterator[_Answer]:
    for element, condition in steered(process, test).items():
        reason = f"No data decides {_named(process, element)}{condition and ': '}{condition}."
        outcomes = _outcomes(process, test, element) if condition else None
        (case.gaps if outcomes is None else case.beyond_json).append(reason)
        for visit, is_taken in enumerate(outcomes or ()):
            gateway = process.node[process.flow[element].source]
            instruction = {"type": STEER, "flow": element, "taken": is_taken}
            yield _Answer(f"flow {element}", gateway, visit, instruction)


def _named(process: Process, element: str) -> str:
    if flow := process.flow.get(element):
        return f'the flow to "{label(process.node[flow.target])}"'
    return f'"{label(process.node[element])}"'


def _outcomes(process: Process, test: Test, element: str) -> list[bool] | None:
    """Whether a flow is taken at each visit of its gateway. None for what cannot be steered."""
    if element not in process.flow:
        return None
    source = process.node[process.flow[element].source]
    leaving = [name for name in test.edges if process.flow[name].source == source.id]
    if source.kind is NodeKind.EXCLUSIVE:
        return [name == element for name in leaving]
    visits = sum(process.flow[name].target == source.id for name in test.edges)
    is_steady = leaving.count(element) in (0, visits)
    return [element in leaving] if source.kind is NodeKind.INCLUSIVE and is_steady else None


def _decisions(case: Case, process: Process, test: Test) -> Iterator[_Answer]:
    entries = [entry for step in test.script for entry in step.then]
    entries = [e for e in entries if e.element in process.node]
    entries = [e for e in entries if process.node[e.element].task.decision]
    answered = {process.node[each.element].task.decision for each in entries if each.data}
    for at, entry in enumerate(entries):
        node = process.node[entry.element]
        decision, value = node.task.decision, entry.data.get(node.task.result, {})
        if decision.startswith("=") or not entry.data.keys() <= {node.task.result}:
            what = ", ".join(entry.data) or "nothing"
            case.gaps.append(f'At "{label(node)}", CPT cannot mock the decision to set {what}.')
            continue
        if setting_of(process, node, "calledDecision bindingType") not in ("", "latest"):
            case.beyond_json.append(f'"{label(node)}" is bound to a version of its decision.')
        if isinstance(value, dict):  # CPT's parser refuses a null, and FEEL reads none as one
            value = {name: each for name, each in value.items() if each is not None}
        else:
            case.beyond_json.append(f'The decision of "{label(node)}" gives a plain value.')
        if entry.data or decision not in answered:
            visit = sum(each.element == node.id for each in entries[:at])
            instruction = {"type": _MOCK, "decisionDefinitionId": decision, "variables": value}
            yield _Answer(f"decision {decision}", node, visit, instruction)
