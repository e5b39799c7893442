"""Which stored tests `--keep` keeps or repairs when the model changes, and what it says of them."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from edits import EDITS, edited, stored
from helpers import CORPUS, SAMPLES, bpmn_text, needs_corpus, storing
from priopath import converters, core, exporters
from priopath.core.keep.pairing import earlier_versions
from priopath.core.model.script import Action, ScriptStep
from priopath.core.model.suite import Test
from random_bpmn import random_bpmn
from shorthand import event, inside

CHOICES = "start > xor1 > a > xor2 > c > end; xor1 > b > xor2; xor2 > d > end"
TIMER = '<boundaryEvent id="late" attachedToRef="{}"><timerEventDefinition/></boundaryEvent>'


@pytest.fixture
def change(tmp_path):
    """The suite of a model, and that of its next version. Each is shorthand, or a file's text."""

    def read(text):
        (tmp_path / "m.bpmn").write_text(text if text.startswith("<") else bpmn_text(text))
        return converters.read(tmp_path / "m.bpmn")[0]

    def run(before, after, **options):
        old = stored(core.generate(read(before)), tmp_path)
        return old, core.generate(read(after), keep=old, **options)

    return run


def routes(suite):
    return {test.id: test.edges for test in suite.tests}


def reasons(suite):
    return [reason for _, reason in suite.changes.dropped]


def test_adding_a_branch_changes_no_test(change):
    old, new = change(CHOICES, CHOICES + "; xor1 > end")
    [added] = new.changes.added
    assert routes(new) == routes(old) | {added: ("start_xor1", "xor1_end")}
    assert (new.changes.touched, new.changes.repaired) == ((added,), {})
    assert new.changes.edit == (("xor1_end",), (), {})


@pytest.mark.parametrize(
    ("after", "said"),
    [
        ("start > a > x > b > c > end", ['adds "x"']),
        ("start > a > c > end", ['leaves out "b"']),
        ("start > a > x > c > end", ['leaves out "b"', 'adds "x"']),
        ("start > b > c > a > end", ['passes "a" at another point']),
        ("start > and1 > a > and2 > b > c > end; and1 > x > and2", ['adds "x"']),
        ("start > a > xor1 > b > c > end; xor1 > end", ['chooses the way to "b" at "xor1"']),
        (bpmn_text("start > a > b > c > end").replace('name="b"', 'name="B"'), ['"b" is now "B"']),
        (
            bpmn_text("start > a > b > c > end").replace('id="a_b"', 'id="again"'),
            ['has the same actions, and now takes the flow from "a" to "b"'],
        ),
        (
            bpmn_text("start > a > b > c > end").replace('"b"', '"x"'),  # its flows keep their ids
            ['leaves out "b"', 'adds "x"'],
        ),
    ],
)
def test_a_repaired_test_keeps_its_id_and_says_what_changed(change, after, said):
    old, new = change("start > a > b > c > end", after)
    [test] = old.tests
    assert new.changes.repaired == {test.id: tuple(said)}
    assert (new.changes.kept, new.changes.dropped) == ((), ())


def test_a_model_whose_ids_are_all_new_keeps_every_test(change):
    text = bpmn_text(CHOICES).replace('name="xor1"', "").replace('name="xor2"', "")
    again = text.replace(' id="', ' id="new-').replace('Ref="', 'Ref="new-')
    old, new = change(text, again)
    assert routes(new) == {
        name: tuple(f"new-{edge}" for edge in edges) for name, edges in routes(old).items()
    }


def test_repaired_tests_share_out_the_branches_of_a_new_decision(change):
    before = "start > xor1 > a > xor2 > c > end; xor1 > b > xor2"
    _, new = change(before, before.replace("c > end", "c > xor3 > x > end; xor3 > y > end"))
    assert (len(new.changes.repaired), new.changes.added) == (2, ())


def test_a_test_keeps_its_rounds_and_parallel_branches_may_swap(change):
    loop = "start > xor0 > and1; and2 > xor1 > end; xor1 > xor0; "
    old, new = change(
        loop + "and1 > a > and2; and1 > b > and2", loop + "and1 > b > x > and2; and1 > a > and2"
    )
    [before], [after] = old.tests, new.tests
    assert after.id == before.id
    assert after.edges.count("x_and2") == before.edges.count("b_and2") == 2


def test_a_test_of_an_event_stays_that_events(change):
    old, new = change(
        bpmn_text("start > a > b > end; late > end", TIMER.format("b")),
        bpmn_text("start > a > b > end; late > x > end", TIMER.format("a")),
    )
    [timed] = [test.id for test in old.tests if "late_end" in test.edges]
    assert routes(new)[timed] == ("start_a", "late_x", "x_end")


