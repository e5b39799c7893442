"""A title says what sets a test apart from the others.

A trait is a phrase that is true of a test, and its rivals are the other tests. The title takes
traits one by one, each leaving as few rivals as it can, until there is no rival or no room. A set
of tests is an int, in which bit n stands for test n.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby, islice, pairwise, product
from typing import NamedTuple, TypeVar

from ...core.model.process import one_line
from ...core.model.suite import Suite, Test
from .language import Language
from .names import Names
from .traits import Trait, Traits

MAX_LENGTH = 80
MAX_TRAITS = 4
PLAIN_OFFERS = 2  # the decisions that a test makes, and those that it does not
LONG_TRAIT = 45  # characters; of two traits that tell as much, one up to this length wins

Item = TypeVar("Item")
Offer = dict[Trait, int]  # each trait with the tests of which it is true


def titles(suite: Suite, names: Names, language: Language) -> list[str]:
    """A title for each test of a suite, no two alike."""
    taken = Counter(one_line(test.title) for test in suite.tests)
    field = _Field(suite, Traits(names, language))
    found = []
    for index, test in enumerate(suite.tests):
        title = one_line(test.title)  # a pinned or kept test has one
        if not title:
            title = plain = field.traits.title(field.distinguishing(index))
            while taken[title]:
                taken[plain] += 1
                title = language.titles["variant"].format(title=plain, number=taken[plain])
            taken[title] += 1
        found.append(title)
    return found


class _Attempt(NamedTuple):
    traits: list[Trait]
    rivals: int  # how many they leave


class _Field:
    """The traits of each test of a suite, and the set of tests that hold each trait."""

    def __init__(self, suite: Suite, traits: Traits) -> None:
        self.tests, self.traits = suite.tests, traits
        has_rival_starts = len({test.script[0].element for test in self.tests if test.script}) > 1
        made = [traits.decisions(test, has_rival_starts) for test in self.tests]
        self.detours = [traits.detours(test) for test in self.tests]
        # A test holds the decisions that it reverses, so that none is denied, but never says them.
        self.decisions = [
            [trait for trait in own if detours.get(trait, trait) is trait]
            for own, detours in zip(made, self.detours, strict=True)
        ]
        self.of_test = [dict.fromkeys(own) for own in self.decisions]  # ordered sets
        self.holders = _holders(made)
        self.met = _names_met(suite, traits)
        self.visit_to = {trait.name: trait for trait in self.holders if trait.is_visit}
        for name, trait in self.visit_to.items():
            self.holders[trait] |= self.met.get(name, 0)
        self.endings = [traits.ending(test) for test in suite.tests]
        self.with_ending = _holders([ending] if ending else [] for ending in self.endings)
        self.everyone = (1 << len(suite.tests)) - 1

    def distinguishing(self, index: int) -> list[Trait]:
        """The traits for a test's title, in the order in which they come about."""
        rivals, ending = self.everyone & ~(1 << index), self.endings[index]
        is_telling = ending is not None and self.with_ending[ending] != self.everyone
        openings = [[ending], []] if ending and is_telling else [[]]
        attempts = []
        # Plain traits are worth more than the ending, if there is no room for both.
        for offers, opening in product((PLAIN_OFFERS, None), openings):
            attempts.append(self._narrowed(index, list(opening), rivals, offers))
            if attempts[-1].rivals == 0:
                break
        said = self._with_the_unusual(index, min(attempts, key=lambda each: each.rivals).traits)
        if ending and ending in said:  # "via Pay" adds nothing to "ends after Pay"
            said = [t for t in said if not (t.is_visit and t.name == ending.name) or t is ending]
        position = {trait: at for at, trait in enumerate(self.of_test[index])}
        said.sort(key=lambda trait: (trait == ending, position.get(trait, len(position))))
        return said or [self.traits.span(self.tests[index])]

    def _with_the_unusual(self, index: int, said: list[Trait]) -> list[Trait]:
        """Add a detour or a rare decision, by which a test is easier to recognise."""
        own, ending = self.of_test[index], self.endings[index]
        detours = [trait for trait in self.detours[index].values() if trait]
        if not any(t is detour or t.implies(detour) for t, detour in product(said, detours)):
            said = said + [trait for trait in detours if _fits(trait, said)][:1]
        if not said and len(self.tests) > 1:
            return sorted(own, key=lambda trait: self.holders[trait].bit_count())[:1]
        if said == [ending]:
            rare = [t for t in reversed(own) if t is not ending and self._is_rare(t)]
            if best := _most_telling([{t: self.holders[t] for t in rare}], self.everyone, said):
                return [*said, best[0]]
        return said

    def _is_rare(self, trait: Trait) -> bool:
        return 2 * self.holders[trait].bit_count() <= len(self.tests)

    def _narrowed(self, index: int, said: list[Trait], rivals: int, offers: int | None) -> _Attempt:
        """Add traits to an ending, from the first few offers or from all."""
        for ending in said:
            rivals &= self.with_ending[ending]
        while rivals and len(said) < MAX_TRAITS:
            best = _most_telling(islice(self._offers(index, rivals), offers), rivals, said)
            if best is None:
                break
            trait, rivals = best
            # "Paid? no twice" makes "Paid? no" needless.
            said = [*(other for other in said if not trait.implies(other)), trait]
        return _Attempt(said, rivals.bit_count())

    def _offers(self, index: int, rivals: int) -> Iterator[Offer]:
        """What may be said of a test, plainest first.

        First come its decisions, then those that it never changes, then those of one rival that
        it does not make, then how often and in which order it decides, and last its data.
        """
        own = self.of_test[index]
        yield {trait: self.holders[trait] for trait in own}
        yield {trait: self.steady_holders[trait] for trait in self._steady(index)}
        rival = rivals.bit_length() - 1
        denials = map(self.traits.denial, [*self.of_test[rival], *self.detours[rival]])
        yield {d: self.deniers[d] for d in denials if self.deniers[d] >> index & 1}
        yield {trait: self.finer_holders[trait] for trait in self._finer(index)}
        yield {trait: self.value_holders[trait] for trait in self.traits.values(self.tests[index])}

    @cached_property
    def deniers(self) -> Offer:
        """A denial is true of the tests that have no trait that it denies, nor meet its name."""
        found: Offer = {}
        for trait, holders in self.holders.items():
            denial = self.traits.denial(trait)
            met = self.met.get(denial.name, 0)
            found[denial] = found.get(denial, self.everyone) & ~holders & ~met
        return found

    @cached_property
    def steady_holders(self) -> Offer:
        return _holders(map(self._steady, range(len(self.tests))))

    def _steady(self, index: int) -> list[Trait]:
        """The questions to which a test gives one answer only, as in "Paid? always yes"."""
        made = dict.fromkeys([*self.of_test[index], *self.detours[index]])
        answers = [trait for trait in made if trait.key == "answer"]
        asked = Counter(trait.fields["question"] for trait in answers)
        only = [trait for trait in answers if asked[trait.fields["question"]] == 1]
        return [self.traits.phrase("always_answer", trait=t, **t.fields) for t in only]

    @cached_property
    def finer_holders(self) -> Offer:
        return _holders(map(self._finer, range(len(self.tests))))

    @cached_property
    def value_holders(self) -> Offer:
        return _holders(map(self.traits.values, self.tests))

    def _finer(self, index: int) -> list[Trait]:
        finer = []
        counts = Counter(self.decisions[index])
        visits = self.traits.visits(self.tests[index])
        for trait in counts:
            if trait.key == "repeated" and visits.get(trait.name, 0) > 1:
                counts[trait] = visits[trait.name] - 1
        for name, count in visits.items():
            if name in self.visit_to:  # also by a way that is no decision
                counts[self.visit_to[name]] = count
        for trait, count in counts.items():
            key = {1: "once", 2: "twice"}.get(count, "often")
            finer.append(self.traits.phrase(key, trait=trait, number=count))
        for first, second in dict.fromkeys(pairwise(self.decisions[index])):
            finer.append(self.traits.phrase("then", first=first, second=second))
        return finer


