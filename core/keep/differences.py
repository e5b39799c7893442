"""Describe how a mended test differs from the stored one, as a tester would notice it."""

import re
from collections import Counter
from collections.abc import Iterator

from ..model.process import GATEWAYS, Flow, Process, one_line
from ..model.suite import Test
from .alignment import elements_of, is_chosen
from .selection import Kept, values
from .versions import Versions
from .words import LABEL, NAME, TIMER, Place, words_of

MAX_QUOTED = 60  # characters; longer words are only said to have changed


def passed_by(test: Test) -> set[str]:
    """Return the ids of the nodes and flows that a test passes."""
    return {name for hop, _ in test.events for name in (hop.flow, hop.source, hop.target)} - {""}


def _flows(process: Process, test: Test) -> list[Flow]:
    return [process.flow[edge] for edge in test.edges if edge in process.flow]


def _visits(process: Process, test: Test) -> Counter[str]:
    """Count how often a test passes each node but gateways, which show in the choices made."""
    visits: Counter[str] = Counter()
    for flow in _flows(process, test):
        for is_flow, name in elements_of(process, flow):
            if not is_flow and process.node[name].kind not in GATEWAYS:
                visits[name] += 1
    return visits


def _choices(process: Process, test: Test) -> list[Flow]:
    """Return the distinct branches that a test chooses at gateways."""
    flows = [flow for flow in _flows(process, test) if process.node[flow.source].kind in GATEWAYS]
    return [flow for flow in dict.fromkeys(flows) if is_chosen(process, flow)]


def describe(versions: Versions, kept: Kept, test: Test) -> Iterator[str]:
    """Describe each change that a tester would notice or, with none, how the flows differ."""
    differences = [
        *_changed_nodes(versions, kept, test),
        *changed_words(versions, kept.test, test),
        *_changed_choices(versions, kept.test, test),
        *_changed_values(kept.test, test),
    ]
    if differences:
        yield from dict.fromkeys(differences)
        return
    intact = Counter(filter(versions.is_intact, kept.test.edges))
    if new := Counter(test.edges) - intact:
        yield f"has the same actions, and now takes {versions.names.now(next(iter(new)))}"
    elif len(test.edges) != len(kept.test.edges):
        yield "has the same actions, with fewer flows between them"
    else:
        yield _changed_step(kept.test, test)


_STEP_PARTS = {
    "action": "has another action",
    "element": "has another action",
    "on": "happens at another task",
    "data": "gives other values",
    "choices": "has other choices",
    "then": "has other consequences",
    "waiting": "leaves other things waiting",
    "needs": "has other preconditions",
}


def _changed_step(old: Test, test: Test) -> str:
    """Describe the first step in which two scripts differ."""
    for number, (before, after) in enumerate(zip(old.script, test.script, strict=False), 1):
        for part, text in _STEP_PARTS.items():
            if getattr(before, part) != getattr(after, part):
                return f"step {number} {text}"
    return "its steps have changed"


def _word_changes(versions: Versions, old: Test, test: Test) -> Iterator[tuple[Place, str, str]]:
    """Yield each place that both versions of a test show, if its words differ: before and after."""
    words = words_of(versions.now, test)
    for place, before in words_of(versions.then, old).items():
        pairs = versions.flow if place.is_flow else versions.node
        today = place._replace(element=pairs.get(place.element, ""))
        if words.get(today, before) != before:
            yield today, before, words[today]


def changed_words(versions: Versions, old: Test, test: Test) -> Iterator[str]:
    for place, before, after in _word_changes(versions, old, test):
        what = f"the {place.kind} of {versions.names.now(place.element)}"
        if place.kind == NAME and before and after:
            yield f'"{before}" is now "{after}"'
        elif place.kind == LABEL and before and after:
            decision = versions.names.now(versions.now.flow[place.element].source)
            yield f'the branch "{before}" at {decision} is now "{after}"'
        elif not after:
            yield f"{what} is gone"
        elif max(len(before), len(after)) > MAX_QUOTED:
            yield f"{what} has changed"
        else:
            yield f'{what} is now "{after}"' + (f', not "{before}"' if before else "")


def _changed_nodes(versions: Versions, kept: Kept, test: Test) -> Iterator[str]:
    """Describe the nodes that a test leaves out, adds, repeats or moves."""
    then, now = versions.then, versions.now
    before, after = _visits(then, kept.test), _visits(now, test)
    for name, times in before.items():
        today = versions.node.get(name, "")
        if today not in after:
            yield f"leaves out {versions.names.then(name)}"
            continue
        if after[today] != times:
            yield f"passes {versions.names.now(today)} {_times(after[today])}, not {_times(times)}"
        elif today in kept.skipped:
            yield f"passes {versions.names.now(today)} at another point"
    earlier = {versions.node.get(name) for name in before}
    yield from (f"adds {versions.names.now(name)}" for name in after if name not in earlier)


def _times(number: int) -> str:
    return {1: "once", 2: "twice"}.get(number, f"{number} times")


def _changed_choices(versions: Versions, old: Test, test: Test) -> Iterator[str]:
    then, now = versions.then, versions.now
    earlier = {versions.flow.get(flow.id) for flow in _flows(then, old)}
    for flow in _choices(now, test):
        if flow.id not in earlier:
            target = versions.names.now(flow.target)
            branch = f'"{one_line(flow.name)}"' if flow.name else f"the way to {target}"
            yield f"chooses {branch} at {versions.names.now(flow.source)}"
    left, passed = {flow.source for flow in _choices(now, test)}, passed_by(test)
    for flow in _choices(then, old):
        today = versions.node.get(flow.source, "")
        is_open = today in now.node and len(now.outgoing[today]) > 1
        if today not in left and (is_open or today not in passed):
            yield f"no longer chooses at {versions.names.then(flow.source)}"


def _values(test: Test) -> dict[str, str]:
    return {name: " then ".join(texts) for name, texts in values(test).items()}


def _changed_values(old: Test, test: Test) -> Iterator[str]:
    before, after = _values(old), _values(test)
    for name, value in after.items():
        if name not in before:
            yield f"sets {name} to {value}"
        elif value != before[name]:
            yield f"sets {name} to {value}, not {before[name]}"
    yield from (f"no longer sets {name}" for name in before if name not in after)


def title_misleads(versions: Versions, old: Test, test: Test) -> bool:
    """Return whether a title has a name, a label or a value that the test no longer has."""
    then, passed = versions.then, passed_by(test)
    after = _values(test)
    lost = [name for name, value in _values(old).items() if after.get(name) != value]
    for flow in _flows(then, old):
        if versions.node.get(flow.target) not in passed:
            lost.append(then.node[flow.target].name)
    lost += [flow.name for flow in _choices(then, old) if versions.flow.get(flow.id) not in passed]
    for place, before, _ in _word_changes(versions, old, test):
        if place.kind == TIMER and not versions.now.node[place.element].name:
            return True  # a title has such a timer in words of its own
        if place.kind in (NAME, LABEL):
            lost.append(before)
    # A title may cut a long name short.
    beginnings = [" ".join(_plain_words(text)[:3]) for text in lost]
    title = f" {' '.join(_plain_words(test.title))} "
    return any(words and f" {words} " in title for words in beginnings)


def _plain_words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())
