"""What a tester needs of a failure's text: its message, without the stack."""

import re

from ...core.model.suite import Failure
from ..text import tidy

MAX_MESSAGE = 1000

_COLOUR = re.compile(r"(?:\x1b|#x1B)\[[\d;]{1,20}m")  # pytest spells the escape out in XML
_STACK = re.compile(r"\n[ \t]+at \S.*", re.DOTALL)  # of JavaScript and Java
_TRACEBACK = re.compile(r"^Traceback \(most recent call last\):\n(?:[ \t].*\n)*", re.MULTILINE)
_PYTEST_LINE = re.compile(r"^E {3,}(.*)", re.MULTILINE)
_ONLY_SAYS_FAILED = re.compile(
    r"(?:ASSERT FAILED|Assertion Failed|Error|[\w.]*Assertion(?:Failed)?Error(?: \[\w+\])?):\s*"
)
# As the driver of the junit and cucumber-jvm formats begins a message.
_ENGINE_STEP = re.compile(r'Step (\d{1,6})(?:, ([a-z ]+ (?:".*?" \(\S+\)|\S+)))?: ')


def is_failure(status: str) -> bool:
    """Of a runner's status. behave has several errors, such as `hook_error` and `cleanup_error`."""
    return status.lower().endswith(("failed", "failure", "error", "ambiguous"))


def failure(text: str, step: str = "") -> Failure:
    message = tidy(_COLOUR.sub("", text))
    message = "\n".join(_PYTEST_LINE.findall(message)) or message
    message = _STACK.sub("", _TRACEBACK.split(message)[-1]).strip()
    if known := _ONLY_SAYS_FAILED.match(message):
        message = message[known.end() :]
    number = 0
    if heading := _ENGINE_STEP.match(message):
        number, message = int(heading[1]), message[heading.end() :]
        step = step or heading[2] or ""
    return Failure(shortened(tidy(step)), shortened(message), number)


def shortened(text: str) -> str:
    return text if len(text) <= MAX_MESSAGE else text[: MAX_MESSAGE - 3] + "..."
