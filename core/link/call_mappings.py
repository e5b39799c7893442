"""What crosses the border between a caller and its callee."""

from dataclasses import replace

from ..model.data import root
from ..model.execution import VariableMapping
from ..model.process import Node


def handed_over(call: Node) -> tuple[VariableMapping, ...]:
    """Return a call's mappings, each straight from the caller to the callee or back.

    On Camunda 7 a call may have input and output parameters too, which stay in the caller. With
    the input parameter `a = 1`, to hand in `b = a` is to hand in `b = 1`.
    """
    crossing = [each for each in call.mappings if not each.is_parameter]
    parameters = [each for each in call.mappings if each.is_parameter]
    local = {each.target: each for each in parameters if not each.is_output}
    returned = {each.target: each for each in crossing if each.is_output and each.target}
    found: list[VariableMapping] = []
    for mapping in crossing:
        if mapping.is_output:
            found.append(mapping)
        elif not mapping.target:
            found += [mapping, *local.values()]
        elif root(mapping.copies) in local:
            found.append(_with_source_of(mapping, local))
        else:
            found.append(mapping)
    for mapping in parameters:
        if mapping.is_output:
            found.append(mapping if mapping.literal else _with_source_of(mapping, returned))
    return tuple(replace(each, is_parameter=False) for each in found)


def _with_source_of(
    mapping: VariableMapping, earlier: dict[str, VariableMapping]
) -> VariableMapping:
    """Join a mapping to the earlier one whose target it copies. Else its source is unknown."""
    unknown = VariableMapping("", "", mapping.is_output)
    return replace(earlier.get(mapping.copies, unknown), target=mapping.target)
