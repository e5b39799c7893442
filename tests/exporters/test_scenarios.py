"""What a scenario says, and that it is true of the test's script."""

import csv
import io
import re
from dataclasses import replace

import pytest
from helpers import SAMPLES, corpus_files, needs_corpus, storing
from priopath import converters, core, exporters
from priopath.converters.json_model import read_suites
from priopath.core.errors import ForeignFileError
from priopath.core.model.behaviour import is_automatic
from priopath.core.model.script import Consequence
from priopath.core.model.suite import Test
from priopath.exporters.narrated_suite import NarratedSuite
from priopath.exporters.narration.language import Sentence


def scenarios(suite):
    """Each scenario's lines, by its title."""
    found = {}
    for scenario in exporters.render(suite, "gherkin", "script").split("Scenario: ")[1:]:
        title, *lines = (" ".join(line.split()) for line in scenario.splitlines())
        found[title.rpartition(" (")[0]] = [line for line in lines if line and line[0] not in "@#"]
    return found


def cases(suite):
    """Each TestRail case as its preconditions and its pairs of step and expected result."""
    found = {}
    for title, *_, ready, step, result, _ in csv.reader(
        io.StringIO(exporters.render(suite, "testrail"))
    ):
        if title:
            steps = []
            found[title] = ready, steps
        steps.append((step, result))
    del found["Title"]
    return found


def timer(name, setting, host, label=""):
    return (
        f'<boundaryEvent id="{name}" name="{label}" attachedToRef="{host}"><timerEventDefinition>'
        f"<timeDuration>{setting}</timeDuration></timerEventDefinition></boundaryEvent>"
    )


def test_a_scenario_tells_who_does_what_with_its_choices_and_what_is_then_seen():
    suite = core.generate(converters.read(SAMPLES / "insurance-claim.bpmn")[0])
    assert scenarios(suite)["Claim covered? no, ends with Claim rejected"] == [
        'Given the process starts with "Claim received"',
        'When Clerk does "Check policy":',
        "| Claim covered? | no |",
        'Then "Write to customer" is waiting',
        'When Clerk does "Write to customer"',
        "Then the letter gives the reason for the refusal",
        'And the process ends with "Claim rejected"',
    ]


def test_a_service_task_is_seen_and_a_gateway_that_data_steers_makes_no_line(bpmn):
    xml = '<serviceTask id="b" name="Charge"/>'
    suite = core.generate(bpmn("start > a > xor > b [${n > 1}]; b > end1; xor > end2 [else]", xml))
    assert scenarios(suite)["Via Charge, ends with end1"] == [
        'Given the process starts with "start"',
        'When "a" is done:',
        "| n | 2 |",
        'Then the system does "Charge"',
        'And the process ends with "end1"',
    ]


def test_a_parallel_branch_is_still_waiting_and_does_not_follow(bpmn):
    suite = core.generate(bpmn("start > and1 > a > and2 > c > end; and1 > b > and2"))
    [(_, steps)] = cases(suite).values()
    assert steps == [
        ('The process starts with "start"', '"a" is waiting\n"b" is waiting'),
        ('"a" is done', '"b" is still waiting'),
        ('"b" is done', '"c" is waiting'),
        ('"c" is done', 'The process ends with "end"'),
    ]


def test_the_task_that_a_timer_cancels_is_expected_first(bpmn):
    suite = core.generate(bpmn("start > a > b > end; t > c > end", timer("t", "P1DT12H", "b")))
    assert cases(suite)["Timer 1 day 12 hours during b"][1][1:3] == [
        ('"a" is done', '"b" is waiting'),
        (
            'The timer "1 day 12 hours" runs out\nIt happens while "b" is waiting.',
            '"b" is cancelled\n"c" is waiting',
        ),
    ]


def test_a_manual_tester_is_told_what_to_prepare_and_how_to_do_a_task(bpmn):
    xml = (
        '<task id="a" name="a"><documentation>Compare it with the till roll.</documentation></task>'
        '<serviceTask id="s" name="Score" camunda:resultVariable="risk"/>'
    )
    flows = (
        "start > a > xor1 > s > xor2 > xor3 [${risk == 'low'}]; xor2 > end2 [else];"
        "xor3 > end1 [${rules.allow(order)}]; xor3 > end2 [else]"
    )
    suite = core.generate(bpmn(flows, xml))
    suite = replace(suite, tests=tuple(t for t in suite.tests if "xor3_end1" in t.edges))
    [(ready, steps)] = cases(suite).values()
    assert ready.splitlines()[1:] == [
        'For step 2: "Score" will answer: risk = "low"',
        'For step 2: The data does not decide "xor3?", so make this true: ${rules.allow(order)}',
    ]
    assert steps[1][0].splitlines()[1] == "Compare it with the till roll."
    for name in ("xray", "markdown", "html", "testrail-text"):
        text = exporters.render(suite, name)
        assert all(part in text for part in ("till roll", "will answer", "rules.allow(order)"))


