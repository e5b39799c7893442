"""Files in which every construct of a notation is wired at random, so that most are broken.

`python tests/support/scribbles.py bpmn|uml FIRST LAST` prints the seeds that get no verified suite.
"""

import random
import sys
import tempfile
from pathlib import Path

from priopath import converters, core
from priopath.core.errors import PriopathError

_ACTIVITIES = (
    "task userTask userTask userTask serviceTask serviceTask receiveTask callActivity "
    "subProcess subProcess subProcess transaction adHocSubProcess"
).split()
_GATEWAYS = [
    f"{kind}Gateway"
    for kind in "exclusive exclusive parallel parallel inclusive eventBased complex".split()
]
_EVENTS = (
    "startEvent endEvent endEvent intermediateCatchEvent intermediateThrowEvent "
    "boundaryEvent boundaryEvent"
).split()
_DEFINITIONS = [
    "",
    "",
    "<messageEventDefinition/>",
    '<messageEventDefinition messageRef="m"/>',
    '<signalEventDefinition signalRef="s"/>',
    "<timerEventDefinition/>",
    "<timerEventDefinition><timeDuration>PT1H</timeDuration></timerEventDefinition>",
    "<timerEventDefinition><timeDuration>PT2H</timeDuration></timerEventDefinition>",
    "<errorEventDefinition/>",
    '<errorEventDefinition errorRef="e"/>',
    "<escalationEventDefinition/>",
    "<terminateEventDefinition/>",
    "<cancelEventDefinition/>",
    "<compensateEventDefinition/>",
    '<linkEventDefinition name="l"/>',
    "<conditionalEventDefinition><condition>${x > 1}</condition></conditionalEventDefinition>",
]
_VENDORS = ["urn:none", "http://camunda.org/schema/1.0/bpmn", "http://flowable.org/bpmn"]
_GUARDS = ["x > 1", "x &lt; 1", "x > 0 and y == 'a'", "rules.ok()"]


def _wiring(rng, parents, targets):
    """Pairs of a source and a target. Most lie in one scope, and begin at an early node."""
    names = list(parents)
    for number in range(rng.randint(2, 14)):
        source = rng.choice(names[: 2 + number])
        near = [n for n in targets if parents[n] == parents[source] or rng.random() < 0.1]
        yield source, rng.choice(near or names)


def _bpmn_node(rng, name, tag, tags):
    """Its start tag, and what it holds apart from other nodes."""
    attributes, inner = f'id="{name}" name="{rng.choice(["", name])}"', ""
    if tag.endswith("Event"):
        inner = rng.choice(_DEFINITIONS)
        interrupts = str(rng.random() < 0.6).lower()
        attributes += f' isInterrupting="{interrupts}" cancelActivity="{interrupts}"'
    if tag == "boundaryEvent":
        hosts = [other for other, its_tag in tags.items() if its_tag in _ACTIVITIES]
        attributes += f' attachedToRef="{rng.choice(hosts or list(tags))}"'
    if tag == "subProcess" and rng.random() < 0.4:
        attributes += ' triggeredByEvent="true"'
    if tag in _ACTIVITIES and rng.random() < 0.1:
        count = rng.choice(["", "<loopCardinality>2</loopCardinality>"])
        inner = f"<multiInstanceLoopCharacteristics>{count}</multiInstanceLoopCharacteristics>"
    return f'<{tag} {attributes} v:async="false">{inner}'


def bpmn(seed):
    rng = random.Random(seed)
    tags, parents = {"n0": rng.choice(["startEvent"] * 4 + ["task"])}, {"n0": ""}
    for number in range(1, rng.randint(3, 12)):
        scopes = [name for name, tag in tags.items() if "rocess" in tag or tag == "transaction"]
        parent = parents[f"n{number}"] = rng.choice(["", *scopes])
        is_first = parent and list(parents.values()).count(parent) == 1 and rng.random() < 0.7
        kinds = rng.choice([_ACTIVITIES, _ACTIVITIES, _GATEWAYS, _EVENTS, _EVENTS])
        tags[f"n{number}"] = "startEvent" if is_first else rng.choice(kinds)
    held = dict.fromkeys(("", *tags), "")
    targets = [name for name, tag in tags.items() if tag not in ("startEvent", "boundaryEvent")]
    for number, (source, target) in enumerate(_wiring(rng, parents, targets)):
        guard = f"<conditionExpression>${{{rng.choice(_GUARDS)}}}</conditionExpression>"
        held[parents[source]] += (
            f'<sequenceFlow id="f{number}" sourceRef="{source}" targetRef="{target}">'
            f"{guard if rng.random() < 0.3 else ''}</sequenceFlow>\n"
        )
    for name in (name for name, tag in tags.items() if tag == "boundaryEvent"):
        handler = rng.choice(list(tags))
        held[""] += f'<association id="a{name}" sourceRef="{name}" targetRef="{handler}"/>'
    for name, tag in reversed(tags.items()):
        node = f"{_bpmn_node(rng, name, tag, tags)}{held[name]}</{tag}>\n"
        held[parents[name]] = node + held[parents[name]]
    vendor, is_executable = rng.choice(_VENDORS), rng.choice(["true", "false"])
    return (
        '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" '
        f'xmlns:v="{vendor}"><message id="m" name="M"/><signal id="s" name="S"/>'
        f'<error id="e" errorCode="E"/><process id="p" isExecutable="{is_executable}">'
        f"\n{held['']}</process></definitions>"
    )


