"""Values for what an engine reads outside guards, the user's own values, and kept ones."""

import json
import random
import re
from dataclasses import replace
from datetime import UTC, date, datetime
from xml.sax.saxutils import escape

import pytest
from helpers import generated, priopath, refusal, storing, warned
from priopath import converters, core, exporters
from priopath.converters.json_model import read_suites
from priopath.core.model.rules import Rules
from priopath.core.model.suite import Data
from random_bpmn import random_bpmn
from random_guards import random_guard, random_values
from shorthand import event, services

FUTURE = datetime(2099, 12, 31, 12, tzinfo=UTC)
CHOICE = "start > a > xor; xor > end1 [${n > 100}]; xor > end2 [else]"


def given(test):
    return {e.element: e.data for step in test.script for e in (step, *step.then) if e.data}


def taking(suite, flow):
    return next(test for test in suite.tests if flow in test.edges)


def timer(kind, setting, tag="intermediateCatch", name="b", **attributes):
    definition = f"<timerEventDefinition><{kind}>{setting}</{kind}></timerEventDefinition>"
    return event(tag, name, **attributes).replace("></", f">{definition}</")


def for_each(inside="", tag="userTask", attributes=""):
    loop = 'camunda:collection="${orders}" camunda:elementVariable="order"'
    return f'<{tag} id="b" {attributes}><multiInstanceLoopCharacteristics {loop}/>{inside}</{tag}>'


def with_input(source):
    mapping = f'<camunda:inputParameter name="own">{source}</camunda:inputParameter>'
    inner = f"<camunda:inputOutput>{mapping}</camunda:inputOutput>"
    return f'<userTask id="b"><extensionElements>{inner}</extensionElements></userTask>'


@pytest.mark.parametrize(
    ("xml", "values"),
    [
        (timer("timeDate", "${due}"), {"due": FUTURE}),
        (timer("timeDate", "=date and time(order.due)"), {"order": {"due": FUTURE}}),
        (timer("timeDuration", "${wait}"), {"wait": "PT1H"}),
        (timer("timeDuration", "PT${minutes}M"), {"minutes": 1}),
        (timer("timeCycle", "${execution.getVariable('often')}"), {"often": "R1/PT1H"}),
        (timer("timeDuration", "${wait}", "boundary", "late", attachedToRef="b"), {"wait": "PT1H"}),
        ('<userTask id="b" camunda:assignee="${who}"/>', {"who": "example-who"}),
        (
            '<userTask id="b" camunda:dueDate="${by}" camunda:priority="${p}"/>',
            {"by": FUTURE, "p": 1},
        ),
        (for_each(), {"orders": ["example-orders"]}),
        (for_each(attributes='camunda:dueDate="${order.due}"'), {"orders": [{"due": FUTURE}]}),
        (with_input("Dear ${name}, ${total * 2}"), {"name": "example-name", "total": 1}),
        (
            with_input('=for x in lines return {sum: x.price, "to": to}'),
            {"lines": ["example-lines"], "to": "example-to"},
        ),
    ],
)
def test_what_is_read_outside_guards_gets_a_value_of_its_type(bpmn, xml, values):
    process = bpmn("start > a > b > end", xml)
    test = taking(core.generate(process), "b_end")
    assert (given(test), test.data) == ({"a": values}, ())
    assert not any(map(given, core.generate(process, ignore_guards=True).tests))


def test_no_two_variables_get_the_same_value(bpmn):
    task = '<userTask id="{0}" camunda:assignee="${{{0}Who}}" camunda:dueDate="${{{0}Due}}" '
    task += 'camunda:priority="${{{0}Rank}}"/>'
    counted = """<userTask id="c"><multiInstanceLoopCharacteristics>
      <loopCardinality>${copies}</loopCardinality></multiInstanceLoopCharacteristics></userTask>"""
    process = bpmn("start > a > b > c > end", task.format("a") + task.format("b") + counted)
    [test] = core.generate(process).tests
    values = {name: value for data in given(test).values() for name, value in data.items()}
    assert len(set(values.values())) == len(values) == 7
    assert values["copies"] == 1


