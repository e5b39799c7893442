"""The verdict that each kind of result file gives a test."""

import json
from dataclasses import replace

import pytest
from priopath import core
from priopath.converters.run_results import read_results
from priopath.core.errors import ForeignFileError, PriopathError
from priopath.core.model.suite import Failure, Verdict
from priopath.core.results import Result, WordedStep, with_results

PASSED, FAILED, NOT_RUN = Verdict.PASSED, Verdict.FAILED, Verdict.NOT_RUN


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "results").write_bytes(text.encode())
        return read_results(str(tmp_path / "results"))[0]

    return write_and_read


def told(results):
    return [(result.name, result.group, result.verdict) for result in results]


@pytest.mark.parametrize(
    ("status", "inside", "verdict"),
    [
        ("", "", PASSED),
        ("passed", "<system-out>error</system-out>", PASSED),
        ("", "<failure/>", FAILED),
        ("", "<error/>", FAILED),
        ("untested", "<skipped/><failure/>", FAILED),
        ("", "<skipped/>", NOT_RUN),
        ("skipped", "", NOT_RUN),
        ("untested", "", NOT_RUN),
        ("notrun", "", NOT_RUN),
    ],
)
def test_junit(read, status, inside, verdict):
    cases = f'<testcase name="One" classname="Pay" status="{status}">{inside}</testcase>'
    suite = f'<testsuite>{cases}<testcase name="Two"/></testsuite>'
    for text in (suite, f'<testsuites xmlns="urn:x">{suite}</testsuites>'):
        assert told(read(text)) == [("One", "Pay", verdict), ("Two", "", PASSED)]


def parts(*statuses):
    return [{"keyword": "When", "name": "it", "result": {"status": word}} for word in statuses]


def cucumber_json(*scenarios):
    return json.dumps([{"name": "Empty"}, {"name": "Pay", "elements": scenarios}])


@pytest.mark.parametrize(
    ("scenario", "verdict"),
    [
        ({"steps": parts("passed", "passed")}, PASSED),
        ({"steps": parts("passed", "failed", "skipped")}, FAILED),
        ({"steps": parts("ambiguous")}, FAILED),
        ({"steps": parts("error")}, FAILED),
        ({"steps": parts("passed", "undefined")}, NOT_RUN),
        ({"steps": parts("passed", "pending")}, NOT_RUN),
        ({"steps": [*parts("passed"), {"name": "with no result"}]}, NOT_RUN),
        ({}, NOT_RUN),
        ({"before": parts("failed"), "steps": parts("skipped")}, FAILED),
        ({"steps": parts("passed"), "after": parts("failed")}, FAILED),
        ({"steps": parts("passed"), "status": "passed"}, PASSED),
        ({"steps": parts("passed"), "status": "hook_error"}, FAILED),
    ],
)
def test_cucumber_json(read, scenario, verdict):
    background = {"type": "background", "name": "", "steps": parts("passed")}
    text = cucumber_json(background, {"name": "One", **scenario})
    assert told(read(text)) == [("One", "Pay", verdict)]


@pytest.mark.parametrize(
    ("name", "steps"), [("test_one", ("When it",)), ("test-order;one", ()), ("one", ())]
)
def test_only_pytest_bdd_may_have_left_steps_out(read, name, steps):
    [result] = read(cucumber_json({"id": name, "name": "One", "steps": parts("passed")}))
    assert result.steps == steps


def attempt(name, statuses, is_finished=True, **ending):
    own = {"testCaseStartedId": name}
    return [
        {"testCaseStarted": {"id": name, "testCaseId": "case"}},
        *({"testStepFinished": own | {"testStepResult": {"status": word}}} for word in statuses),
        *([{"testCaseFinished": own | ending}] if is_finished else []),
    ]


def messages(attempts, line_end="\n"):
    pickle = {"pickle": {"id": "pickle", "name": "One", "uri": "pay.feature"}}
    case = {"testCase": {"id": "case", "pickleId": "pickle"}}
    return "".join(json.dumps(message) + line_end for message in (pickle, case, *attempts))


