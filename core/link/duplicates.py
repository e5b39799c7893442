"""Process ids and start messages that are used twice, which an engine refuses to deploy."""

import re
from collections.abc import Iterator

from ..diagnostics import Code, Diagnostic, Hint
from ..model.execution import Vendor
from ..model.process import ACTIVITIES, NodeKind, Notation, Process, Trigger, diagnostic, label
from .findings import Finding, where
from .links import Links, Located

_SHARE_START_MESSAGES = (Vendor.CAMUNDA_8, Vendor.JBPM)  # these start each of the processes
_VERSION = re.compile(r"v?\d+|[\W_]+")


def duplicate_process_ids(links: Links) -> Iterator[Finding]:
    """Find the processes that have the id of an earlier one for the same engine.

    Files of one name in two folders are taken to be deployed apart.
    """
    first_with: dict[tuple[Vendor, str], Process] = {}
    for process in links.processes:
        if process.notation is not Notation.BPMN:  # no engine deploys it
            continue
        first = first_with.setdefault((process.vendor, process.id), process)
        is_apart = first.source.rpartition("/")[0] != process.source.rpartition("/")[0]
        if first is process or (is_apart and _file_name(first) == _file_name(process)):
            continue
        also = f'the process id "{process.id}" is also in {where(first)}'
        code: Code | Hint = Code.DUPLICATE_PROCESS_ID
        message = f"{also}, and an engine refuses to deploy both. Give one of them another id."
        if _are_versions(first, process):
            code = Hint.READ_AS
            message = (
                f"{also}, and the two are so alike that they were read as versions of one model. "
                "If they are deployed together, give one of them another id."
            )
        yield Finding(process, Diagnostic(code, "", message, process.line))


def _file_name(process: Process) -> str:
    """Return the name of a process's file, without any version number."""
    return _VERSION.sub("", process.source.rpartition("/")[2].casefold())


def _are_versions(one: Process, other: Process) -> bool:
    """Return whether two processes, or their files, are named alike, and share most activities."""
    files = {_file_name(process) for process in (one, other)}
    names = {_VERSION.sub("", process.name.casefold()) for process in (one, other)}
    if len(files) > 1 and len(names) > 1:
        return False
    fewer, more = sorted((_activities(one), _activities(other)), key=len)
    return 2 * len(fewer & more) >= len(fewer)


def _activities(process: Process) -> set[str]:
    return {label(node) for node in process.nodes if node.kind in ACTIVITIES}


def duplicate_start_messages(links: Links) -> Iterator[Finding]:
    """Find the start events whose message already starts a process with another id."""
    for (trigger, name), catchers in links.caught.items():
        first_on: dict[Vendor, Located] = {}
        for process, node in catchers if trigger is Trigger.MESSAGE else ():
            is_start = node.kind is NodeKind.START and not node.parent
            if not is_start or process.vendor in _SHARE_START_MESSAGES:
                continue
            first = first_on.setdefault(process.vendor, Located(process, node))
            if first.process.id != process.id:
                message = (
                    f'the message "{name}" also starts "{first.process.id}" ({where(*first)}), and '
                    "an engine refuses to deploy both. Rename one message, or use a signal."
                )
                yield Finding(process, diagnostic(Code.DUPLICATE_START_MESSAGE, node, message))
