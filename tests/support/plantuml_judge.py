"""What PlantUML's own parser reads in a diagram, and what priopath reads, in one form.

That form is a set of arrows (source, words of the label, target) between actions, starts, ends,
bars and named decisions. Merges and unnamed decisions are passed through.
"""

import json
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from engine import classpath
from priopath.core.model.answers import opposite
from priopath.core.model.process import NodeKind, Trigger

ARTIFACT = "net.sourceforge.plantuml:plantuml-mit:1.2026.10"  # its private names may change


def parsed(texts):
    """Give PlantUML all texts at once, without their includes and addresses."""
    texts = [re.sub(r"(?im)^\s*!(include|import|theme).*|\w+://", "", text) for text in texts]
    with tempfile.TemporaryDirectory() as folder:
        given, result = Path(folder, "in.json"), Path(folder, "out.json")
        given.write_text(json.dumps(texts), "utf-8")
        options = ["-DPLANTUML_SECURITY_PROFILE=SANDBOX", "-Djava.awt.headless=true"]
        program = Path(__file__).with_name("PlantUmlJudge.java")
        command = ["java", *options, "-cp", classpath(ARTIFACT), program, given, result]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(result.read_text("utf-8"))


def letters(text):
    """What is left of a label in any reading of its markup."""
    text = re.sub(r"</?(color|b|i|u|size|font|back)\b[^>]*>|\w+://|\\[nlrt]", "", text or "")
    return "".join(re.findall(r"[^\W_]", text)).lower()


class Graph:
    def __init__(self):
        self.names = {}  # "" for a node that is passed through
        self.onward = {}
        self.lanes = {}
        self._seen = Counter()

    def add(self, name, key=None):
        key = key or len(self.names) + 1
        self._seen[name] += 1
        self.names[key] = name and f"{name} {self._seen[name]}"
        return key

    def link(self, source, label, target):
        self.onward.setdefault(source, []).append((letters(label), target))

    def arrows(self):
        def ends(node, words, passed):
            for label, target in self.onward.get(node, ()):
                if self.names[target]:
                    yield words + label, self.names[target]
                elif target not in passed:
                    yield from ends(target, words + label, {*passed, target})

        named = [(key, name) for key, name in self.names.items() if name]
        return {(name, *end) for key, name in named for end in ends(key, "", ())}


def ours(process):
    graph = Graph()
    lanes = {lane.id: letters(lane.name) for lane in process.lanes}
    for node in process.nodes:
        name = {
            NodeKind.TASK: f":{letters(node.name)}",
            NodeKind.START: "start",
            NodeKind.END: "stop" if node.trigger is Trigger.TERMINATE else "end",
            NodeKind.PARALLEL: "bar",
            NodeKind.EXCLUSIVE: _question(node.name),
        }[node.kind]
        is_added = re.search(r"^detach($|[.~])|\.split$", node.id)
        graph.add("" if is_added else name, node.id)
        if node.kind is NodeKind.TASK:
            graph.lanes[graph.names[node.id]] = lanes.get(node.lane, "")
    for flow in process.flows:
        graph.link(flow.source, (flow.name or flow.guard).partition(" (not: ")[0], flow.target)
    return graph


def theirs(result):
    graph = Graph()
    if "root" in result:
        _Wiring(graph).follow(result["root"], [])
        return graph
    questions = {target[0]: question for _, _, target, question in result["links"]}
    names = {"CIRCLE_START": "start", "CIRCLE_END": "stop", "SYNCHRO_BAR": "bar"}
    for source, label, target, _ in result["links"]:
        for key, kind, text in (source, target):
            if key not in graph.names and kind == "BRANCH":
                graph.add(_question(questions[key].replace("null", "")), key)
            elif key not in graph.names:
                graph.add("" if kind == "NOTE" else names.get(kind, f":{letters(text)}"), key)
        is_stray = source == target and source[1] == "SYNCHRO_BAR"  # it gets a warning
        if "NOTE" not in (source[1], target[1]) and not is_stray:
            graph.link(source[0], label, target[0])
    return graph


def _question(text):
    return letters(text) and f"?{letters(text)}"


def _text(link):
    return (link or {}).get("display") or ""


