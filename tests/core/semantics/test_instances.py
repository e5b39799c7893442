"""A literal cardinality is the number of times that the tester does a task."""

from dataclasses import replace

import pytest
from priopath import converters, core, exporters
from priopath.core.errors import VerificationError
from priopath.core.verify import Verifier
from shorthand import event, scripts

LINE = "start > m > end"
ONCE = ["start [m] | m > end []"]


def marked(count, tag="userTask", inside="", sequential="true", given=""):
    loop = "multiInstanceLoopCharacteristics"
    marker = f'<{loop} isSequential="{sequential}" {given}>'
    marker += f"<loopCardinality>{count}</loopCardinality>{inside}</{loop}>"
    return f'<{tag} id="m" name="Sign">{marker}</{tag}>'


@pytest.mark.parametrize("tag", ["userTask", "callActivity", "receiveTask", "subProcess"])
@pytest.mark.parametrize(("count", "sequential"), [(" 3 ", "true"), ("${3}", "false"), ("=3", "1")])
def test_each_instance_is_a_step(bpmn, tag, count, sequential):
    suite = core.generate(bpmn(LINE, marked(count, tag, sequential=sequential)))
    assert scripts(suite) == ["start [m] | m [m] | m [m] | m > end []"]
    [test], [plain] = suite.tests, core.generate(bpmn(LINE)).tests
    assert (test.id, test.edges) == (plain.id, plain.edges)
    assert [step.remaining for step in test.script] == [0, 2, 1, 0]


@pytest.mark.parametrize(
    "xml",
    [
        marked("1"),
        marked("0"),  # as some modelling tools write "not set"
        marked("50"),
        marked("${n}"),
        marked("3", inside="<completionCondition>${enough}</completionCondition>"),
        marked("3", given='collection="${signers}"'),
        '<task id="m"><standardLoopCharacteristics testBefore="true" loopMaximum="3"/></task>',
    ],
)
def test_one_step_stands_for_any_other_repetition(bpmn, xml):
    assert scripts(core.generate(bpmn(LINE, xml))) == ONCE


def test_an_automatic_task_is_listed_once(bpmn):
    assert scripts(core.generate(bpmn(LINE, marked("3", "serviceTask")))) == ["start > m end []"]


def test_events_fire_before_the_first_instance(bpmn):
    xml = marked("2") + event("boundary", "late", "timer", attachedToRef="m")
    assert scripts(core.generate(bpmn(LINE + "; late > end2", xml))) == [
        "start [m] | late@m > end2 []",
        "start [m] | m [m] | m > end []",
    ]


def test_the_words_give_the_number(bpmn):
    three, many = (core.generate(bpmn(LINE, marked(count))) for count in ("3", "50"))
    assert exporters.render(three, "gherkin").count('"Sign" is done') == 3
    assert "for each item" not in exporters.render(three, "testrail")
    assert "in turn. (50 \N{MULTIPLICATION SIGN})" in exporters.render(many, "testrail")


def test_the_verifier_counts(bpmn):
    process = bpmn(LINE, marked("3"))
    for other in ("1", "2", "4"):
        [wrong] = core.generate(bpmn(LINE, marked(other))).tests
        with pytest.raises(VerificationError, match="miscounts the instances of m"):
            Verifier(process).verify(wrong)


def test_a_stored_test_is_kept_or_mended(bpmn, tmp_path):
    process = bpmn(LINE, marked("3"))
    # Release 0.2 did not read the number.
    nodes = [replace(node, task=replace(node.task, instances=None)) for node in process.nodes]
    for before, revision in ((process, 1), (replace(process, nodes=tuple(nodes)), 2)):
        path = tmp_path / "stored.json"
        path.write_text(exporters.render(core.generate(before), "json"), "utf-8")
        [stored] = converters.read_suites(path)
        [test] = core.generate(process, keep=stored).tests
        assert (test.id, test.revision, len(test.script)) == (stored.tests[0].id, revision, 4)
