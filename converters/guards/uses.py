"""Find the variables that an engine reads at a node outside guards, and the types that it needs.

These expressions need no meaning, only values, so they are scanned for names and not parsed.
"""

import re
from collections.abc import Iterator

from ...core.model.data import root
from ...core.model.execution import Shape, TaskType, TimerKind, Use
from ...core.model.process import Node, NodeKind
from .dialects import MAX_LENGTH, STRING

_SETTINGS = {
    **dict.fromkeys(("dueDate", "followUpDate"), Shape.DATE_TIME),
    **dict.fromkeys(("priority", "retries", "loopCardinality"), Shape.NUMBER),
    "completionCondition": Shape.FLAG,
}
_TIMERS = {
    TimerKind.DATE: Shape.DATE_TIME,
    TimerKind.DURATION: Shape.DURATION,
    TimerKind.NONE: Shape.DURATION,
    TimerKind.CYCLE: Shape.CYCLE,
}
_CONVERSIONS = {  # FEEL's functions that tell the type of their argument
    "date": Shape.DATE,
    "date and time": Shape.DATE_TIME,
    "duration": Shape.DURATION,
    **dict.fromkeys(("count", "string join", "list contains", "sum", "concatenate"), Shape.LIST),
}
_METHODS = {  # Java's methods that tell a variable from a bean
    **dict.fromkeys(("size", "isEmpty", "contains"), Shape.LIST),
    **dict.fromkeys(
        "toString equals trim concat length toUpperCase toLowerCase".split(), Shape.TEXT
    ),
}
# What an engine provides by itself.
_BUILT_IN = frozenset(
    "execution task authenticatedUserId loopCounter nrOfInstances nrOfActiveInstances "
    "nrOfCompletedInstances numberOfInstances numberOfActiveInstances numberOfCompletedInstances "
    "numberOfTerminatedInstances externalTask connector variableContainer currentTenantId "
    "toolCall secrets camunda".split()
)
_KEYWORDS = (
    "true|false|null|and|or|not|empty|eq|ne|lt|le|gt|ge|div|mod|instanceof|instance of|"
    "if|then|else|for|in|return|some|every|satisfies|between|function"
)
_WORD = rf"(?!(?:{_KEYWORDS})\b)[^\W\d]\w*"
_NAME = re.compile(rf"(?<![\w.])(?:date and time|{_WORD}(?:[ .]{_WORD}){{0,10}})")
_BY_NAME = re.compile(r"""(?:execution\.getVariable|var:get)\(\s*["']?(\w+)["']?\s*\)""")
_JUEL = re.compile(rf"[$#]\{{((?:{STRING}|[^}}\"'])*)\}}")


def uses_of(node: Node) -> tuple[Use, ...]:
    event, task = node.event, node.task
    uses: list[Use] = []
    if event.timer:
        uses += _uses(event.timer.setting, _TIMERS[event.timer.kind])
    for text in filter(None, (event.correlation_key, event.name, event.code)):
        uses += _uses(text, Shape.TEXT)
    if task.collection:
        uses += _uses(task.collection, Shape.LIST, may_be_name=True)
    if task.type is TaskType.USER and not node.name.startswith("="):  # an engine fills these in
        uses += (*_uses(node.name, Shape.TEXT), *_uses(node.documentation.lstrip("="), Shape.TEXT))
    for expression in task.expressions:
        uses += _uses(expression.text, _SETTINGS.get(expression.setting, Shape.TEXT))
    for mapping in node.mappings:
        if not (
            mapping.is_output and node.kind is NodeKind.CALL
        ):  # those read the callee's variables
            found = _uses(mapping.source, Shape.ANY, mapping.source_is_name)
            uses += (use._replace(is_output=mapping.is_output) for use in found)
    return tuple(dict.fromkeys(uses))


def _uses(text: str, shape: Shape, may_be_name: bool = False) -> Iterator[Use]:
    """`shape` is that of the whole text."""
    if not text or len(text) > MAX_LENGTH:
        return
    if text.startswith("=") or (may_be_name and _NAME.fullmatch(text)):
        yield from _scanned(text.removeprefix("="), shape, is_feel=True)
        return
    for match in _JUEL.finditer(text):
        is_timer = shape in (Shape.DURATION, Shape.CYCLE)  # as in PT${minutes}M
        own = shape if match[0] == text else Shape.NUMBER if is_timer else Shape.TEXT
        for use in _scanned(_BY_NAME.sub(r"\1", match[1]), own, is_feel=False):
            yield use if use.variable else use._replace(opaque=text)


def _scanned(code: str, shape: Shape, is_feel: bool) -> Iterator[Use]:
    """A use without a variable is a call of the team's own code."""
    code = re.sub(STRING, '""', code)
    if is_feel:  # a filter reads the properties of its items
        code = re.sub(r"(?<=\w)\[[^\[\]]*\]", "[]", code)
    bound = set(re.findall(r"\b(?:for|some|every)\s+(\w+)", code))
    bound.update(re.findall(r"[{,]\s*(\w+)\s*:", code))  # the keys of a context
    shape = _shape_of_operands(code, shape)
    for match in _NAME.finditer(code):
        name, (start, end) = match[0], match.span()
        before, after = code[max(0, start - 40) : start].rstrip(), code[end : end + 40].lstrip()
        if root(name) in _BUILT_IN or root(name) in bound or re.match(r":\w+\(", after):
            continue
        if after.startswith("[") or re.search(r"\bin$", before):
            yield Use(name, Shape.LIST)
        elif not after.startswith("("):
            called = re.search(r"(\w[\w ]*)\($", before)
            yield Use(name, _CONVERSIONS.get(called[1], shape) if called else shape)
        elif "." in name and not is_feel:
            owner, _, method = name.rpartition(".")
            yield Use(owner, _METHODS[method]) if method in _METHODS else Use("")


def _shape_of_operands(code: str, result: Shape) -> Shape:
    is_sum = re.search(r"[-+*/%<>]", code) and '""' not in code
    if is_sum and result not in (Shape.DATE_TIME, Shape.DURATION):
        return Shape.NUMBER
    return Shape.ANY if re.search(r'\?|""|\bif\b|\w\s*\(', code) else result
