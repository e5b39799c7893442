"""A walk as an engine runs it: its macro-steps, and its hops as numbered events."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model.script import Event, Hop
from ..semantics.net import Net
from ..semantics.reachability import Walk
from .linearise import Firing, MacroStep, linearise


class Trace(NamedTuple):
    """One walk, in an engine's order."""

    macro_steps: list[MacroStep]  # one for each step of the script
    events: tuple[Event, ...]  # each hop, with the numbers of the events that led to it
    first_events: tuple[int, ...]  # the number of the first event of each macro-step

    @property
    def firings(self) -> Iterator[Firing]:
        for macro_step in self.macro_steps:
            yield from macro_step.firings


def trace(walk: Walk, net: Net) -> Trace:
    """Put a walk in an engine's order, and number its hops."""
    macro_steps = linearise(walk, net)
    number_of: dict[Firing, int] = {}
    hops: list[Hop] = []
    first_events = []
    for macro_step in macro_steps:
        first_events.append(len(hops))
        for firing in macro_step.firings:
            if hop := firing.arc.move.transition.hop:
                number_of[firing] = len(hops)
                hops.append(hop)
    events = []
    for hop, firing in zip(hops, number_of, strict=True):
        events.append((hop, tuple([number_of[cause] for cause in firing.causes])))
    return Trace(macro_steps, tuple(events), tuple(first_events))
