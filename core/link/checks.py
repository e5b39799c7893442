"""The faults that no single element shows: those between the names and the models of a run.

What is simply absent may live in another repository or in code, so each check needs something in
the models that speaks against it. Only `check` runs them: `generate` is often given a part of a
project, or models that are never deployed together.
"""

from collections.abc import Sequence

from ..diagnostics import Diagnostic
from ..model.process import Process, Trigger
from .deployment import unmarked_defaults
from .duplicates import duplicate_process_ids, duplicate_start_messages
from .links import Links
from .misspelt_names import misspelt_callees, misspelt_events, misspelt_lone_messages
from .misspelt_variables import misspelt_variables
from .returned_values import values_not_returned


def faults_between(processes: Sequence[Process]) -> list[list[Diagnostic]]:
    """Return the warnings and hints for each of the processes.

    Only an engine needs names to be exact and unique, so a process that is not executable is
    checked for nothing but its callees.
    """
    deployed = Links([process for process in processes if process.executable])
    findings = [
        *misspelt_callees(Links(processes)),
        *duplicate_process_ids(deployed),
        *duplicate_start_messages(deployed),
        *misspelt_events(deployed, (Trigger.MESSAGE, Trigger.SIGNAL)),
        *misspelt_lone_messages(deployed),
        *unmarked_defaults(processes),
    ]
    for group in map(Links, deployed.joined_by_calls()):
        findings += misspelt_events(group, (Trigger.ERROR, Trigger.ESCALATION))
        findings += misspelt_variables(group.processes)
        findings += values_not_returned(group)
    found: dict[int, list[Diagnostic]] = {id(process): [] for process in processes}
    for process, diagnostic in findings:
        found[id(process)].append(diagnostic)
    return [found[id(process)] for process in processes]
