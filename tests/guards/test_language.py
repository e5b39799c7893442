"""What the guard language understands, seen in the values that take a branch or pass it over."""

import random
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from helpers import corpus_files, needs_corpus, read_real, warned
from priopath import core
from priopath.converters.normalise import assemble
from priopath.core.model.conditions import is_understood

PAST, FUTURE = datetime(2000, 1, 1, 12, tzinfo=UTC), datetime(2099, 12, 31, 12, tzinfo=UTC)


def branches(bpmn, guard, language=""):
    """The test that takes a guarded flow, and the one that takes the default beside it."""
    process = bpmn("start > xor; xor > end1 [guarded]; xor > end2 [else]")
    flows = tuple(replace(f, guard=f.guard and guard, language=language) for f in process.flows)
    suite = core.generate(assemble(replace(process, flows=flows)))
    return sorted(suite.tests, key=lambda test: test.edges)


@pytest.mark.parametrize(
    ("guard", "taken", "not_taken"),
    [
        ("${due < now()}", {"due": PAST}, {"due": FUTURE}),
        ("${now().before(due)}", {"due": FUTURE}, {"due": PAST}),
        ("=date(due) >= today()", {"due": FUTURE.date()}, {"due": PAST.date()}),
        ('=date(d) > date("2020-02-28")', {"d": date(2020, 2, 29)}, {"d": date(2020, 2, 28)}),
        ("${tries < limit}", {"tries": 1, "limit": 2}, {"tries": 1, "limit": 1}),
        ("${items.size() > 1}", {"items": ["example-items"] * 2}, {"items": ["example-items"]}),
        ("${!items.isEmpty()}", {"items": ["example-items"]}, {"items": []}),
        ("=count(items) = 0", {"items": []}, {"items": ["example-items"]}),
        ("=items != []", {"items": ["example-items"]}, {"items": []}),
        ("${tags.contains('new')}", {"tags": ["new"]}, {"tags": ["other"]}),
        ('=list contains(tags, "new")', {"tags": ["new"]}, {"tags": ["other"]}),
        ('=some tag in tags satisfies tag = "new"', {"tags": ["new"]}, {"tags": ["other"]}),
        ('=contains(note, "urgent")', {"note": "urgent"}, {"note": "other"}),
        ("${'a'.equals(kind)}", {"kind": "a"}, {"kind": "not a"}),
        ("=is defined(note)", {"note": "example-note"}, {"note": None}),
        ("${execution.hasVariable('note')}", {"note": "example-note"}, {}),
        ("${var:gt(n, 2)}", {"n": 3}, {"n": 2}),
        ("${o != null && o.total > 100}", {"o": {"total": 101}}, {"o": {"total": 100}}),
        ("${o == null || o.a.b}", {"o": None}, {"o": {"a": {"b": False}}}),
        ('${not status == "open"}', {"status": True}, {"status": False}),
        ("not status = open", {"status": "not open"}, {"status": "open"}),
        ('=note = "a\\nb"', {"note": "a\nb"}, {"note": "not a\nb"}),
        ("=`unit price` > 1", {"unit price": 2}, {"unit price": 1}),
    ],
)
def test_values_have_the_type_that_a_guard_implies(bpmn, guard, taken, not_taken):
    tests = branches(bpmn, guard)
    assert [test.script[0].data for test in tests] == [taken, not_taken]
    assert not any(test.needs or test.script[0].choices for test in tests)


@pytest.mark.parametrize(
    ("language", "guard"),
    [
        ("groovy", 'execution.getVariable("n") > 1'),
        ("javascript", "n !== null && n > 1;"),
        ("http://www.java.com/java", "return n > 1;"),
        ("python", "n is not None and n > 1"),
    ],
)
def test_a_script_that_is_only_an_expression_is_understood(bpmn, language, guard):
    assert [test.script[0].data for test in branches(bpmn, guard, language)] == [{"n": 2}, {"n": 1}]


def test_a_longer_script_is_a_manual_precondition_as_written(bpmn):
    script = "def n = 2\nn > 1"
    preconditions = [test.needs for test in branches(bpmn, script, "groovy")]
    assert preconditions == [(("xor_end1", script, True),), (("xor_end1", script, False),)]


def test_prose_with_the_word_in_gets_no_data(bpmn):
    tests = branches(bpmn, 'timeout in "Wait for payment"')
    assert [test.script[0].data for test in tests] == [{}, {}]


def test_the_rest_of_a_partly_opaque_guard_is_steered(bpmn):
    guard = "${vip || rules.allow(order)}"
    taken, not_taken = branches(bpmn, guard)
    assert (taken.script[0].data, taken.needs, taken.script[0].choices) == ({"vip": True}, (), ())
    assert not_taken.script[0].data == {"vip": False}
    assert not_taken.needs == (("xor_end1", guard, False),)


