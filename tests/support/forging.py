"""Write a test by hand, right or wrong, and ask the verifier what it thinks."""

import itertools

from priopath.core.errors import VerificationError
from priopath.core.model.process import NodeKind
from priopath.core.model.script import Action, Consequence, Hop, HopKind, ScriptStep
from priopath.core.model.suite import Data, Test
from priopath.core.verify import Verifier

BEGIN = "START:>start "


def forge(process, run, *data):
    """A test from words: a flow's id, or `KIND:source>target` for any other hop.

    A hop takes all the tokens at its source. Where none is left, it is a further branch of the
    last hop from there. Each item of `data` is a step and its values. Every task waits.
    """
    events, resting, taken = [], {}, {}
    for word in run.split():
        if word in process.flow:
            hop = Hop(HopKind.FLOW, process.flow[word].source, process.flow[word].target, word)
        else:
            kind, ends = word.split(":")
            hop = Hop(HopKind[kind], *ends.split(">"))
        if hop.source in resting:
            taken[hop.source] = tuple(resting.pop(hop.source))
        if hop.kind is not HopKind.END:
            resting.setdefault(hop.target, []).append(len(events))
        events.append((hop, taken.get(hop.source, (0,) if hop.source else ())))
    edges = tuple(hop.flow for hop, _ in events if hop.flow)
    given = tuple(Data(*item) for item in data)
    firsts, script = zip(*_script(process, events, given), strict=True)
    return Test("t", edges, data=given, events=tuple(events), script=script, first_events=firsts)


def _script(process, events, data):
    def is_a(name, *kinds):
        return name in process.node and process.node[name].kind in kinds

    actions = [n for n, (hop, _) in enumerate(events) if not n or is_a(hop.source, NodeKind.TASK)]
    for first, end in itertools.pairwise([*actions, len(events)]):
        hop, own = events[first][0], [hop for hop, _ in events[first:end]]
        if hop.kind is HopKind.EVENT:
            action = Action.TRIGGER, hop.target, hop.source
        else:
            action = (Action.COMPLETE, hop.source) if first else (Action.START, hop.target)
        moved = {token for h, after in events[:end] for token in after if not _is_aside(process, h)}
        waiting = [h.target for n, (h, _) in enumerate(events[:end]) if n not in moved]
        yield (
            first,
            ScriptStep(
                *action,
                data={name: value for entry in data for name, value in entry.values.items()},
                then=tuple(
                    Consequence(h.source)
                    for h in own
                    if is_a(h.source, NodeKind.END, NodeKind.THROW)
                ),
                waiting=tuple(name for name in waiting if is_a(name, NodeKind.TASK)),
                flows=tuple(h.flow for h in own if h.flow),
            ),
        )


def _is_aside(process, hop):
    return hop.kind is HopKind.EVENT and not process.node[hop.target].interrupting


def problem(process, test, **options):
    """What the verifier says of a test, without the place; None if it accepts it."""
    try:
        Verifier(process, **options).verify(test)
    except VerificationError as error:
        return str(error).partition(" at ")[0]
    return None