@pytest.mark.parametrize(
    ("after", "reason"),
    [
        (
            "start > a > b > c > end2",
            'it breaks at step 4, the flow from "c" to "end1": '
            'it would end with "end2", not "end1"',
        ),
        (
            "start > x > y > end1",
            'it breaks at step 1, the flow from "start" to "a": most of its flows are gone',
        ),
    ],
)
def test_a_test_that_is_another_case_now_goes_with_the_flow_at_which_it_breaks(
    change, after, reason
):
    old, new = change("start > a > b > c > end1", after)
    assert reasons(new) == [reason]
    assert routes(new).keys().isdisjoint(routes(old))


def test_a_new_test_never_gets_the_id_of_a_dropped_one(change):
    before = bpmn_text("start > a > end1")
    old, new = change(before, before.replace('"end1"', '"end2"'))
    assert new.tests[0].edges == old.tests[0].edges
    assert new.tests[0].id != old.tests[0].id


def test_of_two_tests_that_become_one_the_unchanged_one_stays(change):
    old, new = change(CHOICES, CHOICES.replace("; xor2 > d > end", ""))
    assert routes(new) == {name: e for name, e in routes(old).items() if "xor2_d" not in e}
    assert all("step 2" in reason and "the same as t" in reason for reason in reasons(new))


def test_of_two_tests_that_are_repaired_into_the_same_only_one_stays(change):
    before = "start > a > b > xor1 > c > xor2 > e > f > end; xor1 > d > xor2"
    old, new = change(before, "start > a > b > x > e > f > end")
    assert (len(old.tests), len(new.tests)) == (2, 1)
    [reason] = reasons(new)
    assert reason.endswith(f"it would be the same as {new.tests[0].id}")


def test_a_test_is_not_repaired_into_another_choice_or_round_a_limit(change):
    _, new = change(CHOICES, CHOICES + "; xor1 > end", max_steps=3)
    assert (len(new.tests), reasons(new)) == (1, ["it is too long"] * 4)


def test_a_title_that_names_a_lost_node_is_worded_again(change):
    old, new = change(
        "start > xor > Pack > b > end; xor > Hold > end",
        "start > xor > Wrap > b > end; xor > Hold > end",
    )
    [name] = new.changes.repaired
    assert "Pack" in next(test.title for test in old.tests if test.id == name)
    [process] = json.loads(exporters.render(new, "json"))["processes"]
    assert all("Pack" not in test["title"] for test in process["tests"])


def test_a_changed_guard_touches_its_flow_and_the_default_beside_it(change):
    model = "start > xor0 > end0; xor0 > a > xor1 > end1 [${n > 5}]; xor1 > end2 [else]"
    old, new = change(model, model.replace("5", "5000"))
    by_end = {test.edges[-1]: test.id for test in old.tests}
    assert routes(new) == routes(old)
    assert set(new.changes.touched) == {by_end["xor1_end1"], by_end["xor1_end2"]}
    assert new.changes.repaired == {
        by_end["xor1_end1"]: ("sets n to 5001, not 6",),
        by_end["xor1_end2"]: ("sets n to 5000, not 5",),
    }


def test_a_test_in_which_several_tokens_pass_the_same_nodes_is_repaired(change):
    forks = "start > t0 > t1 > t2 > t3 > end;" + ";".join(
        f"t{n} > xor{n} > t{n // 2}; xor{n} > end; xor{n} > t{(n + 2) % 4}" for n in range(4)
    )
    old, new = change(forks, forks.replace("start > t0", "start > x > t0"))
    assert new.changes.repaired == dict.fromkeys(routes(old), ('adds "x"',))


def test_a_kept_test_fires_a_conditional_event_as_it_did(bpmn):
    process = bpmn(
        "start > a > xor > wait [${x > 0}]; wait > end; xor > end2 [else]",
        '<intermediateCatchEvent id="wait"><conditionalEventDefinition>'
        "<condition>${x > 1}</condition></conditionalEventDefinition></intermediateCatchEvent>",
    )
    [test] = [test for test in core.generate(process).tests if "wait_end" in test.edges]
    opening = ScriptStep(Action.START, "start"), ScriptStep(Action.COMPLETE, "a")
    for script in (opening, (*opening, ScriptStep(Action.TRIGGER, "wait"))):
        suite = core.generate(process, keep=storing(process, replace(test, script=script)))
        [kept] = [each for each in suite.tests if each.id == test.id]
        assert [step.action for step in kept.script] == [step.action for step in script]


def test_a_kept_test_still_cuts_off_a_task_that_no_flow_leaves(bpmn):
    stop = '<endEvent id="stop"><terminateEventDefinition/></endEvent>'
    process = bpmn("start > and > a; and > b > stop", stop)
    [test] = core.generate(process).tests
    start, a, b = (
        ScriptStep(Action.START, "start"),
        ScriptStep(Action.COMPLETE, "a"),
        ScriptStep(Action.COMPLETE, "b"),
    )
    for script in ((start, b), (start, a, b)):
        [kept] = core.generate(process, keep=storing(process, replace(test, script=script))).tests
        assert [step.element for step in kept.script] == [step.element for step in script]


