"""The small signs of the notations, as SVG paths around their centre."""

from ...core.model.execution import TaskType


def _circle(radius: float, x: float = 0, y: float = 0) -> str:
    arc = f"A{radius} {radius} 0 1 0"
    return f"M{x - radius:g} {y:g}{arc} {x + radius:g} {y:g}{arc} {x - radius:g} {y:g}Z"


ENVELOPE, FLAP = "M-8-5.5H8V5.5H-8Z", "M-8-5.5L0 1L8-5.5"

# Of an event or a gateway that is 36 wide.
SIGNS = {
    "message": ENVELOPE + FLAP,
    "timer": _circle(9) + "M1.5-6L0 0H4.5M-9 0H-7.5M9 0H7.5M0 9V7.5M0-9V-7.5",
    "signal": "M0-9L8 5.5H-8Z",
    "condition": "M-6-8H6V8H-6ZM-3.5-4H3.5M-3.5 0H3.5M-3.5 4H3.5",
    "error": "M-8 8L-3-8L2 1L8-8L3 8L-2-1Z",
    "escalation": "M0-9L6.5 7.5L0 1.5L-6.5 7.5Z",
    "cancel": "M0-3L5-8L8-5L3 0L8 5L5 8L0 3L-5 8L-8 5L-3 0L-8-5L-5-8Z",
    "compensation": "M-1-6V6L-9 0ZM7-6V6L-1 0Z",
    "link": "M-7-3H1V-7L8 0L1 7V3H-7Z",
    "terminate": _circle(10),
    "exclusive": "M-5-5L5 5M5-5L-5 5",
    "parallel": "M-8 0H8M0-8V8",
    "inclusive": _circle(7.5),
    "event-based": _circle(10.5) + _circle(8.3) + "M0-5L4.8-1.5L2.9 4H-2.9L-4.8-1.5Z",
}

# In the upper left corner of a task.
ICONS = {
    TaskType.USER: _circle(3.2, y=-3.8) + "M-6.5 7V5Q-6.5 1 0 1Q6.5 1 6.5 5V7Z",
    TaskType.SERVICE: _circle(2.1)
    + "M-1.3-7H1.3L1.9-4.6L4-5.9L5.9-4L4.6-1.9L7-1.3V1.3L4.6 1.9L5.9 4L4 5.9L1.9 4.6L1.3 7"
    + "H-1.3L-1.9 4.6L-4 5.9L-5.9 4L-4.6 1.9L-7 1.3V-1.3L-4.6-1.9L-5.9-4L-4-5.9L-1.9-4.6Z",
    TaskType.SCRIPT: "M-3-7H7Q2-3.5 5 0T3 7H-7Q-2 3.5-5 0T-3-7ZM-3-3.5H1.5M-2 0H2.5M-1.5 3.5H3",
    TaskType.MANUAL: "M-7-2L-3-6H0L-1.5-3H7V-.5H6V2H5V4.5H3.5V6.5H-7ZM1-.5H6M1 2H5M1 4.5H4",
    TaskType.RULE: "M-7.5-6H7.5V6H-7.5ZM-7.5-4.5H7.5M-7.5-3H7.5M-7.5 1.5H7.5M-3-3V6",
    TaskType.RECEIVE: ENVELOPE + FLAP,
    TaskType.SEND: ENVELOPE + FLAP,
}

# Along the lower edge of an activity.
MARKERS = {
    "loop": "M-3 4A5 5 0 1 1 3 4M-3 0V4H-7",
    "parallel": "M-4-4V4M0-4V4M4-4V4",
    "sequential": "M-4-4H4M-4 0H4M-4 4H4",
    "compensation": "M0-4V4L-6 0ZM6-4V4L0 0Z",
    "collapsed": "M-5-5H5V5H-5ZM-2.5 0H2.5M0-2.5V2.5",
    "ad hoc": "M-6 1.5Q-3-4 0 0T6-1.5",
}
RAKE = "M0-4V4M-4 4V0H4V4"  # UML's sign for "there is more inside"

# At the ends of a line that runs to the right.
SLASH, DIAMOND = "M8 5L14-5", "M0 0L7-4.5L14 0L7 4.5Z"
HEAD, OPEN_HEAD, RING = "M-1.5 0L-10-3.6V3.6Z", "M-8-4L0 0L-8 4", _circle(3.5, x=3.5)
BADGES = {
    "warning": "M0-4V1M0 4V4.2",
    "missed": "M-3.5 0H3.5",
    "impossible": "M-4.6 4.6L4.6-4.6",
    "old-and-new": "M0-4L3.8 3H-3.8Z",
    "failure": "M-3-3L3 3M3-3L-3 3",
}
