"""The instructions of a test. Those of Camunda Process Test are objects as its JSON has them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....core.model.process import Process

Instruction = dict[str, Any]

STEER = "STEER"  # ours, like the next: only a test in Java can have them
MOVE_TOKEN = "MOVE_TOKEN"


class Case(NamedTuple):
    """One test. Both kinds of reason are sentences."""

    instructions: list[Instruction]
    gaps: list[str]  # why it cannot run
    beyond_json: list[str]  # why it is written in Java
    callees: list[tuple[str, str]]  # the id and version tag of each process that it calls


def about(process: Process, kind: str, **keys: object) -> Instruction:
    """An instruction about the process's instance."""
    return {"type": kind, "processInstanceSelector": {"processDefinitionId": process.id}, **keys}


def in_state(process: Process, state: str, elements: Sequence[str]) -> list[Instruction]:
    """One assertion for each. With several, CPT looks only at the first 100 elements of a run."""
    return [
        about(process, "ASSERT_ELEMENT_INSTANCES", elementSelectors=[selector], state=state)
        for selector in ({"elementId": each} for each in dict.fromkeys(elements))
    ]
