"""Choose the value of each slot.

The planning has shown that some values steer the test. The chooser begins with those, and takes
better ones only where every decision of the test still goes the same way. Best are the user's
values, then a kept test's, then those that expose the most slips that no earlier visit has.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache

from ..model.data import flattened, nested
from ..model.execution import Shape
from ..model.script import Datum
from ..model.suite import MutationScore
from ..planning.data.domains import first_of
from ..planning.data.evaluate import UNSET, Sample
from ..planning.data.guards import Decision
from ..planning.data.inferred_types import suits
from ..planning.data.scoring import UNSURE_FLAW, Merit, Trials
from .def_use import Slot, Slots, Visit

Change = Mapping[Slot, Sample]

_MISFIT_FLAW = 100  # a value that a timer or a collection cannot use stops the test
BROKEN = Merit(UNSURE_FLAW**2, (), ())  # the values do not bring the decision about


class Chooser:
    """Chooses for one test after another, and remembers which slips they expose."""

    def __init__(self, trials: Trials, values: Mapping[str, Datum]) -> None:
        self.trials, self.guards = trials, trials.guards
        self.values = dict(flattened(values))
        self.first_value = cache(self._first_value)
        self.exposed: set[int] = set()
        self._exhausted: set[Decision] = set()  # no values expose anything new there

    def choose(self, slots: Slots, stored: Change | None) -> dict[Visit, Merit]:
        choice = _Choice(self, slots)
        if stored is None:
            choice.settle_probes()
        if self.guards.events:
            choice.quieten()
        choice.prefer({slot: slot.code for slot in slots.own if slot.code})
        choice.prefer({s: self.values[s.name] for s in slots.own if s.name in self.values})
        choice.prefer(stored or {}, fits=_is_not_broken)
        for visit in slots.visits:
            choice.improve(visit)
            self.exposed.update(choice.merit(visit).exposes)
        for slot in slots.own:
            if slot not in choice.settled:
                choice.fill(slot)
        for whole, item, own in slots.items:
            choice.put_into(whole, item, own)
        return {visit: choice.merit(visit) for visit in slots.visits}

    def _first_value(self, name: str, bits: int) -> Sample:
        domain = self.guards.domains.get(name)
        return first_of(domain, bits) if domain else self.guards.shapes.example(name)

    def exposure(self) -> MutationScore:
        slips = self.trials.exposable()
        left = [self.trials.slip(slip) for slip in slips if slip not in self.exposed]
        return MutationScore(len(slips), tuple(left))

    def has_more_to_expose(self, decision: Decision) -> bool:
        if decision not in self._exhausted:
            trials = self.trials.of(decision)
            best = [trial.merit for trial in trials if trial.merit.flaws == trials[0].merit.flaws]
            if all(self.exposed.issuperset(merit.exposes) for merit in best):
                self._exhausted.add(decision)
        return decision not in self._exhausted


def _is_as_sure(merit: Merit, present: Merit) -> bool:
    return merit.flaws // UNSURE_FLAW <= present.flaws // UNSURE_FLAW


def _is_not_broken(merit: Merit, present: Merit) -> bool:
    return merit is not BROKEN or present is BROKEN


class _Choice:
    """The values of one test, as they get better."""

    def __init__(self, chooser: Chooser, slots: Slots) -> None:
        self.chooser, self.slots = chooser, slots
        self.domains, self.shapes = chooser.guards.domains, chooser.guards.shapes
        self.settled = {slot for slot in slots.own if slot.source is None}
        self.previous: dict[Slot, Slot] = {}  # that of the same variable
        self.merits: dict[Visit, Merit] = {}
        latest: dict[str, Slot] = {}
        for slot in slots.own:
            if slot.name in latest:
                self.previous[slot] = latest[slot.name]
            latest[slot.name] = slot
            slot.value = chooser.first_value(slot.name, slot.bits)

    def merit(self, visit: Visit) -> Merit:
        if visit not in self.merits:
            self.merits[visit] = self._merit_with(visit, {})
        return self.merits[visit]

    def _merit_with(self, visit: Visit, change: Change) -> Merit:
        values = {name: change.get(slot, slot.value) for name, slot in visit.slots.items()}
        return self.chooser.trials.merit(visit.decision, values) or BROKEN

    def asked(self, visit: Visit) -> list[Slot]:
        return [visit.slots[name] for name in self.chooser.guards.deciding(visit.decision)]

    def quieten(self) -> None:
        """The planning does not see the conditions that other branches await. Begin them false."""
        for visit in self.slots.visits:
            if self.merit(visit) is BROKEN and (trials := self.chooser.trials.of(visit.decision)):
                for name, value in trials[0].values.items():
                    if (slot := visit.slots[name]).visits == [visit] and slot not in self.settled:
                        slot.value = value
                del self.merits[visit]

    def settle_probes(self) -> None:
        for visit in (visit for visit in self.slots.visits if visit.is_probe):
            self.settled.update(s for s in self.asked(visit) if not self._flaws(s, s.value))

    def prefer(self, wishes: Change, fits: Callable[[Merit, Merit], bool] = _is_as_sure) -> None:
        """Take as many of these values as fit: all at once, a decision's at once, or one by one."""
        if not wishes:
            return
        groups = [list(wishes), *map(self.asked, self.slots.visits), *([slot] for slot in wishes)]
        for group in groups:
            change = {s: wishes[s] for s in group if s in wishes and s not in self.settled}
            if change and all(self._has_type(slot, value) for slot, value in change.items()):
                merits = self._merits_with(change)
                if all(fits(merit, self.merit(visit)) for visit, merit in merits.items()):
                    self._take(change, merits)

    def _has_type(self, slot: Slot, value: Sample) -> bool:
        """Whether the engine can use a value outside guards, or at least as well as ours."""
        is_object = self.shapes.of.get(slot.name) is Shape.OBJECT
        if is_object and not any(value == other for other in self.domains.get(slot.name, [{}])):
            return False
        return _misfits(slot, value) <= _misfits(slot, slot.value)

    def improve(self, visit: Visit) -> None:
        free = [slot for slot in self.asked(visit) if slot not in self.settled]
        if not free:
            return
        visits = dict.fromkeys(other for slot in free for other in slot.visits)
        is_worth_a_search = any(self.chooser.has_more_to_expose(v.decision) for v in visits)
        best: tuple[tuple[int, int], Change, dict[Visit, Merit]] | None = None
        for change in self._candidates(visit, free):
            merits = {other: self._merit_with(other, change) for other in visits}
            if (flaws := self._flaws_of(change, merits)) is None:
                continue
            if not flaws and not is_worth_a_search:
                return self._take(change, merits)
            slips = {slip for merit in merits.values() for slip in merit.exposes}
            score = flaws, -len(slips - self.chooser.exposed)
            if best is None or score < best[0]:
                best = score, change, merits
        assert best, "the values that the slots have are a candidate too"
        self._take(best[1], best[2])

    def _candidates(self, visit: Visit, free: list[Slot]) -> Iterator[Change]:
        """Among equals the first wins, so a variable changes only where that gains something."""
        trials = self.chooser.trials.of(visit.decision)
        names = {slot: name for name, slot in visit.slots.items() if slot in free}
        same = {s: self.previous[s].value for s in free if self.previous.get(s) in self.settled}
        for trial in trials:
            change = {slot: trial.values.get(name, slot.value) for slot, name in names.items()}
            if same and trial is trials[0]:
                yield change | same
            yield change
        yield {slot: slot.value for slot in free}

    def _flaws_of(self, change: Change, merits: dict[Visit, Merit]) -> int | None:
        """None if the change sends a decision another way."""
        flaws = sum([merit.flaws for merit in merits.values()])
        if flaws and not all(_is_not_broken(m, self.merit(visit)) for visit, m in merits.items()):
            return None
        return flaws + sum([self._flaws(slot, value) for slot, value in change.items()])

    def _flaws(self, slot: Slot, value: Sample) -> int:
        """No data can remove a variable once it is set."""
        if value is not UNSET and not slot.shapes:
            return 0
        was_set = slot in self.previous and self.previous[slot].value is not UNSET
        return _MISFIT_FLAW * _misfits(slot, value) + UNSURE_FLAW * (value is UNSET and was_set)

    def fill(self, slot: Slot) -> None:
        """Give a value to a slot that no decision depends on: the earlier one, if that will do."""
        before = [self.previous[slot].value] if slot in self.previous else []
        values = (*before, *self.domains.get(slot.name, ()), slot.value)
        slot.value = min(values, key=lambda value: _misfits(slot, value))

    def put_into(self, collection: Slot, item: str, own: list[Slot]) -> None:
        """An engine takes an item from its collection, so that must hold the item's values."""
        if not isinstance(collection.value, list) or not collection.value or not collection.source:
            return
        first, *rest = collection.value
        values = {s.name: s.value for s in reversed(own) if s.visits and s.value is not UNSET}
        flat = dict(flattened({item: first})) if isinstance(first, dict) else {}
        if values:
            self.settled.discard(collection)
            self.prefer({collection: [nested(flat | values)[item], *rest]})

    def _merits_with(self, change: Change) -> dict[Visit, Merit]:
        return {visit: self._merit_with(visit, change) for slot in change for visit in slot.visits}

    def _take(self, change: Change, merits: dict[Visit, Merit]) -> None:
        for slot, value in change.items():
            slot.value = value
        self.settled.update(change)
        self.merits.update(merits)


def _misfits(slot: Slot, value: Sample) -> int:
    return sum(not suits(value, shape) for shape in set(slot.shapes)) if slot.shapes else 0
