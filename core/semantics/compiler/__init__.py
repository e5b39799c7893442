"""Compile a process into a net.

This package decides which places and transitions each construct gets. When those transitions may
fire, at joins, in races and for signals and compensation, is decided in token_game/.

In reading order:

- builder.py holds the net under construction. It uses four indexes of the process: scopes.py,
  regions.py, channels.py and timers.py. model/engine_profiles.py says where engines differ.
- nodes.py compiles each node, with branches.py for how a token leaves it, wait_states.py for where
  the tester acts, events.py for how an event fires, and throws.py for throws and ends.
- subscriptions.py then adds the events on whole scopes.
"""

from collections.abc import Collection

from ...model.process import Process
from ..net import ANY_CHANNEL, Net
from ..roles import WaitState
from .builder import Builder
from .nodes import compile_nodes
from .subscriptions import compile_subscriptions
from .wait_states import set_event_depths


def compile_net(process: Process, own_signals: Collection[str] = ()) -> Net:
    """Return the net of a process.

    `own_signals` are the signal catchers that only the process's own throws fire. The tester
    triggers all others.
    """
    builder = Builder(process, own_signals)
    compile_nodes(builder)
    compile_subscriptions(builder)
    set_event_depths(builder)
    _mark_unsupported(process, builder.net)
    if process.receivers is not None:
        _allow_every_order(builder.net)
    return builder.net


def _allow_every_order(net: Net) -> None:
    """Let each wait state yield to all others. Another pool may then decide which goes first."""
    for place in net:
        if isinstance(place.role, WaitState):
            place.role.yields_to |= ANY_CHANNEL


def _mark_unsupported(process: Process, net: Net) -> None:
    """Mark the places at and inside unsupported nodes. They keep their transitions, so that the
    net still shows what lies behind them."""
    unsupported = {node.id for node in process.nodes if node.unsupported}
    if not unsupported:
        return
    for place in net:
        if place.node and place.role.is_ordinary:
            around = (place.node, *process.scopes(place.node))
            place.is_unsupported = not unsupported.isdisjoint(around)
