"""The values that a kept test had, for the places of the test that it has become."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from ..model.data import flattened
from ..model.script import Datum
from ..model.suite import Test
from ..planning.data.evaluate import UNSET, Sample
from .def_use import Slot
from .linearise import Firing
from .trace import Trace


def stored_values(
    test: Test, run: Trace, slots: list[Slot], domains: Mapping[str, tuple[Sample, ...]]
) -> dict[Slot, Sample]:
    """For each slot, the value that was in force at the flow where it is first read."""
    history: dict[str, list[tuple[int, Datum]]] = {}
    for position, name, value in sorted(_given(test), key=lambda entry: entry[0]):
        history.setdefault(name, []).append((position, value))
    positions = _positions(test, run)
    found: dict[Slot, Sample] = {}
    for slot in slots:
        assert slot.first_read
        own = history.get(slot.name, [])
        count = bisect_right(own, positions[slot.first_read], key=lambda entry: entry[0])
        if not count and UNSET in domains.get(slot.name, ()):
            found[slot] = UNSET
        elif own:  # an edit may have brought the reading forward
            found[slot] = own[max(0, count - 1)][1]
    return found


def _given(test: Test) -> Iterator[tuple[int, str, Datum]]:
    """Only the script has lists and objects, and only `data` has positions within a step."""
    position = 0
    for step in test.script:
        for data in (*(entry.data for entry in step.then), step.data):
            yield from ((position, name, value) for name, value in flattened(data))
        position += len(step.flows)
    for entry in test.data:
        yield from ((entry.step, name, value) for name, value in entry.values.items())


def _positions(test: Test, run: Trace) -> dict[Firing, int]:
    """Where the stored test has each moment's flow, or else a flow of the same step."""
    stored = {visit: position for position, visit in enumerate(_numbered(test.edges))}
    taking = [firing for firing in run.firings if firing.arc.flow]
    flows = [firing.arc.flow for firing in taking]
    visits = dict(zip(taking, _numbered(flows), strict=True))
    positions, position = {}, 0
    for firings in (macro_step.firings for macro_step in run.macro_steps):
        own = [stored.get(visits.get(firing, ("", 0))) for firing in firings]
        known = [found for found in own if found is not None]
        position = ahead = known[-1] if known else position
        for firing, found in zip(reversed(firings), reversed(own), strict=True):
            ahead = positions[firing] = ahead if found is None else found
    return positions


def _numbered(flows: Iterable[str]) -> Iterator[tuple[str, int]]:
    count: Counter[str] = Counter()
    for flow in flows:
        count[flow] += 1
        yield flow, count[flow]
