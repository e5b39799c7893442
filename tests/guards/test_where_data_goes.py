"""A value is given where its guard will see it, and as it is written."""

import json

import pytest
from engine import failures
from executable import executable, generate
from helpers import bpmn_text, warned
from local_models import LOCALS, ODD_TEXTS, local_model, mapped, text_model
from priopath import converters, core, exporters
from random_data_models import random_data_model


@pytest.fixture
def suite_of(tmp_path):
    def generated(text, **options):
        (tmp_path / "model.bpmn").write_text(text, "utf-8")
        return core.generate(converters.read(tmp_path / "model.bpmn")[0], **options)

    return generated


def given(suite, flow):
    """The data of each step of the first test that takes a flow."""
    test = next(test for test in suite.tests if flow in test.edges)
    assert not test.needs
    return [step.data for step in test.script]


def test_a_guard_is_read_before_the_listener_on_its_flow(suite_of):
    text = bpmn_text(
        "start > xor; xor > end2 [${n > 5}]; xor > xor3 [else]; xor3 > xor4;"
        "xor4 > end1 [${n > 7}]; xor4 > end3 [else]"
    )
    listener = '<extensionElements><camunda:executionListener event="take" class="A"/>'
    ends = 'sourceRef="xor3" targetRef="xor4">'
    suite = suite_of(text.replace(ends, f"{ends}{listener}</extensionElements>"))
    test = next(test for test in suite.tests if "xor4_end1" in test.edges)
    assert test.data == ((0, {"n": 5}), (3, {"n": 8}))
    assert test.script[0].then[0][:2] == ("xor3_xor4", {"n": 8})


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("task", [{"ok": True}, {}]),
        ("service", [{}, {"ok": True}]),
        ("two", [{"ok": True}, {}, {}]),
        ("returned", [{}, {"ok": True}]),
        ("timerBeside", [{"ok": True}, {}]),
    ],
)
def test_a_value_is_given_before_a_local_variable_hides_it(suite_of, name, data):
    assert given(suite_of(local_model(name)), "xor_end1") == data


def test_a_local_variable_ends_with_its_sub_process(suite_of):
    for test in suite_of(local_model("scope")).tests:
        outer, inner = "xor_end1" in test.edges, "g_yes" in test.edges
        assert [step.data for step in test.script] == [{"ok": outer}, {"ok": inner}]


def test_a_task_cannot_change_what_its_input_hides(suite_of):
    assert warned(suite_of(local_model("decided"))) == [("impossible-flow", "xor_end2")]


def test_an_input_reads_the_outer_variable_until_a_later_input_hides_it(suite_of):
    text = executable("camunda7", "start > a > end", mapped("userTask", "a", "n=${m} m=${2}"))
    assert given(suite_of(text), "a_end") == [{"m": "example-m"}, {}]


@pytest.mark.parametrize("text", ODD_TEXTS)
def test_a_text_is_kept_as_it_is_also_in_a_stored_suite(suite_of, tmp_path, text):
    suite = suite_of(text_model(text))
    assert given(suite, "xor_end1") == [{"v": text}]
    generate(tmp_path, {"m": text_model(text)}, format="json")
    first = {path: path.read_bytes() for path in tmp_path.glob("*.json")}
    assert json.dumps(text) in json.dumps([json.loads(each) for each in first.values()])
    generate(tmp_path, {"m": text_model(text)}, format="json")
    assert {path: path.read_bytes() for path in first} == first
    story = exporters.render(suite, "gherkin")
    assert story.splitlines() == story.split("\n")[:-1]


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_the_verifier_accepts_the_data_for_random_models(suite_of, first):
    seeds = range(first, first + 100)
    suites = [suite_of(random_data_model(seed), conditions=seed % 4 == 0) for seed in seeds]
    assert sum(any(test.data for test in suite.tests) for suite in suites) > 40


def test_a_task_cannot_part_the_variables_that_its_output_makes_equal(suite_of):
    flows = "start > xor1 > a [${n == m && n > 5}]; xor1 > end [else]; a > xor;"
    flows += "xor > end1 [${n == m}]; xor > end2 [else]"
    task = mapped("serviceTask", "a", "", "m=${n}")
    suite = suite_of(executable("camunda7", flows, task))
    assert warned(suite) == [("impossible-flow", "xor_end2")]


@pytest.mark.engine
def test_they_pass_on_camunda_7(tmp_path):
    models = {name: local_model(name) for name in LOCALS}
    models |= {f"random{seed}": random_data_model(seed) for seed in range(40)}
    generate(tmp_path, models | {f"text{n}": text_model(text) for n, text in enumerate(ODD_TEXTS)})
    assert failures(tmp_path) == {}
