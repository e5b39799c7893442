"""A test's id and revision: a result counts for it only while it is the same test."""

from dataclasses import replace

import pytest
from edits import edited, stored
from helpers import CORPUS, SAMPLES, needs_corpus
from priopath import converters, core
from priopath.core.keep.change_report import touched_part
from priopath.core.model.suite import Tag
from priopath.exporters.narrated_suite import NarratedSuite
from random_bpmn import random_bpmn

INSURANCE, REFUND = SAMPLES / "insurance-claim.bpmn", SAMPLES / "refund-desk" / "refund.bpmn"
FORK = "start > xor > a > end; xor > b > end"


@pytest.fixture
def edit(tmp_path):
    """The stored suite of a sample, and that of the sample with some text replaced."""

    def run(sample, before, after):
        path, text = tmp_path / sample.name, sample.read_text("utf-8")
        assert before in text
        path.write_text(text, "utf-8")
        old = stored(core.generate(converters.read(path)[0]), tmp_path)
        path.write_text(text.replace(before, after), "utf-8")
        return old, core.generate(converters.read(path)[0], keep=old)

    return run


def revisions(suite):
    return {test.id: test.revision for test in suite.tests}


def shown(suite):
    """By id: the text of each test's steps, its script, and the labels that its title may have."""
    branches = [flows for flows in suite.process.outgoing.values() if len(flows) > 1]
    labels = {flow.id: flow.name.split() for flows in branches for flow in flows if flow.name}
    return {
        story.test.id: (
            [(step.prepared, step.instruction, step.inputs, step.expected) for step in story.steps],
            story.test.script,
            [labels[edge] for edge in story.test.edges if edge in labels],
        )
        for story in NarratedSuite(suite).stories
    }


def assert_a_rerun_changes_nothing(process, suite, folder, **options):
    first = stored(suite, folder)
    again = stored(core.generate(process, keep=first, **options), folder)
    for part in ("tests", "uncovered", "mutants", "retired"):
        assert getattr(again, part) == getattr(first, part)


@pytest.mark.parametrize(
    ("before", "after", "flow", "said"),
    [
        ('name="suspicious"', 'name="dubious"', "suspicious", 'at "Outcome?" is now "dubious"'),
        ("gives the reason", "hides the reason", "not_covered", "the expected result of"),
        (">P10D<", ">P12D<", "late", 'the timer of "10 days" is now "P12D", not "P10D"'),
        ('name="Assessor"', 'name="Expert"', "is_covered", "the lane of"),
    ],
)
def test_new_words_mend_just_the_tests_that_show_them(edit, before, after, flow, said):
    old, new = edit(INSURANCE, before, after)
    passing = {t.id for t in old.tests if flow in (*t.edges, *(s.element for s in t.script))}
    assert new.changes.repaired.keys() == passing != set()
    assert all(said in lines[0] for lines in new.changes.repaired.values())
    assert revisions(new) == {test.id: 1 + (test.id in passing) for test in old.tests}


def test_a_title_goes_with_the_name_in_it(edit):
    old, new = edit(INSURANCE, 'name="Referred to fraud team"', 'name="Sent to the police"')
    titles = NarratedSuite(new).titles
    [name] = new.changes.repaired
    assert "Sent to the police" in titles.pop(name)
    assert titles == {test.id: test.title for test in old.tests if test.id != name}


@pytest.mark.parametrize(
    ("before", "after"), [('value="medium"', 'value="high"'), (' y="', ' y="1')]
)
def test_priorities_and_layout_mend_nothing(edit, before, after):
    old, new = edit(INSURANCE, before, after)
    assert (revisions(new), new.changes.repaired) == (revisions(old), {})


def test_a_rewritten_guard_gets_values_at_its_new_bound(edit):
    _, new = edit(REFUND, "&gt; 100", "&gt; 5000")
    assert sorted(new.changes.repaired.values()) == [
        ("sets amount to 5000, not 100",),
        ("sets amount to 5001, not 101",),
    ]
    assert len(new.changes.kept) == 1


def test_an_added_test_counts_as_touched(bpmn):
    process = bpmn(FORK)
    whole = core.generate(process)
    new = core.generate(process, keep=replace(whole, tests=whole.tests[:1]))
    assert [test.id for test in touched_part(new).tests] == [whole.tests[1].id]


@pytest.mark.parametrize(("name", "revision"), [("b", 1), ("B", 2)])
def test_an_id_that_comes_back_has_a_new_revision_only_as_another_test(
    bpmn, tmp_path, name, revision
):
    process = bpmn(FORK + "; xor > end")
    first = core.generate(process)
    without = core.generate(bpmn("start > xor > a > end; xor > end"), keep=first)
    [gone] = without.retired
    nodes = tuple(replace(n, name=name) if n.id == "b" else n for n in process.nodes)
    renamed = replace(process, nodes=nodes)
    later = core.generate(renamed, keep=stored(without, tmp_path))
    [at_once] = core.generate_all([renamed], keep=[first], start_over="always").suites
    for suite in (later, at_once):
        assert (revisions(suite), suite.retired) == (revisions(first) | {gone.id: revision}, ())


