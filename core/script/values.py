"""Work out a test's data: choose its values, and attach them to where they are given."""

from collections.abc import Container, Iterator

from msgspec import Struct, field

from ..model.conditions import Value
from ..model.data import FIRST_ITEM, nested, owners, root
from ..model.execution import ValueType
from ..model.process import Node, NodeKind, Process, Trigger
from ..model.script import Datum, ManualPrecondition
from ..model.suite import Data, Test
from ..planning.data.evaluate import UNSET, InputValue
from ..planning.data.guards import Guards
from .chooser import WRONG_OUTCOME, Chooser
from .def_use import def_use_of
from .definitions import Definition, DefUse, InputPoint, Visit
from .engine_values import EngineValues, engine_values
from .linearise import Firing
from .stored import stored_values
from .trace import Trace

_Given = dict[InputPoint, dict[str, Datum]]


class ScriptData(Struct):
    """The values of one test, and what they leave to a person."""

    given: _Given = field(default_factory=dict)  # as an engine takes them, with whole objects
    by_position: tuple[Data, ...] = ()  # those that guards read, by the flows that they steer
    # The flows whose guards the values do not decide.
    unsure: dict[Firing, tuple[str, ...]] = field(default_factory=dict)
    steered_catches: set[Firing] = field(default_factory=set)  # an error's code decides these
    preconditions: dict[Firing, list[ManualPrecondition]] = field(default_factory=dict)
    on_engine: EngineValues = field(default_factory=EngineValues)


def script_data(run: Trace, chooser: Chooser, stored: Test | None) -> ScriptData:
    """Return the data for a run, with the values of the `stored` test wherever they still fit."""
    guards = chooser.guards
    if not (guards.can_steer or guards.types.uses or chooser.user_values):
        return ScriptData(on_engine=engine_values(run, guards, {}))
    def_use = def_use_of(run, guards, stored)
    earlier = stored_values(stored, run, def_use.definitions, guards.domains) if stored else None
    scores = chooser.choose(def_use, earlier)
    given, unsteerable = _given_values(def_use, chooser, InputPoint(run.macro_steps[0].firings[0]))
    data = ScriptData(given, _by_position(run, def_use, guards))
    data.on_engine = engine_values(run, guards, given)

    left_open: dict[Visit, tuple[str, ...]] = {}  # with the conditions that a person must see to
    for visit, score in scores.items():
        if score.unsure:
            left_open[visit] = score.unsure
        if score is WRONG_OUTCOME and _may_lack_values(visit, guards):
            unsteerable.append(visit)
    for visit in unsteerable:
        left_open[visit] = visit.decision.conditions
    for visit, elements in left_open.items():
        _leave_open(visit, elements, guards, data)

    for firing, (definition, code) in def_use.error_codes.items():
        if definition.value == code:
            data.steered_catches.add(firing)
    for firing, precondition in def_use.preconditions:
        data.preconditions.setdefault(firing, []).append(precondition)
    return data


def _may_lack_values(visit: Visit, guards: Guards) -> bool:
    """Return whether planning has not promised that values for a visit exist.

    Where it has, a wrong outcome is a bug, which is left for the verifier to report.
    """
    first = visit.decision.conditions[0]
    if any(name in guards.shadowed for name in visit.definitions):
        return True
    return first in guards.approximate or (first in guards.events and not visit.decision.true)


def _leave_open(visit: Visit, elements: tuple[str, ...], guards: Guards, data: ScriptData) -> None:
    """Record that the values do not decide these conditions of a visit."""
    for element in elements:
        if element in guards.events:
            text = guards.process.node[element].event.condition
            precondition = ManualPrecondition(element, text, holds=element == visit.decision.true)
            data.preconditions.setdefault(visit.firing, []).append(precondition)
        else:
            data.unsure[visit.firing] = (*data.unsure.get(visit.firing, ()), element)


def _given_values(
    def_use: DefUse, chooser: Chooser, start: InputPoint
) -> tuple[_Given, list[Visit]]:
    """Return the values to give at each point, and the visits that require a variable removed.

    No data can remove one. An engine replaces a variable whole, so an object is always given with
    all the properties that it has.
    """
    guards = chooser.guards
    given: _Given = {}
    in_force: dict[str, dict[str, Datum]] = {}  # by variable: its value, and its properties'
    unset: set[str] = set()  # to give a property of one of these would make it exist
    unsteerable: list[Visit] = []
    handed: _Given = {}  # the sources of output mappings, which stay local

    def assign(name: str, value: Datum, point: InputPoint | None) -> None:
        variable = in_force.setdefault(root(name), {})
        variable[name] = value
        if point:
            given.setdefault(point, {}).update(nested(_without_empty_objects(variable, guards)))

    read = {definition.name for definition in def_use.definitions}
    for name, value in chooser.user_values.items():
        is_object = guards.types.of.get(name) is ValueType.OBJECT
        if name not in read and not is_object:  # the team's own code may read it
            assign(name, value, start)
    for assignment in def_use.assignments:
        name, definition = assignment.name, assignment.definition
        if definition.is_computed:
            unsteerable += _decided_by(definition, guards)
            continue
        if definition.given_as:
            if assignment.given_at and definition.value is not UNSET:
                handed.setdefault(assignment.given_at, {})[definition.given_as] = definition.value
            continue
        before = in_force.get(root(name), {}).get(name, UNSET)
        if definition.value is UNSET:
            unset.add(name)
            if before is not UNSET:
                unsteerable += definition.visits
            continue
        unset.discard(name)
        if _is_worth_giving(definition, before, guards) and root(name) not in unset:
            assign(name, definition.value, assignment.given_at)
    for point, values in handed.items():
        given.setdefault(point, {}).update(_nested_leaves(values))
    return {point: _with_lists(values) for point, values in given.items()}, unsteerable