_STRUCTURED = "StructuredActivityNode ExpansionRegion".split()
_UML_NODES = [
    *["OpaqueAction"] * 6,
    *"AcceptEventAction AcceptEventAction SendSignalAction CallBehaviorAction".split(),
    *"DecisionNode DecisionNode MergeNode ForkNode ForkNode JoinNode".split(),
    *"InitialNode ActivityFinalNode ActivityFinalNode FlowFinalNode CentralBufferNode".split(),
    *_STRUCTURED,
    "StructuredActivityNode",
]


def _uml_edge(rng, name, ends, region_of, held):
    """An edge, which may interrupt the region of its source, or run between two new pins."""
    source, target = ends
    kind, more = "ControlFlow", ""
    if source in region_of and rng.random() < 0.5:
        more = f' interrupts="{region_of[source]}"'
    if rng.random() < 0.1:
        held[source] += f'<outputValue xmi:type="uml:OutputPin" xmi:id="{name}out"/>'
        held[target] += f'<inputValue xmi:type="uml:InputPin" xmi:id="{name}in"/>'
        kind, source, target = "ObjectFlow", f"{name}out", f"{name}in"
    value = rng.choice([*_GUARDS, "else", "yes"])
    guard = f'<guard xmi:type="uml:LiteralString" xmi:id="{name}g" value="{value}"/>'
    return (
        f'<edge xmi:type="uml:{kind}" xmi:id="{name}" source="{source}" target="{target}"{more}>'
        f"{guard if rng.random() < 0.3 else ''}</edge>\n"
    )


def uml(seed):
    rng = random.Random(seed)
    kinds, parents = {"n0": rng.choice(["InitialNode"] * 4 + ["OpaqueAction"])}, {"n0": ""}
    for number in range(1, rng.randint(3, 11)):
        scopes = [name for name, kind in kinds.items() if kind in _STRUCTURED]
        parents[f"n{number}"] = rng.choice(["", *scopes])
        kinds[f"n{number}"] = rng.choice(_UML_NODES)
    regions = [f"R{number}" for number in range(rng.choice([0, 1, 1, 2]))]
    region_of = {name: rng.choice(regions) for name in kinds if regions and rng.random() < 0.4}
    held = dict.fromkeys(("", *kinds), "")
    targets = [name for name, kind in kinds.items() if kind != "InitialNode"]
    for number, ends in enumerate(_wiring(rng, parents, targets)):
        held[""] += _uml_edge(rng, f"f{number}", ends, region_of, held)
    for name, kind in reversed(kinds.items()):
        if kind.endswith(("Action", "ActivityNode")) and rng.random() < 0.07:
            body = rng.choice(list(kinds))
            held[name] += f'<handler xmi:id="h{name}" handlerBody="{body}"/>'
        region = f' inInterruptibleRegion="{region_of[name]}"' if name in region_of else ""
        title = rng.choice([name, name, "Signal"])
        node = f'<node xmi:type="uml:{kind}" xmi:id="{name}" name="{title}"{region}>'
        held[parents[name]] = f"{node}{held[name]}</node>\n{held[parents[name]]}"
    for region in regions:
        members = " ".join(name for name, own in region_of.items() if own == region)
        group = f'xmi:id="{region}" node="{members}"'
        held[""] += f'<group xmi:type="uml:InterruptibleActivityRegion" {group}/>'
    return (
        '<uml:Model xmi:version="20131001" xmlns:xmi="http://www.omg.org/spec/XMI/20131001" '
        'xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="M" name="M">'
        '<packagedElement xmi:type="uml:Activity" xmi:id="A" name="A">'
        f"\n{held['']}</packagedElement></uml:Model>"
    )


NOTATIONS = {"bpmn": bpmn, "uml": uml}


def suites_of(notation, seed, folder):
    """The verified suites of a scribble. There are none if the file has no usable flow."""
    path = Path(folder, f"scribble.{notation}")
    path.write_text(NOTATIONS[notation](seed), "utf-8")
    try:
        processes = converters.read(path)
    except PriopathError:
        return []
    return [core.generate(process, tdl=1 + seed % 3) for process in processes]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for each in range(int(sys.argv[2]), int(sys.argv[3])):
            try:
                suites_of(sys.argv[1], each, temporary)
            except Exception as error:
                print(each, str(error).rpartition('": ')[2], flush=True)
