"""Compile a Process into a net. All that its constructs mean is said in this package."""

from collections.abc import Collection

from ...model.process import Process
from ..net import Net
from .builder import Builder
from .events import count_asides
from .nodes import program_nodes
from .subscriptions import offer_watches


def compile_net(process: Process, own_signals: Collection[str] = ()) -> Net:
    """`own_signals` are the catchers that only the process's own throws fire."""
    builder = Builder(process, own_signals)
    program_nodes(builder)
    offer_watches(builder)
    count_asides(builder)
    return builder.net
