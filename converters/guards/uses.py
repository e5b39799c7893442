"""Find the variables that an engine reads at a node outside guards, and the types that it needs.

These expressions need no meaning, only values, so JUEL is only scanned for names. FEEL is
parsed, as its functions and operators may have several words.
"""

import re
from collections.abc import Iterator

from ...core.model.data import owners, root
from ...core.model.execution import Expression, TaskType, TimerKind, Use, ValueType
from ...core.model.process import Node, NodeKind
from .dialects import MAX_LENGTH, MAX_PROPERTIES, STRING

_SETTINGS = {
    **dict.fromkeys(("dueDate", "followUpDate"), ValueType.DATE_TIME),
    **dict.fromkeys(("priority", "retries", "loopCardinality"), ValueType.NUMBER),
    "completionCondition": ValueType.FLAG,
}
_TIMERS = {
    TimerKind.DATE: ValueType.DATE_TIME,
    TimerKind.DURATION: ValueType.DURATION,
    TimerKind.NONE: ValueType.DURATION,
    TimerKind.CYCLE: ValueType.CYCLE,
}
_CONVERSIONS = {  # FEEL's functions that tell the type of their argument
    "date": ValueType.DATE,
    "date and time": ValueType.DATE_TIME,
    "duration": ValueType.DURATION,
    **dict.fromkeys(
        ("count", "string join", "list contains", "sum", "concatenate"), ValueType.LIST
    ),
}
_METHODS = {  # Java's methods that tell a variable from a bean
    **dict.fromkeys(("size", "isEmpty", "contains"), ValueType.LIST),
    **dict.fromkeys(
        "toString equals trim concat length toUpperCase toLowerCase".split(), ValueType.TEXT
    ),
}
# What an engine provides by itself.
_BUILT_IN = frozenset(
    "execution task authenticatedUserId loopCounter nrOfInstances nrOfActiveInstances "
    "nrOfCompletedInstances numberOfInstances numberOfActiveInstances numberOfCompletedInstances "
    "numberOfTerminatedInstances externalTask connector variableContainer currentTenantId "
    "toolCall secrets camunda".split()
)
_KEYWORDS = "true|false|null|and|or|not|empty|eq|ne|lt|le|gt|ge|div|mod|instanceof"
_WORD = rf"(?!(?:{_KEYWORDS})\b)[^\W\d]\w*"
_NAME = re.compile(rf"(?<![\w.]){_WORD}(?:[ .]{_WORD}){{0,10}}")
_BY_NAME = re.compile(r"""(?:execution\.getVariable|var:get)\(\s*["']?(\w+)["']?\s*\)""")
_JUEL = re.compile(rf"[$#]\{{((?:{STRING}|[^}}\"'])*)\}}")


def uses_of(node: Node) -> tuple[Use, ...]:
    event, task = node.event, node.task
    uses: list[Use] = []
    if event.timer:
        uses += _uses(event.timer.setting, _TIMERS[event.timer.kind])
    for text in filter(None, (event.correlation_key, event.name, event.code)):
        uses += _uses(text, ValueType.TEXT)
    if task.collection:
        shape = ValueType.ANY if re.match(r"=\s*\[", task.collection) else ValueType.LIST
        uses += _uses(task.collection, shape, may_be_name=True)
    if task.type is TaskType.USER and not node.name.startswith("="):  # an engine fills these in
        uses += (
            *_uses(node.name, ValueType.TEXT),
            *_uses(node.documentation.lstrip("="), ValueType.TEXT),
        )
    for expression in task.expressions:
        uses += _uses(expression.text, _type_of(expression))
    uses += _uses(task.script, ValueType.ANY)
    for mapping in node.mappings:
        if not (
            mapping.is_output and node.kind is NodeKind.CALL
        ):  # those read the callee's variables
            found = _uses(mapping.source, ValueType.ANY, mapping.source_is_name)
            uses += (use._replace(is_output=mapping.is_output) for use in found)
    return tuple(dict.fromkeys(uses))


def _type_of(expression: Expression) -> ValueType:
    """Camunda 8, whose expressions are FEEL, takes candidates only as a list of texts."""
    if expression.setting in ("candidateUsers", "candidateGroups"):
        is_whole_list = expression.text.startswith("=") and "[" not in expression.text
        return ValueType.LIST if is_whole_list else ValueType.TEXT
    return _SETTINGS.get(expression.setting, ValueType.TEXT)


def _uses(text: str, shape: ValueType, may_be_name: bool = False) -> Iterator[Use]:
    """`shape` is that of the whole text."""
    if not text or len(text) > MAX_LENGTH:
        return
    if text.startswith("="):
        yield from _in_feel(text[1:], shape)
        return
    if may_be_name and _NAME.fullmatch(text) and root(text) not in _BUILT_IN:
        yield Use(text, shape)
    for match in _JUEL.finditer(text):
        is_timer = shape in (ValueType.DURATION, ValueType.CYCLE)  # as in PT${minutes}M
        own = shape if match[0] == text else ValueType.NUMBER if is_timer else ValueType.TEXT
        for use in _in_juel(_BY_NAME.sub(r"\1", match[1]), own):
            yield use if use.variable else use._replace(opaque=text)


def _in_feel(code: str, shape: ValueType) -> Iterator[Use]:
    from .feel import LIST, free_variables  # building a parser takes a tenth of a second

    shape = _shape_of_operands(re.sub(STRING, '""', code), shape)
    for name, function in free_variables(code):
        if root(name) not in _BUILT_IN and len(owners(name)) <= MAX_PROPERTIES:
            yield Use(
                name, ValueType.LIST if function == LIST else _CONVERSIONS.get(function, shape)
            )


def _in_juel(code: str, shape: ValueType) -> Iterator[Use]:
    """A use without a variable is a call of the team's own code."""
    code = re.sub(STRING, '""', code)
    shape = _shape_of_operands(code, shape)
    for match in _NAME.finditer(code):
        name, (start, end) = match[0], match.span()
        before, after = code[max(0, start - 40) : start].rstrip(), code[end : end + 40].lstrip()
        if root(name) in _BUILT_IN or re.match(r":\w+\(", after):
            continue
        if after.startswith("["):
            yield Use(name, ValueType.LIST)
        elif not after.startswith("("):
            called = re.search(r"(\w[\w ]*)\($", before)
            yield Use(name, _CONVERSIONS.get(called[1], shape) if called else shape)
        elif "." in name:
            owner, _, method = name.rpartition(".")
            yield Use(owner, _METHODS[method]) if method in _METHODS else Use("")


def _shape_of_operands(code: str, result: ValueType) -> ValueType:
    is_sum = re.search(r"[-+*/%<>]", code) and '""' not in code
    if is_sum and result not in (ValueType.DATE_TIME, ValueType.DURATION):
        return ValueType.NUMBER
    return ValueType.ANY if re.search(r'\?|""|\bif\b|\w\s*\(', code) else result