def test_the_runs_of_a_task_before_the_one_that_matters_are_arranged_too(bpmn):
    suite = core.generate(bpmn("start > s > end", '<serviceTask id="s" name="s"/>'))
    runs = Consequence("s"), Consequence("s", {"ok": True}), Consequence("s"), Consequence("end")
    script = (replace(suite.tests[0].script[0], then=runs),)
    [lines] = scenarios(replace(suite, tests=(replace(suite.tests[0], script=script),))).values()
    assert lines[:4] == [
        'Given "s" will answer',
        'And "s" will answer:',
        "| ok | true |",
        'And the process starts with "start"',
    ]


@pytest.mark.parametrize("name", ["gherkin", "testrail", "xray", "markdown", "html"])
def test_a_text_can_be_told_from_a_number(bpmn, name):
    def rendered(literal):
        flows = f"start > a > xor > end1 [=code = {literal}]; xor > end2 [else]"
        return exporters.render(core.generate(bpmn(flows)), name, "script").replace('""', '"')

    assert re.search(r'code [=|] "200"', rendered('"200"'))
    assert re.search(r"code [=|] 200", rendered("200"))


def test_what_has_no_name_is_told_without_its_id(bpmn):
    xml = (
        '<startEvent id="Event_1"/><exclusiveGateway id="Gateway_2"/><task id="Task_3"/>'
        '<subProcess id="Activity_4"><task id="a" name="Fill in form"/></subProcess>'
        + timer("Event_5", "${deadlines.next()}", "Activity_4")
        + timer("Event_6", "${grace}", "Activity_4")
    )
    flows = (
        "Event_1 > Gateway_2 > Activity_4 > Task_3 > end; Gateway_2 > end;"
        "Event_5 > end; Event_6 > end"
    )
    found = scenarios(core.generate(bpmn(flows, xml)))
    text = "\n".join([*found, *(line for lines in found.values() for line in lines)])
    assert not re.search(r"_\d|\$\{", text)
    for part in ("| Which way? | on to Fill in form |", 'timer "grace"', 'timer "time limit"'):
        assert part in text


def test_tasks_with_one_name_are_told_apart(bpmn):
    xml = "".join(f'<task id="{name}" name="Review"/>' for name in "abc")
    xml += "<laneSet>"
    for lane, task in (("Legal", "a"), ("the system", "b")):
        xml += f'<lane id="l{task}" name="{lane}"><flowNodeRef>{task}</flowNodeRef></lane>'
    suite = core.generate(
        bpmn("start > and1 > a > and2 > c > end; and1 > b > and2", xml + "</laneSet>")
    )
    [lines] = scenarios(suite).values()
    assert lines[3:6] == [
        'When Legal does "Review (Legal)"',
        'And "Review (the system)" is done',  # as an actor, it would read as another sentence
        'And "Review (after and2)" is done',
    ]


@pytest.mark.parametrize(
    ("second", "names"),
    [
        ("", ["Notify", "Notify"]),
        ('camunda:topic="post"', ["Notify (after a)", "Notify (after b)"]),
    ],
)
def test_copies_of_an_automatic_task_keep_their_name(bpmn, second, names):
    xml = f'<serviceTask id="s" name="Notify"/><serviceTask id="t" name="Notify" {second}/>'
    [lines] = scenarios(core.generate(bpmn("start > a > s > b > t > end", xml))).values()
    assert re.findall('the system does "(.*)"', "\n".join(lines)) == names


def test_a_task_has_its_mark_also_in_a_suite_without_its_namesake(bpmn):
    xml = '<task id="a" name="Write"/><task id="b" name="Write"/>'
    xml += decision("Paid?", ("yes", "a", ""), ("no", "b", ""))
    suite = core.generate(bpmn("start > xor; a > end; b > end", xml))
    [lines] = scenarios(replace(suite, tests=[t for t in suite.tests if "no" in t.edges])).values()
    assert 'When "Write (Paid? no)" is done' in lines


