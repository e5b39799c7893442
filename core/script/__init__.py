"""Turn a walk in the run graph into a test: its events, its data and its script."""

from typing import NamedTuple

from ..model.script import Event, ManualPrecondition, ScriptStep
from ..model.suite import Data, Test
from ..semantics.reachability import Walk
from .builder import ScriptBuilder
from .chooser import Chooser
from .values import Valuation, valuation

__all__ = ["Chooser", "ScriptBuilder", "ScriptedRun", "build_script"]


class ScriptedRun(NamedTuple):
    events: tuple[Event, ...]
    data: tuple[Data, ...]
    script: tuple[ScriptStep, ...]
    needs: tuple[ManualPrecondition, ...]
    first_events: tuple[int, ...]


def build_script(
    walk: Walk, builder: ScriptBuilder, chooser: Chooser | None = None, stored: Test | None = None
) -> ScriptedRun:
    """Without a chooser the test has no data. It keeps the values of `stored` while they fit."""
    run = builder.tracer.trace(walk)
    values = valuation(run, chooser, stored) if chooser else Valuation()
    script, needs = builder.script(run, values)
    return ScriptedRun(run.events, values.flat, script, needs, run.first_events)
