"""Keep a test from supplying a variable that is really a misspelt counter of the engine's.

A test gives a value to each variable that a completion condition reads. With one for
`nrOfCompletedInstanses` it would pass, although no real run has that variable.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches

from ...core.model.process import Process
from ...core.model.script import Datum, ScriptStep

_COUNTERS = "nrOfInstances", "nrOfActiveInstances", "nrOfCompletedInstances"
_LIKENESS = 0.92  # about one wrong letter. `nrOfRejectedInstances` is a team's own


def misspelt_counters(process: Process) -> list[str]:
    found = []
    for node in process.nodes:
        conditions = [e.text for e in node.task.expressions if e.setting == "completionCondition"]
        for use in node.uses:
            is_read = any(use.variable in condition for condition in conditions)
            if is_read and get_close_matches(use.variable, _COUNTERS, cutoff=_LIKENESS):
                found.append(use.variable)
    return list(dict.fromkeys(found))


def without(variables: Collection[str], step: ScriptStep) -> ScriptStep:
    """A step that gives no value to some variables."""

    def rest(data: Mapping[str, Datum]) -> dict[str, Datum]:
        return {name: value for name, value in data.items() if name not in variables}

    then = tuple(each._replace(data=rest(each.data)) for each in step.then)
    return replace(step, data=rest(step.data), then=then)
