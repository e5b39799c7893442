"""Which elements of a run's processes belong together."""

from collections.abc import Sequence

from ..model.process import Node, Process


class Links:
    """An index of the processes of a run, by the names under which they find each other."""

    def __init__(self, processes: Sequence[Process]) -> None:
        self.processes = processes
        self._by_name: dict[str, list[Process]] = {}
        for process in processes:
            for name in dict.fromkeys((process.id, *process.aliases)):
                self._by_name.setdefault(name, []).append(process)

    def callees(self, call: Node, caller: Process) -> list[Process]:
        """Return the processes that a call may mean.

        Ids are unique only within a file, so the file that the call names counts first, and else
        its own.
        """
        file, _, name = call.calls.rpartition("#")
        found = self._by_name.get(name, []) if name else []
        if file:
            named = [other for other in found if other.source.endswith(file.rpartition("/")[2])]
            return named or [other for other in found if other.source != caller.source]
        return [other for other in found if other.source == caller.source] or found
