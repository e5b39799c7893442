"""Our reading of guards, against the JUEL of Camunda 7 and against feelin."""

import json
import random
import shutil
import subprocess
from datetime import datetime
from pathlib import Path

import pytest
from engine import classpath
from helpers import ROOT, tool
from priopath import core
from priopath.converters.guards.dialects import parse_guard
from priopath.core.model.conditions import is_understood
from priopath.core.model.data import flattened
from priopath.core.planning.data.evaluate import ERROR, NO, NULL, UNSURE, YES, evaluate
from priopath.core.verify.conditions import evaluate as verifiers_evaluate
from random_guards import random_guard, random_values

pytestmark = pytest.mark.engine

HERE = Path(__file__).parent
WORDS = {YES: "true", NO: "false", NULL: "null", ERROR: "error"}


def output(command, text):
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def words(value):
    """A value as Juel.java reads it."""
    yield type(value).__name__
    if isinstance(value, list | dict):
        yield str(len(value))
        for item in value:
            yield from (item, *words(value[item])) if isinstance(value, dict) else words(item)
    else:
        yield value.isoformat() if isinstance(value, datetime) else str(value)


def juel(questions):
    lines = ["\t".join([guard, *words(values)]) for guard, values in questions]
    return output(["java", "-cp", classpath(), HERE / "Juel.java"], "\n".join(lines)).split()


def feel(questions):
    node = tool(shutil.which("node"), "Node.js")
    tool((ROOT / "tests" / "node_modules" / "feelin").exists(), "feelin")
    text = json.dumps([(g[1:], values) for g, values in questions], default=datetime.isoformat)
    return [json.dumps(said) for said in json.loads(output([node, HERE / "feel.mjs"], text))]


def is_disputed(guard, values):
    """In FEEL `"2" > 1` is null by the standard, but true for feelin. No test relies on either."""
    return evaluate(parse_guard(guard), dict(flattened(values))) & UNSURE


both_dialects = pytest.mark.parametrize("real", [juel, feel])


@both_dialects
def test_both_of_our_evaluators_answer_as_the_real_one(real):
    rng = random.Random(1)
    guards = [random_guard(rng, real.__name__) for _ in range(1000)]
    assert all(is_understood(parse_guard(guard)) for guard in guards)
    questions = [(guard, random_values(rng)) for guard in guards for _ in range(4)]
    wrong, disputed = [], 0
    for (guard, values), said in zip(questions, real(questions), strict=True):
        condition, flat = parse_guard(guard), dict(flattened(values))
        if is_disputed(guard, values) or "thrown" in said:
            disputed += 1
            continue
        ours = WORDS[evaluate(condition, flat)], verifiers_evaluate(condition, flat).name.lower()
        if ours != (said, said):
            wrong.append((guard, values, said, ours))
    assert wrong == []
    assert disputed <= (0 if real is juel else 0.2) * len(questions)


@both_dialects
def test_the_data_takes_its_branch_and_no_values_take_an_impossible_one(bpmn, real):
    rng = random.Random(2)
    questions, allowed = [], []
    for _ in range(250):
        guard = random_guard(rng, real.__name__)
        process = bpmn(f"start > xor; xor > end1 [{guard}]; xor > end2 [else]")
        suite = core.generate(process, conditions=True)
        for test in (test for test in suite.tests if not test.needs):
            questions.append((guard, test.script[0].data))
            allowed.append({"true"} if "xor_end1" in test.edges else {"false", "null"})
        for lost in suite.uncovered:
            tried = [random_values(rng) for _ in range(30)]
            questions += [(guard, values) for values in tried if not is_disputed(guard, values)]
            taking = {"true"} if "xor_end1" in lost.requirement.edges else {"false", "null"}
            allowed += [set(WORDS.values()) - taking] * (len(questions) - len(allowed))
    assert len(questions) > 600
    answers = zip(questions, real(questions), allowed, strict=True)
    wrong = [
        (question, said) for question, said, right in answers if said not in {*right, '"thrown"'}
    ]
    assert wrong == []
