"""What a token at each place may yet do, by the shape of the net alone.

Each table has an entry for each place, and is built when the game first asks for it. A table that
ends in `_ahead` looks any distance; one that ends in `_now` only as far as the next rest.
"""

from functools import cached_property
from itertools import count

from ...graphs import carried, postorder, spread
from ..net import ANYWHERE, NOWHERE, Act, Net, Place, Transition, Wait, following, outputs_of
from .marking import HOLDING, PINNED


class StaticAnalysis:
    def __init__(self, net: Net) -> None:
        self.net = net
        self.watches = [place for place in net if place.wait is Wait.WATCH and place.transitions]
        self._wants: dict[int, int] = {}

    @cached_property
    def order(self) -> dict[int, int]:
        """Higher for a place that comes earlier, were there no flows back round a loop."""
        return postorder(0, lambda place: self.edges[place])

    @cached_property
    def woken(self) -> dict[int, list[int]]:
        """For each signal, the places to which it sends the tokens that hear it."""
        places: dict[int, list[int]] = {}
        for place in self.net:
            for signal, target in (place.hears or {}).items():
                places.setdefault(signal, []).append(target)
        return places

    @cached_property
    def edges(self) -> list[list[int]]:
        return [list(following(place)) for place in self.net]

    @cached_property
    def edges_now(self) -> list[list[int]]:
        edges = []
        for place in self.net:
            # The event for which a task is held comes next, so nothing can get in between.
            ways = [way for way in place.transitions if place.is_held or not way.act]
            if not place.is_wait_state:
                ways += self.subscription_firings(place)
            edges.append([target for way in ways for target in self._reached_by(way)])
            if place.hold != NOWHERE:
                edges[-1].append(place.hold)
        return edges

    @cached_property
    def edges_now_to_joins(self) -> list[list[int]]:
        """As `edges_now`, but a join may also fire in the instant of a token that turned away."""
        edges = list(self.edges_now)
        for number, place in enumerate(self.net):
            if place.wait is Wait.SOME:
                edges[place.partners[0]] = [number]
        return edges

    def subscription_firings(self, place: Place) -> list[Transition]:
        """How the events on scopes fire that a token at a place gives their chance."""
        if not place.offers:
            return []
        return [watch.transitions[-1] for watch in self.watches if watch.bit & place.offers]

    def _reached_by(self, transition: Transition) -> list[int]:
        woken = self.woken.get(transition.signal, []) if transition.signal else []
        return [*outputs_of(transition), *woken]

    @cached_property
    def _aborts(self) -> list[int]:
        return [place.zone if place.wait is Wait.ABORT else 0 for place in self.net]

    @cached_property
    def _inclusive_joins(self) -> list[int]:
        return [place.bit if place.wait is Wait.SOME else 0 for place in self.net]

    @cached_property
    def aborts_ahead(self) -> list[int]:
        if not self.woken:
            return spread(self._aborts, self.edges)
        edges = [
            [target for way in place.transitions for target in self._reached_by(way)]
            for place in self.net
        ]
        return spread(self._aborts, edges)

    @cached_property
    def aborts_now(self) -> list[int]:
        return spread(self._aborts, self.edges_now)

    @cached_property
    def joins_now(self) -> list[int]:
        return spread(self._inclusive_joins, self.edges_now)

    @cached_property
    def joins_in_sight(self) -> list[int]:
        """The far-sighted joins that a token can get to by any way, also round a loop."""
        own = [place.bit if place.is_far_sighted else 0 for place in self.net]
        return spread(own, self.edges)

    @cached_property
    def open_zones(self) -> int:
        """The zones that a token can abort from outside, or walk into: UML's regions, mostly."""
        aborts = (place for place in self.net if place.wait is Wait.ABORT and place.is_patient)
        return sum({place.zone for place in aborts})

    @cached_property
    def seals(self) -> list[int]:
        """The bits of `Token.sealed` that can still matter.

        Only an abort or an inclusive join asks about them, and the next action wipes them out.
        """
        seals = [
            aborts & (place.zones | self.open_zones) | PINNED if aborts or joins else 0
            for place, aborts, joins in zip(self.net, self.aborts_now, self.joins_now, strict=True)
        ]
        if self.woken:
            seals = [bits | HOLDING for bits in seals]
        for number, place in enumerate(self.net):
            if place.wait is Wait.SOME:  # the join may fire in the instant of the token that left
                seals[place.partners[0]] = seals[number]
        return seals

    @cached_property
    def timers_now(self) -> list[int]:
        return spread([place.timers for place in self.net], self.edges_now)

    @cached_property
    def outrun_now(self) -> list[int]:
        """The timers that would keep one at the token's next rest from firing."""
        own = []
        for place in self.net:
            own.append(0)
            for way in place.transitions + self.subscription_firings(place):
                own[-1] |= way.after
        return spread(own, self.edges_now)

    @cached_property
    def signals_now(self) -> list[int]:
        return spread([_signals(place, Act.NOTHING) for place in self.net], self.edges_now)

    @cached_property
    def signals_ahead(self) -> list[int]:
        return spread([_signals(place, *Act) for place in self.net], self.edges)

    @cached_property
    def topics_ahead(self) -> list[int]:
        ahead = spread([place.topics for place in self.net], self.edges)
        return [topics | ANYWHERE for topics in ahead]

    @cached_property
    def urgent(self) -> list[int]:
        """1 where a token is about to do what others can notice, and must not be left for later."""
        own = [
            place.is_urgent
            or (place.wait is Wait.ABORT and place.is_patient)
            or any(
                self.is_noticed(way) for way in place.transitions if place.is_held or not way.act
            )
            for place in self.net
        ]
        return spread(own, self.edges_now)

    def is_pinned(self, rest: Place, action: Transition) -> bool:
        """Whether an action cannot be put off, because what it acts on may be gone by then."""
        return action.act is Act.ASIDE or bool(rest.hears or rest.zones & self.open_zones)

    def is_noticed(self, transition: Transition) -> bool:
        """Signals and compensation tie an instant to its place among the others."""
        waits = (self.net[place].wait for place in transition.extra_outputs)
        return bool(transition.signal) or any(wait in (Wait.DONE, Wait.UNDO) for wait in waits)

    @cached_property
    def undone_ahead(self) -> list[int]:
        """The DONE notes that a throw may yet look for, each as the bit of its place's number."""
        own = [0] * len(self.net)
        for number, place in enumerate(self.net):
            for way in place.transitions:
                if way.needs != NOWHERE and way.hop:
                    own[number] |= 1 << way.needs
        return spread(own, self.edges)

    def wants(self, number: int) -> int:
        """The topics that other tokens get to first, before the tester acts at a rest."""
        if number not in self._wants:
            place = self.net[number]
            topics = place.yields_to
            for way in place.transitions + self.subscription_firings(place):
                ahead = self._reached_by(way)
                topics |= way.signal
                for target in ahead:
                    topics |= self.signals_now[target]
                # An action that cannot be put off, and that aborts, has to be the last anyway.
                is_pinned = self.is_pinned(place, way) or self.is_noticed(way)
                is_pinned = is_pinned or any(self.urgent[target] for target in ahead)
                if is_pinned and any(self.aborts_now[target] & place.zones for target in ahead):
                    topics |= ANYWHERE
            self._wants[number] = topics
        return self._wants[number]

    @cached_property
    def joins_ahead(self) -> list[int]:
        """The inclusive joins that wait for a token: those it can get to in this round.

        At first only the ways forward count. Then each way back round a loop adds the joins ahead
        of the loop's head, and so on until none adds any.
        """
        own = list(self._inclusive_joins)
        if not any(own):
            return own
        forward, back = self._without_loops()
        passed = carried(own, forward)  # the joins that lie behind each place
        # A loop that goes round a whole join brings a token only for the join's next round.
        around = self._joins_inside(forward, [target for source, target in back if passed[source]])
        while True:
            joins = spread(own, forward)
            for source, target in back:
                own[source] |= joins[target] & ~(passed[source] & around.get(target, 0))
            if not any(own[source] & ~joins[source] for source, _ in back):
                return self._alike_at_each_rest(joins)

    def _joins_inside(self, forward: list[list[int]], heads: list[int]) -> dict[int, int]:
        """For the head of each loop, the inclusive joins to which it leads by every way in."""
        ways_in = [0] * len(self.net)
        of_join: dict[int, int] = {}
        bits = (1 << shift for shift in count())
        for source, ahead in enumerate(self.edges if heads else ()):
            for join in (self.net[target] for target in ahead if self._inclusive_joins[target]):
                bit = next(bits)
                ways_in[source] |= bit
                of_join[join.bit] = of_join.get(join.bit, 0) | bit
        reached = spread(ways_in, forward)
        return {
            head: sum(join for join, ways in of_join.items() if not ways & ~reached[head])
            for head in heads
        }

    @cached_property
    def _left_notes(self) -> list[int]:
        return [number for number, place in enumerate(self.net) if place.wait is Wait.LEFT]

    def bypass_markers(self, joins: int) -> list[int]:
        return [note for note in self._left_notes if self.net[note].bit & joins] if joins else []

    def _without_loops(self) -> tuple[list[list[int]], list[tuple[int, int]]]:
        """The edges that lead forward, and those that close a loop."""
        order = self.order
        forward: list[list[int]] = [[] for _ in self.net]
        back = []
        boundaries: dict[int, list[int]] = {}
        for number, place in enumerate(self.net):
            if place.wait is Wait.WATCH and not place.zones & place.zone:
                boundaries.setdefault(place.zone, []).append(number)
        for number in order:
            # A handler's token ends at its throw, whose own token goes on from there.
            reports = [
                way.output for way in self.net[number].transitions if way.needs == way.output
            ]
            for target in (target for target in self.edges[number] if target not in reports):
                if order[target] < order[number]:
                    forward[number].append(target)
                else:
                    back.append((number, target))
            if self.net[number].wait is Wait.EXIT:  # until then, a boundary event may still fire
                forward[number] += boundaries.get(self.net[number].zone, ())
        return forward, back

    def _alike_at_each_rest(self, joins: list[int]) -> list[int]:
        """An engine cannot know that a non-interrupting event has been passed over."""
        of_node: dict[str, int] = {}
        for place, ahead in zip(self.net, joins, strict=True):
            if place.is_wait_state:
                of_node[place.node] = of_node.get(place.node, 0) | ahead
        pairs = zip(self.net, joins, strict=True)
        return [of_node[place.node] if place.is_wait_state else ahead for place, ahead in pairs]


def _signals(place: Place, *acts: Act) -> int:
    signals = 0
    for way in place.transitions:
        if way.act in acts:
            signals |= way.signal
    return signals
