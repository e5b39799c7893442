"""The monitor that refuses the runs whose guards contradict each other.

It is an abstract interpretation (Cousot and Cousot, 1977) whose memory is an `AbstractState`. In

    start > xor1 > xor2 [${x > 5}]; xor1 > end [else]; xor2 > end1 [${x < 3}]; xor2 > end2 [else]

no run gets to end1. With a user task between the two gateways one does, as the tester may then set
x anew: each macro-step starts with nothing known. An automatic task may change x too, but an arc
that relies on that says so, and `changes` keeps only those that cannot be avoided.

Each arc that passes gets a `Steering` with the DNF clause that was assumed for it. `core.script`
later picks a test's values from those clauses.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec import structs

from ...model.conditions import Clause
from ...model.variables import UNKNOWN, Effect
from ...semantics.reachability import Arc, Steering
from ...semantics.token_game import Game
from ...semantics.token_game.marking import ALONE, NEW, Move
from ..monitor import Monitor
from .abstract_state import (
    AbstractState,
    AliasSet,
    Store,
    after_unknown_effect,
    is_known,
    name_read_by,
    narrowed,
    narrowed_by_links,
    revealed,
    snapshot_name,
    split_of,
    variable_of,
    with_alias,
    with_copy,
    with_hidden,
    with_link_to_hidden,
    without,
)
from .dnf import conjoin, intersect
from .guards import NO_ACCESS, DataAccess, Decision, Guards, flow_decided_by
from .killing_inputs import KillingInput
from .liveness import Liveness, live_at
from .value_sets import ALL_VALUES, singleton

_NOTHING_KNOWN = AbstractState()

_Kills = tuple[int, ...]  # the targets of the mutants that an arc kills
_Successors = dict[tuple[AbstractState, _Kills], Steering]


class _Assumption(NamedTuple):
    """A clause that fits what is known, and what is known once it is assumed."""

    clause: Clause
    store: Store
    fixed: Clause
    changes: tuple[str, ...]  # the variables that an automatic task must have changed for it


def guard_monitor(
    guards: Guards,
    game: Game,
    is_forgetful: bool = False,
    killing_inputs: Mapping[Decision, list[KillingInput]] = {},
    checks_fixed: bool = True,
) -> Monitor:
    """Return the monitor for a process's guards.

    A forgetful one drops what it knows at each automatic task. It has fewer states, but cannot say
    which runs rely on a change of value. Each killing input adds an arc that covers its mutants.

    Unless it `checks_fixed`, each arc only says what it asks of the fixed variables, and
    `fixed_values` must see to it that a walk's arcs agree.
    """
    step = _Interpreter(guards, game, is_forgetful, killing_inputs, checks_fixed).step

    def forgetting_fixed(state: AbstractState, arc: Arc) -> list[tuple[AbstractState, Arc]]:
        return [(after._replace(fixed=()), steered) for after, steered in step(state, arc)]

    return Monitor(_NOTHING_KNOWN, step if checks_fixed else forgetting_fixed)


class _Interpreter:
    """The transfer function from one abstract state to the next."""

    def __init__(
        self,
        guards: Guards,
        game: Game,
        is_forgetful: bool,
        killing_inputs: Mapping[Decision, list[KillingInput]],
        checks_fixed: bool,
    ) -> None:
        self.checks_fixed = checks_fixed
        self.guards, self.is_forgetful, self.killing_inputs = guards, is_forgetful, killing_inputs
        self.bypass_places = game.analysis.bypass_places
        self.joins_left_to = game.analysis.joins_left_to
        self.live = Liveness(guards, game)

    def step(self, state: AbstractState, arc: Arc) -> list[tuple[AbstractState, Arc]]:
        """Return each state that can follow an arc, with the arc as steered to that state."""
        move = arc.move
        access = self.guards.access(move.transition)
        hidden = self._still_hidden(state.hidden, move)
        if access is NO_ACCESS:
            if state != _NOTHING_KNOWN:
                state = self._state_after(move, dict(state.stores), state.fixed, hidden)
            return [(state, arc)]
        stores = dict(state.stores)
        store = stores.get(move.macro_step, ())
        if self._should_wait_for_condition(store, move):
            return []
        protected: set[str] = set()
        for effect in (*access.effects, *map(Effect, access.outdates)):
            store = self._apply(effect, store, move, protected)
        for name, node in access.reveals:
            hidden, store = revealed(hidden, store, name, node)
        if access.returns:
            store = self._apply(UNKNOWN, store, move, protected)
        successors: _Successors = {}
        for variant, kills in self._variants(access):
            for clause, after, fixed, changes in self._assume(variant, store, state.fixed, move):
                on_flow: set[str] = set()
                if access.has_listener:
                    after = self._apply(UNKNOWN, after, move, on_flow, is_on_flow=True)
                now_hidden = hidden
                for name, node in access.hides:
                    now_hidden = with_hidden(now_hidden, after, name, node)
                    if node in self.guards.scoping.calls:
                        after = with_link_to_hidden(after, name, node)
                following = stores | {move.macro_step: after}
                key = self._state_after(move, following, fixed, now_hidden), kills
                if key not in successors or len(changes) < len(successors[key].changes):
                    successors[key] = Steering(
                        clause,
                        changes,
                        tuple(sorted(protected)),
                        tuple(sorted(on_flow)),
                        has_killing_input=bool(kills),
                        is_race=self._overwrites_for_others(access, move),
                    )
        return [
            (successor, structs.replace(arc, covers=arc.covers + kills, steering=steering))
            for (successor, kills), steering in successors.items()
            if not kills or not _is_dominated(successor, kills, successors)
        ]

    def _overwrites_for_others(self, access: DataAccess, move: Move) -> bool:
        """Return whether a mapping sets what a gateway in another branch is about to read."""
        targets = [effect.target for effect in access.effects if effect.target]
        if not targets:
            return False
        read = live_at(_places_of_other_running_tokens(move), self.live.at_once)
        return any(self.live.includes(read, target) for target in targets)

    def _still_hidden(self, hidden: Store, move: Move) -> Store:
        """Forget the hidden variables that an action outside their node can set."""
        if not hidden or not move.transition.act:
            return hidden
        scoping, nodes = self.guards.scoping, self.guards.process.node
        actor = scoping.receiver(move.transition.fires or move.transition.completes)
        if not actor:
            return hidden
        kept = []
        for known in hidden:
            name, node = variable_of(known.names[0]), split_of(known.names[0])
            if scoping.holder(actor, name) != scoping.holder(nodes[node].parent, name):
                kept.append(known)
        return tuple(kept)

    def _should_wait_for_condition(self, store: Store, move: Move) -> bool:
        """Return whether a move fires a conditional event on arrival, though it could wait.

        A test is clearer if the condition becomes true while it is awaited. The event may fire at
        once only if its variables are settled already, or if more than two tokens are running.
        """
        if not move.transition.condition or move.macro_step == NEW:
            return False
        _, must_hold = move.transition.condition
        reads = self.guards.access(move.transition).reads
        is_settled = not reads or any(
            name in self.guards.fixed or is_known(store, name) for name in reads
        )
        running = len(move.after) - move.waiting
        return must_hold and not is_settled and running <= 2

    def _variants(self, access: DataAccess) -> Iterator[tuple[DataAccess, _Kills]]:
        """Yield the access itself, then narrowed to each killing input, with what it kills."""
        yield access, ()
        for decision in access.decisions:
            for clause, kills in self.killing_inputs.get(decision, ()):
                clauses = [clause]
                # Conditional events restrict the values too, and the input lacks the unknowns.
                if len(access.decisions) > 1 or self.guards.unknowns_of(decision.conditions):
                    clauses = conjoin(clauses, access.clauses, exact=False)
                yield access._replace(clauses=clauses, is_approximate=False), kills

    def _assume(
        self, access: DataAccess, store: Store, fixed: Clause, move: Move
    ) -> list[_Assumption]:
        """Return an assumption for each of a transition's clauses that fits what is known."""
        split = self._split_continued_by(move)
        assumptions: list[_Assumption] = []
        for clause in access.clauses:
            if access.is_approximate and assumptions and not clause:
                break
            if assumption := self._assume_clause(clause, store, fixed, split):
                assumptions.append(assumption)
        if access.is_approximate and not assumptions:
            # A clause that was left out may fit. When in doubt, a run is feasible.
            return [_Assumption((), store, fixed, ())]
        return assumptions

    def _assume_clause(
        self, clause: Clause, store: Store, fixed: Clause, split: str
    ) -> _Assumption | None:
        """Narrow each variable to the values that a clause allows. Return None if one has none."""
        on_fixed, changes = [], []
        for name, allowed in clause:
            if name in self.guards.fixed:
                on_fixed.append((name, allowed))
                continue
            result = narrowed(store, name_read_by(split, name, store), allowed)
            if result is None:
                return None
            store, has_changed = result
            if has_changed:
                changes.append(name)
        fixed_after = intersect(fixed, tuple(on_fixed))
        if fixed_after is None:
            return None
        return _Assumption(clause, store, fixed_after, tuple(changes))

    def _split_continued_by(self, move: Move) -> str:
        """Return the split of which a move decides a branch other than the first, or else ""."""
        flow = flow_decided_by(move.transition)
        if flow in self.guards.taking and not move.transition.completes:
            return self.guards.process.flow[flow].source
        return ""

    def _apply(
        self,
        effect: Effect,
        store: Store,
        move: Move,
        protected: set[str],
        is_on_flow: bool = False,
    ) -> Store:
        """Return the store after an effect. Add to `protected` what an unknown one must not set.

        A listener on a flow runs once its split has read all its guards, so also before the
        branches that the same move leaves for later.
        """
        others = list(_places_of_other_running_tokens(move))
        if is_on_flow and move.transition.continuation in self.live.open_splits:
            others.append(move.transition.continuation)
        store, read_by_others = self._preserve_for_other_tokens(store, move, effect.target, others)
        if effect is UNKNOWN:
            protected.update(read_by_others)
            return after_unknown_effect(store, read_by_others, self.is_forgetful)
        if effect.copies == effect.target:
            return store
        store = without(store, effect.target)
        if effect.literal:
            value = singleton(self.guards.domains[effect.target], effect.literal[0])
            return (*store, AliasSet((effect.target,), value, value))
        if effect.copies and effect.copies not in self.guards.fixed:
            return with_copy(store, effect.copies, effect.target)
        return store

    def _preserve_for_other_tokens(
        self, store: Store, move: Move, target: str, others: list[int]
    ) -> tuple[Store, set[str]]:
        """Keep the values that parallel branches have yet to read, before `target` is written.

        An empty target stands for any variable. Returns the store with any new snapshots, and the
        variables that must not change.

        Engines differ on whether a gateway in one branch comes before an automatic task in another,
        so what such a gateway reads must not change. An open split, however, has been evaluated
        already: it gets a snapshot of each value that this branch may want to change.
        """
        live, output = self.live, move.transition.output
        protected: set[str] = set()
        live_here = live.in_macro_step[output] if output >= 0 else 0
        for place in others:
            protected.update(live.names(live.at_once[place]))
            split = live.open_splits.get(place, "")
            for name in self.guards.reads.get(split, ()):
                is_at_risk = target in ("", name) and live.includes(live.in_macro_step[place], name)
                if not is_at_risk or is_known(store, snapshot_name(name, split)):
                    continue
                if target or live.includes(live_here, name):
                    store = with_alias(store, name, snapshot_name(name, split))
                else:
                    protected.add(name)
        return store, protected

    def _state_after(
        self, move: Move, stores: dict[int, Store], fixed: Clause, hidden: Store
    ) -> AbstractState:
        """Return the state after a move: without dead variables, with macro-steps renumbered."""
        if calls := self.guards.scoping.calls:
            hidden = narrowed_by_links(hidden, stores.get(move.macro_step, ()), calls)
        kept = []
        for number, old_number in enumerate(move.macro_steps):
            if not stores.get(old_number):
                continue
            places = []
            for token in move.after:
                if token.macro_step == number:
                    # An OR-join that the token has turned away from may fire in its macro-step.
                    places += [token.place, *self.bypass_places(token.holds)]
                    places += self.joins_left_to(token.place, move.after[: move.waiting])
            if store := self._live_part(stores[old_number], places):
                kept.append((number, store))
        if fixed or hidden:
            live = live_at([token.place for token in move.after], self.live.in_run)
            if self.checks_fixed:  # or else arcs that differ in what they ask would be merged
                fixed = tuple((name, own) for name, own in fixed if self.live.includes(live, name))
            hidden = tuple(h for h in hidden if self.live.includes(live, variable_of(h.names[0])))
        return AbstractState(tuple(kept), fixed, hidden)

    def _live_part(self, store: Store, places: list[int]) -> Store:
        """Return what tokens at these places may still read, sorted so that equal stores match."""
        live = live_at(places, self.live.in_macro_step)

        calls = self.guards.scoping.calls

        def is_live(name: str) -> bool:
            if split := split_of(name):
                return split in calls or any(
                    self.live.open_splits.get(place) == split for place in places
                )
            return self.live.includes(live, name)

        kept = []
        for aliases in store:
            names = tuple(filter(is_live, aliases.names))
            if all(split_of(name) in calls for name in names):  # none, or only links
                continue
            if aliases.values != ALL_VALUES or len(names) > 1 or split_of(names[0]):
                copied = tuple(name for name in aliases.copied_since if name in names)
                kept.append(AliasSet(names, aliases.values, aliases.if_changed, copied))
        return tuple(sorted(kept))


def _places_of_other_running_tokens(move: Move) -> Iterator[int]:
    """Yield the places of the tokens that run in a move's macro-step, but do not come from it."""
    if move.origins == ALONE:
        return
    for position in range(move.waiting, len(move.after)):
        token, origin = move.after[position], move.origins[position]
        existed_before = origin and origin[0] >= 0
        if existed_before and move.macro_steps[token.macro_step] == move.macro_step:
            yield token.place


def _is_dominated(state: AbstractState, kills: _Kills, successors: _Successors) -> bool:
    """Return whether another input leads to the same state, and kills these mutants and more."""
    changes = successors[state, kills].changes
    return any(
        other == state and steering.changes == changes and set(kills) < set(other_kills)
        for (other, other_kills), steering in successors.items()
    )
