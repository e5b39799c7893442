"""Give each variable its domain: a few values that are enough to decide all guards of a process.

The comparisons of a variable partition its values into equivalence classes, and its domain has at
least one representative of each, such as 99, 100 and 101 for `x > 100`. This module finds all that
bears on a variable, through comparisons with other variables and through mappings that copy it.
`representatives` then makes the values.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ...graphs import reachable
from ...model.conditions import Compare, Measure, Operator, Term, distinct, terms
from ...model.data import is_part, owners
from ...model.execution import ValueType
from ...model.variables import Effect
from .evaluate import UNSET
from .inferred_types import MAX_NAME, InferredTypes
from .other_texts import labelled_values
from .representatives import Usage, representatives
from .value_sets import Domain

# Mappings between an object and its own properties can make exponentially many names.
MAX_VARIABLES = 10_000


class Domains(NamedTuple):
    values: Mapping[str, Domain]
    incomplete: frozenset[str]  # the variables whose domains may lack an equivalence class


def domains(comparisons: list[Compare], effects: list[Effect], types: InferredTypes) -> Domains:
    """Return the domain of each variable that a comparison reads, directly or through a copy.

    Variables that are copied to each other share one domain, so that a set of values means the same
    for all of them.
    """
    index = _UsageIndex(comparisons, effects, types)
    values: dict[str, Domain] = {}
    incomplete: set[str] = set()
    for name in index.comparisons:
        if name in values:
            continue
        own = index.usage(Term(name))
        size = index.usage(Term(name, Measure.SIZE))
        length = index.usage(Term(name, Measure.LENGTH))
        domain, is_complete = representatives(name, own, size, length, types)
        aliases = reachable([name], lambda other: index.copies.get(other, ()))
        if any(index.is_checked_for_existence(alias) for alias in aliases):
            domain += (UNSET,)
        values.update(dict.fromkeys(aliases, domain))
        if not is_complete:
            incomplete.update(aliases)
    return Domains(values, frozenset(incomplete))


class _UsageIndex:
    """What a process compares each variable with, and what it copies it to or from."""

    def __init__(
        self, comparisons: list[Compare], effects: list[Effect], types: InferredTypes
    ) -> None:
        self.types = types
        self.labels = labelled_values(types.process)
        self.comparisons: dict[str, list[Compare]] = {}  # by each variable that gets a domain
        self.copies: dict[str, list[str]] = {}  # in both directions
        for comparison in distinct(comparisons):
            for term in terms(comparison):
                self.comparisons.setdefault(term.variable, []).append(comparison)
        objects = self._objects()
        for effect in effects:  # `order = null` matters to a guard that reads `order.total`
            if effect.literal and effect.target in objects:
                self.comparisons.setdefault(effect.target, [])
        self._add_copies(effects)
        for effect in effects:  # a literal that is assigned must be in the domain too
            if effect.literal and effect.target in self.comparisons:
                equality = Compare(Term(effect.target), Operator.EQUAL, effect.literal[0])
                self.comparisons[effect.target].append(equality)
        self.objects = self._objects()

    def _objects(self) -> set[str]:
        return {owner for name in self.comparisons for owner in owners(name)}

    def _add_copies(self, effects: list[Effect]) -> None:
        """Add the variables that are copied to or from a known one, until there are no more.

        If `a` is copied to `b`, and a guard reads `b.total`, that adds `a.total`.
        """
        pairs = [(effect.target, effect.copies) for effect in effects if effect.copies]
        pairs += [(source, target) for target, source in pairs]
        worklist = list(self.comparisons)
        for name in worklist:
            for one, other in pairs:
                copy = other + name.removeprefix(one)
                if is_part(name, one) and len(copy) < MAX_NAME and len(worklist) < MAX_VARIABLES:
                    self.copies.setdefault(name, []).append(copy)
                    if copy not in self.comparisons:
                        self.comparisons[copy] = []
                        worklist.append(copy)

    def is_checked_for_existence(self, name: str) -> bool:
        return any(each.operator is Operator.EXISTS for each in self.comparisons[name])

    def usage(self, term: Term) -> Usage:
        """Return how a term is used, together with all terms that must share its values."""
        group = reachable([term], self._related)
        comparisons: list[Compare] = []
        types: set[ValueType | None] = set()
        for member in group:
            comparisons += [c for c in self.comparisons[member.variable] if c.term == member]
            if not member.measure:
                types.add(self.types.of.get(member.variable))
                if member.variable in self.objects:
                    types.add(ValueType.OBJECT)
        are_compared = any(isinstance(comparison.other, Term) for comparison in comparisons)
        return Usage(
            comparisons,
            members=len(group) if are_compared else 1,
            types=types,
            has_size=any(member.measure for member in group),
            labels=[self.labels[member] for member in group if member in self.labels],
        )

    def _related(self, term: Term) -> list[Term]:
        """Return the terms that a term is compared with, or that may have to equal it."""
        compared: list[Term] = []
        may_be_equal: list[str] = []  # so these must be able to have the same size too
        for comparison in self.comparisons[term.variable]:
            if not isinstance(comparison.other, Term):
                continue
            left, right = comparison.term, comparison.other
            if term in (left, right):
                compared += [left, right]
            if not left.measure and not right.measure:
                may_be_equal += [left.variable, right.variable]
        may_be_equal += self.copies.get(term.variable, ())
        return compared + [Term(name, term.measure) for name in may_be_equal]
