"""Tell a guard's language, and which guards are understood."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from ...core.model.conditions import OPAQUE, Condition, Dialect, leaves
from ...core.model.process import Flow, Node, NodeKind
from .plain import in_words, with_plain_words, without_prose

MAX_LENGTH = 20_000
MAX_DEPTH = 40
MAX_PROPERTIES = 10  # in a row, as in a.b.c

_JUEL = re.compile(r"[$#]\{(.*)\}", re.S)
_ELSE = re.compile(r"\[?\s*(else|otherwise)\s*\]?", re.I)
_PYTHON = {"None": "null", "is": "==", "is not": "!="}
STRING = r"\"(?:\\.|[^\"\\])*\"|'(?:\\.|[^'\\])*'"


def with_conditions(
    flows: list[Flow], nodes: Mapping[str, Node], is_executable: bool
) -> list[Flow]:
    flows = [replace(f, default=True) if f.guard and _ELSE.fullmatch(f.guard) else f for f in flows]
    guarded = [flow for flow in flows if flow.guard and not _ELSE.fullmatch(flow.guard)]
    parsed = {flow.id: parse_guard(flow.guard, flow.language) for flow in guarded}
    conditions = with_plain_words(flows, parsed)
    done = []
    for flow in flows:
        condition, opaque = conditions.get(flow.id), None
        if condition is None and not flow.default:
            opaque = _opaque_parts(flow, nodes[flow.source], is_executable)
        is_same = condition is None and opaque is None and flow.opaque is None
        done.append(flow if is_same else replace(flow, condition=condition, opaque=opaque))
    return done


def _opaque_parts(flow: Flow, source: Node, is_executable: bool) -> Condition | None:
    """Return what a flow's guard says that is wholly opaque. In a drawing, its name may say it."""
    if not flow.guard:
        is_decision = source.kind is NodeKind.EXCLUSIVE and not is_executable
        return in_words(flow.name, source.name) if is_decision else None
    dialect, text = _dialect(flow.guard, flow.language.lower())
    if dialect is not Dialect.PLAIN:
        return _parsed(flow.guard, flow.language)
    parts = _parsed(flow.guard, flow.language)
    is_formula = re.search("[<>=]", text) and parts is not OPAQUE
    return parts if is_formula else in_words(text, source.name)


def parse_guard(guard: str, language: str = "") -> Condition | None:
    """None for a guard that is wholly opaque: it is taken as possible, and never executed."""
    condition = _parsed(guard, language)
    return None if set(leaves(condition)) == {OPAQUE} else condition


@lru_cache(maxsize=1024)
def _parsed(guard: str, language: str) -> Condition:
    dialect, text = _dialect(guard, language.lower())
    if dialect is None or len(text) > MAX_LENGTH or _depth(text) > MAX_DEPTH:
        return OPAQUE
    from .grammar import parse  # building a parser takes a tenth of a second

    is_python = dialect is Dialect.SCRIPT and "ython" in language.lower()
    if is_python:
        text = re.sub(rf"{STRING}|is not\b|\w+", lambda word: _PYTHON.get(word[0], word[0]), text)
    is_like_java = dialect in (Dialect.JUEL, Dialect.SCRIPT) and not is_python
    # Standard FEEL has names with spaces, but Camunda's, which begins with `=`, does not.
    condition = parse(text, dialect, is_like_java, has_long_names=not guard.startswith("="))
    return without_prose(condition) if dialect is Dialect.PLAIN else condition


def _dialect(guard: str, language: str) -> tuple[Dialect | None, str]:
    if match := _JUEL.fullmatch(guard):
        return Dialect.JUEL, match[1]
    if guard.startswith("=") or "feel" in language or "dmn" in language:
        return Dialect.FEEL, guard.removeprefix("=")
    if re.search("groovy|script|java|ython|mvel", language):
        return Dialect.SCRIPT, re.sub(r"^return\b", "", guard).rstrip("; \t\n")
    if re.search("ruby|xpath", language):
        return None, guard
    return Dialect.PLAIN, guard[1:-1] if guard.startswith("[") and guard.endswith("]") else guard


def _depth(text: str) -> int:
    depth = deepest = 0
    for bracket in re.findall(r"[()]", re.sub(STRING, "", text)):
        depth = depth + 1 if bracket == "(" else max(0, depth - 1)
        deepest = max(deepest, depth)
    return deepest