@pytest.mark.parametrize(
    ("attempts", "verdicts"),
    [
        (attempt("1", ["PASSED", "PASSED"]), [PASSED]),
        (attempt("1", ["PASSED", "FAILED", "SKIPPED"]), [FAILED]),
        (attempt("1", ["PASSED", "UNDEFINED"]), [NOT_RUN]),
        (attempt("1", []), [NOT_RUN]),
        (attempt("1", ["PASSED"], is_finished=False), [NOT_RUN]),
        (attempt("1", ["FAILED"], is_finished=False), [FAILED]),
        (attempt("1", ["FAILED"], willBeRetried=True) + attempt("2", ["PASSED"]), [PASSED]),
        (
            attempt("1", ["FAILED"], willBeRetried=False) + attempt("2", ["PASSED"]),
            [FAILED, PASSED],
        ),
        ([], []),
    ],
)
def test_cucumber_messages(read, attempts, verdicts):
    for line_end in ("\n", "\r\n"):
        results = read(messages(attempts, line_end))
        assert told(results) == [("One", "pay.feature", verdict) for verdict in verdicts]


def test_a_run_with_no_scenario_has_no_results(read):
    assert read('{"meta": {}}\n') == []


@pytest.mark.parametrize("text", ["<project/>", '{\n"meta": 1}', '{"name": "x"}', "A {note}"])
def test_another_kind_of_file_is_not_taken_for_results(read, text):
    with pytest.raises(ForeignFileError, match="results: these are not test results"):
        read(text)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("[1]", "results: it is not laid out as"),
        ('[{"elements": 1}]', "results: it is not laid out as"),
        ('[{"elements": [{}]}]', "results: it is not laid out as"),
        (messages([]) + '{"testCaseSta', "results, message 3"),
    ],
)
def test_broken_results_are_an_error_that_names_the_place(read, text, problem):
    with pytest.raises(PriopathError, match=problem):
        read(text)


@pytest.fixture
def suite(bpmn):
    return core.generate(bpmn("start > end"))


@pytest.mark.parametrize(
    ("ran", "reported", "verdict"),
    [
        ("begin ask done ask", PASSED, PASSED),
        ("begin ask done", PASSED, NOT_RUN),
        ("begin ask done", FAILED, FAILED),
        ("begin ask ask", PASSED, PASSED),  # a team took a step out
        ("these are their words", PASSED, PASSED),
        ("", PASSED, PASSED),  # this runner lists every step
    ],
)
def test_a_scenario_has_run_if_it_got_to_its_last_step(suite, ran, reported, verdict):
    [test] = suite.tests
    result = Result(test.id, "", reported, "results", tuple(ran.split()))
    scenario = [WordedStep("", ["begin", "ask", "done", "ask"])]
    [judged], _ = with_results([suite], [result], lambda *_: scenario)
    assert judged.verdicts == {test.id: verdict}


def test_a_stranger_hides_no_later_result(suite):
    [test] = suite.tests
    results = [Result(name, "", FAILED, "results") for name in ("Another test", test.id)]
    [judged], unmatched = with_results([suite], results)
    assert judged.verdicts == {test.id: FAILED}
    assert [each.result for each in unmatched] == results[:1]


def test_the_title_decides_between_equal_ids(bpmn):
    suite = core.generate(bpmn("start > xor > end1; xor > end2"))
    test, other = suite.tests
    suites = [
        replace(suite, tests=(other, replace(test, title=title))) for title in ("Sold", "Let")
    ]
    judged, _ = with_results(suites, [Result(f"Let ({test.id})", "", FAILED, "results")])
    assert [each.verdicts[test.id] for each in judged] == [NOT_RUN, FAILED]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ASSERT FAILED: no mail", "no mail"),
        (
            "Error: no mail\nfor Ann\n    at send (mail.js:1)\n    at run (a.js:2)",
            "no mail\nfor Ann",
        ),
        ("java.lang.AssertionError: no mail\n\tat Mail.send(Mail.java:1)", "no mail"),
        ("\x1b[31mno\x1b[39m mail", "no mail"),
        ("def send():\n>   assert sent\nE   AssertionError: no mail\n\nmail.py:1", "no mail"),
        ('Traceback (most recent call last):\n  File "a.py"\n    f()\nKeyError: 1', "KeyError: 1"),
        ("no mail in [5m]", "no mail in [5m]"),
        (["no mail", "for Ann"], "no mail\nfor Ann"),
        ("x" * 5000, "x" * 997 + "..."),
    ],
)
def test_a_message_comes_without_its_stack(read, text, message):
    steps = parts("passed", "failed", "failed")
    steps[1] |= {"name": "I post", "result": {"status": "failed", "error_message": text}}
    [result] = read(cucumber_json({"name": "One", "before": [{}], "steps": steps}))
    assert (result.failure, result.passed) == (Failure("When I post", message), 1)


