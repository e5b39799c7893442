"""Our reading of guards, against the JUEL of Camunda 7 and the FEEL of Camunda 8."""

import random
import subprocess
from datetime import datetime
from pathlib import Path

import pytest
from engine import classpath
from priopath import core
from priopath.converters.guards.dialects import parse_guard
from priopath.converters.guards.uses import uses_of
from priopath.core.model.conditions import is_understood, variables_of
from priopath.core.model.data import flattened, root
from priopath.core.model.execution import VariableMapping
from priopath.core.model.process import Node
from priopath.core.planning.data.evaluate import ERROR, NO, NULL, UNSURE, YES, evaluate
from priopath.core.verify.conditions import evaluate as verifiers_evaluate
from random_guards import random_feel, random_guard, random_values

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


@pytest.fixture(params=["juel", "feel"])
def real(request):
    return juel if request.param == "juel" else request.getfixturevalue("feel")


def is_disputed(guard, values):
    """FEEL's engines differ on values of two types, as in `"2" = 1`. No test relies on those."""
    return evaluate(parse_guard(guard), dict(flattened(values))) & UNSURE


def test_both_of_our_evaluators_answer_as_the_real_one(real):
    rng = random.Random(1)
    guards = [random_guard(rng, real.__name__) for _ in range(1000)]
    assert all(is_understood(parse_guard(guard)) for guard in guards)
    questions = [(guard, random_values(rng)) for guard in guards for _ in range(4)]
    wrong, disputed = [], 0
    for (guard, values), said in zip(questions, real(questions), strict=True):
        condition, flat = parse_guard(guard), dict(flattened(values))
        if is_disputed(guard, values):
            disputed += 1
            continue
        ours = WORDS[evaluate(condition, flat)], verifiers_evaluate(condition, flat).name.lower()
        if ours != (said, said):
            wrong.append((guard, values, said, ours))
    assert wrong == []
    assert disputed <= (0 if real is juel else 0.2) * len(questions)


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
    wrong = [(question, said) for question, said, right in answers if said not in right]
    assert wrong == []


def test_each_variable_that_we_report_is_one_for_the_engine(feel):
    rng, reported, wrong = random.Random(3), 0, []
    for function in feel.functions * 20:
        guard = random_feel(rng, function)
        _, variables = feel.ask(guard, {})
        condition = parse_guard(guard)
        uses = uses_of(Node("task", mappings=(VariableMapping("x", guard, is_output=False),)))
        ours = {use.variable for use in uses} | (variables_of(condition) if condition else set())
        reported += len(ours)
        if not set(map(root, ours)) <= set(variables):
            wrong.append((guard, ours, variables))
    assert wrong == []
    assert reported > 2000


def test_where_we_understand_any_feel_the_engine_takes_our_branch(bpmn, feel):
    rng, asked, wrong = random.Random(4), 0, []
    for function in feel.functions * 20:
        guard = random_feel(rng, function)
        if parse_guard(guard) is None:
            continue
        process = bpmn(f"start > xor; xor > end1 [{guard}]; xor > end2 [else]")
        for test in core.generate(process, conditions=True).tests:
            if not test.needs:
                asked += 1
                said, _ = feel.ask(guard, test.script[0].data)
                if said not in (("true",) if "xor_end1" in test.edges else ("false", "null")):
                    wrong.append((guard, test.script[0].data, said))
    assert wrong == []
    assert asked > 1000