def decision(question, *branches, default=""):
    """The gateway "xor". Each branch is its label, its target and its guard."""
    xml = f'<exclusiveGateway id="xor" name="{question}" default="{default}"/>'
    for label, target, guard in branches:
        xml += f'<sequenceFlow id="{label}" name="{label}" sourceRef="xor" targetRef="{target}">'
        xml += f"<conditionExpression>{guard}</conditionExpression>" if guard else ""
        xml += "</sequenceFlow>"
    return xml


@pytest.mark.parametrize(
    ("label", "guard", "default", "value"),
    [
        ("no", "${x == 'no'}", "yes", "yes"),
        ("Approved", "${x == 'APPROVED'}", "Refused", "REFUSED"),
        ("Approved", "${x == 'APPROVED'}", "else", "not APPROVED"),
        ("no", "${x == 'CANCEL'}", "yes", "not CANCEL"),
        ("yes", "${x == 'true'}", "no", "false"),
        ("no", "${x == null}", "yes", "example-x"),
    ],
)
def test_the_text_for_a_default_branch_agrees_with_its_label(bpmn, label, guard, default, value):
    xml = decision("Go?", (label, "end1", guard), (default, "end2", ""), default=default)
    suite = core.generate(bpmn("start > a > xor; end1; end2", xml))
    [test] = [test for test in suite.tests if default in test.edges]
    assert test.script[1].data == {"x": value}


def test_a_guard_that_is_not_understood_is_told_at_the_step_that_needs_it(bpmn, tmp_path):
    xml = decision("Done?", ("yes", "end", "${jobs.done()}"), ("no", "a", ""), default="no")
    suite = core.generate(bpmn("start > a > xor; end", xml))
    text = exporters.render(suite, "gherkin", "script")
    assert re.findall(r"make this (\w+): .*\n.*\n +\| Done\? \| (\w+)", text) == [
        ("false", "no"),
        ("true", "yes"),
    ]
    (tmp_path / "suite.json").write_text(exporters.render(suite, "json"))
    [stored] = read_suites(str(tmp_path / "suite.json"))
    assert exporters.render(stored, "gherkin", "script") == text


def test_a_guard_that_one_step_needs_both_ways_is_told_in_turn(bpmn):
    xml = decision("Done?", ("yes", "end", "${jobs.done()}"), ("no", "s", ""), default="no")
    suite = core.generate(bpmn("start > s > xor; end", xml + '<serviceTask id="s" name="s"/>'))
    [(ready, [(action, _)])] = cases(suite).values()
    first, second = ready.splitlines()[1:]
    assert "make this false" in first
    assert re.search("Later in the same step: .* make this true", second)
    assert action.splitlines()[1:] == [
        "Decision: Done? no (pass 1)",
        "Decision: Done? yes (pass 2)",
    ]


def test_after_an_event_that_does_not_interrupt_both_tasks_are_named(bpmn):
    xml = (
        '<boundaryEvent id="m" name="Query" attachedToRef="a" cancelActivity="false">'
        "<messageEventDefinition/></boundaryEvent>"
    )
    [lines] = scenarios(core.generate(bpmn("start > a > end1; m > b > end2", xml))).values()
    at = lines.index('When the message "Query" arrives')
    assert lines[at + 1 : at + 3] == ['Then "b" is waiting', 'And "a" is waiting']


def test_titles_tell_reversed_answers_apart_without_claiming_one(bpmn):
    xml = decision("State?", ("good", "end", ""), ("thin", "a", ""), ("wet", "a", ""))
    laps = [("thin",), ("wet",), ("thin", "a_xor", "wet")]
    kept = [
        Test(f"t000000{n}", ("start_a", "a_xor", *lap, "a_xor", "good"))
        for n, lap in enumerate(laps)
    ]
    process = bpmn("start > a > xor; end", xml)
    assert set(scenarios(core.generate(process, tdl=1, keep=storing(process, *kept)))) == {
        "a repeated, State? never wet",
        "a repeated, State? never thin",
        "a repeated twice",
    }


