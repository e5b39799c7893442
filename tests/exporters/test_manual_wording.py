"""What a manual tester reads of ends, branches, timers and values, and in a title."""

import pytest
from priopath import core, exporters
from priopath.exporters.narrated_suite import NarratedSuite
from priopath.exporters.narration.language import built_in
from shorthand import IN, OUT, event, executable, inside


def stories(process, language="en"):
    return NarratedSuite(core.generate(process), built_in(language)).stories


def inputs(process, language="en"):
    told = stories(process, language)
    return {text for story in told for step in story.steps for text in step.inputs}


def titles(process):
    return {story.title for story in stories(process)}


def test_a_failure_does_not_end_like_a_success(bpmn):
    failing = '<endEvent id="bad"><errorEventDefinition/></endEvent>'
    xml = inside("Pay", IN, OUT, failing, '<exclusiveGateway id="xor"/>')
    xml += event("boundary", "caught", "error", attachedToRef="Pay")
    xml += '<endEvent id="end1"/><endEvent id="end2"/>'
    process = bpmn("start > Pay > end1; caught > end2; in > xor > out; xor > bad", xml)
    ends = {story.steps[-1].expected.splitlines()[-1] for story in stories(process)}
    assert ends == {'It ends after "Pay".', 'It ends because "Pay" has failed.'}
    feature = exporters.render(core.generate(process), "gherkin")
    assert '    # It ends because "Pay" has failed.' in feature


@pytest.mark.parametrize(("trigger", "word"), [("error", "failure"), ("terminate", "stops all")])
def test_an_end_says_its_kind(bpmn, trigger, word):
    [story] = stories(bpmn("start > a > Over", event("end", "Over", trigger)))
    named, kind = story.steps[-1].expected.splitlines()
    assert named == 'The process ends with "Over"'
    assert word in kind


@pytest.mark.parametrize("handler", ["serviceTask", "userTask"])
def test_an_end_that_compensates_is_named(bpmn, handler):
    xml = event("end", "Off", "compensate") + event(
        "boundary", "c", "compensate", attachedToRef="a"
    )
    xml += f'<{handler} id="undo" name="undo" isForCompensation="true"/>'
    xml += '<association id="link" sourceRef="c" targetRef="undo"/>'
    [story] = stories(bpmn("start > a > Off", xml))
    assert story.steps[-1].expected.endswith('The process ends with "Off"')


@pytest.mark.parametrize(
    ("label", "language", "other"),
    [("Yes", "en", "No"), ("too wet", "en", 'not "too wet"'), ("zu nass", "de", 'nicht "zu nass"')],
)
def test_an_unlabelled_branch_is_the_opposite_but_not_for_a_driver(bpmn, label, language, other):
    process = bpmn(f"start > a > xor; xor > b [{label}]; xor > c; b > end; c > end")
    assert inputs(process, language) == {f"xor? {label}", f"xor? {other}"}
    assert "| xor? | on to c |" in exporters.render(core.generate(process), "gherkin")
    assert not process.hints


def test_a_decision_with_no_question_says_where_it_leads_and_gets_one_hint(bpmn):
    flows = "start > xor1; xor1 > a [yes]; xor1 > xor2 [no]; xor2 > b [yes]; xor2 > c [no]"
    xml = '<startEvent id="start"/><exclusiveGateway id="xor1"/><exclusiveGateway id="xor2"/>'
    process = bpmn(f"{flows}; a > end; b > end; c > end", xml)
    ways = "yes, on to a", "no, on to b or c", "yes, on to b", "no, on to c"
    assert inputs(process) == {f"Which way? {way}" for way in ways}
    hints = [(hint.code, hint.element) for hint in core.generate(process).process.hints]
    assert hints == [("unlabelled-decision", "xor1"), ("unlabelled-decision", "xor2")]


def test_a_value_that_no_guard_reads_is_mentioned_once(tmp_path):
    xml = '<userTask id="a" name="a" camunda:assignee="${clerk}"/>'
    suite = core.generate(executable(tmp_path, "start > a > end", xml))
    for manual in ("testrail", "testrail-text", "xray", "markdown"):
        text = exporters.render(suite, manual)
        assert text.count("clerk") == text.count("any value will do for: clerk") == 1
    assert '"example-clerk"' in exporters.render(suite, "gherkin")


def test_a_value_that_an_expected_result_names_is_to_be_noted(tmp_path):
    xml = '<userTask id="a" name="Greet ${clerk}" camunda:assignee="${clerk}"/>'
    assert inputs(executable(tmp_path, "start > a > end", xml)) == {
        "clerk = any value (note it for a later step)"
    }


def test_a_timers_date_is_near_only_where_it_must_come(tmp_path):
    xml = '<boundaryEvent id="late" attachedToRef="a"><timerEventDefinition>'
    xml += "<timeDate>${due}</timeDate></timerEventDefinition></boundaryEvent>"
    for story in stories(executable(tmp_path, "start > a > end; late > end2", xml)):
        [given] = story.steps[0].inputs
        assert ("just ahead" if "late_end2" in story.test.edges else "far ahead") in given


def test_a_title_names_the_detour_and_not_the_reversed_decision(bpmn):
    flows = "start > Try > xor; xor > Try [no]; xor > b [yes]; b > xor2; xor2 > end1; xor2 > end2"
    found = titles(bpmn(flows))
    assert any(title.startswith("Try repeated") for title in found)
    assert not any("xor? no" in title or "never" in title for title in found)


@pytest.mark.parametrize("filler", ["very " * 6, "very " * 12])
def test_a_title_never_cuts_a_question(bpmn, filler):
    question = f"Is the {filler}old parcel insured?"
    xml = f'<exclusiveGateway id="xor" name="{question}"/>'
    found = titles(bpmn("start > xor; xor > a [yes]; xor > b [no]; a > end; b > end", xml))
    is_short = len(question) < 70
    assert found == ({f"{question} yes", f"{question} no"} if is_short else {"Via a", "Via b"})