@pytest.fixture
def twins(bpmn):
    """Three processes with the same id, flows and file name."""
    return [replace(bpmn(FORK), source=f"{folder}/m.bpmn") for folder in "abc"]


def ids(*suites):
    return [test.id for suite in suites for test in suite.tests]


def test_no_two_tests_of_a_run_share_an_id(twins):
    alone = core.generate(twins[0])
    suites = core.generate_all(twins).suites
    assert (len(set(ids(*suites))), ids(suites[0])) == (6, ids(alone))
    moved = [replace(process, source=f"../x/{process.source}") for process in twins]
    assert ids(*core.generate_all(moved).suites) == ids(*suites)
    kept = core.generate_all(twins[::-1], keep=suites).suites
    assert ids(*kept[::-1]) == ids(*suites)
    assert set(ids(*core.generate_all(twins[1:2], beside=[alone]).suites)).isdisjoint(ids(alone))


def test_a_new_test_leaves_a_stored_one_its_id(twins):
    old = core.generate(twins[1])
    first, second = core.generate_all(twins[:2], keep=[old]).suites
    assert (ids(second), len(set(ids(first, second)))) == (ids(old), 4)


def test_of_stored_twins_the_first_keeps_its_id(twins):
    old = [core.generate(process) for process in twins[:2]]
    first, second = core.generate_all(twins[:2], keep=old).suites
    assert (ids(first), len(set(ids(first, second)))) == (ids(old[0]), 4)
    assert [test.edges for test in second.tests] == [test.edges for test in old[1].tests]
    assert {test.tag for test in second.tests} == {Tag.NEW}
    assert [reason for _, reason in second.changes.dropped] == [
        f"another test has the same id, so it is now {name}" for name in second.changes.added
    ]


def assert_revisions_follow_the_text(before, after, folder):
    old = stored(core.generate(before), folder)
    new = core.generate(after, keep=old)
    then, now = shown(old), shown(new)
    raised = {name for name, revision in revisions(new).items() if revision > 1}
    assert raised == {name for name in then.keys() & now.keys() if then[name] != now[name]}
    assert_a_rerun_changes_nothing(after, new, folder)


@needs_corpus
def test_a_real_edit_raises_the_revision_of_just_the_tests_that_it_changes(tmp_path):
    for path in sorted((CORPUS / "edits").glob("*/old/model.bpmn")):
        [before], [after] = map(converters.read, (path, path.parents[1] / "new" / path.name))
        assert_revisions_follow_the_text(before, after, tmp_path)


@pytest.mark.parametrize("seed", range(20))
def test_so_does_a_random_edit(seed, tmp_path):
    (tmp_path / "m.bpmn").write_text(random_bpmn(seed, 4))
    [process] = converters.read(tmp_path / "m.bpmn")
    assert_revisions_follow_the_text(process, edited(process, seed, tmp_path) or process, tmp_path)


@pytest.mark.parametrize("options", [{}, {"conditions": True}, {"max_steps": 12}])
@pytest.mark.parametrize("seed", range(12))
def test_keeping_the_suite_of_an_unedited_model_changes_nothing(seed, options, tmp_path):
    (tmp_path / "m.bpmn").write_text(random_bpmn(seed, 5))
    [process] = converters.read(tmp_path / "m.bpmn")
    assert_a_rerun_changes_nothing(process, core.generate(process, **options), tmp_path, **options)


@needs_corpus
@pytest.mark.parametrize(
    "name",
    [
        "bpmn/camunda7/onap-SDNCAdapterV1.bpmn",  # two tokens go round one loop
        "bpmn/camunda8/mifos-bulk_processor-DFSPID.bpmn",  # a task changes a value to kill mutants
        "bpmn/camunda7/sundsvall-process-parking-permit.bpmn",  # a task that may leave a value
        "bpmn/jbpm/kogito-service-desk.bpmn",  # ad-hoc sub-processes
        "systems/hocs/POGR/POGR_GRO_INVESTIGATION.bpmn",  # a killing input that no engine takes
        "systems/hocs/TO/TO.bpmn",  # mutants that survive
    ],
)
def test_nor_where_the_flows_do_not_tell_the_run(name, tmp_path):
    [process] = converters.read(CORPUS / name)
    for options in ({}, {"conditions": True}):
        suite = core.generate(process, **options)
        assert_a_rerun_changes_nothing(process, suite, tmp_path, **options)