def _nested_leaves(values: dict[str, Datum]) -> dict[str, Datum]:
    """Nest some values. A name that has properties among them is an object, whatever its value."""
    objects = {owner for name in values for owner in owners(name)}
    return nested({name: value for name, value in values.items() if name not in objects})


def _decided_by(definition: Definition, guards: Guards) -> Iterator[Visit]:
    """Yield the visits whose outcome depends on a definition."""
    for visit in definition.visits:
        names = guards.deciding(visit.decision.conditions)
        if any(visit.definitions[name] is definition for name in names):
            yield visit


def _with_lists(values: dict[str, Datum]) -> dict[str, Datum]:
    """Give a list of one item where a guard is read as one on its first."""
    whole: dict[str, Datum] = {}
    for name, value in values.items():
        whole[name.removesuffix(FIRST_ITEM)] = [value] if name.endswith(FIRST_ITEM) else value
    return whole


def _is_worth_giving(definition: Definition, last: InputValue, guards: Guards) -> bool:
    """Return whether a value must be given, where the `last` one of that name was given before.

    A value that a condition reads is shown, unless a task may leave it as it is.
    """
    value, replaced = repr(definition.value), definition.replaces  # true is not 1
    if value != repr(last):
        return True
    if replaced:  # a mapping may have set it since
        return not replaced.first_read or repr(replaced.value) != value
    return bool(definition.visits) or root(definition.name) in guards.scoping.names


def _without_empty_objects(values: dict[str, Datum], guards: Guards) -> dict[str, Datum]:
    """Give each object without properties one that the model knows, or it would count as empty."""
    filled = values
    for name, value in values.items():
        if value != {} or any(part.startswith(name + ".") for part in filled):
            continue
        if known := [part for part in (*guards.domains, *guards.types.of) if name in owners(part)]:
            deepest = max(reversed(known), key=lambda part: part.count("."))
            example = guards.domains.get(deepest, [guards.types.example(deepest)])[0]
            filled = filled | {deepest: None if example is UNSET else example}
    return filled


def _has_objects_around(visit: Visit, name: str) -> bool:
    """Return whether the owners of a property are objects at a visit. Null has no properties."""
    read = visit.definitions
    return all(read[owner].value == {} for owner in owners(name) if owner in read)


def _by_position(run: Trace, def_use: DefUse, guards: Guards) -> tuple[Data, ...]:
    """Return a test's `data`: the scalar values that each micro-step's conditions read.

    A value stands at the start of its micro-step or, if that has read another one before, at the
    flow that it steers. Those of fixed variables stand at position 0.
    """
    read: dict[int, dict[str, Value]] = {}  # by micro-step
    by_flow: dict[Firing, dict[str, Value]] = {}  # what the splits read
    at: dict[int, dict[str, Value]] = {0: {}}
    for visit in def_use.visits:
        for name, value in _scalars(visit):
            if name in guards.fixed:
                at[0][name] = value
            elif "." not in name or _has_objects_around(visit, name):
                read.setdefault(visit.firing.micro_step, {}).setdefault(name, value)
                if guards.events.keys().isdisjoint(visit.decision.conditions):
                    by_flow.setdefault(visit.firing, {})[name] = value
    for position, micro_step in _positions(run, def_use, read.keys(), guards.process):
        at[position] = read[micro_step] | at.get(position, {})

    in_force: dict[str, Value] = {}
    for position, firing in enumerate(each for each in run.firings if each.arc.flow):
        in_force.update(at.get(position, {}))
        for name, value in by_flow.get(firing, {}).items():
            if repr(in_force.get(name, UNSET)) != repr(value):  # true is not 1
                in_force[name] = at.setdefault(position, {})[name] = value
    entries = sorted(at.items())
    return tuple(Data(position, dict(sorted(own.items()))) for position, own in entries if own)


def _scalars(visit: Visit) -> Iterator[tuple[str, Value]]:
    for name, definition in visit.definitions.items():
        value = definition.value
        if value is not UNSET and not isinstance(value, list | dict):
            yield name, value


def _positions(
    run: Trace, def_use: DefUse, micro_steps: Container[int], process: Process
) -> list[tuple[int, int]]:
    """Return pairs of a position in the test's flows and the micro-step whose values stand there.

    That is the micro-step's first flow, unless an event brings the values. The flow from an
    event-based gateway to its event, or into a task that fails, is in the same micro-step but comes
    before the event. The values then stand at the flow that leaves the event.
    """
    reading = {visit.firing for visit in def_use.visits}
    pairs: list[tuple[int, int]] = []
    has_read: set[int] = set()
    position, previous = 0, None  # the micro-step of the flow before
    for firing in run.firings:
        micro_step = firing.micro_step
        if firing.arc.flow:
            if micro_step in micro_steps and micro_step != previous:
                pairs.append((position, micro_step))
            elif micro_step in micro_steps and micro_step not in has_read:
                hop = firing.arc.move.transition.hop
                if hop and _is_triggered_event(process.node[hop.source]):
                    pairs[-1] = position, micro_step
            position, previous = position + 1, micro_step
        if firing in reading:
            has_read.add(micro_step)
    return pairs


def _is_triggered_event(node: Node) -> bool:
    """Return whether a node is an event that is caused from outside the flows."""
    if node.kind is NodeKind.START:
        return node.trigger is not Trigger.NONE
    return node.kind in (NodeKind.CATCH, NodeKind.BOUNDARY) and node.trigger is not Trigger.LINK
