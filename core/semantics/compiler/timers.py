"""Put the timers that have literal settings in order, so that none fires before an earlier one."""

from ...model.durations import Due, due_of
from ...model.process import Node, Process


class Timers:
    """Gives a bit to each distinct setting, the lowest to the one that runs out first."""

    def __init__(self, process: Process) -> None:
        self._due: dict[str, Due] = {}
        for node in process.nodes:
            if node.event.timer and (due := due_of(node.event.timer)):
                self._due[node.id] = due
        settings = sorted(set(self._due.values()))
        self._bit = {due: 1 << rank for rank, due in enumerate(settings)}

    def bit(self, event: Node) -> int:
        """Return the bit of a literal timer. It is 0 for other events, or if no timer differs."""
        due = self._due.get(event.id)
        return self._bit[due] if due and len(self._bit) > 1 else 0

    def before(self, event: Node) -> int:
        """Return the timers that run out sooner than an event, if they start when it does."""
        due = self._due.get(event.id)
        if due is None:
            return 0
        comparable = (other for other in self._bit if other.is_date == due.is_date)
        return sum(self._bit[other] for other in comparable if other < due)
