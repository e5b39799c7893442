"""A stored suite from its JSON: see docs/json.md."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...core.findings import Finding
from ...core.model.process import Priority
from ...core.model.run import Action, Consequence, Need, Step
from ...core.model.suite import (
    Conversion,
    Criteria,
    Criterion,
    Data,
    Exposure,
    Requirement,
    Slip,
    SlipKind,
    Suite,
    Tag,
    Test,
    Uncovered,
)
from .data import data_of
from .process import read_process
from .values import (
    Parsers,
    ShapeError,
    fields_of,
    flag,
    items_of,
    several,
    text,
    typed,
    whole,
    word,
)


def _data(item: Any) -> Data:
    step = fields_of(item, {"step": whole, "values": typed(dict, "an object")}, "step", "values")
    values: dict[str, Any] = data_of(item, "values")
    if any(isinstance(value, dict | list) for value in values.values()):
        raise ShapeError('"values" must map variables to plain values')
    return Data(step["step"], values)


def _consequence(item: Any) -> Consequence:
    fields = fields_of(item, {"element": text, "fails": text, "entering": flag}, "element")
    return Consequence(**fields, data=data_of(item, "data"))


def _step(item: Any) -> Step:
    return Step(**fields_of(item, _STEP, "action", "element"), data=data_of(item, "data"))


def _slip(item: Any) -> Slip:
    parsers: Parsers = {"edge": text, "kind": word(SlipKind), "guard": text}
    fields = fields_of(item, parsers, *parsers)
    return Slip(fields["edge"], fields["kind"], fields["guard"])


def _slips(item: Any) -> Exposure:
    return Exposure(**fields_of(item, {"total": whole, "unexposed": several(_slip)}))


def _need(item: Any) -> Need:
    return Need(
        **fields_of(item, {"element": text, "what": text, "holds": flag}, "element", "what")
    )


_STEP: Parsers = {
    **dict.fromkeys(("element", "on"), text),
    **dict.fromkeys(("choices", "waiting", "flows"), several(text)),
    "action": word(Action),
    "held": flag,
    "then": several(_consequence),
    "needs": several(_need),
}
_CRITERIA: Parsers = {
    **dict.fromkeys(("tdl", "max_steps"), whole),
    **dict.fromkeys(("collapse", "ignore_guards", "conditions"), flag),
    "ptl": word(Priority),
    "algorithm": text,
    "criterion": word(Criterion),
    "conversion": word(Conversion),
}
_TEST: Parsers = {
    **dict.fromkeys(("id", "title"), text),
    "priority": word(Priority),
    "edges": several(text),
    "covers": several(whole),
    "data": several(_data),
    "script": several(_step),
    "needs": several(_need),
    "tag": word(Tag),
}
_PATH: Parsers = {"edges": several(text), "priority": word(Priority), "node": text}
_WARNING: Parsers = {**dict.fromkeys(("code", "element", "message"), text), "line": whole}


def read_suite(item: dict[str, Any]) -> Suite:
    if "tests" not in item:
        raise ShapeError('it has no "tests": name the JSON that `priopath generate` wrote')
    process = read_process(item)
    tests = items_of(item, "tests", lambda entry: Test(**fields_of(entry, _TEST, "id", "edges")))
    found = fields_of(item, {"requirements": typed(dict, "an object")}, "requirements")
    listed = found["requirements"]
    required = items_of(listed, "paths", _requirement)
    uncovered = items_of(listed, "uncovered", _uncovered)
    warnings = items_of(item, "warnings", _warning)
    for edge in _edges(required + [lost.requirement for lost in uncovered]):
        if edge not in process.flow:
            raise ShapeError(f'a required path has the flow "{edge}", which is not in "edges"')
    if any(not 0 <= number < len(required) for test in tests for number in test.covers):
        raise ShapeError('a test "covers" a path that is not in "paths"')
    parsers = {"optimal": flag, "lower_bound": whole, "is_part": flag}
    result = fields_of(item, parsers, "optimal", "lower_bound")
    result |= fields_of(item, {"language": text, "slips": _slips})
    criteria = Criteria(**fields_of(item.get("criteria"), _CRITERIA))
    process = replace(process, warnings=tuple(warnings))
    return Suite(process, criteria, tuple(tests), tuple(required), tuple(uncovered), **result)


def _warning(item: dict[str, Any]) -> Finding:
    """A warning about the whole file has no element."""
    fields = fields_of(item, _WARNING, "code", "message")
    return Finding(element=fields.pop("element", ""), **fields)


def _edges(requirements: list[Requirement]) -> Iterator[str]:
    return (edge for requirement in requirements for edge in requirement.edges)


def _requirement(item: dict[str, Any]) -> Requirement:
    return Requirement(**fields_of(item, _PATH, "edges", "priority"))


def _uncovered(item: dict[str, Any]) -> Uncovered:
    return Uncovered(
        _requirement(item), **fields_of(item, {"reason": text, "impossible": flag}, "reason")
    )