def test_a_title_does_not_lay_an_answer_to_a_service_that_only_comes_before(bpmn):
    xml = decision("", ("Yes", "b", "${two}"), ("No", "end", ""), default="No")
    suite = core.generate(bpmn("start > s > xor; b > end", xml + '<serviceTask id="s" name="s"/>'))
    assert set(scenarios(suite)) == {"Via b", "Without b"}


def test_a_test_that_stops_in_an_endless_loop_does_not_claim_an_end(bpmn):
    [(_, steps)] = cases(core.generate(bpmn("start > a > b > a"))).values()
    assert steps[-1] == ('"b" is done', '"a" is waiting')


@pytest.mark.parametrize("end", ["end", ""])
def test_a_title_claims_only_what_is_true_of_its_test(bpmn, end):
    """The straight test differs only by a branch that it lacks, so its title must deny that."""
    xml = (
        '<exclusiveGateway id="xor" name="Done?"/>'
        '<sequenceFlow id="yes" name="yes" sourceRef="xor" targetRef="end"/>'
        '<sequenceFlow id="no" name="no" sourceRef="xor" targetRef="a"/>'
        f'<endEvent id="end" name="{end}"/>'
    )
    lap = ("a_xor", "no")
    kept = [Test(f"t000000{n}", ("start_a", *lap * n, "a_xor", "yes")) for n in range(3)]
    process = bpmn("start > a > xor; end", xml)
    suite = core.generate(process, keep=storing(process, *kept))
    assert {story.test.id: story.title for story in NarratedSuite(suite).stories} == {
        "t0000000": "Done? always yes",
        "t0000001": "a repeated once",
        "t0000002": "a repeated twice",
    }


def test_a_title_does_not_deny_a_task_that_its_test_reaches_another_way(bpmn):
    suite = core.generate(bpmn("start > xor > pack > ship > end; xor > ship"))
    assert set(scenarios(suite)) == {"Via pack", "Without pack"}


def test_a_long_name_is_cut_at_a_clause(bpmn):
    name = "Send the papers to the regional office, unless the customer has brought them along..."
    suite = core.generate(bpmn("start > xor > a > end; xor > end", f'<task id="a" name="{name}"/>'))
    assert "Via Send the papers to the regional office" in scenarios(suite)


@needs_corpus
@pytest.mark.parametrize("folder", ["bpmn", "xmi"])
def test_on_real_models_every_line_is_true_and_every_title_is_plain(folder):
    told = 0
    for path in corpus_files(folder)[::3]:
        for process in processes_in(path):
            suite = core.generate(process)
            stories = NarratedSuite(suite).stories
            titles = [story.title for story in stories]
            assert len(set(titles)) == len(titles)
            assert not [t for t in titles if len(t) > 92 or re.search(r"[$#]\{|…|\.\.\.", t)]
            endings = {title.lower().partition("ends with ")[2] for title in titles}
            assert endings == {""} or len(endings) > 1
            for story in stories:
                for step, fact in zip(story.steps, story.test.script, strict=True):
                    check_step(suite.process, step, fact)
                    told += 1
    assert told > 100


def processes_in(path):
    try:
        return converters.read(path)
    except ForeignFileError:
        return []


def check_step(process, step, fact):
    def told(sentence):
        return [line.element for line in step.outcomes if line.sentence is sentence]

    assert step.expected
    assert (
        fact.held
        or fact.action != "complete"
        or not is_automatic(process, process.node[fact.element])
    )
    done = [each.element for each in fact.then if not each.fails and each.element in process.node]
    assert told(Sentence.SYSTEM) == [
        name
        for name in done
        if is_automatic(process, process.node[name]) and name not in process.children
    ]
    for name in told(Sentence.WAITING):
        assert {name, *(flow.source for flow in process.incoming[name])} & set(fact.waiting)
    assert not set(told(Sentence.CANCELLED)) & set(fact.waiting)
    assert not (fact.waiting and told(Sentence.ENDS) + told(Sentence.ENDS_WITH))


@pytest.mark.parametrize(
    ("setting", "words"),
    [("PT1.5H", "1.5 hours"), ("P2W", "2 weeks"), ("R3/P1DT2H", "every 1 day 2 hours")],
)
def test_a_timer_without_a_name_is_known_by_its_duration_as_written(bpmn, setting, words):
    xml = timer("t", setting, "a")
    feature = exporters.render(core.generate(bpmn("start > a > end; t > end2", xml)), "gherkin")
    assert f'the timer "{words}" runs out' in feature
