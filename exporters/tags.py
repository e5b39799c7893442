"""The tags of a scenario, by which a team picks what to run."""

import unicodedata
from collections.abc import Iterable, Iterator

from ..core.model.behaviour import is_automatic
from ..core.model.process import ACTIVITIES, Node, Process, label
from ..core.model.suite import Test
from .narration.phrases import actor, shortened
from .settings import Wording


def tags(process: Process, test: Test, wording: Wording) -> list[str]:
    """Without their @. By `brief`, the step definitions know that they must play a script."""
    names = dict.fromkeys(name for step in test.script for name in (step.element, step.on) if name)
    acted_on = [process.node[name] for name in names]
    tasks = [n for n in acted_on if n.kind in ACTIVITIES and not is_automatic(process, n)]
    roles = [role for task in tasks for role in _roles(process, task)]
    found = [str(test.priority), smoke_tag(test), _tag("process", label(process))]
    found += [_tag("role", role) for role in roles]
    found += [wording if wording is Wording.BRIEF else "", test.tag or ""]
    return list(dict.fromkeys(filter(None, found)))


def requirement_tags(keys: Iterable[str]) -> list[str]:
    """As in `requirement-req-7`."""
    return list(dict.fromkeys(filter(None, (_tag("requirement", key) for key in keys))))


def smoke_tag(test: Test) -> str:
    return "smoke" if test.smoke else ""


def tagged_title(title: str, test: Test, limit: int) -> str:
    """A title for a test manager, whose import has no column for tags."""
    tag = f" [{smoke_tag(test)}]" if test.smoke else ""
    return shortened(title, limit - len(tag)) + tag


def _roles(process: Process, task: Node) -> Iterator[str]:
    """Its lane, or else the candidate groups that are written out."""
    if lane := actor(process, task):
        yield lane
        return
    for element, name, text, _ in process.wiring:
        if (element, name) == (task.id, "candidateGroups") and "{" not in text:
            yield from text.split(",")


def _tag(kind: str, name: str) -> str:
    """As in `role-back-office`. Every runner takes letters and digits, in any script."""
    plain = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in name.lower())
    return "-".join([kind, *plain.split()]) if plain.strip() else ""
