"""Live-variable analysis on the net: which variables a token may still read, from each place.

The guard monitor forgets what it knows of dead variables. Otherwise n splits in a row, each on a
variable of its own, would make 2 ** n states.
"""

from collections.abc import Iterable

from ...graphs import propagate_backward
from ...semantics.net import Place, Transition, outputs_of
from ...semantics.token_game import Game
from .guards import Guards, flow_decided_by

VariableSet = int  # a bit for each variable that has a domain


class Liveness:
    """For each place, by its number, the variables that may be read from there on."""

    def __init__(self, guards: Guards, game: Game) -> None:
        self._guards = guards
        self._bit = {name: 1 << index for index, name in enumerate(guards.domains)}
        net, analysis = game.net, game.analysis

        # The places at which a token is part-way through the branches of a split, with that split.
        self.open_splits = {
            number: place.node
            for number, place in enumerate(net)
            if place.node in guards.reads and _is_inside_split(place)
        }

        # What may be read before the tester acts again.
        automatic = [_without_action(place, game) for place in net]
        decisive = [self._decisive(transitions) for transitions in automatic]
        self.in_macro_step = propagate_backward(decisive, analysis.edges_now_to_joins)

        # What may be read at any later time. Only a fixed or hidden variable lasts so long.
        self.in_run: list[VariableSet] = []
        if guards.fixed or guards.shadowed:
            self.in_run = propagate_backward(
                [self._decisive(p.transitions) for p in net], analysis.edges
            )

        # What may be read before the next task or join. An open split has done its reading.
        read_here = [
            0 if number in self.open_splits else decisive[number] | self._read(transitions)
            for number, transitions in enumerate(automatic)
        ]
        self.at_once = propagate_backward(
            read_here, [self._next_without_work(place) for place in net]
        )

    def includes(self, variables: VariableSet, name: str) -> bool:
        return bool(variables & self._bit.get(name, 0))

    def names(self, variables: VariableSet) -> list[str]:
        return [name for name, bit in self._bit.items() if variables & bit]

    def _set_of(self, names: Iterable[str]) -> VariableSet:
        variables = 0
        for name in names:
            variables |= self._bit.get(name, 0)
        return variables

    def _decisive(self, transitions: list[Transition]) -> VariableSet:
        """Return the variables whose values these transitions copy or branch on."""
        names: list[str] = []
        for transition in transitions:
            access = self._guards.access(transition)
            for effect in access.effects:
                names.append(effect.copies)
            for decision in access.decisions:
                names += self._guards.deciding(decision.conditions)
                names += self._guards.unknowns_of(decision.conditions)
            names += [name for name, _ in access.hides]
        return self._set_of(names)

    def _read(self, transitions: list[Transition]) -> VariableSet:
        """Return the variables that an engine reads: at an inclusive split, those of all guards."""
        names: list[str] = []
        for transition in transitions:
            names += self._guards.access(transition).reads
        return self._set_of(names)

    def _next_without_work(self, place: Place) -> list[int]:
        """Return the places that a token gets to with no action, no effect and no joining."""
        if place.is_synchronisation:
            return []
        places: list[int] = []
        for transition in place.transitions:
            if not transition.act and not self._guards.access(transition).effects:
                places += outputs_of(transition)
        return places


def live_at(places: Iterable[int], by_place: list[VariableSet]) -> VariableSet:
    """Return the variables that are live at any of the places."""
    variables = 0
    for place in places:
        variables |= by_place[place]
    return variables


def _without_action(place: Place, game: Game) -> list[Transition]:
    """Return the transitions that can fire from a place before the tester acts again."""
    transitions = [transition for transition in place.transitions if not transition.act]
    if not place.is_wait_state:
        transitions += game.analysis.subscription_firings(place)
    return transitions


def _is_inside_split(place: Place) -> bool:
    """Return whether a token here decides a flow of a node that it has completed already."""
    return any(flow_decided_by(each) and not each.completes for each in place.transitions)