def test_a_kept_test_has_its_flows_in_their_old_order_if_a_run_has_that(bpmn):
    undoing = event("start", "bad", "error"), event("end", "undo", "compensate")
    xml = inside("h", *undoing, given='triggeredByEvent="true"')
    for task in "ab":  # either may be the one that is done when the other fails
        xml += event("boundary", f"on_{task}", "compensate", attachedToRef=task)
        xml += f'<task id="un{task}" isForCompensation="true"/>'
        xml += f'<association sourceRef="on_{task}" targetRef="un{task}"/>'
    process = bpmn("start > a > end; start > b > end; bad > undo", xml)
    [test] = [test for test in core.generate(process).tests if "bad_undo" not in test.edges]
    for ending in (("a_end", "b_end"), ("b_end", "a_end")):
        edges = "start_a", "start_b", *ending
        suite = core.generate(process, keep=storing(process, replace(test, edges=edges)))
        assert routes(suite)[test.id] == edges


def test_a_test_is_repaired_where_the_runs_are_too_many_to_list(change, monkeypatch):
    monkeypatch.setattr("priopath.core.semantics.repair.state_limit", lambda size: 3)
    old, new = change(CHOICES, CHOICES.replace("start > xor1", "start > x > xor1"))
    assert (old.optimal, new.optimal, new.lower_bound) == (False, True, new.steps)
    assert new.changes.repaired == dict.fromkeys(routes(old), ('adds "x"',))


def test_stored_suites_find_their_processes_whatever_the_order(bpmn):
    """All have the same id, and the first is new."""
    first, second, third = (bpmn(f"start > {name} > end") for name in "abc")
    assert earlier_versions([first, second, third], [third, second]) == {1: 1, 2: 0}
    assert earlier_versions([first, second], [third, second]) == {1: 1}


def actions(process, edges):
    targets = (process.node[process.flow[edge].target] for edge in edges)
    return Counter(node.id for node in targets if node.kind == "task")


@pytest.mark.parametrize("kind", sorted(EDITS.keys() - {"remove_gateway"}))
def test_an_edit_that_takes_no_branch_away_loses_no_test(kind, tmp_path):
    blocks, tried = ("task", "xor", "and", "loop", "boundary"), 0
    for seed in range(6):
        text = random_bpmn(seed, 4, blocks=blocks)
        # Without a task before it, a terminate end would cut other branches short.
        (tmp_path / "m.bpmn").write_text(text.replace("<terminateEventDefinition/>", ""))
        [process] = converters.read(tmp_path / "m.bpmn")
        old = stored(core.generate(process), tmp_path)
        if after := edited(process, seed, tmp_path, [kind]):
            new, tried = core.generate(after, keep=old), tried + 1
            assert reasons(new) == [], seed
            for test in old.tests:
                before, now = actions(process, test.edges), actions(after, routes(new)[test.id])
                differing = (before - now) + (now - before)
                assert all((name in process.node) != (name in after.node) for name in differing)
    assert tried > 2


@needs_corpus
def test_real_edits_keep_nine_tests_in_ten_for_a_tenth_more_flows(tmp_path):
    total = Counter()
    for path in sorted((CORPUS / "edits").glob("*/old/model.bpmn")):
        [before], [after] = map(converters.read, (path, path.parents[1] / "new" / path.name))
        old = stored(core.generate(before), tmp_path)
        new = core.generate(after, keep=old)
        survivors = len(routes(old).keys() & routes(new).keys())
        total.update(old=len(old.tests), kept=survivors, steps=new.steps)
        total.update(fresh=core.generate(after).steps)
    assert total["kept"] >= 0.9 * total["old"] > 0
    assert total["steps"] <= 1.1 * total["fresh"]


def test_every_sample_keeps_its_own_suite(tmp_path):
    for path in [*SAMPLES.glob("*.bpmn"), *SAMPLES.glob("*.xmi"), *SAMPLES.glob("*.uml")]:
        [process] = converters.read(path)
        first = core.generate(process, ptl="low")
        assert core.generate(process, ptl="low", keep=first).tests == first.tests
        changes = core.generate(process, ptl="low", keep=stored(first, tmp_path)).changes
        assert (any(changes.edit), changes.touched, changes.added) == (False, (), ())


def test_a_kept_test_keeps_the_order_of_its_rounds(bpmn):
    process = bpmn("start > xor0 > or1 > a > or2 > xor1 > end; or1 > b > or2; xor1 > xor0")
    rounds = "xor0_or1 or1_a a_or2 or2_xor1 xor1_xor0 xor0_or1 or1_a or1_b a_or2 b_or2 or2_xor1"
    old = Test("t0000000", ("start_xor0", *rounds.split(), "xor1_end"))
    assert [test.edges for test in core.generate(process, keep=storing(process, old)).tests] == [
        old.edges
    ]