def test_such_a_value_is_given_only_once(bpmn):
    xml = "".join(f'<userTask id="{name}" camunda:assignee="${{who}}"/>' for name in "ab")
    [test] = core.generate(bpmn("start > a > b > end", xml)).tests
    assert given(test) == {"start": {"who": "example-who"}}


def test_a_call_of_the_teams_code_is_a_manual_precondition(bpmn):
    [test] = core.generate(bpmn("start > b > end", timer("timeDate", "${plan.due()}"))).tests
    assert (given(test), test.needs) == ({}, (("b", "${plan.due()}", True),))


def test_a_variable_that_a_guard_only_checks_for_null_has_the_type_of_its_other_use(bpmn):
    flows = "start > xor > b [${due != null}]; xor > fill [else]; fill > b > end"
    suite = core.generate(bpmn(flows, timer("timeDate", "${due}") + services("fill")))
    assert given(taking(suite, "xor_b")) == {"start": {"due": FUTURE}}
    assert given(taking(suite, "xor_fill")) == {"start": {"due": None}, "fill": {"due": FUTURE}}


def test_a_collection_holds_the_item_that_a_guard_reads(bpmn):
    inside = event("start", "in") + '<exclusiveGateway id="xor" default="xor_no"/>'
    inside += event("end", "yes") + event("end", "no")
    flows = "start > b > end; in > xor > yes [${order.total > 5}]; xor > no"
    suite = core.generate(bpmn(flows, for_each(inside, "subProcess")))
    assert taking(suite, "xor_yes").script[0].data["orders"] == [{"total": 6}]


def test_an_error_code_that_is_an_expression_gets_each_catchers_code(bpmn):
    codes = {"any": "${why}", "e1": "Late", "e2": "Lost"}
    top = "".join(f'<error id="{name}" errorCode="{code}"/>' for name, code in codes.items())
    inside = event("start", "in") + event("end", "fail", 'error errorRef="any"')
    xml = f'<subProcess id="s">{inside}</subProcess>'
    for n in "12":
        xml += event("boundary", f"on{n}", f'error errorRef="e{n}"', attachedToRef="s")
    suite = core.generate(bpmn("start > s; in > fail; on1 > end1; on2 > end2", xml, top))
    tests = [taking(suite, flow) for flow in ("on1_end1", "on2_end2")]
    assert [given(test)["start"] for test in tests] == [{"why": "Late"}, {"why": "Lost"}]
    assert not any(test.needs for test in tests)


def test_an_object_is_given_whole_each_time(bpmn):
    flows = (
        "start > xor1 > a [${o.paid}]; xor1 > end [else]; a > xor2 > end1 [${o.total > 1}];"
        "xor2 > end2 [else]"
    )
    test = taking(core.generate(bpmn(flows)), "xor2_end1")
    assert given(test) == {"start": {"o": {"paid": True}}, "a": {"o": {"paid": True, "total": 2}}}
    assert [entry.values for entry in test.data] == [{"o.paid": True}, {"o.total": 2}]


def test_the_json_marks_dates_and_reads_back_what_it_wrote(bpmn, tmp_path):
    guard = '=date(o.due) > today() and code = "2000-01-01"'
    flows = f"start > xor > b [{guard}]; xor > end [else]; b > end"
    suite = core.generate(bpmn(flows, for_each(attributes='camunda:dueDate="${order.by}"')))
    (tmp_path / "suite.json").write_text(text := exporters.render(suite, "json"))
    test = next(t for t in json.loads(text)["processes"][0]["tests"] if "xor_b" in t["edges"])
    assert test["data"] == [
        {"step": 0, "values": {"code": "2000-01-01", "o.due": "2099-12-31"}, "dates": ["o.due"]}
    ]
    assert test["script"][0]["data"]["orders"] == [{"by": "2099-12-31T12:00:00+00:00"}]
    assert test["script"][0]["dates"] == ["o.due", "orders.0.by"]
    [stored] = read_suites(tmp_path / "suite.json")
    assert [(t.data, given(t)) for t in stored.tests] == [(t.data, given(t)) for t in suite.tests]
    assert stored.mutants == suite.mutants


