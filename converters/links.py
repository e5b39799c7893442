"""Pair link events, which have no flow between them."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ..core.diagnostics import Code, Diagnostic, Hint
from ..core.model.process import THROWING, Flow, Node, NodeKind, Trigger, diagnostic, label


def with_jumps(
    nodes: list[Node], warnings: list[Diagnostic], targets: Mapping[str, str] | None = None
) -> list[Node]:
    """Links pair by `targets`, by their definitions' names, by their own, or as the only two left.

    `targets` has the catch that the file names for a throw, or "" if that is in another diagram.
    """
    targets = targets or {}
    links = [node for node in nodes if node.trigger is Trigger.LINK]
    throws = [node for node in links if _is_throw(node)]
    catches = [node for node in links if not _is_throw(node)]
    jumps = {throw: catch for throw, catch in targets.items() if catch}
    for throw in throws:
        if throw.id not in jumps and (catch := _namesake(throw, catches)):
            jumps[throw.id] = catch.id
    unpaired = [throw for throw in throws if throw.id not in jumps and throw.id not in targets]
    for throw in _in_scopes_with_start(unpaired, nodes):
        if catch := _only_free(throw, catches, set(jumps.values())):
            jumps[throw.id] = catch.id
            message = (
                f'no link has this name, so it leads to the only free one, "{label(catch)}". '
                "Give both one name."
            )
            warnings.append(diagnostic(Code.LINK_GUESSED, throw, message))
    return [_paired(node, jumps) for node in nodes]


def _paired(node: Node, jumps: Mapping[str, str]) -> Node:
    if node.trigger is not Trigger.LINK:
        return node
    kind = NodeKind.THROW if _is_throw(node) else NodeKind.CATCH
    return replace(node, kind=kind, jump=jumps.get(node.id, ""), attached_to=())


def with_off_page_links(
    nodes: list[Node], flows: list[Flow], hints: list[Diagnostic]
) -> list[Node]:
    """A link with no partner joins the process to another diagram, so it is an end or a start."""
    left = {flow.source for flow in flows}
    entered = {flow.target for flow in flows} | {node.jump for node in nodes}

    def read(node: Node) -> Node:
        if node.trigger is not Trigger.LINK or node.parent or node.jump:
            return node
        if _is_throw(node) and node.id not in left:
            kind, reading = NodeKind.END, "lead to another diagram, and tests end here"
        elif not _is_throw(node) and node.id not in entered:
            kind, reading = NodeKind.START, "come from another diagram, and tests can start here"
        else:
            return node
        message = (
            f"this link has no partner in the process, so it is taken to {reading}. "
            "To join two links, give both one name."
        )
        hints.append(diagnostic(Hint.READ_AS, node, message))
        return replace(node, kind=kind)

    return [read(node) for node in nodes]


def _in_scopes_with_start(throws: list[Node], nodes: list[Node]) -> list[Node]:
    """Where no event starts a scope, a free link does, and to jump there would invent a loop."""
    scopes = {node.parent for node in nodes if node.kind is NodeKind.START}
    return [throw for throw in throws if throw.parent in scopes]


def _is_throw(link: Node) -> bool:
    return link.kind in THROWING


def _loose(name: str) -> str:
    return "".join(name.split()).casefold()


# The ways in which two links can have one name, from the surest: "A" and "a" may be two links.
_NAMES: tuple[Callable[[Node], str], ...] = (
    lambda link: link.event.name,
    lambda link: _loose(link.event.name),
    lambda link: link.name,
    lambda link: _loose(link.name),
)


def _namesake(throw: Node, catches: list[Node]) -> Node | None:
    own_scope_first = sorted(catches, key=lambda catch: catch.parent != throw.parent)
    for name_of in _NAMES:
        name = name_of(throw)
        for catch in own_scope_first:
            if name and name == name_of(catch):
                return catch
    return None


def _only_free(throw: Node, catches: list[Node], taken: set[str]) -> Node | None:
    """Two links whose definitions have unlike names are no pair, even so."""
    free = [catch for catch in catches if catch.parent == throw.parent and catch.id not in taken]
    if len(free) != 1 or (throw.event.name and free[0].event.name):
        return None
    return free[0]
