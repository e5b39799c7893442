"""Settle the tentative definitions that def_use.py has found.

Each is merged into its predecessor wherever one value suits both, so a task changes a variable only
where the run depends on that.
"""

from msgspec import structs

from ..model.suite import Test
from ..planning.data.guards import Guards
from ..planning.data.inferred_types import suits
from ..planning.data.value_sets import set_of
from .definitions import Assignment, Definition, DefUse
from .linearise import Firing
from .stored import stored_values
from .trace import Trace


def settle(
    found: DefUse, firings: list[Firing], run: Trace, guards: Guards, stored: Test | None
) -> None:
    """Merge the definitions in `found` that can be, and point its uses at those that remain."""
    if stored:
        _keep_stored_changes(found.definitions, stored, run, guards)
    _change_before_calls(found.definitions, guards)
    found.definitions = _merge_tentative(found.definitions, guards)
    _link_uses(found, firings)


def _keep_stored_changes(
    definitions: list[Definition], stored: Test, run: Trace, guards: Guards
) -> None:
    """Make each tentative definition final at which the stored test's value changes."""
    if not any(entry.data for step in stored.script for entry in step.then):
        return
    read = [definition for definition in definitions if definition.first_read]
    values = stored_values(stored, run, read, guards.domains)
    for definition, value in values.items():
        if definition.may_keep in values and repr(values[definition.may_keep]) != repr(value):
            definition.may_keep = None


def _change_before_calls(definitions: list[Definition], guards: Guards) -> None:
    """Where a value that is not handed back must change, let a task before the call change it."""
    for definition in reversed(definitions):
        earlier, point = definition.may_keep, definition.given_at
        if earlier and point and point.element in guards.scoping.calls:
            earlier.allowed = earlier.allowed & definition.allowed or earlier.allowed


def _merge_tentative(definitions: list[Definition], guards: Guards) -> list[Definition]:
    """Merge each tentative definition into the one before it, if some value suits both.

    Returns the definitions that remain and are read. Afterwards, only a merged one has `may_keep`.
    """
    remaining = []
    for definition in definitions:
        if definition.types and definition.name in guards.domains:
            _restrict_to_types(definition, guards)
        kept = _merged(definition.may_keep) if definition.may_keep else None
        if kept and kept.allowed & definition.allowed:
            kept.allowed &= definition.allowed
            kept.types += definition.types
            kept.error_code = kept.error_code or definition.error_code
            kept.first_read = kept.first_read or definition.first_read
            definition.may_keep = kept
        else:
            definition.may_keep = None
            remaining.append(definition)
    return [definition for definition in remaining if definition.first_read]


def _restrict_to_types(definition: Definition, guards: Guards) -> None:
    """Allow only values of the required types, if there are any. A timer cannot keep a null."""
    usable = set_of(
        position
        for position, value in enumerate(guards.domains[definition.name])
        if all(suits(value, required) for required in definition.types)
    )
    if definition.allowed & usable:
        definition.allowed &= usable


def _merged(definition: Definition) -> Definition:
    """Return the definition that one has been merged into, or else that one itself."""
    return definition.may_keep or definition


def _link_uses(found: DefUse, firings: list[Firing]) -> None:
    """Point all uses at the definitions that remain after merging, and list the assignments."""
    for definition in found.definitions:
        definition.replaces = definition.replaces and _merged(definition.replaces)
    for visit in found.visits:
        visit.definitions = {name: _merged(each) for name, each in visit.definitions.items()}
        for definition in dict.fromkeys(visit.definitions.values()):
            definition.visits.append(visit)
    for firing, (definition, code) in found.error_codes.items():
        found.error_codes[firing] = _merged(definition), code
    found.items = [use._replace(collection=_merged(use.collection)) for use in found.items]

    assignments = []
    for definition in found.definitions:
        if point := definition.given_at:
            assignments.append(Assignment(point.firing, definition.name, definition, point))
    read = set(found.definitions)
    for by_mapping in found.assignments:
        if (definition := _merged(by_mapping.definition)) in read:
            assignments.append(structs.replace(by_mapping, definition=definition))
    # The sort is stable, so within a firing what is given comes before what mappings make of it.
    position = {firing: index for index, firing in enumerate(firings)}

    def moment(assignment: Assignment) -> tuple[int, bool]:
        """The listener on a firing's flow comes last."""
        firing, point = assignment.firing, assignment.given_at
        return position[firing], bool(point and point.element and point.element == firing.arc.flow)

    found.assignments = sorted(assignments, key=moment)