def test_the_users_values_are_used_wherever_they_fit(bpmn, tmp_path):
    rules = tmp_path / "rules.toml"
    rules.write_text("[values]\nn = 5000\ndue = 2031-05-01\nclient.name = 'Ada'\n")
    process = bpmn(CHOICE + "; end1 > b > end3", timer("timeDate", "${due}") + '<task id="end1"/>')
    suite = core.generate(process, rules=converters.read_rules(rules))
    client = {"client": {"name": "Ada"}}
    assert given(taking(suite, "xor_end1")) == {
        "start": client,
        "a": {"n": 5000},
        "end1": {"due": date(2031, 5, 1)},
    }
    assert given(taking(suite, "xor_end2"))["a"] == {"n": 100}
    assert warned(suite) == []


@pytest.mark.parametrize("values", [{"Due": FUTURE}, {"due": "soon"}])
def test_a_value_with_the_wrong_name_or_type_is_warned_of(bpmn, values):
    process = bpmn("start > b > end", timer("timeDate", "${due}"))
    suite = core.generate(process, rules=Rules(values=values))
    assert warned(suite) == [("unknown-variable", *values)]
    assert suite.tests[0].script[0].data["due"] == FUTURE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("values = 3", "Begin it with [values]."),
        ("[values]\nn = nan", "values.n: an engine has no such value as nan."),
        ("[values]\nat = 10:00:00", "values.at: an engine has no such value"),
        ("[values]\nfixed = ['n']", "Move it above [values]."),
        ("[values]\n'a..b' = 1", "a key is no variable's name."),
        ("[values]\n" + "a." * 30 + "b = 1", "nested more than 10 deep"),
    ],
)
def test_a_value_that_no_engine_takes_is_refused(tmp_path, text, message):
    (tmp_path / "rules.toml").write_text(text)
    with pytest.raises(core.PriopathError, match=re.escape(message)):
        converters.read_rules(tmp_path / "rules.toml")


@pytest.mark.parametrize(("bound", "value"), [(50, 51), (100, 101), (200, 201)])
def test_a_kept_test_has_its_value_at_the_bound_of_a_rewritten_guard(bpmn, bound, value):
    earlier = core.generate(bpmn(CHOICE))
    suite = core.generate(bpmn(CHOICE.replace("100", str(bound))), keep=earlier)
    assert taking(suite, "xor_end1").id == taking(earlier, "xor_end1").id
    assert given(taking(suite, "xor_end1")) == {"a": {"n": value}}


def test_a_repaired_test_keeps_the_value_of_each_visit(bpmn):
    flows = "start > a > xor; xor > a [${n > 100}]; xor > end [else]"
    [test] = core.generate(bpmn(flows), tdl=1).tests
    stored = replace(test, script=(), data=(Data(1, {"n": 777}), Data(3, {"n": 7})))
    [kept] = core.generate(
        bpmn(flows.replace("> end [", "> b [") + "; b > end"),
        tdl=1,
        keep=storing(bpmn(flows), stored),
    ).tests
    assert [step.data["n"] for step in kept.script if step.data] == [777, 7]


def test_a_kept_text_yields_to_the_date_that_a_timer_requires(bpmn):
    process = bpmn(
        "start > xor > b [${due != null}]; xor > end [else]", timer("timeDate", "${due}")
    )
    test = taking(core.generate(process), "xor_b")
    stored = replace(test, script=(), data=(Data(0, {"due": "other"}),))
    assert given(taking(core.generate(process, keep=storing(process, stored)), "xor_b")) == {
        "start": {"due": FUTURE}
    }


