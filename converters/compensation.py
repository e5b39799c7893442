"""Which compensation handlers a throw can run."""

from ..core.graphs import reachable
from ..core.model.process import THROWING, Node, Trigger


def handlers_run_by(node: Node, undoes: dict[str, str], nodes: dict[str, Node]) -> tuple[str, ...]:
    """Those for the activity that a throw names, else for its scope, and for all inside that.

    `undoes` has the activity of each handler.
    """
    is_throw = node.kind in THROWING
    if not is_throw or node.trigger not in (Trigger.COMPENSATION, Trigger.CANCEL):
        return ()
    scope = node.parent
    if (
        scope and nodes[scope].triggered_by_event
    ):  # an event sub-process acts for the scope around it
        scope = nodes[scope].parent
    undone = node.event.activity or scope

    def parent(name: str) -> list[str]:
        return [nodes[name].parent] if name in nodes else []

    return tuple(
        handler
        for handler, activity in undoes.items()
        if handler != node.parent and undone in reachable([activity], parent)
    )
