"""How many mutants in the guards of real, executable models a suite kills.

This shares nothing with the code that chooses values. A mutant is an edit of a guard's text, and a
suite kills it if the verifier rejects one of its tests for the model with that edit.
"""

import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from page import Rows
from priopath import converters, core
from priopath.converters.guards.dialects import parse_guard
from priopath.core.errors import TooLargeError, VerificationError
from priopath.core.model.behaviour import condition_of, in_evaluation_order
from priopath.core.model.conditions import (
    Clock,
    Condition,
    Operator,
    Term,
    comparisons,
    is_number,
    is_understood,
    terms,
)
from priopath.core.model.process import Branching, Flow
from priopath.core.verify import Verifier
from priopath.core.verify.conditions import GuardResult, evaluate

SUITES: dict[str, dict[str, Any]] = {
    "optimal": {},
    "optimal, `--conditions`": {"conditions": True},
    "ppt": {"algorithm": "ppt"},
    "pct": {"algorithm": "pct"},
}
HEADER = ["suite", "processes", "mutants", "killed", "length", "above optimal", "not counted"]
MAX_TRIES = 5000  # values for one mutant; beyond it, a seeded sample of them

_TOKEN = re.compile(r""""[^"]*"|'[^']*'|[\w.]+|&&|\|\||[<>=!]=|\S""")
_PAIRS = "< <=, > >=, == !=, lt le, gt ge, eq ne, && ||, and or, true false"
_OTHER = {a: b for pair in map(str.split, _PAIRS.split(",")) for a, b in (pair, pair[::-1])}
_JOINS = ("&&", "||", "and", "or")


def table(models: Path) -> Rows:
    sums: dict[str, Counter[str]] = {name: Counter() for name in SUITES}
    for process in _executable(models):
        shortest = core.generate(process, ptl="low")
        found = list(_mutants(shortest.process))
        mutants = [
            mutant for mutant in found if _can_be_killed(shortest.process, mutant, may_guess=False)
        ]
        for name, options in SUITES.items():
            with suppress(TooLargeError):  # ppt refuses a process with too many paths
                suite = core.generate(process, ptl="low", **options)
                killed = sum(_is_killed(mutant, suite) for mutant in mutants)
                sums[name].update(processes=1, mutants=len(mutants), killed=killed)
                sums[name].update(guessed=len(found) - len(mutants))
                sums[name].update(steps=suite.steps, shortest=shortest.steps)
    if not all(own["mutants"] for own in sums.values()):
        raise SystemExit(f"error: {models}: has no executable model with guards. Name others.")
    return [HEADER, *(_row(name, own) for name, own in sums.items())]


def _row(name: str, sums: Counter[str]) -> list[object]:
    return [
        name,
        sums["processes"],
        f"{sums['mutants']:,}",
        f"{sums['killed']:,} ({sums['killed'] / sums['mutants']:.1%})",
        f"{sums['steps']:,}",
        f"{sums['steps'] / sums['shortest'] - 1:.1%}",
        sums["guessed"],
    ]


def _executable(models: Path) -> Iterator[core.Process]:
    for path in sorted(models.rglob("*.bpmn*")):
        try:
            processes = converters.read(path)
        except core.PriopathError:  # not a model
            continue
        yield from (p for p in processes if p.executable and any(f.condition for f in p.flows))


def _mutants(process: core.Process) -> Iterator[Flow]:
    """Each flow with each mutant that some values would show up at its gateway."""
    for flow in process.flows:
        is_read = process.node[flow.source].split is not Branching.AND and not flow.default
        if is_read and is_understood(flow.condition):
            for guard in dict.fromkeys(_edits(flow.guard)):
                mutant = replace(flow, guard=guard, condition=parse_guard(guard, flow.language))
                if is_understood(mutant.condition) and _can_be_killed(
                    process, mutant, may_guess=True
                ):
                    yield mutant


def _edits(guard: str) -> Iterator[str]:
    tokens = list(_TOKEN.finditer(guard))[2 if guard[0] in "$#" else guard[0] == "=" :]
    for index, token in enumerate(tokens):
        for word in _replacements(token[0], is_feel=guard[0] == "="):
            is_name = guard[: token.start()].rstrip().endswith(("getVariable(", "get("))
            if not is_name:
                yield guard[: token.start()] + word + guard[token.end() :]
        if token[0] in _JOINS:  # leave out the term before it, or the one after it
            first, last = _end_of_term(tokens[index::-1], "()"), _end_of_term(tokens[index:], ")(")
            yield guard[: first.start()] + guard[token.end() :]
            yield guard[: token.start()] + guard[last.end() :]


