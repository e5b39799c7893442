"""From a runner's results to verdicts, and the priorities under which they are counted."""

import itertools
from dataclasses import replace

import pytest
from helpers import as_process
from priopath import core
from priopath.core.model.process import Priority
from priopath.core.model.suite import Failure, Verdict
from priopath.core.results import (
    Mismatch,
    Result,
    path_verdicts,
    stray_failures,
    tally,
    with_results,
)
from priopath.exporters.diagram.style import flow_states

PASSED, FAILED, NOT_RUN = Verdict.PASSED, Verdict.FAILED, Verdict.NOT_RUN


@pytest.fixture
def suite(bpmn):
    """Two tests, which share their first flow."""
    return core.generate(bpmn("start > xor > end1; xor > end2"), tdl=1)


def result(test, verdict, group=""):
    return Result(f"A title ({test.id})", group, verdict, "results.xml")


@pytest.mark.parametrize(
    ("reported", "overall"),
    [
        ([PASSED, FAILED], FAILED),
        ([PASSED, FAILED, NOT_RUN], FAILED),
        ([PASSED, NOT_RUN], PASSED),
        ([], NOT_RUN),
    ],
)
def test_no_pass_hides_a_failure_of_the_same_test(suite, reported, overall):
    first, second = suite.tests
    for verdicts in itertools.permutations(reported):
        [judged], _ = with_results([suite], [result(first, verdict) for verdict in verdicts])
        assert judged.verdicts == {first.id: overall, second.id: NOT_RUN}


def test_a_result_without_a_known_id_is_handed_back(suite):
    stranger = Result("A title (t0000000)", "", FAILED, "results.xml")
    [judged], unmatched = with_results([suite], [stranger])
    assert [each.result for each in unmatched] == [stranger]
    assert set(judged.verdicts.values()) == {NOT_RUN}


def test_the_last_id_in_a_name_counts(suite):
    first, second = suite.tests
    both = Result(f"Like {first.id} ({second.id})", "", PASSED, "results.xml")
    [judged], _ = with_results([suite], [both])
    assert judged.verdicts == {first.id: NOT_RUN, second.id: PASSED}


def test_the_name_of_the_process_decides_between_equal_ids(suite):
    names = ("Pay out", "Take order")
    suites = [replace(suite, process=replace(suite.process, name=name)) for name in names]
    test = suite.tests[0]
    judged, _ = with_results(suites, [result(test, FAILED, "features.take_order")])
    assert [each.verdicts[test.id] for each in judged] == [NOT_RUN, FAILED]


@pytest.mark.parametrize(("other", "shared"), [(PASSED, PASSED), (NOT_RUN, FAILED)])
def test_a_path_of_a_failed_test_passes_only_by_another_test(suite, other, shared):
    first, second = suite.tests
    [judged], _ = with_results([suite], [result(first, FAILED), result(second, other)])
    verdicts = {suite.requirements[n].edges[0]: v for n, v in path_verdicts(judged).items()}
    assert verdicts == {"start_xor": shared, first.edges[1]: FAILED, second.edges[1]: other}


def test_a_path_takes_over_the_priority_of_its_tail():
    process = as_process({"first": (0, 1, "low"), "last": (1, 2, "high")})
    suite = core.generate(process, tdl=2, ptl="low")
    [path] = suite.requirements
    assert (path.edges, path.priority) == (("first", "last"), Priority.HIGH)
    judged, _ = with_results([suite], [result(suite.tests[0], FAILED)])
    assert tally(judged)[Priority.HIGH] == {FAILED: 1}


def titled(suite, revision=1, name="Pay out"):
    """With one test, `t0a1b2c3`, and what a stored suite knows of it."""
    test = replace(
        suite.tests[0], id="t0a1b2c3", title="2 forms, ends with Paid", revision=revision
    )
    return replace(suite, tests=(test,), process=replace(suite.process, name=name))


