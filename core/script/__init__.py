"""Turn a walk in the reachability graph into a test: its events, its data and its script.

A walk lists transitions, and says of the data only which values would do. A tester wants actions
with real values. For `start > a > xor; xor > end1 [${n > 100}]; xor > end2 [else]`, the walk to
end1 becomes "start; complete a with n = 101".

Read in this order, which is also that of the work:

1. `linearise`, `trace`: put the walk's firings in an engine's order, grouped into macro-steps.
2. `definitions`, `def_use`: find each value that the run reads, and where it can be given.
3. `stored`: look up the values that a kept test had.
4. `chooser`: choose the values, so that they kill as many mutants of the guards as possible.
5. `values`: attach them to the actions and tasks that give them.
6. `builder`: write one step of the script for each macro-step.
"""

from typing import NamedTuple

from ..model.script import Event, ManualPrecondition, ScriptStep
from ..model.suite import Data, Test
from ..semantics.reachability import Walk
from .builder import ScriptBuilder
from .chooser import Chooser
from .trace import trace
from .values import ScriptData, script_data

__all__ = ["Chooser", "ScriptBuilder", "ScriptedRun", "build_script"]


class ScriptedRun(NamedTuple):
    """The parts of a `Test` that follow from its walk."""

    events: tuple[Event, ...]
    data: tuple[Data, ...]
    script: tuple[ScriptStep, ...]
    preconditions: tuple[ManualPrecondition, ...]  # of all steps, without repeats
    first_events: tuple[int, ...]  # where the events of each step begin


def build_script(
    walk: Walk, builder: ScriptBuilder, chooser: Chooser | None = None, stored: Test | None = None
) -> ScriptedRun:
    """Build the test for a walk.

    Without a chooser it has no data. It keeps the values of `stored` wherever they still fit.
    """
    run = trace(walk, builder.net)
    data = script_data(run, chooser, stored) if chooser else ScriptData()
    script, first_events = builder.script(run, data)
    preconditions = dict.fromkeys(each for step in script for each in step.needs)
    return ScriptedRun(run.events, data.by_position, script, tuple(preconditions), first_events)