def _replacements(word: str, is_feel: bool) -> list[str]:
    if word in ("!", "not"):
        return [""]
    if word[0] in "\"'":
        return [f"{word[:-1]}x{word[-1]}"]
    if re.fullmatch(r"\d+(\.\d+)?", word):
        unit = Decimal(1).scaleb(-len(word.partition(".")[2]))
        return [str(Decimal(word) - unit), str(Decimal(word) + unit)]
    if is_feel and word in ("=", "!="):
        return ["!=" if word == "=" else "="]
    return [_OTHER[word]] if word in _OTHER else []


def _end_of_term(tokens: list[re.Match[str]], brackets: str) -> re.Match[str]:
    """The last token of the term beside `tokens[0]`. `brackets` is the one that ends it first."""
    depth, last = 0, tokens[0]
    for token in tokens[1:]:
        depth += (token[0] == brackets[1]) - (token[0] == brackets[0])
        if depth < 0 or token[0] == "}" or (depth == 0 and token[0] in _JOINS):
            break
        last = token
    return last


def _can_be_killed(process: core.Process, mutant: Flow, may_guess: bool) -> bool:
    """Whether some values take a branch of the model as it is, and not so with the mutant.

    After `x == "a"`, the mutant `x != "ax"` for `x != "a"` shows only to one who guesses "ax".
    """
    flows = in_evaluation_order(process.outgoing[mutant.source])
    if process.node[mutant.source].split is Branching.OR:
        flows, has_default = [process.flow[mutant.id]], True
    else:
        has_default = any(not is_understood(condition_of(process, flow)) for flow in flows)
    right = {f.id: c for f in flows if (c := condition_of(process, f)) and is_understood(c)}
    assert mutant.condition
    wrong = right | {mutant.id: mutant.condition}
    typos = set() if may_guess else _texts([mutant.condition]) - _texts(right.values())
    for values in _tries([*right.values(), mutant.condition], typos):
        expected = _branch(right, values)
        is_valid = expected in right or (expected == "" and has_default)
        if is_valid and _branch(wrong, values) != expected:
            return True
    return False


def _branch(conditions: dict[str, Condition], values: dict[str, Any]) -> str | None:
    """The first flow whose guard is true, "" if none is, and None if one cannot be told."""
    for flow, condition in conditions.items():
        said = evaluate(condition, values)
        if said not in (GuardResult.FALSE, GuardResult.NULL):
            return flow if said is GuardResult.TRUE else None
    return ""


def _texts(conditions: Iterable[Condition]) -> set[str]:
    return {t.other for found in conditions for t in comparisons(found) if isinstance(t.other, str)}


def _tries(conditions: list[Condition], typos: set[str]) -> Iterator[dict[str, Any]]:
    pools: dict[str, dict[str, Any]] = {}
    for test in (test for condition in conditions for test in comparisons(condition)):
        for term in terms(test):
            is_known = not isinstance(test.other, str) or test.other not in typos
            found = (None, *_values_for(term, test.operator, test.other)) if is_known else ()
            pools.setdefault(term.variable, {}).update({repr(value): value for value in found})
    options = [list(pool.values()) for pool in pools.values()]
    rng = random.Random(0)
    sample = ([rng.choice(own) for own in options] for _ in range(MAX_TRIES))
    for row in product(*options) if prod(map(len, options)) <= MAX_TRIES else sample:
        yield dict(zip(pools, row, strict=True))


def _values_for(term: Term, operator: Operator, other: Any) -> list[Any]:
    if term.measure:
        sizes = range(max(0, other - 1), other + 2) if is_number(other) else range(3)
        return [["z"] * size if term.measure == "size" else "z" * size for size in sizes]
    if operator in (Operator.HAS, Operator.HAS_ONLY, Operator.CONTAINS):
        return [[], [other], ["z"], [other, "z"], other]
    if isinstance(other, Clock | datetime):
        return [datetime(1990, 1, 1, tzinfo=UTC), datetime(2200, 1, 1, tzinfo=UTC)]
    if isinstance(other, Term):
        return [0, 1, 2]
    if isinstance(other, bool):
        return [True, False]
    return [other - 1, other, other + 1] if is_number(other) else [other, "", "z"]


def _is_killed(mutant: Flow, suite: core.Suite) -> bool:
    process = suite.process
    flows = tuple(mutant if flow.id == mutant.id else flow for flow in process.flows)
    verifier = Verifier(replace(process, flows=flows))
    siblings = {flow.id for flow in process.outgoing[mutant.source]}
    try:
        for test in suite.tests:
            if not siblings.isdisjoint(test.edges):
                verifier.verify(test)
    except VerificationError as error:
        return "makes the guard" in str(error)
    return False
