"""Script one walk of one token game."""

from typing import NamedTuple

from ..model.process import Process
from ..model.script import Event, ManualPrecondition, ScriptStep
from ..model.suite import Data, Test
from ..semantics.reachability import Walk
from .builder import ScriptBuilder
from .chooser import Chooser
from .instances import with_instances
from .trace import trace
from .values import ScriptData, script_data


class ScriptedRun(NamedTuple):
    """The parts of a `Test` that follow from its walk."""

    events: tuple[Event, ...]
    data: tuple[Data, ...]
    script: tuple[ScriptStep, ...]
    preconditions: tuple[ManualPrecondition, ...]  # of all steps, without repeats
    first_events: tuple[int, ...]  # where the events of each step begin
    parts: tuple[tuple[Process, "ScriptedRun"], ...] = ()  # of joined pools: each instance's run


def build_script(
    walk: Walk, builder: ScriptBuilder, chooser: Chooser | None = None, stored: Test | None = None
) -> ScriptedRun:
    """Build the test for a walk.

    Without a chooser it has no data. It keeps the values of `stored` wherever they still fit.
    """
    run = trace(walk, builder.net)
    data = script_data(run, chooser, stored) if chooser else ScriptData()
    script, first_events = builder.script(run, data)
    script = with_instances(script, first_events, run.events, builder.process)
    preconditions = dict.fromkeys(each for step in script for each in step.needs)
    return ScriptedRun(run.events, data.by_position, script, tuple(preconditions), first_events)