def _answers(question, yes, no):
    """The labels of a decision's two arrows, with what the manual says is filled in."""
    if letters(question) and not letters(yes + no):
        return "yes", "no"
    return yes or opposite(no), no or opposite(yes)


class _Wiring:
    """PlantUML's tree has no arrows. Each method takes the (node, label) that lead to an
    instruction, and gives those that leave it."""

    def __init__(self, graph):
        self.graph = graph
        self.breaks = []

    def node(self, name, ways):
        key = self.graph.add(name)
        for source, label in ways:
            self.graph.link(source, label, key)
        return key

    def labelled(self, ways, link):
        return [(self.node("", ways), _text(link))] if _text(link) else ways

    def follow(self, each, ways):
        links = ("inlinkRendering", "topInlinkRendering", "nextLinkRenderer", "linkRendering")
        for link in links:
            ways = self.labelled(ways, each.get(link))
        ways = getattr(self, "_" + each["kind"].removeprefix("Instruction").lower())(each, ways)
        return [] if each.get("killed") else ways

    def _list(self, each, ways):
        for inner in each["all"]:
            ways = self.follow(inner, ways)
        return self.labelled(ways, each["outlinkRendering"])

    def _group(self, each, ways):
        return self.follow(each["list"], ways)

    def _action(self, text, ways):
        return [(self.node(f":{letters(text)}", ways), "")] if text else ways

    def _simple(self, each, ways):
        key = self.node(f":{letters(each['label'])}", ways)
        self.graph.lanes[self.graph.names[key]] = letters(_text(each["swimlane"]))
        return [(key, "")]

    def _start(self, each, ways):
        return ways or [(self.node("start", []), "")]

    def _stop(self, each, ways):
        self.node("stop" if ways else "", ways)
        return []

    def _end(self, each, ways):
        self.node("end" if ways else "", ways)
        return []

    def _break(self, each, ways):
        self.breaks[-1] += ways
        return []

    def _branch(self, branch, decision, label):
        return self.labelled(self.follow(branch["list"], [(decision, label)]), branch["special"])

    def _if(self, each, ways):
        exits, branches, last = [], each["thens"], each["elseBranch"]
        otherwise = _text(last and last["labelPositive"])
        for branch, after in zip(branches, [*branches[1:], None], strict=True):
            question, yes = branch["labelTest"], _text(branch["labelPositive"])
            decision, no = self.node(_question(question), ways), "" if after else otherwise
            if not after or letters(after["labelTest"]):
                yes, no = _answers(question, yes, no)
            exits += self._branch(branch, decision, yes)
            ways = [(decision, no)]
        return exits + (self._branch(last, *ways[0]) if last else ways)

    def _switch(self, each, ways):
        decision = self.node(_question(each["labelTest"]), ways)
        cases = [(case, decision, _text(case["labelPositive"])) for case in each["switches"]]
        return [way for case in cases for way in self._branch(*case)]

    def _while(self, each, ways):
        decision = self.node(_question(each["test"]), ways)
        yes, no = _answers(each["test"], each["yes"] or "", _text(each["outColor"]))
        self.breaks.append([])
        ways = self.follow(each["repeatList"], [(decision, yes)])
        for source, label in self._action(ways and each["backward"], ways):
            self.graph.link(source, label, decision)
        ways = [(decision, no), *self.breaks.pop()]
        return self.follow(each["specialOut"], ways) if each["specialOut"] else ways

    def _repeat(self, each, ways):
        head = self.node("", ways)
        self.breaks.append([])
        ways = self.follow(each["repeatList"], self._action(each["startLabel"], [(head, "")]))
        decision = self.node(_question(each["test"]), ways)
        yes, no = _answers(each["test"], each["yes"] or "", each["out"] or "")
        for source, label in self._action(each["backward"], [(decision, yes)]):
            self.graph.link(source, label, head)
        return [(decision, no), *self.breaks.pop()]

    def _fork(self, each, ways):
        fork = self.node("bar", ways)
        ways = [way for branch in each["forks"] for way in self.follow(branch, [(fork, "")])]
        return ways and [(self.node("bar" if each["style"] == "FORK" else "", ways), "")]

    def _split(self, each, ways):
        return [way for branch in each["splits"] for way in self.follow(branch, ways)]