def test_an_opaque_part_that_comes_first_is_always_left_to_the_tester(bpmn):
    taken, _ = branches(bpmn, "${rules.allow(order) || vip}")
    assert taken.script[0].data == {"vip": True}
    assert taken.needs


def test_a_date_that_must_be_today_is_left_to_the_tester(bpmn):
    today, other = branches(bpmn, "=date(due) = today()")
    assert ([precondition.holds for precondition in today.needs], other.needs) == ([True], ())


def test_a_variable_that_must_vanish_is_left_to_the_tester(bpmn):
    flows = "start > a > xor; xor > a [${execution.hasVariable('x')}]; xor > end [else]"
    [test] = core.generate(bpmn(flows)).tests
    assert [precondition[::2] for precondition in test.needs] == [("xor_a", False)]


def test_a_word_is_a_variable_where_another_guard_shows_it(bpmn):
    flows = (
        "start > xor1 > xor2 [x = y]; xor1 > end [else]; xor2 > end1 [x = z and y > 0];"
        "xor2 > end2 [else]"
    )
    suite = core.generate(bpmn(flows))
    all_equal = next(test for test in suite.tests if "xor2_end1" in test.edges)
    assert (all_equal.script[0].data, suite.uncovered) == ({"x": 1, "y": 1, "z": 1}, ())


@pytest.mark.parametrize(
    ("guard", "is_possible"),
    [
        ("${a < b && b < c && c < d && a > 0 && d < 1}", True),
        ("${a < b && b < c && c < a}", False),
        ("${a.size() < b.size() && b.isEmpty()}", False),
        ("${a.contains('x') && a.contains('y') && a.size() < 2}", False),
        ("${a == null && a.total > 1}", False),
        ("${a == 1 || a == 'many'}", True),
        ("${a != 1 && a == 'many'}", False),  # JUEL cannot make a number of "many"
        ("a != 1 and a = many", True),
        ("${a == null && !(a > 1)}", True),
        ("=a = null and not(a > 1)", False),  # in FEEL that is null, not true
    ],
)
def test_a_guard_is_impossible_only_if_no_values_fit(bpmn, guard, is_possible):
    suite = core.generate(bpmn(f"start > xor; xor > end1 [{guard}]; xor > end2 [else]"))
    assert warned(suite) == ([] if is_possible else [("impossible-flow", "xor_end1")])


WORDS = (
    "a b a.c now() today() 1 2.5 -1 'x' \"\" true null ( ) [ ] , . == != = < >= && || and or not ! "
    "empty in between [1..2) (a..b] size() .size() .isEmpty() .contains('x') .equals(b) count(a) "
    "date(a) date('2020-01-01') is defined(a) some every satisfies execution.hasVariable('a') + ?"
).split()


def test_any_string_of_a_guards_words_is_understood_or_opaque(bpmn):
    rng, understood = random.Random(0), 0
    process = bpmn("start > xor; xor > end1 [guarded]; xor > end2 [else]")
    for _ in range(2000):
        text = " ".join(rng.choices(WORDS, k=rng.randint(1, 5)))
        guard, language = rng.choice(
            [(f"${{{text}}}", ""), ("=" + text, ""), (text, ""), (text, "groovy")]
        )
        flows = tuple(replace(f, guard=f.guard and guard, language=language) for f in process.flows)
        edited = assemble(replace(process, flows=flows))
        if edited.flow["xor_end1"].condition:
            understood += 1
            assert core.generate(edited).tests, guard
    assert understood > 15


@needs_corpus
def test_real_juel_and_feel_is_understood():
    processes = [process for path in corpus_files("bpmn") for process in read_real(path)]
    flows = [f for p in processes for f in p.flows if f.guard.startswith(("${", "#{", "="))]
    assert sum(is_understood(flow.condition) for flow in flows) >= 0.98 * len(flows) > 400


@pytest.mark.parametrize(
    "guard",
    [
        "${a.b >= a.b.c || empty a}",
        "${a.b < a || a.size() != a.b.c}",
        "${!execution.hasVariable('a') || a.b > 1}",
        "=execution.hasVariable('a') and a.b < a",
    ],
)
def test_a_variable_may_be_used_as_an_object_and_as_something_else(bpmn, guard):
    suite = core.generate(bpmn(f"start > xor > end1 [{guard}]; xor > end2 [else]"), conditions=True)
    tested = {edge for test in suite.tests for edge in test.edges}
    assert tested.union(*(lost.requirement.edges for lost in suite.uncovered)) == set(
        suite.process.flow
    )
