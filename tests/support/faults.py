"""Random models of known structure, and sound and faulty applications for their scripts.

An application is a plan for the driver in drivers/replay.py. What is sound follows from how the
model was built, and not from anything that priopath works out.
"""

import copy
import random
from itertools import pairwise

from helpers import bpmn_text


class Blocks:
    """A model of sequences, choices, parallel branches and loops, which has two ends."""

    def __init__(self, seed):
        self.random, self.flows, self.count = random.Random(seed), [], 0
        self.branches = {}  # for each automatic task, which branch of each fork it lies in
        self.manual = []
        last = self.fork(self.loop("start", {}, 1), {}, 2)
        self.flows += [f"{last} > xor0 > end1", "xor0 > end2"]
        xml = "".join(f'<serviceTask id="{task}" name="{task}"/>' for task in self.branches)
        self.text = bpmn_text("; ".join(self.flows), xml)

    def node(self, kind, *sources):
        self.count += 1
        self.flows += [f"{source} > {kind}{self.count}" for source in sources]
        return f"{kind}{self.count}"

    def task(self, at, branches, depth=0):
        if self.random.random() < 0.25:
            self.manual.append(self.node("user", at))
            return self.manual[-1]
        task = self.node("job", at)
        self.branches[task] = branches
        return task

    def sequence(self, at, branches, depth):
        block = self.random.choice([self.fork, self.choice, self.loop]) if depth else self.task
        return block(self.task(at, branches), branches, depth - 1)

    def fork(self, at, branches, depth):
        split = self.node("and", self.task(at, branches))
        ends = [self.sequence(split, branches | {split: n}, max(depth - n, 0)) for n in (0, 1)]
        return self.task(self.node("and", *ends), branches)

    def choice(self, at, branches, depth):
        split = self.node("xor", at)
        return self.node("xor", self.sequence(split, branches, depth), self.task(split, branches))

    def loop(self, at, branches, depth):
        merge = self.node("xor", at)
        split = self.node("xor", self.sequence(merge, branches, depth))
        self.flows.append(f"{split} > {merge}")
        return split

    def are_parallel(self, one, other):
        own, others = self.branches.get(one, {}), self.branches.get(other, {})
        return any(others.get(fork, branch) != branch for fork, branch in own.items())


def shuffled(model, plan, rng):
    """Parallel branches in another order, and names of the team's own among those of the model."""
    plan = copy.deepcopy(plan)
    for step in plan:
        log = step["happened"]
        for _ in range(len(log) ** 3 if len(log) > 1 else 0):
            at = rng.randrange(len(log) - 1)
            if model.are_parallel(log[at], log[at + 1]):
                log[at], log[at + 1] = log[at + 1], log[at]
        log.insert(rng.randint(0, len(log)), "Write audit log")
        rng.shuffle(step["waiting"])
        step["waiting"] += ["Archive"] if step["waiting"] else []
    return plan


def faults(model, plan):
    """Each single fault: its kind, the name that its message must have, and the faulty plan."""
    for number, step in enumerate(plan):
        for kind, name, key, names in _faulty_reports(model, step["happened"], step["waiting"]):
            yield kind, name, [*plan[:number], step | {key: names}, *plan[number + 1 :]]


def _faulty_reports(model, log, waiting):
    for at, name in enumerate(log):
        before, after = log[:at], log[at + 1 :]
        if name in model.branches:
            yield "left out", name, "happened", before + after
            yield "twice", name, "happened", [*before, name, name, *after]
        else:
            wrong = {"end1": "end2", "end2": "end1"}[name]
            yield "wrong end", wrong, "happened", [*before, wrong, *after]
    for at, (one, other) in enumerate(pairwise(log)):
        if one != other and other in model.branches and not model.are_parallel(one, other):
            yield "swapped", other, "happened", [*log[:at], other, one, *log[at + 2 :]]
    for name in model.branches:
        if name not in log:
            yield "run wrongly", name, "happened", [name, *log]
    for name in model.manual:
        if name in waiting:
            yield "not waiting", name, "waiting", [each for each in waiting if each != name]
        else:
            yield "waiting wrongly", name, "waiting", [*waiting, name]
