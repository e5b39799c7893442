"""What is known of the variables at one point of a run: the set of values that each can have.

After the branch `x > 5` and the mapping `y = x`, the state has one alias set: {x, y} in {6}. A
later guard `y < 3` leaves it no value, so that run is infeasible. `guard_monitor` applies these
operations along each run. All of them return new tuples, as a state is part of a graph's key.
"""

from collections.abc import Container
from typing import NamedTuple

from ...model.conditions import Clause, ValueSet
from .value_sets import ALL_VALUES


class AliasSet(NamedTuple):
    """Variables that are known to have the same value, because one was copied to the others."""

    names: tuple[str, ...]
    values: ValueSet  # what that value can be
    if_changed: ValueSet  # what it could be if the last automatic task had changed it
    copied_since: tuple[str, ...] = ()  # the names in copies after that task: they change together


Store = tuple[AliasSet, ...]  # a variable that is in none of the sets can have any value


class AbstractState(NamedTuple):
    """A tester's action may set any variable that is not fixed, so each macro-step has a store."""

    stores: tuple[tuple[int, Store], ...] = ()  # by the number of the macro-step in the marking
    fixed: Clause = ()  # the values that the fixed variables can have
    # No action within a node can set the outer variable that a local one hides, so what is known
    # of that lasts until the node ends. Each has the name of a snapshot, with the node for a split.
    hidden: Store = ()


# An engine evaluates all guards of a split at once, but the net takes its branches one by one, and
# the first branch may change a variable before the second is decided. The split then reads a
# snapshot: an alias under the name "variable, separator, split". No variable has this character.
_SEPARATOR = "\0"


def snapshot_name(variable: str, split: str) -> str:
    return variable + _SEPARATOR + split


def split_of(name: str) -> str:
    """Return the split whose snapshot a name is, or "" if it is the variable itself."""
    return name.partition(_SEPARATOR)[2]


def variable_of(name: str) -> str:
    return name.partition(_SEPARATOR)[0]


def name_read_by(split: str, variable: str, store: Store) -> str:
    """Return the name of a split's snapshot of a variable if it has one, or else the variable's."""
    snapshot = snapshot_name(variable, split)
    return snapshot if split and is_known(store, snapshot) else variable


def is_known(store: Store, name: str) -> bool:
    return any(name in aliases.names for aliases in store)


def with_alias(store: Store, name: str, alias: str) -> Store:
    """Return the store after the assignment `alias = name`. The alias must be new to it."""
    source = _alias_set_of(store, name)
    others = [aliases for aliases in store if aliases != source]
    return (*others, source._replace(names=tuple(sorted((*source.names, alias)))))


def with_copy(store: Store, name: str, copy: str) -> Store:
    """Return the store after the mapping `copy = name`. The copy must be new to it."""
    *others, own = with_alias(store, name, copy)
    if own.if_changed == own.values:  # no change can matter
        return (*others, own)
    return (*others, own._replace(copied_since=tuple(sorted({*own.copied_since, name, copy}))))


def without(store: Store, *names: str) -> Store:
    """Return a store that knows nothing of these variables."""
    names_to_drop = set(names)
    kept = []
    for aliases in store:
        if names_to_drop.isdisjoint(aliases.names):
            kept.append(aliases)
        elif remaining := tuple(name for name in aliases.names if name not in names):
            copied = tuple(name for name in aliases.copied_since if name in remaining)
            kept.append(aliases._replace(names=remaining, copied_since=copied))
    return tuple(kept)


def narrowed(store: Store, name: str, allowed: ValueSet) -> tuple[Store, bool] | None:
    """Assume that a variable has one of the allowed values. Return None if it cannot.

    Otherwise return the new store, and whether the last automatic task must have changed the
    variable. If so, the variables that were copied to or from it before keep their old value.
    """
    own = _alias_set_of(store, name)
    if_changed = own.if_changed & allowed
    if own.values & allowed:
        others = [aliases for aliases in store if aliases is not own]
        return (*others, own._replace(values=own.values & allowed, if_changed=if_changed)), False
    if not if_changed:
        return None
    together = own.copied_since if variable_of(name) in own.copied_since else (variable_of(name),)
    changed = tuple(other for other in own.names if variable_of(other) in together)
    return (*without(store, *changed), AliasSet(changed, if_changed, if_changed)), True


def with_hidden(hidden: Store, store: Store, variable: str, node: str) -> Store:
    """Return what is known of the hidden variables, once a node's local one hides one more."""
    name, known = snapshot_name(variable, node), _alias_set_of(store, variable)
    if known.values == ALL_VALUES:
        return without(hidden, name)
    return tuple(sorted((*without(hidden, name), known._replace(names=(name,), copied_since=()))))


def with_link_to_hidden(store: Store, variable: str, call: str) -> Store:
    """Return the store in which a caller's hidden variable is an alias of what is handed in.

    So a guard in the callee that reads the copy also says something of the original.
    """
    name = snapshot_name(variable, call)
    return with_alias(without(store, name), variable, name)


def narrowed_by_links(hidden: Store, store: Store, calls: Container[str]) -> Store:
    """Return what is known of the hidden variables, with all that their aliases have shown."""
    for aliases in store:
        if aliases.values == ALL_VALUES:
            continue
        for name in aliases.names:
            if split_of(name) in calls:
                known = aliases._replace(names=(name,), copied_since=())
                hidden = tuple(sorted((*without(hidden, name), known)))
    return hidden


def revealed(hidden: Store, store: Store, variable: str, node: str) -> tuple[Store, Store]:
    """Reverse `with_hidden`: return the hidden variables and the store, once the node has ended."""
    name = snapshot_name(variable, node)
    known = _alias_set_of(hidden, name)._replace(names=(variable,))
    return without(hidden, name), (*without(store, variable, name), known)


def after_unknown_effect(store: Store, protected: set[str], forget: bool) -> Store:
    """Return the store after an automatic task that may have changed any variable.

    Snapshots and the protected variables stay as they are. The others still keep their `values`,
    so that `narrowed` can report a change, unless they are to be forgotten.
    """
    after = []
    for aliases in store:
        if not protected.isdisjoint(aliases.names):
            after.append(aliases)
            continue
        if snapshots := tuple(name for name in aliases.names if split_of(name)):
            after.append(aliases._replace(names=snapshots, copied_since=()))
        if variables := tuple(name for name in aliases.names if not split_of(name)):
            after.append(AliasSet(variables, ALL_VALUES if forget else aliases.values, ALL_VALUES))
    return tuple(after)


def _alias_set_of(store: Store, name: str) -> AliasSet:
    for aliases in store:
        if name in aliases.names:
            return aliases
    return AliasSet((name,), ALL_VALUES, ALL_VALUES)
