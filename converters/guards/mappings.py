"""Understand what a node itself says of variables: its mappings, its condition, and its uses."""

import re
from dataclasses import replace

from ...core.model.conditions import Clock, Compare, Term, Value, variables_of
from ...core.model.data import root
from ...core.model.execution import VariableMapping
from ...core.model.process import Node, Process
from ...core.model.scoping import local_names
from .dialects import parse_guard
from .plain import with_texts
from .uses import uses_of

_EXPRESSION = re.compile(r"[$#]\{(.*)\}|=(.*)", re.S)
_VARIABLE = re.compile(r"[^\W\d]\w*(\.[^\W\d]\w*)*")


def understood(node: Node) -> Node:
    task = node.task
    if task.script and task.result:
        node = replace(node, script=_mapping(VariableMapping(task.result, task.script, True)))
    if task.output_collection:
        gathering = VariableMapping(task.output_collection, task.output_element, True)
        node = replace(node, collects=_mapping(gathering))
    uses = uses_of(node)
    if not (uses or node.mappings or node.event.condition):
        return node
    guard, language = node.event.condition, node.event.language
    # A bare word, as in a business diagram, describes the condition and names no variable.
    is_description = _VARIABLE.fullmatch(guard) and not language
    condition = parse_guard(guard, language) if guard and not is_description else None
    mappings = tuple(map(_mapping, node.mappings))
    return replace(
        node, mappings=mappings, uses=uses, condition=condition and with_texts(condition)
    )


def with_mapped_conditions_opaque(process: Process) -> Process:
    """Make opaque the condition of each event that reads what its own mappings set.

    A boundary event also sees its activity's inputs. No test can choose those values beforehand.
    """

    def checked(node: Node) -> Node:
        if node.condition is None:
            return node
        mapped = {root(mapping.target) for mapping in node.mappings}
        mapped.update(*(local_names(process, process.node[host]) for host in node.attached_to))
        is_free = mapped.isdisjoint(map(root, variables_of(node.condition)))
        return node if is_free else replace(node, condition=None)

    return replace(process, nodes=tuple(map(checked, process.nodes)))


def _mapping(mapping: VariableMapping) -> VariableMapping:
    source = mapping.source.strip()
    if mapping.source_is_name:
        return replace(mapping, copies=source)
    match = _EXPRESSION.fullmatch(source)
    if match is None:
        is_text = bool(source) and "${" not in source and "#{" not in source
        return replace(mapping, literal=(source,)) if is_text else mapping
    text = (match[1] or match[2] or "").strip()
    if (literal := _literal(text, is_feel=match[1] is None)) is not None:
        return replace(mapping, literal=literal)
    return replace(mapping, copies=text) if _VARIABLE.fullmatch(text) else mapping


def _literal(text: str, is_feel: bool) -> tuple[Value] | None:
    """The guards' grammar knows the literals, so compare one with a variable."""
    if not re.fullmatch(r"true|false|null|[-\d\"'].*", text, re.S):
        return None
    test = parse_guard(f"=x = {text}" if is_feel else f"${{x == {text}}}")
    if not isinstance(test, Compare) or isinstance(test.other, Term | Clock):
        return None
    return (test.other,)
