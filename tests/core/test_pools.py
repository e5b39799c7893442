"""Tests that follow the messages between pools."""

import json
import random
import re
from dataclasses import replace

import pytest
from bdd import RUNNERS, replay, run
from helpers import CORPUS, bpmn_text, needs_corpus, priopath
from priopath import converters, core, exporters
from priopath.core.errors import VerificationError
from priopath.core.keep.restore import restore
from priopath.core.link.pools import joined
from priopath.core.model.execution import MessageEnd, MessageFlow
from priopath.core.model.script import HopKind
from priopath.core.verify.messages import check_messages
from random_processes import scribble

CATCH = '<intermediateCatchEvent id="{}"><messageEventDefinition/></intermediateCatchEvent>'
TIMER = '<intermediateCatchEvent id="{}"><timerEventDefinition/></intermediateCatchEvent>'


def collaboration(messages, **pools):
    """Each pool is its flows and its XML. `messages` is as in "a>b c>d"."""
    processes = []
    for name, (flows, xml) in pools.items():
        [process] = re.findall(r"(?s)<process.*</process>", bpmn_text(flows, xml))
        processes.append(re.sub(r'<process id="\w+"', f'<process id="{name}"', process, count=1))
    pairs = [each.split(">") for each in messages.split()]
    lines = [f'<participant id="{name}_" name="{name}" processRef="{name}"/>' for name in pools]
    lines += [f'<messageFlow id="m_{a}_{b}" sourceRef="{a}" targetRef="{b}"/>' for a, b in pairs]
    return (
        '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">'
        f'<collaboration id="all">{chr(10).join(lines)}</collaboration>{"".join(processes)}'
        "</definitions>"
    )


@pytest.fixture
def suite_of(tmp_path):
    def generate(messages, options=None, **pools):
        (tmp_path / "m.bpmn").write_text(collaboration(messages, **pools), "utf-8")
        run = core.generate_all(
            converters.read(tmp_path / "m.bpmn"), end_to_end=True, **options or {}
        )
        assert run.errors == []
        [suite] = run.suites
        return suite

    return generate


def actions(suite):
    return sorted(" ".join(step.element for step in test.script) for test in suite.tests)


ASKS = "start1 > ask > gate; gate > reply > end1; gate > late > end2"
ASKS_XML = '<eventBasedGateway id="gate"/>' + CATCH.format("reply") + TIMER.format("late")
ORDER = {"A": (ASKS, ASKS_XML), "B": ("start2 > work > end3", "")}


def test_a_message_starts_a_pool_and_the_timer_wins_only_before_the_reply(suite_of):
    suite = suite_of("ask>start2 work>reply", **ORDER)
    assert actions(suite) == ["start1 ask late work", "start1 ask work"]
    [quick] = [test for test in suite.tests if len(test.script) == 3]
    assert [(step.process, step.instance, step.waiting) for step in quick.script] == [
        ("A", 1, ("ask",)),
        ("A", 1, ("gate", "work")),
        ("B", 1, ()),
    ]
    assert quick.script[1].flows == ("m_ask_start2", "ask_gate", "start2_work")
    assert (suite.uncovered, suite.process.warnings, suite.optimal) == ((), (), True)


def test_the_json_has_one_process_with_the_messages_as_required_edges(suite_of):
    [entry] = json.loads(exporters.render(suite_of("ask>start2 work>reply", **ORDER), "json"))[
        "processes"
    ]
    assert {node["id"]: node["process"] for node in entry["nodes"]}["work"] == "B"
    messages = [edge["id"] for edge in entry["edges"] if edge.get("message")]
    assert messages == ["m_ask_start2", "m_work_reply"]
    required = [path["edges"] for path in entry["requirements"]["paths"]]
    assert all([message] in required for message in messages)


def test_a_message_is_kept_until_it_is_received(suite_of):
    pools = {
        "A": ("start1 > a > end1", ""),
        "B": ("start2 > b > got > c > end2", CATCH.format("got")),
    }
    [test] = suite_of("a>got", **pools).tests
    assert test.edges.index("m_a_got") < test.edges.index("got_c")
    assert "got" not in [step.element for step in test.script]


def test_each_message_starts_an_instance(suite_of):
    pools = {"A": ("start1 > a > b > end1", ""), "B": ("start2 > c > end2", "")}
    [test] = suite_of("a>start2 b>start2", **pools).tests
    assert [step.instance for step in test.script if step.element == "c"] == [1, 2]