@pytest.mark.parametrize(
    ("inside", "failure"),
    [
        ("<failure/>", Failure()),
        ("<failure>no mail</failure>", Failure("", "no mail")),
        ('<error type="KeyError" message="1">stack</error>', Failure("", "KeyError: 1")),
        (
            """<failure message='Step 3, complete "Do: it" (a): It took b.'/>""",
            Failure('complete "Do: it" (a)', "It took b.", 3),
        ),
        ('<failure message="Step 1, start at s: No."/>', Failure("start at s", "No.", 1)),
        ('<failure message="Step 2: Expected a."/>', Failure("", "Expected a.", 2)),
    ],
)
def test_why_a_junit_case_failed(read, inside, failure):
    [result] = read(f'<testsuite><testcase name="One">{inside}</testcase></testsuite>')
    assert result.failure == failure


LOOP = [WordedStep("Begin", ["Given begin"]), *[WordedStep("Ask", ["When ask", "Then done"])] * 2]


@pytest.mark.parametrize(
    ("reported", "passed", "located"),
    [
        (Failure("begin"), None, Failure("Given begin", "", 1)),
        (Failure("Then done"), 2, Failure("Then done", "", 2)),
        (Failure("Then done"), 4, Failure("Then done", "", 3)),
        (Failure("Then done"), None, Failure("Then done")),
        (Failure("Then their own"), 2, Failure("Then their own")),
        (Failure(number=3), None, Failure("Ask", "", 3)),
        (Failure(number=9), None, Failure("step 9")),
        (Failure("complete a", "", 2), None, Failure("complete a", "", 2)),
    ],
)
def test_a_failure_is_found_in_its_scenario(suite, reported, passed, located):
    [test] = suite.tests
    silent = Result(test.id, "", FAILED, "results")
    results = [silent, silent._replace(failure=reported, passed=passed), silent]
    [judged], _ = with_results([suite], results, lambda *_: LOOP)
    assert judged.failures == {test.id: located}


@pytest.mark.parametrize(
    "elements",
    [
        [{"name": "One", "steps": [parts("passed")[0] | {"after": parts("failed")}]}],
        [{"name": "One", "steps": [parts("skipped")[0] | {"before": parts("failed")}]}],
        [{"name": "One", "steps": parts("passed"), "status": "cleanup_error"}],
        [
            {"type": "background", "steps": parts("failed")},
            {"name": "One", "steps": parts("skipped")},
        ],
    ],
)
def test_a_failure_around_a_scenario_fails_it_and_no_other(read, elements):
    results = read(cucumber_json(*elements, {"name": "Two", "steps": parts("passed")}))
    assert told(results) == [("One", "Pay", FAILED), ("Two", "Pay", PASSED)]


@pytest.mark.parametrize(
    "text",
    [
        '<testsuite><testcase name="One"/><error message="no database"/></testsuite>',
        '<testsuite errors="1"><testcase name="One"/></testsuite>',
        messages([{"testRunStarted": {}}, *attempt("1", ["PASSED"])]),
        json.dumps(
            [{"status": "hook_error", "elements": [{"name": "One", "steps": parts("passed")}]}]
        ),
        messages([*attempt("1", ["PASSED"]), {"testRunFinished": {"success": False}}]),
        messages(
            [*attempt("1", ["PASSED"]), {"testRunHookFinished": {"result": {"status": "FAILED"}}}]
        ),
    ],
)
def test_a_failure_outside_the_tests_is_a_result_without_a_name(read, text):
    assert [(each.name, each.verdict) for each in read(text)] == [("One", PASSED), ("", FAILED)]


def behaves(*statuses):
    place = {"name": "One", "location": "pay.feature:3"}
    return cucumber_json(*(place | {"steps": parts(status)} for status in statuses))


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ('<testsuite><testcase name="One"><flakyError/></testcase></testsuite>', PASSED),
        (behaves("failed", "failed", "passed"), PASSED),
        (behaves("failed", "failed"), FAILED),
        (messages(attempt("1", ["FAILED"], willBeRetried=True) + attempt("2", ["PASSED"])), PASSED),
        (messages(attempt("1", ["FAILED"], willBeRetried=True)), FAILED),
    ],
)
def test_a_pass_after_a_retry_is_flaky(read, text, verdict):
    [result] = read(text)
    assert (result.verdict, result.remark.flaky) == (verdict, verdict is PASSED)


def test_the_number_that_pytest_bdd_gives_a_namesake_is_no_revision(read):
    cases = "".join(f'<testcase name="test_t0a1b2c3{end}"/>' for end in ("", "_1", "_2"))
    assert {each.name for each in read(f"<testsuite>{cases}</testsuite>")} == {"test_t0a1b2c3"}
