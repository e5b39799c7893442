"""Say what has become of a stored suite: which tests an edit touches, and what changed in each."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from ..model.naming import known_as
from ..model.process import GATEWAYS, Flow, Process, one_line
from ..model.suite import Changes, Suite, Tag, Test
from .alignment import elements_of, is_chosen
from .selection import Kept, Selection, values
from .versions import Versions


def report_changes(
    selection: Selection, tests: Sequence[Test], pinned: Container[str], fresh_length: int
) -> tuple[list[Test], Changes]:
    """Return the tests with their tags, and the report of the changes.

    `tests` begins with the kept ones, in their order. `pinned` has the titles that rules give.
    """
    versions = selection.versions
    differing = _differing(versions)
    touched = {test.id for test in tests if not differing.isdisjoint(_passed(test))}
    survivors, added = list(tests[: len(selection.kept)]), tests[len(selection.kept) :]
    repairs = {}
    for index, (kept, test) in enumerate(zip(selection.kept, survivors, strict=True)):
        may_differ = test.id in touched or not versions.nodes_with_new_guards.isdisjoint(
            _passed(test)
        )
        if may_differ or Counter(test.edges) != Counter(kept.test.edges):
            if differences := tuple(_differences(versions, kept, test)):
                repairs[test.id] = differences
                touched.add(test.id)
            if test.title not in pinned and _title_misleads(versions, kept.test, test):
                survivors[index] = replace(test, title="")
    changes = Changes(
        kept=tuple(test.id for test in survivors if test.id not in repairs),
        repaired=repairs,
        added=tuple(test.id for test in added),
        dropped=tuple(selection.dropped),
        fresh_length=fresh_length,
        edit=versions.edit,
        touched=tuple(test.id for test in tests if test.id in touched),
    )
    pairs = zip([*survivors, *added], _tags(selection, survivors, changes), strict=True)
    return [replace(test, tag=tag) for test, tag in pairs], changes


def _tags(selection: Selection, survivors: Sequence[Test], changes: Changes) -> list[Tag]:
    """Return a tag for each surviving test, and then for each new one."""
    if not (changes.touched or changes.added or changes.dropped):
        # A run that changes no test must not change the feature files either.
        return [kept.test.tag for kept in selection.kept]
    touched = set(changes.touched)
    tags = [Tag.CHANGED if test.id in touched else Tag.NONE for test in survivors]
    return tags + [Tag.NEW] * len(changes.added)


def _differing(versions: Versions) -> set[str]:
    """Return the elements that the edit added or changed.

    A default flow counts as changed as soon as a guard beside it has.
    """
    flows = versions.now.flows
    defaults = [
        flow.id for flow in flows if flow.default and flow.source in versions.nodes_with_new_guards
    ]
    return {*versions.edit.added, *versions.edit.changed, *defaults}


def _passed(test: Test) -> set[str]:
    """Return the ids of the nodes and flows that a test passes."""
    return {name for hop, _ in test.events for name in (hop.flow, hop.source, hop.target)} - {""}


def _flows(process: Process, test: Test) -> list[Flow]:
    return [process.flow[edge] for edge in test.edges if edge in process.flow]


def _visits(process: Process, test: Test) -> Counter[str]:
    """Count how often a test passes each node but gateways, which show in the choices made."""
    visits: Counter[str] = Counter()
    for flow in _flows(process, test):
        for is_flow, name in elements_of(process, flow):
            if not is_flow and process.node[name].kind not in GATEWAYS:
                visits[name] += 1
    return visits


def _choices(process: Process, test: Test) -> list[Flow]:
    """Return the distinct branches that a test chooses at gateways."""
    flows = [flow for flow in _flows(process, test) if process.node[flow.source].kind in GATEWAYS]
    return [flow for flow in dict.fromkeys(flows) if is_chosen(process, flow)]


def _differences(versions: Versions, kept: Kept, test: Test) -> Iterator[str]:
    """Describe each change that a tester would notice or, with none, how the flows differ."""
    differences = [
        *_changed_nodes(versions, kept, test),
        *_changed_choices(versions, kept.test, test),
        *_changed_values(kept.test, test),
    ]
    if differences:
        yield from dict.fromkeys(differences)
        return
    intact = Counter(filter(versions.is_intact, kept.test.edges))
    if new := Counter(test.edges) - intact:
        yield f"has the same actions, and now takes {known_as(versions.now, next(iter(new)))}"
    elif len(test.edges) != len(kept.test.edges):
        yield "has the same actions, with fewer flows between them"


def _changed_nodes(versions: Versions, kept: Kept, test: Test) -> Iterator[str]:
    """Describe the nodes that a test leaves out, adds, repeats, moves or knows by a new name."""
    then, now = versions.then, versions.now
    before, after = _visits(then, kept.test), _visits(now, test)
    for name, times in before.items():
        today = versions.node.get(name, "")
        if today not in after:
            yield f"leaves out {known_as(then, name)}"
            continue
        if one_line(then.node[name].name) != one_line(now.node[today].name):
            yield f"{known_as(then, name)} is now {known_as(now, today)}"
        if after[today] != times:
            yield f"passes {known_as(now, today)} {_times(after[today])}, not {_times(times)}"
        elif today in kept.skipped:
            yield f"passes {known_as(now, today)} at another point"
    earlier = {versions.node.get(name) for name in before}
    yield from (f"adds {known_as(now, name)}" for name in after if name not in earlier)


def _times(number: int) -> str:
    return {1: "once", 2: "twice"}.get(number, f"{number} times")


def _changed_choices(versions: Versions, old: Test, test: Test) -> Iterator[str]:
    then, now = versions.then, versions.now
    earlier = {versions.flow.get(flow.id) for flow in _flows(then, old)}
    for flow in _choices(now, test):
        if flow.id not in earlier:
            target = known_as(now, flow.target)
            branch = f'"{one_line(flow.name)}"' if flow.name else f"the way to {target}"
            yield f"chooses {branch} at {known_as(now, flow.source)}"
    left, passed = {flow.source for flow in _choices(now, test)}, _passed(test)
    for flow in _choices(then, old):
        today = versions.node.get(flow.source, "")
        is_open = today in now.node and len(now.outgoing[today]) > 1
        if today not in left and (is_open or today not in passed):
            yield f"no longer chooses at {known_as(then, flow.source)}"


def _values(test: Test) -> dict[str, str]:
    return {name: " then ".join(texts) for name, texts in values(test).items()}


def _changed_values(old: Test, test: Test) -> Iterator[str]:
    before, after = _values(old), _values(test)
    for name, value in after.items():
        if name not in before:
            yield f"sets {name} to {value}"
        elif value != before[name]:
            yield f"sets {name} to {value}, not {before[name]}"
    yield from (f"no longer sets {name}" for name in before if name not in after)


def _title_misleads(versions: Versions, old: Test, test: Test) -> bool:
    """Return whether a title names a node or a value that the test no longer has."""
    then, passed = versions.then, _passed(test)
    after = _values(test)
    lost = [name for name, value in _values(old).items() if after.get(name) != value]
    for flow in _flows(then, old):
        if versions.node.get(flow.target) not in passed:
            lost.append(one_line(then.node[flow.target].name))
    words = f" {test.title.replace(',', ' ').replace(':', ' ')} "
    return any(name and f" {name} " in words for name in lost)


def touched_part(suite: Suite) -> Suite:
    """Reduce a suite to the tests that pass through the edit, and the paths that they cover."""
    assert suite.changes
    tests = [test for test in suite.tests if test.id in suite.changes.touched]
    edited = {*suite.changes.edit.added, *suite.changes.edit.changed}
    uncovered = [
        lost
        for lost in suite.uncovered
        if not edited.isdisjoint((*lost.requirement.edges, lost.requirement.node))
    ]
    numbers = sorted({number for test in tests for number in test.covers})
    renumbered = {number: position for position, number in enumerate(numbers)}
    requirements = [suite.requirements[number] for number in numbers]
    return replace(
        suite,
        tests=tuple(replace(t, covers=tuple(renumbered[n] for n in t.covers)) for t in tests),
        requirements=(*requirements, *(lost.requirement for lost in uncovered)),
        uncovered=tuple(uncovered),
        optimal=False,
        lower_bound=0,
        is_part=True,
    )
