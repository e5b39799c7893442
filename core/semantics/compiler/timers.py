"""Put the timers that have literal settings in order."""

from ...model.durations import due_of
from ...model.process import Node, Process


class Timers:
    """A bit for each distinct setting, lowest for the one that runs out first."""

    def __init__(self, process: Process) -> None:
        timed = ((node.id, node.event.timer) for node in process.nodes if node.event.timer)
        self._due = {name: due for name, timer in timed if (due := due_of(timer))}
        self._bit = {due: 1 << rank for rank, due in enumerate(sorted(set(self._due.values())))}

    def bit(self, event: Node) -> int:
        """0 unless the event is a literal timer that some other one can be compared with."""
        due = self._due.get(event.id)
        return self._bit[due] if due and len(self._bit) > 1 else 0

    def before(self, event: Node) -> int:
        """The timers that run out sooner than an event, if they start when it does."""
        due = self._due.get(event.id)
        if due is None:
            return 0
        alike = (other for other in self._bit if other.is_date == due.is_date)
        return sum(self._bit[other] for other in alike if other < due)