def test_of_two_tasks_that_talk_the_first_message_is_the_request(suite_of):
    pools = {"A": ("start1 > pay > end1", ""), "B": ("start2 > take > end2", "")}
    [test] = suite_of("pay>take take>pay", **pools).tests
    assert [step.element for step in test.script][-2:] == ["take", "pay"]


def test_a_parallel_branch_sends_what_the_other_waits_for(suite_of):
    flows = "start1 > and1 > got > and2 > end1; and1 > ask > and2"
    pools = {"A": (flows, CATCH.format("got")), "B": ("start2 > work > end2", "")}
    suite = suite_of("ask>start2 work>got", **pools)
    assert (actions(suite), suite.process.diagnostics) == (["start1 ask work"], ())


def test_a_message_interrupts_a_sub_process_whenever_it_comes(suite_of):
    xml = (
        '<subProcess id="sub"><startEvent id="in"/><task id="a"/><task id="b"/><endEvent id="out"/>'
        '</subProcess><boundaryEvent id="off" attachedToRef="sub"><messageEventDefinition/>'
        "</boundaryEvent>"
    )
    flows = "start1 > sub > end1; in > a > b > out; off > end2"
    suite = suite_of("a>start2 c>off", A=(flows, xml), B=("start2 > c > end3", ""))
    assert "start1 a c" in actions(suite)
    assert (suite.uncovered, suite.process.diagnostics) == ((), ())


def test_a_message_in_the_way_is_only_mentioned_and_no_flow_is_lost(suite_of):
    refuses = "start2 > xor > work > end2; xor > end3"
    pools = {"A": ("start1 > ask > got > end1", CATCH.format("got")), "B": (refuses, "")}
    suite = suite_of("ask>start2 work>got", **pools)
    assert [(w.code, w.element) for w in suite.process.warnings] == [
        ("message-blocks", "m_work_got")
    ]
    assert [flow.id for flow in suite.process.messages] == ["m_ask_start2"]
    assert {edge for test in suite.tests for edge in test.edges} == set(suite.process.flow)


def test_the_verifier_refuses_a_receipt_without_its_message(suite_of):
    suite = suite_of("ask>start2 work>reply", **ORDER)
    [test] = [test for test in suite.tests if "gate_reply" in test.edges]
    check_messages(suite.process, test)
    sent = {at for at, (hop, _) in enumerate(test.events) if hop.kind is HopKind.MESSAGE}
    events = [(hop, tuple(at for at in after if at not in sent)) for hop, after in test.events]
    with pytest.raises(VerificationError, match="before its message is sent"):
        check_messages(suite.process, replace(test, events=tuple(events)))


def test_check_warns_of_pools_that_wait_for_each_other(tmp_path):
    a = "start1 > money > ship > end1", CATCH.format("money")
    for flows, exit_code in (
        ("start2 > goods > pay > end2", 1),
        ("start2 > pay > goods > end2", 0),
    ):
        text = collaboration("ship>goods pay>money", A=a, B=(flows, CATCH.format("goods")))
        (tmp_path / "m.bpmn").write_text(text, "utf-8")
        done = priopath("check", tmp_path / "m.bpmn", "--strict")
        assert (done.returncode, "pools-deadlock" in done.stdout) == (exit_code, bool(exit_code))


def test_a_folder_remembers_the_option_and_keeps_its_tests_through_an_edit(tmp_path):
    model, out = tmp_path / "m.bpmn", tmp_path / "out"

    def generate(*options):
        done = priopath("generate", model, "--out", out, *options)
        assert done.returncode == 0, done.stderr
        return {path.name: path.read_bytes() for path in out.iterdir()}

    def tests(files):
        [entry] = json.loads(files["m.json"])["processes"]
        return {test["id"]: test["revision"] for test in entry["tests"]}

    model.write_text(collaboration("ask>start2 work>reply", **ORDER), "utf-8")
    first = generate("--end-to-end")
    assert generate() == first
    longer = ORDER | {"B": ("start2 > check > work > end3", "")}
    model.write_text(collaboration("ask>start2 work>reply", **longer), "utf-8")
    assert tests(generate()) == dict.fromkeys(tests(first), 2)
    assert {"m-A.feature", "m-B.feature"} <= generate("--no-end-to-end").keys()


