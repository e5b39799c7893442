"""Choose the value of each definition in a test.

Planning has shown that some values steer the test. The chooser begins with those, and greedily
takes better ones wherever every decision keeps its outcome. Best are the user's values, then a kept
test's, then those that kill the most mutants that no earlier visit has. So two tests that take the
branch `a || b` get different values: one has only a true, and the other only b.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from functools import cache

from ..model.conditions import ValueSet
from ..model.data import flattened, nested
from ..model.execution import ValueType
from ..model.script import Datum
from ..model.suite import MutationScore
from ..planning.data.evaluate import UNSET, InputValue
from ..planning.data.guards import Decision
from ..planning.data.inferred_types import suits
from ..planning.data.scoring import UNSURE_PENALTY, Score, Scorer
from ..planning.data.value_sets import first_of
from .definitions import Definition, DefUse, ItemUse, Visit

Proposal = Mapping[Definition, InputValue]  # new values for some definitions
Scores = dict[Visit, Score]

# A value that a timer or a collection cannot use stops the test. That is worse than a result that
# depends on the engine, which costs 1, but better than a decision that the data leaves open.
_WRONG_TYPE_PENALTY = 100
# The score of values that give a decision another outcome. It is worse than any real one.
WRONG_OUTCOME = Score(UNSURE_PENALTY**2, (), ())


class Chooser:
    """Chooses values for one test after another, and remembers which mutants they kill.

    `rewritten` has the conditions that an edit has changed, each with its variables. The stored
    values for those are chosen again, as they no longer lie at the bound.
    """

    def __init__(
        self,
        scorer: Scorer,
        user_values: Mapping[str, Datum],
        rewritten: Mapping[str, Container[str]] | None = None,
    ) -> None:
        self._rewritten = rewritten or {}
        self.scorer, self.guards = scorer, scorer.guards
        self.user_values = dict(flattened(user_values))
        self.first_value = cache(self._first_value)
        self.killed: set[int] = set()
        self._exhausted: set[Decision] = set()  # no good input kills anything new there

    def choose(self, def_use: DefUse, stored: Proposal | None) -> Scores:
        """Set the value of each definition of a test, and return the score of each visit.

        `stored` has the earlier values of a kept test. A value is settled by the first step below
        that takes one for it, so their order is that of precedence.
        """
        search = _Search(self, def_use)
        definitions, user_values = def_use.definitions, self.user_values
        search.settle_beside_unknowns()
        if stored is None:
            search.settle_killing_inputs()
        if self.guards.events:
            search.falsify_awaited_conditions()
        search.prefer({d: d.error_code for d in definitions if d.error_code})
        search.prefer({d: user_values[d.name] for d in definitions if d.name in user_values})
        kept = {d: value for d, value in (stored or {}).items() if not self._is_outdated(d)}
        search.prefer(kept, is_acceptable=_keeps_outcome)
        for visit in def_use.visits:
            search.optimise(visit)
            self.killed.update(search.score(visit).kills)
        for definition in definitions:
            if definition not in search.settled:
                search.fill(definition)
        for use in def_use.items:
            search.put_item_into_collection(use)
        return {visit: search.score(visit) for visit in def_use.visits}

    def _is_outdated(self, definition: Definition) -> bool:
        """Return whether a rewritten condition reads a definition."""
        for visit in definition.visits if self._rewritten else ():
            names = [name for name, each in visit.definitions.items() if each is definition]
            for condition in visit.decision.conditions:
                if any(name in self._rewritten.get(condition, ()) for name in names):
                    return True
        return False

    def _first_value(self, name: str, allowed: ValueSet) -> InputValue:
        """Return the simplest allowed value or, if no condition reads it, one of the right type."""
        domain = self.guards.domains.get(name)
        return first_of(domain, allowed) if domain else self.guards.types.example(name)

    def mutation_score(self) -> MutationScore:
        """Return how many mutants can be killed, and those that have survived all tests so far."""
        killable = self.scorer.killable()
        surviving = [self.scorer.mutant(number) for number in killable if number not in self.killed]
        return MutationScore(len(killable), tuple(surviving))

    def can_kill_more(self, decision: Decision) -> bool:
        """Return whether one of a decision's inputs with the least penalty kills a live mutant."""
        if decision in self._exhausted:
            return False
        inputs = self.scorer.inputs(decision)
        for _, score in inputs:
            if score.penalty == inputs[0].score.penalty and not self.killed.issuperset(score.kills):
                return True
        self._exhausted.add(decision)
        return False


