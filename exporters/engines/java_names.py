"""How the tests on an engine refer to the elements of their process."""

import re
from collections.abc import Iterator

from ...core.model.process import Flow, Process
from .java_text import string, words_of

_MAX_WORDS = 6  # in a constant
_MAX_CONSTANTS = 5_000  # a class has room for 65,535 entries, and each takes several


def reference(process: Process, element: str) -> str:
    """The value of the expression that `JavaNames` gives, for a file that is no Java.

    That is a node's id, or for a flow what Values.flow makes of its ends, such as `a -> b #2`.
    """
    if not (flow := process.flow.get(element)):
        return element
    ends, number = f"{flow.source} -> {flow.target}", _number(process, flow)
    return f"{ends} #{number}" if number > 1 else ends


def _number(process: Process, flow: Flow) -> int:
    """Which of the flows between the same two nodes it is, from 1."""
    twins = [each.id for each in process.outgoing[flow.source] if each.target == flow.target]
    return twins.index(flow.id) + 1


class JavaNames:
    """A test reads by names but holds ids, so that rewording a task turns nothing red.

    A node is a constant that is called after its name, unless its id says as much. A flow is told
    by its two ends, because drawing it again gives it a new id.
    """

    def __init__(self, process: Process) -> None:
        self._process = process
        self._constants: dict[str, str] = {}  # by id, in the order of their first use
        self._taken: set[str] = set()

    def __call__(self, element: str) -> str:
        """The Java expression for the id of a node, a flow or the process."""
        if element in self._process.flow:
            return self._flow(self._process.flow[element])
        if element not in self._constants and len(self._constants) < _MAX_CONSTANTS:
            self._declare(element)
        return self._constants.get(element) or string(element)

    def is_constant(self, element: str) -> bool:
        return element in self._constants

    def reserve(self, constant: str) -> None:
        """Keep a name for a constant of the class's own."""
        self._taken.add(constant)

    def closing_lines(self) -> Iterator[str]:
        """The declarations, for the end of the class."""
        if self._constants:
            yield from ("", "  // The ids of the elements, by their names.")
        for element, constant in self._constants.items():
            yield f"  private static final String {constant} = {string(element)};"

    def _flow(self, flow: Flow) -> str:
        ends, number = f"{self(flow.source)}, {self(flow.target)}", _number(self._process, flow)
        return f"flow({ends}, {number})" if number > 1 else f"flow({ends})"

    def _declare(self, element: str) -> None:
        node = self._process.node.get(element)
        words = words_of(node.name) if node else []
        says_no_more = "".join(words).lower() == "".join(words_of(element)).lower()
        if says_no_more or not re.search("[A-Za-z]", "".join(words)):
            return
        stem = constant = re.sub(r"^(?=\d)", "_", "_".join(words[:_MAX_WORDS]).upper())
        number = 1
        while constant in self._taken:
            number += 1
            constant = f"{stem}_{number}"
        self._taken.add(constant)
        self._constants[element] = constant
