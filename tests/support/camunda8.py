"""Camunda 8's rules for variables, by which FEEL's engine judges a test's script.

They are written from Camunda's manual ("Variables", "Multi-instance", "Call activities",
"Incidents"). Only the run and the script come from priopath: the model is read from its XML.
"""

from collections import defaultdict
from copy import deepcopy
from xml.etree import ElementTree

from priopath.core.model.script import Action, HopKind

_WITH_VARIABLES = ("message", "signal", "error")


def faults(path, test, feel):
    """What would go wrong with a test on Camunda 8, apart from what it leaves to a person."""
    run = Run(ElementTree.parse(path), feel, {need.element for need in test.needs})
    ends = (*test.first_events[1:], len(test.events))
    for step, first, end in zip(test.script, test.first_events, ends, strict=True):
        run.follow(step, test.events[first:end])
    return run.faults, run.judged


def _tag(element):
    return element.tag.rpartition("}")[2]


def _extension(element, path):
    return element.find("{*}extensionElements/{*}" + path.replace("/", "/{*}"))


def _mappings(element, kind):
    return element.findall("{*}extensionElements/{*}ioMapping/{*}" + kind)


def _loop(element):
    loop = element.find("{*}multiInstanceLoopCharacteristics")
    return None if loop is None else _extension(loop, "loopCharacteristics")