@pytest.mark.slow
@pytest.mark.parametrize("wording", ["script", "brief"])
@pytest.mark.parametrize("runner", RUNNERS)
def test_the_runners_play_the_scenarios(tmp_path, runner, wording):
    a = "start1 > a > x > xor; xor > end1 [${ok}]; xor > end2 [${!ok}]", '<serviceTask id="x"/>'
    text = collaboration("a>got b>x", A=a, B=("start2 > got > b > end3", CATCH.format("got")))
    model, folder = tmp_path / "m.bpmn", tmp_path / "features"
    model.write_text(text, "utf-8")
    options = "--end-to-end", "--format", runner, "--wording", wording, "--out", folder
    assert priopath("generate", model, *options).returncode == 0
    replay(folder, core.generate_all(converters.read(model), end_to_end=True).suites)
    done = run(runner, folder)
    assert done.code == 0, done.output


def test_many_pools_that_race_with_timers_keep_all_their_messages(suite_of):
    messages, hub, xml, pools = [], ["start > q0", "q8 > end"], "", {}
    for n in range(8):
        hub.append(f"q{n} > g{n} > r{n} > q{n + 1}; g{n} > t{n} > q{n + 1}")
        xml += f'<eventBasedGateway id="g{n}"/>' + CATCH.format(f"r{n}") + TIMER.format(f"t{n}")
        pools[f"S{n}"] = f"start{n} > a{n} > b{n} > end{n}", ""
        messages += [f"q{n}>start{n}", f"b{n}>r{n}"]
    suite = suite_of(" ".join(messages), Hub=("; ".join(hub), xml), **pools)
    assert (len(suite.process.messages), suite.uncovered, suite.optimal) == (16, (), True)


def _as_pool(process, name):
    def own(element):
        return f"{name}{element}" if element else ""

    nodes = [
        replace(
            node,
            id=own(node.id),
            name=own(node.name),
            parent=own(node.parent),
            attached_to=tuple(map(own, node.attached_to)),
            jump=own(node.jump),
            undoes=own(node.undoes),
            handlers=tuple(map(own, node.handlers)),
        )
        for node in process.nodes
    ]
    flows = [
        replace(
            f,
            id=own(f.id),
            source=own(f.source),
            target=own(f.target),
            interrupts=tuple(map(own, f.interrupts)),
        )
        for f in process.flows
    ]
    return replace(process, id=name, name=name, nodes=tuple(nodes), flows=tuple(flows))


def scribbled_pools(seed):
    chance = random.Random(seed)
    names = "ABC"[: chance.choice((2, 2, 3))]
    pools = [_as_pool(scribble(chance.randrange(10**6)), name) for name in names]
    messages = []
    for _ in range(chance.randint(1, 4)):
        ends = [MessageEnd(p.id, chance.choice(p.nodes).id) for p in chance.sample(pools, 2)]
        messages.append(MessageFlow("", *ends))

    def talking(node):
        sends = tuple(dict.fromkeys(m for m in messages if m.source.node == node.id))
        awaits = tuple(dict.fromkeys(m for m in messages if m.target.node == node.id))
        return replace(node, sends=sends, awaits=awaits)

    return [replace(pool, nodes=tuple(map(talking, pool.nodes))) for pool in pools]


def check_scribbled_pools(seed):
    pools = scribbled_pools(seed)
    run = core.generate_all(pools, end_to_end=True)
    assert run.errors == []
    again = core.generate_all(pools, end_to_end=True, keep=run.suites)
    for suite, kept in zip(run.suites, again.suites, strict=True):
        assert [(t.reference, t.script) for t in kept.tests] == [
            (t.reference, t.script) for t in suite.tests
        ]
        assert [t.events for t in restore(suite).tests] == [t.events for t in suite.tests]
        for name in ("gherkin", "markdown"):
            assert exporters.render(suite, name)
    return run


@pytest.mark.parametrize("seed", range(25))
def test_scribbled_pools_give_verified_tests_that_a_rerun_keeps(seed):
    check_scribbled_pools(seed)


@needs_corpus
def test_the_corpus_has_its_messages_and_flows_in_tests():
    messages, flows, tested = set(), set(), set()
    for path in sorted(CORPUS.glob("bpmn/[cl]*/*.bpmn")):
        processes = converters.read(path)
        if wholes := [each for each in joined(processes) if each.pools]:
            messages |= {(path, flow.id) for whole in wholes for flow in whole.messages}
            for found, is_joined in ((flows, False), (tested, True)):
                for suite in core.generate_all(processes, end_to_end=is_joined).suites:
                    found |= {(path, edge) for test in suite.tests for edge in test.edges}
    assert flows <= tested
    assert len(messages & tested) >= 0.9 * len(messages) > 30
