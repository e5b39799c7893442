"""A test's revision in each format, and on a real engine."""

import re
from dataclasses import replace
from unittest import mock

import pytest
from engine import outcomes
from executable import executable, fill_in, generate
from priopath import converters, core, exporters
from priopath.core.model.suite import Test


def rendered(tmp_path, format, **changes):
    text = executable("camunda7", "start > a > end")
    if format == "cpt":
        text = text.replace("camunda.org/schema/1.0/bpmn", "camunda.org/schema/zeebe/1.0")
        text = text.replace('<task id="a" name="a"/>', ZEEBE_TASK)
    (tmp_path / "m.bpmn").write_text(text, "utf-8")
    suite = core.generate(converters.read(tmp_path / "m.bpmn")[0])
    [test] = suite.tests
    return test.id, exporters.render(replace(suite, tests=(replace(test, **changes),)), format)


ZEEBE_TASK = '<userTask id="a"><extensionElements><own:userTask/></extensionElements></userTask>'


@pytest.mark.parametrize("format", ["gherkin", "testrail", "xray", "junit", "cpt"])
@pytest.mark.parametrize(("revision", "ending"), [(1, ""), (2, ".2")])
def test_a_name_carries_the_revision(format, revision, ending, tmp_path):
    test_id, text = rendered(tmp_path, format, revision=revision)
    times = 2 if format == "testrail" else 1  # as a reference, and in the automation id
    assert re.findall(rf"\b{test_id}\b[.\d]*", text) == [test_id + ending] * times


@pytest.mark.parametrize(("revision", "name"), [(1, "case2Items"), (3, "3_case2Items")])
def test_a_title_with_a_digit_does_not_read_as_a_revision(revision, name, tmp_path):
    test_id, text = rendered(tmp_path, "junit", revision=revision, title="2 items")
    assert f"void {test_id}_{name}()" in text


@pytest.mark.engine
def test_a_revised_test_finds_its_steering_and_hooks_get_the_bare_id(tmp_path):
    flows = "start > xor; xor > end [${rules.allow()}]; xor > end2 [else]"
    with mock.patch.object(Test, "reference", property(lambda test: f"{test.id}.2")):
        generate(tmp_path, {"m": executable("camunda7", flows)}, format="junit,cucumber-jvm")
    fill_in(tmp_path, "M", after_test='assertTrue(run.testId().matches("t[0-9a-f]{7}"));')
    found = outcomes(tmp_path)
    assert list(found.values()) == [""] * 5
    del found["MTest", "wiring"]
    assert all(re.search(r"t[0-9a-f]{7}[._]2", name) for _, name in found)
