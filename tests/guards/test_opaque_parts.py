"""No test needs one opaque condition to be both true and false."""

import pytest
from helpers import runs, warned
from priopath import converters, core
from shorthand import activity, services


def twice(first, second, between=""):
    return (
        (
            f"start > xor1; xor1 > merge [{first}]; xor1 > merge2 [else]; merge > {between} xor2;"
            f"merge2 > xor2; xor2 > end1 [{second}]; xor2 > end2 [else]"
        )
        .replace("merge2", "xor4")
        .replace("merge", "xor3")
    )


def outcomes(process, **options):
    """The pairs of results that the tests need of the two guards."""
    suite = core.generate(process, tdl=3, **options)
    assert warned(suite) == []
    return {("xor1_xor3" in test.edges, "xor2_end1" in test.edges) for test in suite.tests}


SAME, OPPOSITE = {(True, True), (False, False)}, {(True, False), (False, True)}


@pytest.mark.parametrize(
    ("first", "second", "possible"),
    [
        ("${a + b > 3}", "${(a+b) gt 3}", SAME),
        ("${a + b > 3}", "${a + b <= 3}", OPPOSITE),
        ("${a + b > 3}", "${!(3 < a + b)}", OPPOSITE),
        ("${a + b > c}", "${c >= a + b}", OPPOSITE),
        ("${a + b > 3}", "${a + b > 1}", SAME | {(False, True)}),
        ("${a + b > 3}", "${a - b > 3}", SAME | OPPOSITE),
        ("${rules.allow(a)}", "${not rules.allow(a)}", OPPOSITE),
        ("${rules.allow(a)}", "${rules.allow(b)}", SAME | OPPOSITE),
        ("${rules.allow(a) && ok}", "${rules.allow(a)}", SAME | {(False, True)}),
        ("=code instance of string", "=not(code instance of string)", OPPOSITE),
        ('=starts with(a, "x") = true', '=starts with(a, "x") != true', OPPOSITE),
        ("the parcel is heavy", "The parcel  is heavy", SAME | OPPOSITE),  # under other questions
    ],
)
@pytest.mark.parametrize("conditions", [False, True])
def test_a_repeated_part_has_one_value(bpmn, first, second, possible, conditions):
    assert outcomes(bpmn(twice(first, second)), conditions=conditions) == possible


def test_a_task_may_change_it(bpmn):
    flows = twice("${a + b > 3}", "${a + b > 3}", between="work >")
    for xml in ("", services("work")):
        suite = core.generate(bpmn(flows, xml), tdl=4)
        assert any({"xor1_xor3", "xor2_end2"} <= set(test.edges) for test in suite.tests)


def test_the_data_agrees_with_what_is_assumed_of_the_opaque_part(bpmn):
    suite = core.generate(bpmn(twice("${check(a) || ok}", "${check(a)}")), tdl=3)
    [test] = [test for test in suite.tests if {"xor1_xor3", "xor2_end2"} <= set(test.edges)]
    assert test.script[0].data == {"ok": True}


NESTED = "start > xor1 > xor2 [G]; xor1 > end [else]; xor2 > end1 [G]; xor2 > end2 [else]"


def test_a_flow_that_arithmetic_rules_out_is_impossible(bpmn):
    suite = core.generate(bpmn(NESTED.replace("G", "${a + b > 3}")))
    assert warned(suite) == [("impossible-flow", "xor2_end2")]
    assert "${a + b > 3} (xor2_end1) false" in suite.uncovered[0].reason


@pytest.mark.parametrize("guard", ["${dice.roll() > 3}", "=random number() > 0.5"])
def test_no_flow_is_lost_to_a_call_that_may_answer_otherwise(bpmn, guard):
    suite = core.generate(bpmn(NESTED.replace("G", guard)))
    assert (len(suite.tests), suite.uncovered, warned(suite)) == (3, (), [])


def uml(folder, flows, questions):
    text = activity(flows)
    for node, question in zip(("xor1", "xor2"), questions, strict=True):
        text = text.replace(f'name="{node}"', f'name="{question}"')
    (folder / "model.xmi").write_text(text, "utf-8")
    return converters.read(folder / "model.xmi")[0]


@pytest.mark.parametrize(
    ("questions", "yes", "no", "possible"),
    [
        (("Heavy?", "heavy?"), "yes", "no", SAME),
        (("Heavy?", "Fragile?"), "yes", "no", SAME | OPPOSITE),
        (("", ""), "yes", "no", SAME | OPPOSITE),
        (("", ""), "it is heavy", "not it is heavy", SAME),
        (("", ""), "it is heavy", "else", SAME),
    ],
)
def test_words_are_one_condition_under_one_question(tmp_path, questions, yes, no, possible):
    flows = (
        f"start > xor1; xor1 > xor3 [{yes}]; xor1 > xor4 [{no}]; xor3 > xor2; xor4 > xor2;"
        f"xor2 > end2 [{no}]; xor2 > end1 [{yes}]"
    )
    assert outcomes(uml(tmp_path, flows, questions)) == possible


def test_no_flow_is_lost_to_words(tmp_path):
    flows = "start > xor1; xor1 > xor2 [yes]; xor1 > end [no]; xor2 > end1 [yes]; xor2 > end2 [no]"
    assert len(runs(core.generate(uml(tmp_path, flows, ("Sure?", "Sure?"))))) == 3
