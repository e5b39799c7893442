"""The monitor that remembers what a run's guards have shown of the variables.

Each action by the tester may set any variable, so each instant has knowledge of its own. Within an
instant a value stays, unless the model sets it. An automatic task may change it too, but an arc
that relies on that says so, and changes.py keeps only the few of those that cannot be avoided.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec import structs

from ...graphs import spread
from ...model.conditions import Case
from ...model.variables import UNKNOWN, Effect
from ...semantics.net import Place, Transition, outputs_of
from ...semantics.reachability import Arc, Steering
from ...semantics.token_game import Game
from ...semantics.token_game.marking import ALONE, NEW, Move
from ..monitor import Monitor
from .dnf import ANYTHING, both, meet
from .domains import ANY, bits_of
from .guards import NO_DEMAND, Decision, Demand, Guards
from .killing_inputs import Probe


class Cell(NamedTuple):
    """One value, under each name that it has been copied to."""

    names: tuple[str, ...]
    bits: int  # the values that it can have
    recent: int  # those that it could have if the last automatic task had changed it


Cells = tuple[Cell, ...]
Knowledge = tuple[tuple[tuple[int, Cells], ...], Case]  # of each instant, and of fixed variables

_Ways = dict[tuple[Knowledge, tuple[int, ...]], Steering]  # also by the slips that they expose

_NOTHING: Knowledge = (), ()


def guard_monitor(
    guards: Guards,
    game: Game,
    is_forgetful: bool = False,
    probes: Mapping[Decision, list[Probe]] = {},
) -> Monitor:
    """A forgetful one lets every automatic task change every variable, and has fewer states."""
    return Monitor(_NOTHING, _Watcher(guards, game, is_forgetful, probes).step)


class _Watcher:
    def __init__(
        self, guards: Guards, game: Game, is_forgetful: bool, probes: Mapping[Decision, list[Probe]]
    ) -> None:
        self.probes, self.bypass_markers = probes, game.analysis.bypass_markers
        self.guards, self.net, self.is_forgetful = guards, game.net, is_forgetful
        self.bit = {name: 1 << index for index, name in enumerate(guards.domains)}
        self.splits = {
            number: place.node
            for number, place in enumerate(self.net)
            if place.node in guards.reads and _is_rest_of_split(place)
        }
        ways = [_without_action(place, game) for place in self.net]
        edges = game.analysis.edges_now_to_joins
        self.live = spread([self._decided_by(own) for own in ways], edges)
        if guards.fixed:
            reads = [self._decided_by(place.transitions) for place in self.net]
            self.live_at_all = spread(reads, game.analysis.edges)
        first = [0 if at in self.splits else self._read_by(own) for at, own in enumerate(ways)]
        self.read_first = spread(first, [self._before_any_work(place) for place in self.net])

    def _decided_by(self, transitions: list[Transition]) -> int:
        """The variables that can still matter. Of an inclusive split, only one branch's do."""
        names: set[str] = set()
        for demand in map(self.guards.demand, transitions):
            names.update(effect.copies for effect in demand.effects)
            for decision in demand.decisions:
                names.update(self.guards.deciding(decision))
        return sum(self.bit.get(name, 0) for name in names)

    def _read_by(self, transitions: list[Transition]) -> int:
        names = {name for way in transitions for name in self.guards.demand(way).reads}
        return self._decided_by(transitions) | sum(self.bit[name] for name in names)

    def _before_any_work(self, place: Place) -> list[int]:
        if place.is_synchronisation:
            return []
        ways = [w for w in place.transitions if not (w.act or self.guards.demand(w).effects)]
        return [target for way in ways for target in outputs_of(way)]

    def step(self, memory: Knowledge, arc: Arc) -> list[tuple[Knowledge, Arc]]:
        move = arc.move
        demand = self.guards.demand(move.transition)
        if demand is NO_DEMAND:
            return [(self._remembered(memory, move) if memory != _NOTHING else memory, arc)]
        cells = dict(memory[0]).get(move.macro_step, ())
        if move.transition.asks and move.macro_step != NEW and self._can_wait_instead(cells, move):
            return []
        protects: tuple[str, ...] = ()
        for effect in demand.effects:
            cells, protects = self._apply(effect, cells, move, protects)
        ways: _Ways = {}
        for wish, covers in self._with_probes(demand):
            for case, after, constant, changes in self._decided(wish, cells, memory[1], move):
                if demand.has_listener:
                    after, protects = self._apply(UNKNOWN, after, move, protects)
                known = self._remembered(((*memory[0], (move.macro_step, after)), constant), move)
                way = known, covers
                if way not in ways or len(changes) < len(ways[way].changes):
                    ways[way] = Steering(case, changes, protects, is_probe=bool(covers))
        return [
            (known, structs.replace(arc, covers=arc.covers + covers, steering=steering))
            for (known, covers), steering in ways.items()
            if not covers or not _is_outdone(known, covers, ways)
        ]

    def _with_probes(self, demand: Demand) -> Iterator[tuple[Demand, tuple[int, ...]]]:
        """The demand itself, and then narrowed to each probe, with the slips that it exposes."""
        yield demand, ()
        for decision in demand.decisions if self.probes else ():
            for case, covers in self.probes.get(decision, ()):
                is_all = len(demand.decisions) == 1  # else conditional events have their say
                cases = [case] if is_all else both([case], demand.cases, exact=False)
                yield demand._replace(cases=cases, is_doubtful=False), covers

    def _can_wait_instead(self, cells: Cells, move: Move) -> bool:
        """A test is clearer if a condition becomes true while it is awaited, not before."""
        assert move.transition.asks
        reads = self.guards.demand(move.transition).reads
        is_known = any(name in cell.names for cell in cells for name in reads)
        is_fixed = not reads or not self.guards.fixed.isdisjoint(reads)
        running = len(move.after) - move.waiting
        return move.transition.asks[1] and not (is_known or is_fixed or running > 2)

    def _decided(
        self, demand: Demand, cells: Cells, constant: Case, move: Move
    ) -> Iterator[tuple[Case, Cells, Case, tuple[str, ...]]]:
        """Each case that fits what is known, what is known then, and what must change for it."""
        fixed, has_fitted = self.guards.fixed, False
        split = self._split_of(move)
        for case in demand.cases + (ANYTHING if demand.is_doubtful else []):
            if has_fitted and demand.is_doubtful and not case:
                return  # with too many cases, a test gets no data only if none of those listed fits
            for_good = meet(constant, tuple(item for item in case if item[0] in fixed))
            after: Cells | None = cells
            changes: list[str] = []
            for name, bits in case:
                if after is not None and name not in fixed:
                    after = _narrowed(after, _name_at_split(after, name, split), bits, changes)
            if after is not None and for_good is not None:
                has_fitted = True
                yield case, after, for_good, tuple(changes)

    def _split_of(self, move: Move) -> str:
        """The split that a move goes on with, if it is not the split's first."""
        transition = move.transition
        flow = transition.skips or (transition.hop.flow if transition.hop else "")
        is_later = flow in self.guards.taking and not transition.completes
        return self.guards.process.flow[flow].source if is_later else ""

    def _apply(
        self, effect: Effect, cells: Cells, move: Move, protects: tuple[str, ...]
    ) -> tuple[Cells, tuple[str, ...]]:
        cells, unchanged = self._for_other_tokens(cells, move, effect.target)
        if effect is UNKNOWN:
            loosened = [part for cell in cells for part in self._loosened(cell, unchanged)]
            return tuple(loosened), tuple(sorted({*protects, *unchanged}))
        if effect.copies == effect.target:
            return cells, protects
        cells = _without(cells, effect.target)
        if effect.literal:
            bits = bits_of(self.guards.domains[effect.target], effect.literal[0])
            cells += (Cell((effect.target,), bits, bits),)
        elif effect.copies and effect.copies not in self.guards.fixed:
            cells = _with_name(cells, effect.copies, effect.target)
        return cells, protects

    def _loosened(self, cell: Cell, unchanged: set[str]) -> Iterator[Cell]:
        """A cell after an automatic task, which cannot change a split's copy."""
        if not unchanged.isdisjoint(cell.names):
            yield cell
            return
        if copies := tuple(name for name in cell.names if _AT in name):
            yield cell._replace(names=copies)
        if own := tuple(name for name in cell.names if _AT not in name):
            yield Cell(own, ANY if self.is_forgetful else cell.bits, ANY)

    def _for_other_tokens(self, cells: Cells, move: Move, target: str) -> tuple[Cells, set[str]]:
        """Keep the values that other branches of this instant have yet to read.

        Engines differ on whether a gateway in one branch comes before an automatic task in another,
        so what such a gateway reads must not change. The rest of a split, however, has been
        evaluated already: it gets a copy of each value that may change.
        """
        unchanged: set[str] = set()
        if move.origins == ALONE:
            return cells, unchanged
        mine = self.live[move.transition.output] if move.transition.output >= 0 else 0
        for token, origin in list(zip(move.after, move.origins, strict=True))[move.waiting :]:
            if not origin or origin[0] < 0 or move.macro_steps[token.macro_step] != move.macro_step:
                continue
            first = self.read_first[token.place]
            unchanged.update(name for name, bit in self.bit.items() if bit & first)
            split = self.splits.get(token.place, "")
            for name in self.guards.reads.get(split, ()):
                if not self.live[token.place] & self.bit[name]:
                    continue
                if _name_at_split(cells, name, split) != name or target not in ("", name):
                    continue
                if target or mine & self.bit[name]:
                    cells = _with_name(cells, name, name + _AT + split)
                else:
                    unchanged.add(name)
        return cells, unchanged

    def _remembered(self, known: Knowledge, move: Move) -> Knowledge:
        """Only what some token may yet read, under the instants' new numbers."""
        facts, kept = dict(known[0]), []
        for number, macro_step in enumerate(move.macro_steps):
            if facts.get(macro_step):
                tokens = [token for token in move.after if token.macro_step == number]
                places = [token.place for token in tokens]
                for token in tokens:  # a join that it has turned away from may fire in its instant
                    places += self.bypass_markers(token.holds)
                if cells := self._alive(facts[macro_step], places):
                    kept.append((number, cells))
        constant = known[1]
        if constant:
            live = _union(self.live_at_all, [token.place for token in move.after])
            constant = tuple(item for item in constant if self.bit[item[0]] & live)
        return tuple(kept), constant

    def _alive(self, cells: Cells, places: list[int]) -> Cells:
        live = _union(self.live, places)

        def is_alive(name: str) -> bool:
            if _AT in name:
                return any(self.splits.get(place) == name.partition(_AT)[2] for place in places)
            return bool(self.bit.get(name, 0) & live)

        alive = []
        for cell in cells:
            names = tuple(filter(is_alive, cell.names))
            if names and (cell.bits != ANY or len(names) > 1 or _AT in names[0]):
                alive.append(Cell(names, cell.bits, cell.recent))
        return tuple(sorted(alive))


