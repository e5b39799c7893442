"""Say what has become of a stored suite: which tests an edit touches, and what changed in each."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace

from ..model.data import root
from ..model.rules import Rules
from ..model.suite import Changes, Suite, Tag, Test
from .differences import changed_words, describe, passed_by, title_misleads
from .revisions import fingerprint
from .selection import Kept, Selection, values
from .versions import Versions


def report_changes(
    selection: Selection, tests: Sequence[Test], rules: Rules, fresh_length: int
) -> tuple[list[Test], Changes]:
    """Return the tests with their tags, and the report of the changes.

    `tests` begins with the kept ones, in their order.
    """
    versions = selection.versions
    differing, pinned = _differing(versions), {scenario.name for scenario in rules.scenarios}
    touched = {test.id for test in tests if not differing.isdisjoint(passed_by(test))}
    survivors, added = {}, list(tests[len(selection.kept) :])
    repairs, dropped = {}, list(selection.dropped)
    for kept, test in zip(selection.kept, tests, strict=False):
        differences = _repairs(versions, kept, test, test.id in touched, rules.values)
        if differences and test.title not in pinned and title_misleads(versions, kept.test, test):
            test = replace(test, title="")
        if test.id != kept.test.id:
            dropped.append((kept.test, f"another test has the same id, so it is now {test.id}"))
            added.append(test)
            continue
        if differences:
            repairs[test.id] = differences
        revision = kept.test.revision + bool(differences)
        survivors[test.id] = replace(test, revision=revision, tag=kept.test.tag)
    touched.update(repairs, (test.id for test in added))
    changes = Changes(
        kept=tuple(name for name in survivors if name not in repairs),
        repaired=repairs,
        added=tuple(test.id for test in added),
        dropped=tuple(dropped),
        fresh_length=fresh_length,
        edit=versions.edit,
        changed_values=versions.changed_values,
        touched=tuple(test.id for test in tests if test.id in touched),
    )
    return _tagged(list(survivors.values()), added, changes), changes


def _tagged(survivors: list[Test], added: list[Test], changes: Changes) -> list[Test]:
    """Return the surviving tests and then the new ones, each with its tag."""
    if not (changes.touched or changes.dropped):
        return survivors  # a run that changes no test must not change the feature files either
    touched = set(changes.touched)
    tests = [replace(t, tag=Tag.CHANGED if t.id in touched else Tag.NONE) for t in survivors]
    return tests + [replace(test, tag=Tag.NEW) for test in added]


def _repairs(
    versions: Versions, kept: Kept, test: Test, is_touched: bool, user_values: Container[str]
) -> tuple[str, ...]:
    """Describe what has changed in a test's script or words: nothing, if it is the same test."""
    old = kept.test
    if fingerprint(versions.then_as_run, old) == fingerprint(versions.now, test):
        return ()
    before, after = values(old), values(test)
    is_users_doing = (
        is_touched
        or Counter(test.edges) != Counter(old.edges)
        or not versions.nodes_with_new_guards.isdisjoint(passed_by(test))
        or any(before.get(name) != after[name] for name in after if root(name) in user_values)
    )
    if versions.is_from_earlier_release and not is_users_doing:
        return tuple(changed_words(versions, old, test))  # the rest comes of the upgrade
    return tuple(describe(versions, kept, test))


def _differing(versions: Versions) -> set[str]:
    """Return the elements that the edit added or changed.

    A default flow counts as changed as soon as a guard beside it has.
    """
    flows = versions.now.flows
    defaults = [
        flow.id for flow in flows if flow.default and flow.source in versions.nodes_with_new_guards
    ]
    return {*versions.edit.added, *versions.edit.changed, *defaults}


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
