"""Decide which calls of a run are expanded, before anything is copied.

Copies multiply: where each of 30 processes calls the next twice, the first would hold 2 ** 30. So a
run has an allowance of copies in proportion to its models, which is spent level by level.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush

from ..diagnostics import Code, Diagnostic, Hint
from ..model.process import Node, NodeKind, Process, diagnostic
from ..model.script import Datum
from .call_mappings import handed_over
from .links import Links

# The nodes that a run may copy: so many for each node of its models, and some for any run.
COPIES_PER_NODE = 5
FREE_COPIES = 2_000
MAX_DEPTH = 100

_VARIABLE = re.compile(r"[$#]\{\s*(\w+)\s*\}|=\s*(\w+)\s*")


@dataclass
class CallTree:
    """A process as one chain of calls reaches it, with the callees that are put into it."""

    process: Process
    callers: tuple[Process, ...] = ()
    constants: Mapping[str, Datum] = field(default_factory=dict)  # that the calls have handed in
    callees: dict[str, "CallTree"] = field(default_factory=dict)  # by the id of their call
    diagnostics: list[Diagnostic] = field(default_factory=list)  # of its calls

    def keep_one_step(self, call: str, code: Code | Hint, message: str) -> None:
        self.callees.pop(call, None)
        self.diagnostics.append(diagnostic(code, self.process.node[call], message))


def call_trees(
    processes: Sequence[Process],
    library: Sequence[Process],
    values: Mapping[str, Datum] | None = None,
) -> list[CallTree]:
    """Return the tree of each process. Only a run from end to end has `values`, from its rules.

    The process that would be the smallest gets its next level first, so a few that multiply take
    nothing from the others.
    """
    finder = _Finder(Links(library), values)
    allowance = FREE_COPIES + COPIES_PER_NODE * sum(len(each.nodes) for each in library)
    trees = [CallTree(process) for process in processes]
    queue: list[tuple[int, int, int, list[CallTree]]] = []

    def offer_next_level(size: int, position: int, level: list[CallTree]) -> None:
        for tree in level:
            finder.add_callees(tree)
        if cost := sum(len(callee.process.nodes) for callee in _below(level)):
            heappush(queue, (size + cost, position, cost, level))

    for position, tree in enumerate(trees):
        offer_next_level(0, position, [tree])
    while queue:
        size, position, cost, level = heappop(queue)
        if cost <= allowance and len(level[0].callers) < MAX_DEPTH:
            allowance -= cost
            offer_next_level(size, position, _below(level))
        else:
            _cut_off(level)
    return trees


def _below(level: list[CallTree]) -> list[CallTree]:
    return [callee for tree in level for callee in tree.callees.values()]


def _cut_off(level: list[CallTree]) -> None:
    """A level may have thousands of calls, so only the first gets the warning."""
    calls = [(tree, call) for tree in level for call in tree.callees]
    for tree in level:
        tree.callees.clear()
    tree, call = calls[0]
    others = f", as do {len(calls) - 1:,} more at its depth" if calls[1:] else ""
    message = (
        f"this call is too deep, so it stays one step{others}. "
        "Generate this process alone, with --process, or name fewer files."
    )
    tree.keep_one_step(call, Code.CALL_TOO_DEEP, message)


@dataclass(frozen=True)
class _Finder:
    links: Links
    values: Mapping[str, Datum] | None

    def add_callees(self, tree: CallTree) -> None:
        for node in tree.process.nodes:
            if node.kind is NodeKind.CALL:
                self._add_callee(tree, replace(node, calls=self._target(node, tree)))

    def _target(self, call: Node, tree: CallTree) -> str:
        """What a call names. From end to end, a constant or the rules may fix a variable there."""
        match = _VARIABLE.fullmatch(call.calls)
        if self.values is None or not match:
            return call.calls
        value = {**self.values, **tree.constants}.get(match[1] or match[2])
        return value if isinstance(value, str) else call.calls

    def _add_callee(self, tree: CallTree, call: Node) -> None:
        callees = self.links.callees(call, tree.process)
        if not callees:
            tree.keep_one_step(call.id, *self._not_found(call))
            return
        if callees[1:]:
            tree.diagnostics.append(_ambiguous(call, callees))
        callee, callers = callees[0], (*tree.callers, tree.process)
        if any(_is_same(callee, caller) for caller in callers):
            message = "this call leads back into its caller, so it stays one step."
            tree.keep_one_step(call.id, Code.RECURSIVE_CALL, message)
        elif self.values is not None and tree.process.executable and not callee.executable:
            message = f'"{call.calls}" is not executable, so this call stays one step.'
            tree.keep_one_step(call.id, Hint.CALL_NOT_RUN, message)
        else:
            tree.callees[call.id] = CallTree(callee, callers, _constants(call, tree.constants))

    def _not_found(self, call: Node) -> tuple[Code | Hint, str]:
        """From end to end it is only a hint, as the callee may be another team's."""
        what = f'"{call.calls}" is in none of the files' if call.calls else "it names no process"
        cure = "Name the called file too."
        if self.values is None:
            return Code.CALL_NOT_FOUND, f"{what}, so this call stays one step. {cure}"
        if match := _VARIABLE.fullmatch(call.calls):
            what = f"nothing fixes {call.calls}"
            cure = f"Give {match[1] or match[2]} a value in the rules file."
        elif call.calls.startswith("=") or "{" in call.calls:
            what, cure = "its callee is computed", ""
        return Hint.CALL_NOT_RUN, f"{what}, so this call stays one step. {cure}".strip()


def _is_same(one: Process, other: Process) -> bool:
    return one is other or (one.id == other.id and one == other)


def _constants(call: Node, known: Mapping[str, Datum]) -> dict[str, Datum]:
    """The callee's variables that the model fixes, where the caller's `known` ones are fixed."""
    found: dict[str, Datum] = {}
    for mapping in handed_over(call):
        if mapping.is_output:
            continue
        found.pop(mapping.target, None)
        if not mapping.target:
            found.update(known)
        elif mapping.literal:
            found[mapping.target] = mapping.literal[0]
        elif mapping.copies in known:
            found[mapping.target] = known[mapping.copies]
    return found


def _ambiguous(call: Node, callees: Sequence[Process]) -> Diagnostic:
    files = " and ".join(dict.fromkeys(callee.source for callee in callees))
    message = (
        f'"{call.calls}" is in {files}, and the first was taken. Name only the file that is meant.'
    )
    return diagnostic(Code.AMBIGUOUS_CALL, call, message)
