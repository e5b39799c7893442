"""Small random executable models, with guards, listeners, mappings and conditions anywhere."""

import random
from xml.sax.saxutils import escape

from random_bpmn import NAMESPACES

_GUARDS = ["n > 5", "n > 7", "n < 3", "m > 5", "n == m", "f", "!f", "f && n > 5", "f || m < 3"]
_GUARDS += [
    "o.total > 5",
    "o == null",
    "a + b > 3",
    "a + b <= 3",
    "f || rules.ok(n)",
    "rules.ok(n)",
]
_MAPPINGS = [("n", "${6}"), ("n", "${m}"), ("n", "${n}"), ("m", "${n}"), ("n", "${m + 1}")]
_MAPPINGS += [("f", "${true}"), ("f", "${false}"), ("f", "${f}"), ("o", "${p}"), ("m", "${2}")]


class _Drawing:
    """Draws nested blocks. Each method adds its elements to a scope, and returns its last node."""

    def __init__(self, rng):
        self.rng, self.count, self.left = rng, 0, rng.randint(2, 6)
        self.defaults = {}

    def chance(self, share):
        return self.rng.random() < share

    def name(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def guard(self):
        return escape(f"${{{self.rng.choice(_GUARDS)}}}")

    def extensions(self, events, may_map=False):
        found = ""
        if self.chance(0.15):
            event = self.rng.choice(events)
            found += f'<camunda:executionListener event="{event}" expression="${{true}}"/>'
        if may_map and self.chance(0.4):
            found += "<camunda:inputOutput>"
            for tag in ("camunda:inputParameter", "camunda:outputParameter"):
                for name, source in dict(
                    self.rng.sample(_MAPPINGS, self.rng.randint(0, 2))
                ).items():
                    found += f'<{tag} name="{name}">{source}</{tag}>'
            found += "</camunda:inputOutput>"
        return found and f"<extensionElements>{found}</extensionElements>"

    def node(self, scope, tag, after=None, given="", inside="", may_map=False):
        """`after` is a node, with the guard of the flow from it."""
        name = self.name(tag[:3])
        own = self.extensions(["start", "end"], may_map)
        scope.append(f'<{tag} id="{name}" {given} @{name}@>{own}{inside}</{tag}>')
        if after:
            self.flow(scope, after, name)
        return name, ""

    def flow(self, scope, after, target):
        (source, guard), name = after, self.name("flow")
        if guard == "else":
            self.defaults[source], guard = f'default="{name}"', ""
        text = guard and f"<conditionExpression>{guard}</conditionExpression>"
        ends = f'id="{name}" sourceRef="{source}" targetRef="{target}"'
        scope.append(f"<sequenceFlow {ends}>{self.extensions(['take'])}{text}</sequenceFlow>")

    def condition(self):
        inside = f"<condition>{self.guard()}</condition>"
        return f"<conditionalEventDefinition>{inside}</conditionalEventDefinition>"

    def trigger(self):
        timer = "<timerEventDefinition><timeDuration>PT1H</timeDuration></timerEventDefinition>"
        return self.condition() if self.chance(0.6) else timer

    def scope(self, trigger="", given=""):
        scope = []
        last = self.node(scope, "startEvent", given=given, inside=trigger)
        self.node(scope, "endEvent", self.sequence(scope, last))
        if not trigger and self.chance(0.08):
            inside = self.scope(self.condition(), f'isInterrupting="{self.flag()}"')
            self.node(scope, "subProcess", given='triggeredByEvent="true"', inside=inside)
        return "".join(scope)

    def flag(self):
        return self.rng.choice(["true", "false"])

    def sequence(self, scope, last):
        blocks = [self.task, self.task, self.split, self.split, self.exit, self.exit]
        blocks += [self.sub_process, self.wait, self.loop]
        while self.left and self.chance(0.75):
            self.left -= 1
            last = self.rng.choice(blocks)(scope, last)
        return last

    def task(self, scope, last):
        tag, given = self.rng.choice([("userTask", ""), ("serviceTask", 'camunda:class="Work"')])
        return self.with_boundary(scope, self.node(scope, tag, last, given, may_map=True))

    def sub_process(self, scope, last):
        node = self.node(scope, "subProcess", last, inside=self.scope(), may_map=True)
        return self.with_boundary(scope, node)

    def with_boundary(self, scope, host):
        if self.chance(0.2):
            given = f'attachedToRef="{host[0]}" cancelActivity="{self.flag()}"'
            trigger = self.trigger()
            if self.chance(0.3):
                given, trigger = f'attachedToRef="{host[0]}"', "<errorEventDefinition/>"
            event = self.node(scope, "boundaryEvent", given=given, inside=trigger)
            self.node(scope, "endEvent", self.sequence(scope, event))
        return host

    def wait(self, scope, last):
        return self.node(scope, "intermediateCatchEvent", last, inside=self.trigger(), may_map=True)

    def exit(self, scope, last):
        gateway, _ = self.node(scope, "exclusiveGateway", last)
        leaving, going_on = self.rng.sample([self.guard(), "else"], 2)
        self.node(scope, "endEvent", (gateway, leaving))
        return gateway, going_on

    def loop(self, scope, last):
        merge = self.node(scope, "exclusiveGateway", last)
        gateway, _ = self.node(scope, "exclusiveGateway", self.task(scope, merge))
        self.flow(scope, (gateway, self.guard()), merge[0])
        return gateway, "else"

    def split(self, scope, last):
        tag = self.rng.choice(["exclusiveGateway", "inclusiveGateway", "parallelGateway"])
        (split, _), join = self.node(scope, tag, last), self.node(scope, tag)
        guards = [self.guard() for _ in range(self.rng.randint(1, 2))] + ["else"]
        for guard in ["", ""] if tag == "parallelGateway" else guards:
            self.flow(scope, self.sequence(scope, (split, guard)), join[0])
        return join


def random_data_model(seed):
    """The text of a model for Camunda 7."""
    drawing = _Drawing(random.Random(seed))
    parts = drawing.scope().split("@")
    parts[1::2] = [drawing.defaults.get(name, "") for name in parts[1::2]]
    return (
        '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" targetNamespace="urn:x" '
        f'xmlns:camunda="{NAMESPACES["camunda"]}"><process id="p{seed}" isExecutable="true">'
        f"{''.join(parts)}</process></definitions>"
    )
