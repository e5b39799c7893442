"""Carry a kept test's values over to the run that it has become.

The model may have been edited since, so positions cannot be compared. The two are matched by their
flows: the second time that the new run takes a flow is the second time that the stored test did.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from ..model.data import flattened
from ..model.script import Datum
from ..model.suite import Test
from ..planning.data.evaluate import UNSET, InputValue
from ..planning.data.value_sets import Domain
from .definitions import Definition
from .linearise import Firing
from .trace import Trace


def stored_values(
    test: Test, run: Trace, definitions: list[Definition], domains: Mapping[str, Domain]
) -> dict[Definition, InputValue]:
    """Return, for each definition, the stored value that was in force where it is first read."""
    history: dict[str, list[tuple[int, Datum]]] = {}  # by variable: positions and values
    for position, name, value in sorted(_given(test), key=lambda entry: entry[0]):
        history.setdefault(name, []).append((position, value))
    positions = _stored_positions(test, run)
    values: dict[Definition, InputValue] = {}
    for definition in definitions:
        assert definition.first_read
        own = history.get(definition.name, [])
        earlier = bisect_right(own, positions[definition.first_read], key=lambda entry: entry[0])
        if earlier:
            values[definition] = own[earlier - 1][1]
        elif UNSET in domains.get(definition.name, ()):
            values[definition] = UNSET
        elif own:  # an edit may have brought the reading forward
            values[definition] = own[0][1]
    return values


def _given(test: Test) -> Iterator[tuple[int, str, Datum]]:
    """Yield each value of a test with its position among the flows, and its dotted name.

    Both sources count: only the script has lists and objects, and only `data` has positions within
    a step.
    """
    position = 0
    for step in test.script:
        for data in [*(consequence.data for consequence in step.then), step.data]:
            for name, value in flattened(data):
                yield position, name, value
        position += len(step.flows)
    for entry in test.data:
        for name, value in entry.values.items():
            yield entry.step, name, value


def _stored_positions(test: Test, run: Trace) -> dict[Firing, int]:
    """Return, for each firing, the position of its flow in the stored test.

    A firing without such a flow gets that of the next one in its macro-step, or else the last one
    that was matched.
    """
    stored = {occurrence: position for position, occurrence in enumerate(numbered(test.edges))}
    taking = [firing for firing in run.firings if firing.arc.flow]
    occurrences = zip(taking, numbered(firing.arc.flow for firing in taking), strict=True)
    matched = {firing: stored[each] for firing, each in occurrences if each in stored}
    positions: dict[Firing, int] = {}
    last_matched = 0
    for macro_step in run.macro_steps:
        for firing in macro_step.firings:
            last_matched = matched.get(firing, last_matched)
        position = last_matched
        for firing in reversed(macro_step.firings):
            position = positions[firing] = matched.get(firing, position)
    return positions


def numbered(flows: Iterable[str]) -> Iterator[tuple[str, int]]:
    """Yield each flow with the number of times that it has occurred so far."""
    count: Counter[str] = Counter()
    for flow in flows:
        count[flow] += 1
        yield flow, count[flow]