def judge(suite, *results):
    [judged], unmatched = with_results([suite], results)
    return judged.verdicts["t0a1b2c3"], [each.why for each in unmatched]


@pytest.mark.parametrize(
    ("name", "revision"),
    [
        ("Paid (t0a1b2c3)", 1),
        ("t0a1b2c3_2FormsEndsWithPaid", 1),
        ("t0a1b2c3_paid()[2]", 1),
        ("t0a1b2c3[2]", 1),
        ("Paid (t0a1b2c3) - Example #1.2", 1),
        ("Paid (t0a1b2c3.2)", 2),
        ("test_paid_t0a1b2c32", 2),
        ("test_paid_t0a1b2c32[chrome]", 2),
        ("t0a1b2c3_2_2FormsEndsWithPaid()", 2),
        ("Paid_T0A1B2C3_2", 2),
        ("Paid (t0a1b2c3, t0a1b2c3.2)", 2),
        ("Paid (t0a1b2c3.21)", 21),
        ("Paid t0a1b2c3-2", None),
        ("Paid (t0a1b2c3.2, t0a1b2c3.21)", None),
    ],
)
def test_a_result_proves_only_the_revision_that_it_names(suite, name, revision):
    for current in (1, 2, 21):
        expected = (PASSED, []) if current == revision else (NOT_RUN, [Mismatch.OTHER_REVISION])
        assert judge(titled(suite, current), Result(name, "", PASSED, "r")) == expected


@pytest.mark.parametrize(
    ("name", "group", "matches"),
    [
        ("t0a1b2c3", "Regression", True),
        ("Our own words (t0a1b2c3)", "", True),
        ("Our own words (t0a1b2c3)", "com.shop.PayOutIT", True),
        ("Our own words (t0a1b2c3)", "Sprint 9 > pay-out", True),
        ("Our own words (t0a1b2c3)", "features/model.feature", True),
        ("t0a1b2c3_2FormsEndsWithPaid()[1]", "Regression", True),
        ("test_2_forms_ends_with_paid_t0a1b2c3", "acceptance", True),
        ("t0a1b2c3_endsWithLent", "priopath.LendTest", False),
        ("Ends with Paid (t0a1b2c3)", "Pay out early", False),
    ],
)
def test_a_result_needs_its_title_or_its_process_if_it_names_both(suite, name, group, matches):
    expected = (PASSED, []) if matches else (NOT_RUN, [Mismatch.FOREIGN])
    assert judge(titled(suite), Result(name, group, PASSED, "r")) == expected


@pytest.mark.parametrize(
    ("group", "verdicts"),
    [
        ("PayOutTest", [FAILED, NOT_RUN]),
        ("PayOutEarlyTest", [NOT_RUN, FAILED]),
        ("", [NOT_RUN] * 2),
    ],
)
def test_a_result_counts_for_at_most_one_of_two_tests_with_its_id(suite, group, verdicts):
    twins = [titled(suite), titled(suite, name="Pay out early")]
    failed = Result("t0a1b2c3_2FormsEndsWithPaid", group, FAILED, "r")
    judged, unmatched = with_results(twins, [failed])
    assert [each.verdicts["t0a1b2c3"] for each in judged] == verdicts
    assert stray_failures(unmatched) == ([] if group else [failed])


@pytest.mark.parametrize(
    ("number", "red"), [(0, "xor_a a_b b_end1"), (2, "xor_a a_b"), (1, "xor_a")]
)
def test_a_picture_is_red_where_a_test_broke_and_no_other_passed(bpmn, number, red):
    suite = core.generate(bpmn("start > xor > a > b > end1; xor > end2"))
    long, short = sorted(suite.tests, key=lambda test: -len(test.edges))
    results = [result(long, FAILED)._replace(failure=Failure(number=number)), result(short, PASSED)]
    states = flow_states(with_results([suite], results)[0][0])
    assert {flow for flow, state in states.items() if state is FAILED} == set(red.split())
    assert states["start_xor"] is PASSED
