"""UML's interruptible regions, structured nodes and signals."""

import pytest
from helpers import warned
from priopath import converters, core
from shorthand import activity, scripts


@pytest.fixture
def suite_of(tmp_path):
    def generate(flows, xml):
        (tmp_path / "model.xmi").write_text(activity(flows, xml), encoding="utf-8")
        return core.generate(converters.read(tmp_path / "model.xmi")[0])

    return generate


def node(name, kind="OpaqueAction"):
    return f'<node xmi:type="uml:{kind}" xmi:id="{name}" name="{name}"/>'


def region(members, edge=""):
    kind = 'xmi:type="uml:InterruptibleActivityRegion"'
    return f'<group {kind} xmi:id="r" node="{members}" interruptingEdge="{edge}"/>'


def structured(*nodes):
    return f'<structuredNode xmi:id="sub" name="sub">{"".join(nodes)}</structuredNode>'


STOP = node("stop", "AcceptEventAction")
FORK = "start > and; and > a; and > b; "


def test_an_interrupting_edge_ends_the_other_tokens_in_its_region(suite_of):
    suite = suite_of(FORK + "a > c; c > done1; b > done2", region("a b", "a_c"))
    assert scripts(suite) == ["start [a b] | b > done2 [a] | a [c] | c > done1 []"]
    assert warned(suite) == []


def test_each_of_two_interrupting_edges_wins_in_one_test(suite_of):
    suite = suite_of(FORK + "a > c; c > done1; b > d; d > done2", region("a b", "a_c b_d"))
    assert scripts(suite) == [
        "start [a b] | a [c] | c > done1 []",
        "start [a b] | b [d] | d > done2 []",
    ]


def test_a_token_outside_the_region_goes_on(suite_of):
    flows = FORK + "and > d; a > c; b > c; c > join; d > join; join > end"
    suite = suite_of(flows, region("a b", "a_c b_c"))
    assert scripts(suite) == [
        "start [a b d] | d [a b] | a [c] | c > end []",
        "start [a b d] | d [a b] | b [c] | c > end []",
    ]


def test_a_token_that_has_left_the_region_is_safe(suite_of):
    suite = suite_of(FORK + "a > c; c > done1; b > d; d > done2", region("a b", "a_c"))
    [test] = suite.tests
    actions = [step.element for step in test.script]
    assert sorted(actions) == ["a", "b", "c", "d", "start"]
    assert actions.index("b") < actions.index("a")


def test_a_token_waiting_at_a_join_in_the_region_ends_too(suite_of):
    flows = FORK + "a > join; b > xor; xor > join [ok]; xor > c [late]; join > end1; c > end2"
    suite = suite_of(flows, region("a b xor join", "xor_c"))
    assert warned(suite) == []
    assert sorted(test.edges[-1] for test in suite.tests) == ["c_end2", "join_end1"]


def test_an_event_listens_only_while_a_token_is_in_its_region(suite_of):
    flows = "start > a; a > b; b > c; c > d; d > end1; stop > end2"
    suite = suite_of(flows, region("b c stop", "stop_end2") + STOP)
    assert scripts(suite) == [
        "start [a] | a [b] | b [c] | c [d] | d > end1 []",
        "start [a] | a [b] | b [c] | stop@c > end2 []",
        "start [a] | a [b] | stop@b > end2 []",
    ]


def test_an_event_ends_every_branch_in_its_region_and_no_other(suite_of):
    flows = FORK + "and > c; a > join; b > join; join > done1; c > done2; stop > done3"
    suite = suite_of(flows, region("a b join stop", "stop_done3") + STOP)
    actions = {" ".join(step.element for step in test.script) for test in suite.tests}
    assert {each for each in actions if "stop" in each} == {"start c stop"}


def test_one_test_of_an_event_serves_all_the_branches_that_wait_for_it(suite_of):
    flows = FORK + "a > c; c > join; b > join; join > end1; stop > end2"
    suite = suite_of(flows, region("and a b c join stop", "stop_end2") + STOP)
    assert scripts(suite) == [
        "start [a b] | a [b c] | c [b] | b > end1 []",
        "start [a b] | a [b c] | stop@c > end2 []",
        "start [a b] | stop@a > end2 []",
    ]
    assert (suite.optimal, suite.uncovered) == (True, ())


def test_an_event_whose_flow_stays_in_the_region_interrupts_nothing(suite_of):
    suite = suite_of("start > a; a > done1; stop > b; b > done2", region("a b done2 stop") + STOP)
    [test] = suite.tests
    assert (test.script[1].element, sorted(test.script[1].waiting)) == ("stop", ["a", "b"])


def test_an_event_of_a_region_reaches_into_a_structured_node(suite_of):
    xml = structured(node("a"), node("b")) + region("sub c stop", "stop_end2") + STOP
    suite = suite_of("start > sub; a > b; sub > c; c > end1; stop > end2", xml)
    assert scripts(suite) == [
        "start [a] | a [b] | b [c] | c > end1 []",
        "start [a] | a [b] | b [c] | stop@c > end2 []",
        "start [a] | stop@a > end2 []",
    ]


def test_a_flow_may_cross_the_border_of_a_structured_node(suite_of):
    suite = suite_of("start > a; a > b; b > c; c > end", structured(node("a"), node("b")))
    assert scripts(suite) == ["start [a] | a [b] | b [c] | c > end []"]
    assert warned(suite) == []


def test_a_final_node_ends_its_structured_node_even_if_a_flow_came_in_from_the_side(suite_of):
    xml = structured(node("a"), node("b"), *(node(f"end{n}", "ActivityFinalNode") for n in "12"))
    suite = suite_of(FORK + "a > end1; b > end2; sub > c; c > end", xml)
    assert scripts(suite) == [
        "start [a b] | a > end1 [c] | c > end []",
        "start [a b] | b > end2 [c] | c > end []",
    ]


def test_a_signal_is_kept_so_its_sender_goes_first(suite_of):
    xml = (
        '<node xmi:type="uml:SendSignalAction" xmi:id="send" signal="go"/>'
        '<node xmi:type="uml:AcceptEventAction" xmi:id="hear"><trigger event="heard"/></node>'
        '<packagedElement xmi:type="uml:SignalEvent" xmi:id="heard" signal="go"/>'
        '<packagedElement xmi:type="uml:Signal" xmi:id="go" name="Go"/>'
    )
    flows = "start > and; and > hear; and > a; hear > done1; a > send; send > done2"
    [test] = suite_of(flows, xml).tests
    assert test.edges.index("a_send") < test.edges.index("hear_done1")