class Run:
    """The scopes of one instance. It plays one instance of a multi-instance activity for all."""

    def __init__(self, tree, feel, left_open):
        self.feel, self.left_open = feel, left_open
        self.element = {each.get("id"): each for each in tree.iter() if each.get("id")}
        self.parent = {
            inner.get("id"): "" if _tag(outer) == "process" else outer.get("id")
            for outer in tree.iter()
            for inner in outer
        }
        self.outgoing = defaultdict(list)
        for flow in tree.findall(".//{*}sequenceFlow"):
            self.outgoing[flow.get("sourceRef")].append(flow)
        self.scopes = defaultdict(dict)
        self.counts, self.completed = {}, defaultdict(int)
        self.faults, self.judged = [], 0

    def chain(self, name):
        return [name, *self.chain(self.parent[name])] if name else [""]

    def value(self, expression, name):
        if not expression.startswith("="):
            return expression
        return self.feel.value(expression, self.seen(name))

    def seen(self, name):
        return {k: v for scope in self.chain(name)[::-1] for k, v in self.scopes[scope].items()}

    def propagate(self, variables, name):
        """Each goes to the first scope that has one of its name, or else to the process."""
        for key, value in variables.items():
            scope = next((each for each in self.chain(name) if key in self.scopes[each]), "")
            self.scopes[scope][key] = value

    def mapped(self, name, kind):
        """A nested target changes one property of its variable, and keeps the others."""
        results = {}
        for mapping in _mappings(self.element[name], kind):
            source, seen = mapping.get("source", ""), self.seen(name) | results
            value = self.feel.value(source, seen) if source.startswith("=") else source
            *owners, last = mapping.get("target").split(".")
            holder = results
            if owners and kind == "output":
                results[owners[0]] = deepcopy(seen.get(owners[0]))
            for owner in owners:
                if not isinstance(holder.get(owner), dict):
                    holder[owner] = {}
                holder = holder[owner]
            holder[last] = value
        return results

    def follow(self, step, events):
        if step.action is not Action.START:
            self.check_key(step)
        if step.action is Action.COMPLETE:
            self.completed[step.element] += 1
        handed = defaultdict(list)
        handed[step.element].append(step.data)
        if step.action is Action.START and not self.takes_variables(step.element):
            self.scopes[""] |= handed[step.element].pop()  # the instance is created with them
        elif not self.takes_variables(step.element):
            self.propagate(handed[step.element].pop(), self.parent[step.element])
        for entry in step.then:
            if entry.data and not self.takes_variables(entry.element):
                self.faults.append(f"nothing can be handed to {entry.element}")
            handed[entry.fails or entry.element].append(entry.data)
        taken = defaultdict(set)
        for hop, after in events:
            taken[after].add(hop.flow)
        done = set()
        for hop, after in events:
            if hop.kind not in (HopKind.START, HopKind.ENTER, HopKind.EVENT) and after not in done:
                done.add(after)
                self.complete(hop.source, (handed[hop.source] or [{}]).pop(0))
                self.check_branches(hop.source, taken[after])
            if hop.target and hop.kind is not HopKind.LEAVE:
                self.activate(hop.target, step)

    def takes_variables(self, name):
        element = self.element[name]
        if _tag(element).endswith("Event"):
            return any(
                element.find(f"{{*}}{k}EventDefinition") is not None for k in _WITH_VARIABLES
            )
        is_passed = _tag(element) in ("task", "manualTask", "subProcess")
        return not is_passed and _extension(element, "script") is None

    def activate(self, name, step):
        element, local = self.element[name], {}
        self.scopes[name], self.completed[name] = local, 0
        if (loop := _loop(element)) is not None:
            items = self.value(loop.get("inputCollection"), name)
            if not isinstance(items, list):
                if name not in self.left_open:
                    self.faults.append(f"the collection of {name} is no list")
                items = [None]
            self.counts[name] = len(items)
            if step.instance_counts.get(name, 1) != len(items):
                self.faults.append(f"{name} has {len(items)} instances")
            local[loop.get("inputElement")] = items[0] if items else None
            if (
                (result := loop.get("outputElement", "").lstrip("= "))
                .replace(".", "")
                .isidentifier()
            ):
                local.setdefault(result.partition(".")[0], None)
            local.pop(None, None)
        local |= self.mapped(name, "input")
        assignment = _extension(element, "assignmentDefinition")
        for setting, text in assignment.items() if assignment is not None else ():
            value = self.value(text, name)
            is_list = setting != "assignee" and text.startswith("=")
            texts = value if is_list else [value]
            if not (isinstance(texts, list) and all(isinstance(each, str) for each in texts)):
                self.faults.append(f"the {setting} of {name} is {value!r}")

    def complete(self, name, variables):
        element, variables = self.element[name], dict(variables)
        if (script := _extension(element, "script")) is not None:
            variables = {script.get("resultVariable"): self.value(script.get("expression"), name)}
        if (decision := _extension(element, "calledDecision")) is not None:
            variables = {k: v for k, v in variables.items() if k == decision.get("resultVariable")}
        called = _extension(element, "calledElement")
        if _mappings(element, "output"):
            self.scopes[name] |= variables
            self.propagate(
                self.mapped(name, "output"),
                name if _loop(element) is not None else self.parent[name],
            )
        elif called is None or called.get("propagateAllChildVariables") != "false":
            self.propagate(variables, name)
        if (loop := _loop(element)) is not None:
            count = self.counts[name]
            if _tag(element) == "userTask" and count <= 5 and self.completed[name] != count:
                self.faults.append(f"{name} is not completed {count} times")
            if collection := loop.get("outputCollection"):
                results = [self.value(loop.get("outputElement"), name)] * count
                self.propagate({collection: results}, self.parent[name])
        self.scopes[name] = {}

    def check_branches(self, name, taken):
        """An exclusive gateway stops at the first true condition. Any but a flag is an incident."""
        for flow in self.outgoing[name]:
            condition = (flow.findtext("{*}conditionExpression") or "").strip()
            is_taken = flow.get("id") in taken
            if condition and flow.get("id") not in self.left_open:
                self.judged += 1
                if (result := self.value(condition, self.parent[name])) is not is_taken:
                    self.faults.append(f"{condition} gives {result}")
            is_default = self.element[name].get("default") == flow.get("id")
            if is_taken and not is_default and _tag(self.element[name]) == "exclusiveGateway":
                return

    def check_key(self, step):
        element = self.element[step.element]
        definition = element.find("{*}messageEventDefinition")
        message = self.element.get(
            (element if definition is None else definition).get("messageRef")
        )
        subscription = None if message is None else _extension(message, "subscription")
        if subscription is not None:
            key = self.value(subscription.get("correlationKey"), step.element)
            if key is None or str(key) != step.correlation_key:
                self.faults.append(f"the key of {step.element} is {key!r}")
