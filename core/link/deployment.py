"""What an engine refuses to deploy, though the standard allows it."""

from collections.abc import Iterator, Sequence

from ..diagnostics import Code
from ..model.behaviour import is_choice
from ..model.engine_profiles import profile_of
from ..model.process import NodeKind, Process, diagnostic
from .findings import Finding

_MESSAGE = (
    "this flow has no condition and is not its gateway's default, so Camunda 8 refuses the model. "
    "Give it a condition, or make it the default flow."
)


def unmarked_defaults(processes: Sequence[Process]) -> Iterator[Finding]:
    """Find the flows of a splitting gateway that have no guard, and are not its default."""
    for process in processes:
        for flow in process.flows if profile_of(process).needs_marked_default else ():
            source = process.node[flow.source]
            is_gateway = source.kind in (NodeKind.EXCLUSIVE, NodeKind.INCLUSIVE)
            if is_gateway and is_choice(process, source) and not (flow.guard or flow.default):
                yield Finding(process, diagnostic(Code.UNMARKED_DEFAULT, flow, _MESSAGE))