def _is_as_sure(new: Score, present: Score) -> bool:
    """Return whether new values keep the outcome, and leave no more conditions to a person."""
    return new.penalty // UNSURE_PENALTY <= present.penalty // UNSURE_PENALTY


def _keeps_outcome(new: Score, present: Score) -> bool:
    return new is not WRONG_OUTCOME or present is WRONG_OUTCOME


class _Search:
    """The greedy search for the values of one test. A settled definition keeps its value."""

    def __init__(self, chooser: Chooser, def_use: DefUse) -> None:
        self.chooser, self.visits = chooser, def_use.visits
        self.guards, self.scorer = chooser.guards, chooser.scorer
        self.settled = {each for each in def_use.definitions if each.given_at is None}
        self.previous: dict[Definition, Definition] = {}  # that of the same variable
        self.scores: Scores = {}  # for the present values
        latest: dict[str, Definition] = {}
        for definition in def_use.definitions:
            if definition.name in latest:
                self.previous[definition] = latest[definition.name]
            latest[definition.name] = definition
            definition.value = chooser.first_value(definition.name, definition.allowed)

    def score(self, visit: Visit) -> Score:
        """Return a visit's score for the present values."""
        if visit not in self.scores:
            self.scores[visit] = self._score_with(visit, {})
        return self.scores[visit]

    def settle_beside_unknowns(self) -> None:
        """Settle planning's values for the guards that have unknowns.

        With others, `ok || f()` might need f() true where the next guard needs it false.
        """
        for visit in self.visits:
            for element in visit.decision.conditions:
                if self.guards.unknowns_of((element,)):
                    self.settled.update(
                        visit.definitions[n] for n in self.guards.variables(element)
                    )

    def settle_killing_inputs(self) -> None:
        """Settle the values that planning chose to kill mutants, if an engine can use them."""
        for visit in self.visits:
            deciding = self._deciding(visit) if visit.has_killing_input else []
            # To settle only the rest of such an input could leave no usable value for one variable.
            if not any(_type_errors(d, d.value) for d in deciding):
                self.settled.update(d for d in deciding if not self._penalty(d, d.value))

    def falsify_awaited_conditions(self) -> None:
        """Find first values for the visits that keep the events of other branches from firing.

        Planning does not see those visits, so its values may not fit them.
        """
        for visit in self.visits:
            if self.score(visit) is WRONG_OUTCOME and (
                inputs := self.scorer.inputs(visit.decision)
            ):
                for name, value in inputs[0].values.items():
                    definition = visit.definitions[name]
                    if definition.visits == [visit] and definition not in self.settled:
                        definition.value = value
                del self.scores[visit]

    def prefer(
        self, wanted: Proposal, is_acceptable: Callable[[Score, Score], bool] = _is_as_sure
    ) -> None:
        """Take as many of these values as fit: all at once, else a visit's, else one by one.

        Some fit only together, as 10 and 20 do in place of 1 and 2 for `a < b`.
        """
        if not wanted:
            return
        groups = [list(wanted)]
        groups += [self._deciding(visit) for visit in self.visits]
        groups += [[definition] for definition in wanted]
        for group in groups:
            proposal = {d: wanted[d] for d in group if d in wanted and d not in self.settled}
            if not proposal or not all(self._has_usable_type(d, proposal[d]) for d in proposal):
                continue
            scores = {visit: self._score_with(visit, proposal) for visit in _uses(list(proposal))}
            if all(is_acceptable(score, self.score(visit)) for visit, score in scores.items()):
                self._settle(proposal, scores)

    def optimise(self, visit: Visit) -> None:
        """Settle a visit's free definitions: with the least penalty, then the most new kills.

        All visits that read those definitions count. Among equals the first proposal wins.
        """
        free = [each for each in self._deciding(visit) if each not in self.settled]
        if not free:
            return
        affected = _uses(free)
        can_kill_more = any(self.chooser.can_kill_more(other.decision) for other in affected)
        best: tuple[tuple[int, int], Proposal, Scores] | None = None
        for proposal in self._proposals(visit, free):
            scores = {other: self._score_with(other, proposal) for other in affected}
            penalty = self._total_penalty(proposal, scores)
            if penalty is None:
                continue
            if penalty == 0 and not can_kill_more:  # no later proposal can be better
                self._settle(proposal, scores)
                return
            kills = {mutant for score in scores.values() for mutant in score.kills}
            rank = penalty, -len(kills - self.chooser.killed)
            if best is None or rank < best[0]:
                best = rank, proposal, scores
        assert best, "the present values are a proposal too"
        _, proposal, scores = best
        self._settle(proposal, scores)

    def fill(self, definition: Definition) -> None:
        """Give a value to a definition that decides nothing: the previous one, if that will do."""
        values = [*self.guards.domains.get(definition.name, ()), definition.value]
        if definition in self.previous:
            values.insert(0, self.previous[definition].value)
        definition.value = min(values, key=lambda value: _type_errors(definition, value))

    def put_item_into_collection(self, use: ItemUse) -> None:
        """Make the values chosen for an item the first of its list, where an engine gets them."""
        collection = use.collection
        if not (isinstance(collection.value, list) and collection.value and collection.given_at):
            return
        # In reverse, so that the first definition of each property wins.
        read = {d.name: d.value for d in use.definitions[::-1] if d.visits and d.value is not UNSET}
        if read:
            first, *others = collection.value
            present = dict(flattened({use.item: first})) if isinstance(first, dict) else {}
            self.settled.discard(collection)
            self.prefer({collection: [nested(present | read)[use.item], *others]})

    def _deciding(self, visit: Visit) -> list[Definition]:
        """Return the definitions on which a visit's outcome depends."""
        return [visit.definitions[name] for name in self.guards.deciding(visit.decision.conditions)]

    def _proposals(self, visit: Visit, free: list[Definition]) -> Iterator[Proposal]:
        """Yield values for the free definitions: from each scored input, and last as they are.

        The variables' previous values come first, so that one changes only if that gains something.
        """
        names = {each: name for name, each in visit.definitions.items() if each in free}
        unchanged = {
            d: self.previous[d].value for d in free if self.previous.get(d) in self.settled
        }
        for index, (values, _) in enumerate(self.scorer.inputs(visit.decision)):
            proposal = {each: values.get(name, each.value) for each, name in names.items()}
            if unchanged and index == 0:
                yield proposal | unchanged
            yield proposal
        yield {definition: definition.value for definition in free}

    def _score_with(self, visit: Visit, proposal: Proposal) -> Score:
        values = {name: proposal.get(each, each.value) for name, each in visit.definitions.items()}
        return self.scorer.score(visit.decision, values) or WRONG_OUTCOME

    def _total_penalty(self, proposal: Proposal, scores: Scores) -> int | None:
        """Return the penalty of a proposal, or None if it gives a decision another outcome."""
        total = 0
        for visit, score in scores.items():
            if score is WRONG_OUTCOME and self.score(visit) is not WRONG_OUTCOME:
                return None
            total += score.penalty
        for definition, value in proposal.items():
            total += self._penalty(definition, value)
        return total

    def _penalty(self, definition: Definition, value: InputValue) -> int:
        """Return the penalty of a value apart from any decision."""
        penalty = _WRONG_TYPE_PENALTY * _type_errors(definition, value)
        if value is UNSET:
            previous = self.previous.get(definition)
            if previous and previous.value is not UNSET:  # no data can remove a variable
                penalty += UNSURE_PENALTY
        return penalty

    def _has_usable_type(self, definition: Definition, value: InputValue) -> bool:
        """Return whether a value suits the uses outside conditions as well as the present one."""
        is_object = self.guards.types.of.get(definition.name) is ValueType.OBJECT
        if is_object and value not in self.guards.domains.get(definition.name, [{}]):
            return False
        return _type_errors(definition, value) <= _type_errors(definition, definition.value)

    def _settle(self, proposal: Proposal, scores: Scores) -> None:
        for definition, value in proposal.items():
            definition.value = value
        self.settled.update(proposal)
        self.scores.update(scores)


def _uses(definitions: list[Definition]) -> list[Visit]:
    """Return the visits that read any of these definitions, each once."""
    return list(dict.fromkeys([visit for each in definitions for visit in each.visits]))


def _type_errors(definition: Definition, value: InputValue) -> int:
    """Count the types that a definition's uses require, and that a value does not have."""
    if not definition.types:
        return 0
    return sum(not suits(value, required) for required in set(definition.types))
