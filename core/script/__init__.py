"""Turn a walk in the reachability graph into a test: its events, its data and its script.

A walk lists transitions, and says of the data only which values would do. A tester wants actions
with real values. For `start > a > xor; xor > end1 [${n > 100}]; xor > end2 [else]`, the walk to
end1 becomes "start; complete a with n = 101".

Read in this order, which is also that of the work:

1. `linearise`, `trace`: put the walk's firings in an engine's order, grouped into macro-steps.
2. `definitions`, `def_use`, `tentative`: find each value that is read, and where it can be given.
3. `stored`: look up the values that a kept test had.
4. `chooser`: choose the values, so that they kill as many mutants of the guards as possible.
5. `values`: attach them to the actions and tasks that give them.
   `engine_values`: follow them to Camunda 8's correlation keys and numbers of instances.
6. `builder`: write one step of the script for each macro-step.
7. `instances`: from end to end, say in which process each step acts.

`run` has these stages in order, and `pools` merges the scripts of pools that run side by side.
"""

from collections.abc import Callable, Collection

from ..model.suite import Test
from ..semantics.collaboration.repair import Collaboration, Runs
from ..semantics.reachability import Walk
from .builder import ScriptBuilder
from .chooser import Chooser
from .pools import PoolsScripter
from .run import ScriptedRun, build_script

__all__ = ["Chooser", "ScriptedRun", "Scripter", "scripter_for"]

# Without a chooser the test has no data. It keeps a stored test's values wherever they still fit.
Scripter = Callable[[Walk, Chooser | None, Test | None], ScriptedRun]


def scripter_for(runs: Runs, unsteered: Collection[str] = ()) -> Scripter:
    """Return a function that builds the test for a walk. No data decides the `unsteered` flows."""
    if isinstance(runs, Collaboration):
        return PoolsScripter(runs, unsteered)
    builder = ScriptBuilder(runs.process, runs.net, unsteered)
    return lambda walk, chooser, stored: build_script(walk, builder, chooser, stored)
