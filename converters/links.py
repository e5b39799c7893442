"""Pair link events, which have no flow between them."""

from collections.abc import Callable
from dataclasses import replace

from ..core.diagnostics import Code, Diagnostic
from ..core.model.process import THROWING, Node, NodeKind, Trigger, diagnostic, label


def with_jumps(nodes: list[Node], warnings: list[Diagnostic]) -> list[Node]:
    """Links pair by their definitions' names, else by their own, else as the only two left."""
    links = [node for node in nodes if node.trigger is Trigger.LINK]
    throws = [node for node in links if _is_throw(node)]
    catches = [node for node in links if not _is_throw(node)]
    jumps = {}
    for throw in throws:
        if catch := _namesake(throw, catches):
            jumps[throw.id] = catch.id
    for throw in throws:
        if throw.id not in jumps and (catch := _only_free(throw, catches, set(jumps.values()))):
            jumps[throw.id] = catch.id
            message = (
                f'no link has this name, so it leads to the only free one, "{label(catch)}". '
                "Give both one name."
            )
            warnings.append(diagnostic(Code.LINK_GUESSED, throw, message))

    def paired(link: Node) -> Node:
        kind = NodeKind.THROW if _is_throw(link) else NodeKind.CATCH
        return replace(link, kind=kind, jump=jumps.get(link.id, ""))

    return [paired(node) if node.trigger is Trigger.LINK else node for node in nodes]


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
    free = [catch for catch in catches if catch.parent == throw.parent and catch.id not in taken]
    return free[0] if len(free) == 1 else None
