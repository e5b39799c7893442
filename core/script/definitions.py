"""The def-use chains of one test: each value that it has to provide, and where that is read.

In `start > a > xor; xor > a [${n > 100}]; xor > end [else]`, a test that loops once has two
definitions of n, one at each completion of `a`. Each is used by one visit to the gateway.
"""

from typing import NamedTuple

from msgspec import Struct, field

from ..model.conditions import ValueSet
from ..model.execution import ValueType
from ..model.script import ManualPrecondition
from ..planning.data.evaluate import InputValue
from ..planning.data.guards import Decision
from ..planning.data.value_sets import ALL_VALUES
from .linearise import Firing


class InputPoint(Struct, frozen=True):
    """Where a test gives a value: with the tester's action, or by an element that follows it."""

    firing: Firing
    element: str = ""  # an automatic task, a sub-process or a flow's listener; "" for the action


class Definition(Struct, eq=False):
    """One value that a variable has for a part of a test, and what its uses require of it."""

    name: str
    given_at: InputPoint | None  # None if the model assigns a literal
    allowed: ValueSet = ALL_VALUES  # the values that planning found to work
    # Set if an automatic task may redefine the variable here, but may just as well leave it.
    may_keep: "Definition | None" = None
    replaces: "Definition | None" = None  # its first `may_keep`: that value need not be given again
    first_read: Firing | None = None
    visits: "list[Visit]" = field(default_factory=list)  # its uses in conditions
    types: tuple[ValueType, ...] = ()  # that its uses outside conditions require
    error_code: str = ""  # the value that it should have, as the code of a thrown error
    given_as: str = ""  # its name in what the node is handed, if a mapping takes it from there
    is_computed: bool = False  # the engine works it out, so no test can bring the value about
    value: InputValue = None  # the chooser sets this


class Visit(Struct, eq=False):
    """One evaluation of a decision in a test, with the definitions that it reads."""

    firing: Firing
    decision: Decision
    definitions: dict[str, Definition]
    has_killing_input: bool  # planning chose its values, to kill mutants


class Assignment(Struct, frozen=True):
    """A point at which a variable gets the value of a definition."""

    firing: Firing
    name: str  # after a copy, this differs from the definition's
    definition: Definition
    given_at: InputPoint | None  # None if one of the model's mappings does it


class ItemUse(NamedTuple):
    """A multi-instance activity whose item is read in the macro-step that reads its collection."""

    collection: Definition
    item: str  # the name of the item's variable
    definitions: list[Definition]  # of the item and its properties


class DefUse(Struct):
    """All definitions and uses in one test. The lists are in the order of the run."""

    definitions: list[Definition] = field(default_factory=list)  # those that are read
    visits: list[Visit] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    # For each catch of an error whose code is a variable: its definition, and the catcher's code.
    error_codes: dict[Firing, tuple[Definition, str]] = field(default_factory=dict)
    # For the expressions outside guards that call the team's own code.
    preconditions: list[tuple[Firing, ManualPrecondition]] = field(default_factory=list)
    items: list[ItemUse] = field(default_factory=list)