_AT = "\0"  # in the name of a split's own copy of a variable


def _is_outdone(known: Knowledge, covers: tuple[int, ...], ways: _Ways) -> bool:
    """Whether another probe leaves the same knowledge, and exposes all this one does and more."""
    changes = ways[known, covers].changes
    return any(
        other == known and steering.changes == changes and set(covers) < set(more)
        for (other, more), steering in ways.items()
    )


def _without_action(place: Place, game: Game) -> list[Transition]:
    """What a token can do from a place before the tester acts again."""
    ways = [way for way in place.transitions if not way.act]
    return ways + ([] if place.is_wait_state else game.analysis.subscription_firings(place))


def _is_rest_of_split(place: Place) -> bool:
    return any(
        not way.completes and (way.skips or (way.hop and way.hop.flow)) for way in place.transitions
    )


def _union(masks: list[int], places: list[int]) -> int:
    union = 0
    for place in places:
        union |= masks[place]
    return union


def _name_at_split(cells: Cells, name: str, split: str) -> str:
    copy = name + _AT + split
    return copy if split and any(copy in cell.names for cell in cells) else name


def _cell_of(cells: Cells, name: str) -> Cell:
    for cell in cells:
        if name in cell.names:
            return cell
    return Cell((name,), ANY, ANY)


def _with_name(cells: Cells, name: str, copy: str) -> Cells:
    source = _cell_of(cells, name)
    names = tuple(sorted((*source.names, copy)))
    return (*(cell for cell in cells if cell != source), source._replace(names=names))


def _without(cells: Cells, *names: str) -> Cells:
    rest = (cell._replace(names=tuple(n for n in cell.names if n not in names)) for cell in cells)
    return tuple(cell for cell in rest if cell.names)


def _narrowed(cells: Cells, name: str, bits: int, changes: list[str]) -> Cells | None:
    """The cells once a variable is known to be among some values, or None if it cannot be."""
    cell = _cell_of(cells, name)
    if cell.bits & bits:
        narrower = Cell(cell.names, cell.bits & bits, cell.recent & bits)
        return (*(other for other in cells if other is not cell), narrower)
    if not cell.recent & bits:
        return None
    variable = name.partition(_AT)[0]
    changes.append(variable)
    names = tuple(other for other in cell.names if other.partition(_AT)[0] == variable)
    return (*_without(cells, *names), Cell(names, cell.recent & bits, cell.recent & bits))
