"""Build the first layer of a plan for joined pools, from the layers of each."""

from collections.abc import Sequence

from ..errors import TooLargeError
from ..model.process import place_of
from ..semantics.collaboration.repair import Collaboration
from ..semantics.diagnose import Gap
from ..semantics.reachability import ExplosionError
from ..semantics.repair import state_limit
from .layers import Layer
from .monitor import product
from .scenarios import scenario_monitor
from .targets import Targets


def joined_layer(runs: Collaboration, pools: Sequence[Sequence[Layer]], targets: Targets) -> Layer:
    """Return the runs of all pools together, whose arcs know what they cover.

    Raises `ExplosionError` if they are too many, and fewer messages may help.
    """
    process = runs.process
    messages = {flow.id for flow in process.messages}
    paths = enumerate(targets.paths)
    numbers = {path[0]: target for target, path in paths if path and path[0] in messages}
    # What each pool remembers of its own past multiplies with what the others do.
    limit = state_limit(2 * len(runs.graph.arcs))
    try:
        graph = runs.product([layers[-1].graph for layers in pools], numbers, limit)
        if targets.pinned:
            graph = product(graph, scenario_monitor(targets.pinned), state_limit(len(graph.arcs)))
    except ExplosionError:
        if messages:
            raise
        raise TooLargeError(
            f"{place_of(process)} has too many runs from end to end. "
            "Lower --tdl, or test its pools one at a time, with --no-end-to-end."
        ) from None

    def explain(target: int) -> Gap:
        edges, _, node = targets.requirements[target]
        for run, layers in zip(runs.pools, pools, strict=True):
            if edges[0] in run.process.flow if edges else node in run.process.node:
                lacking = [layer for layer in layers if target not in layer.graph.covering]
                if lacking:
                    return lacking[0].explain(target)
        is_certain = all(run.is_whole for run in runs.pools)
        return Gap("the messages between the pools rule it out", is_impossible=is_certain)

    return Layer(graph, explain, "the pools no longer run it together")