def test_the_summary_names_the_variables_that_change(bpmn_file):
    path = bpmn_file("start > a > xor; xor > a [${again && known}]; xor > end [else]")
    assert re.search(
        r"change within a test: (again|known)\. .* `fixed`",
        priopath("generate", path, "--out", "-").stderr,
    )
    assert "change within" not in priopath("generate", bpmn_file(CHOICE), "--out", "-").stderr


def test_conditions_cannot_go_with_ignored_guards(bpmn_file):
    done = priopath("generate", bpmn_file(CHOICE), "--conditions", "--ignore-guards", "--out", "-")
    assert "--ignore-guards" in refusal(done)


def test_the_data_is_the_same_whatever_the_hash_seed(bpmn_file, monkeypatch):
    rng = random.Random(3)
    branches = [f"xor > end{n} [{random_guard(rng, 'juel')}]" for n in range(4)]
    path = bpmn_file(";".join(["start > a > xor > a [else]", *branches]))
    outputs = []
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        outputs.append(generated(path, "--conditions"))
    assert outputs[0] == outputs[1]


@pytest.mark.parametrize("seed", range(60))
def test_random_models_with_rich_guards_pass_the_verifier(tmp_path, seed):
    rng, dialect = random.Random(seed), ("juel", "feel")[seed % 2]
    text = re.sub(
        r"(?<=>)\$\{[^}]*\}",
        lambda _: escape(random_guard(rng, dialect, opaque=0.1)),
        random_bpmn(seed, 2 + seed % 3),
    )
    (tmp_path / "model.bpmn").write_text(text)
    values = {name: value for name, value in random_values(rng).items() if rng.random() < 0.2}
    rules = Rules(fixed=tuple(rng.sample(["n", "o", "o.total", "l"], seed % 3)), values=values)
    [process] = converters.read(tmp_path / "model.bpmn")
    suite = core.generate(process, rules=rules, conditions=seed % 5 == 0)
    tested = {edge for test in suite.tests for edge in test.edges}
    assert tested.union(*(lost.requirement.edges for lost in suite.uncovered)) == set(process.flow)


def test_an_object_that_must_not_be_empty_has_a_property(bpmn):
    flows = "start > xor > a [${!empty o}]; xor > end [else]; a > b > end"
    suite = core.generate(bpmn(flows, '<userTask id="b" camunda:assignee="${o.clerk}"/>'))
    assert given(taking(suite, "xor_a"))["start"] == {"o": {"clerk": "example-o.clerk"}}
    assert given(taking(suite, "xor_end")) == {"start": {"o": None}}


def test_an_output_mapping_has_its_value_even_if_its_task_is_cancelled(bpmn):
    xml = with_input("${answer}").replace("inputParameter", "outputParameter")
    xml += event("boundary", "late", "timer", attachedToRef="b")
    suite = core.generate(bpmn("start > a > b > end; late > end2", xml))
    assert given(taking(suite, "b_end")) == {"b": {"answer": "example-answer"}}
    assert given(taking(suite, "late_end2")) == {"a": {"answer": "example-answer"}}


def test_a_mapping_comes_before_the_gateway_of_a_later_branch(bpmn):
    output = '<camunda:outputParameter name="n">${6}</camunda:outputParameter>'
    xml = f"""<serviceTask id="x"><extensionElements><camunda:inputOutput>{output}
      </camunda:inputOutput></extensionElements></serviceTask>"""
    flows = "start > and > xor1; xor1 > x [${n > 7}]; xor1 > end1 [else]; x > end2; "
    flows += "and > xor2; xor2 > end3 [${n > 7}]; xor2 > end4 [else]"
    suite = core.generate(bpmn(flows, xml))
    assert "xor2_end4" in taking(suite, "xor1_x").edges