def _most_telling(
    offers: Iterable[Offer], rivals: int, said: list[Trait]
) -> tuple[Trait, int] | None:
    """The trait that fits and leaves fewest rivals, from the first offer that has one."""
    for offer in offers:
        for trait in _best_first(offer, rivals):
            if _fits(trait, said):
                return trait, offer[trait] & rivals
    return None


def _best_first(offer: Offer, rivals: int) -> Iterator[Trait]:
    """The traits that rule out a rival. Of two that leave as many, the rarer says more."""
    left = {t: (held & rivals).bit_count() for t, held in offer.items() if held & rivals != rivals}
    for _, equals in groupby(sorted(left, key=lambda trait: left[trait]), left.get):
        long = []
        for trait in sorted(equals, key=lambda trait: offer[trait].bit_count()):
            if len(str(trait)) > LONG_TRAIT:
                long.append(trait)
            else:
                yield trait
        yield from long


def _fits(trait: Trait, said: list[Trait]) -> bool:
    kept = [other for other in said if not trait.implies(other)]
    return len(", ".join(map(str, [*kept, trait]))) <= MAX_LENGTH


def _names_met(suite: Suite, traits: Traits) -> dict[str, int]:
    """Each name, with the tests that pass a node which has it."""
    name = traits.name
    source = {flow.id: name[flow.source] for flow in suite.process.flows}
    target = {flow.id: name[flow.target] for flow in suite.process.flows}

    def names(test: Test) -> set[str]:
        flows = set(test.edges)
        acted = {name[step.element] for step in test.script}
        sources, targets = {source[flow] for flow in flows}, {target[flow] for flow in flows}
        return (acted | sources | targets) - {""}

    return _holders(map(names, suite.tests))


def _holders(items_of_tests: Iterable[Iterable[Item]]) -> dict[Item, int]:
    holders: dict[Item, int] = {}
    for index, items in enumerate(items_of_tests):
        bit = 1 << index
        for item in items:
            holders[item] = holders.get(item, 0) | bit
    return holders
