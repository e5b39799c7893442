"""Callees, messages, signals and error codes that just miss a name which exists."""

import re
from collections.abc import Iterator, Sequence

from ..diagnostics import Code
from ..model.process import Node, Notation, Trigger, diagnostic, one_line
from .findings import Finding, where
from .links import Links, Located, is_fixed
from .spelling import NearNames, just_misses, letters, stems

_CODES = {
    Trigger.MESSAGE: Code.MISSPELT_MESSAGE,
    Trigger.SIGNAL: Code.MISSPELT_SIGNAL,
    Trigger.ERROR: Code.MISSPELT_CODE,
    Trigger.ESCALATION: Code.MISSPELT_CODE,
}
_CONVENTION = 3  # so many messages, and most of all, must have the id of a process


def misspelt_callees(links: Links) -> Iterator[Finding]:
    """Find the calls that have no callee, but nearly. In UML a tool writes the reference."""
    by_id = {process.id: process for process in reversed(links.processes)}
    ids = NearNames(by_id)
    for caller, call in links.calls():
        if caller.notation is Notation.UML or links.callees(call, caller):
            continue
        near = [name for name in ids.of(call.calls) if name != caller.id]
        if near and is_fixed(call.calls):
            message = (
                f'no process has the id "{call.calls}", but one has "{near[0]}" '
                f"({where(by_id[near[0]])}). Correct the call, or name the called file too."
            )
            yield Finding(caller, diagnostic(Code.MISSPELT_CALLEE, call, message))


def misspelt_events(links: Links, triggers: Sequence[Trigger]) -> Iterator[Finding]:
    """Find the catchers that just miss a throw, and the throws that just miss a catcher."""
    for trigger in triggers:
        thrown = {e.name: nodes for e, nodes in links.thrown.items() if e.trigger is trigger}
        caught = {e.name: nodes for e, nodes in links.caught.items() if e.trigger is trigger}
        what = f"{trigger} code" if _CODES[trigger] is Code.MISSPELT_CODE else trigger
        reported = set()  # a pair that misses each other is one fault
        for own, others, verb in ((caught, thrown, "throws"), (thrown, caught, "catches")):
            names = NearNames(others)
            for name, nodes in own.items():
                near = [] if name in others or name in reported else names.of(name)
                if not near:
                    continue
                reported.add(near[0])
                message = (
                    f'nothing {verb} the {what} "{name}", but {where(*others[near[0]][0])} {verb} '
                    f'"{near[0]}". Spell the two alike.'
                )
                for process, node in nodes:
                    yield Finding(process, diagnostic(_CODES[trigger], node, message))


def misspelt_lone_messages(links: Links) -> Iterator[Finding]:
    """Find the misspelt ones among the messages that only code sends.

    There is no throw to compare them with. But a project may name its messages after its processes,
    and a message's name is often repeated in its id or its event's label.
    """
    lone: list[Located] = []
    for event, catchers in links.caught.items():
        if event.trigger is Trigger.MESSAGE and event not in links.thrown:
            lone += catchers
    by_id = {process.id: process for process in reversed(links.processes)}
    ids = NearNames(by_id)
    as_ids = sum(node.event.name in by_id for _, node in lone)
    is_convention = as_ids >= _CONVENTION and 2 * as_ids > len(lone)
    for process, node in lone:
        name = node.event.name
        if is_convention and name not in by_id and (near_ids := ids.of(name)):
            message = (
                f'the message "{name}" just misses the process id "{near_ids[0]}" '
                f"({where(by_id[near_ids[0]])}), while {as_ids} other messages are named after a "
                "process. Spell the two alike."
            )
            yield Finding(process, diagnostic(Code.MISSPELT_MESSAGE, node, message))
        elif near := _missed_wording(node):
            message = (
                f'its message "{name}" just misses {near}. Spell the two alike, and as the code '
                "does that sends it."
            )
            yield Finding(process, diagnostic(Code.MISSPELT_MESSAGE, node, message))


def _missed_wording(node: Node) -> str:
    """Return the label or id that a message just misses. Their style and endings are free."""
    name, reference, shown = node.event.name, node.event.reference, one_line(node.name)
    wordings = {
        f'the label "{shown}"': shown,
        f'its own id, "{reference}"': re.sub(r"(?i)^(message|msg)[_-]", "", reference),
    }
    for what, text in wordings.items():
        is_same = letters(name) == letters(text) or sorted(stems(name)) == sorted(stems(text))
        # `orderPlaced` may well stand for `OrderPlaced`, but hardly `OrDerPlaced` or `Orderplaced`.
        differences = sum(a != b for a, b in zip(name[1:], text[1:], strict=False))
        is_case_slip = name.lower() == text.lower() and differences == 1 and " " not in name
        if is_case_slip or (not is_same and just_misses(name, text)):
            return what
    return ""
