"""What UML 2 says of a node's behaviour beside its flows: its parts, exceptions and parameters."""

from ...core.graphs import reachable
from ..activity.elements import Clause, Conditional, Handler, Loop, Part, Sequence
from ..text import tidy
from ..xml import Element, child, children
from .syntax2 import first_reference, id_of, references, type_of


def structure_of(node: Element) -> Sequence | Conditional | Loop | None:
    """None also where the file does not say what the parts are."""
    kind = type_of(node)
    if kind == "SequenceNode" and (steps := _part(node, "executableNode")):
        return Sequence(steps)
    if kind == "ConditionalNode":
        clauses = tuple(Clause(_part(c, "test"), _part(c, "body")) for c in _clauses(node))
        if any(clause.body for clause in clauses):
            return Conditional(clauses, node.get("isAssured") == "true")
    if kind == "LoopNode" and (body := _part(node, "bodyPart")):
        is_tested_first = node.get("isTestedFirst") == "true"
        return Loop(_part(node, "setupPart"), _part(node, "test"), body, is_tested_first)
    return None


def _part(element: Element, name: str) -> Part:
    return tuple(dict.fromkeys(references(element, name)))


def _clauses(node: Element) -> list[Element]:
    """Each after its predecessors, and otherwise as the file lists them."""
    clauses = list(children(node, "clause"))
    before = {id_of(clause): references(clause, "predecessorClause") for clause in clauses}
    for clause in clauses:
        for later in references(clause, "successorClause"):
            before.setdefault(later, []).append(id_of(clause))
    return sorted(clauses, key=lambda c: len(reachable([id_of(c)], lambda n: before.get(n, ()))))


def handlers_of(node: Element, defined: dict[str, Element]) -> tuple[Handler, ...]:
    handlers = []
    for element in children(node, "handler"):
        types = _names(references(element, "exceptionType"), defined)
        body = first_reference(element, "handlerBody")
        handlers.append(Handler(id_of(element), body, types[0] if types else "", types))
    return tuple(handlers)


def raised_by(action: Element, defined: dict[str, Element]) -> tuple[str, ...]:
    """The names of the type of an action's exception, and of that type's supertypes."""
    pin = child(action, "exception")
    if pin is None:
        return ()

    def supertypes(name: str) -> list[str]:
        links = children(defined[name], "generalization") if name in defined else ()
        return [first_reference(link, "general") for link in links]

    return _names(list(reachable([first_reference(pin, "type")], supertypes)), defined)


def _names(ids: list[str], defined: dict[str, Element]) -> tuple[str, ...]:
    return tuple(tidy(defined[name].get("name")) for name in ids if name in defined)


def has_alternative_outputs(action: Element, defined: dict[str, Element]) -> bool:
    """Whether what an action calls has several sets of outputs, or one that is an exception."""
    name = first_reference(action, "behavior") or first_reference(action, "operation")
    if name not in defined:
        return False
    parameters = list(children(defined[name], "ownedParameter"))
    outputs = {id_of(each) for each in parameters if each.get("direction", "in") != "in"}
    sets = [references(each, "parameter") for each in children(defined[name], "ownedParameterSet")]
    has_exception = any(each.get("isException") == "true" for each in parameters)
    return has_exception or sum(not outputs.isdisjoint(members) for members in sets) > 1
