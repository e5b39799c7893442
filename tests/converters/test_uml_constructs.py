"""The constructs of UML's activities, and the sketches that can mean two things."""

import pytest
from ea_projects import SUFFIXES, Project, ea_id
from helpers import runs, warned
from priopath import converters, core
from shorthand import activity


@pytest.fixture
def suite_of(tmp_path):
    def generate(flows, xml="", after="", edit=lambda text: text):
        (tmp_path / "model.uml").write_text(edit(activity(flows, xml, after)), encoding="utf-8")
        return core.generate(converters.read(tmp_path / "model.uml")[0], tdl=1, ptl="low")

    return generate


def node(name, kind="OpaqueAction", inside="", more="", tag="node"):
    return f'<{tag} xmi:type="uml:{kind}" xmi:id="{name}" name="{name}" {more}>{inside}</{tag}>'


def actions(names, tag="node"):
    return "".join(node(name, tag=tag) for name in names.split())


def done(suite):
    """What the tester does in each test, after starting it."""
    return sorted(" ".join(step.element for step in test.script[1:]) for test in suite.tests)


def hinted(suite):
    found = [(hint.code, hint.element) for hint in suite.process.hints]
    return [each for each in found if each[0] != "unlabelled-decision"]  # as most here are


def assert_clean(suite):
    assert (warned(suite), suite.uncovered) == ([], ())


EVENT = node("ev", "AcceptEventAction")


@pytest.mark.parametrize(
    ("flows", "expected", "read_at"),
    [
        ("start > a; start2 > b; a > join; b > join; join > c; c > end", ["a b c"], "start"),
        ("start > a; start2 > b; a > xor; b > xor; xor > c; c > end", ["a c", "b c"], "start2"),
        (
            "start > xor; start2 > xor; xor > and; and > a; and > b; a > join; b > join; "
            "join > end",
            ["a b", "a b"],
            "start2",
        ),
        (
            "start > a (x); start > b (y); a > xor; b > xor; xor > join; start2 > c; c > join; "
            "join > end",
            ["c a", "c b"],
            "start",
        ),
        ("start > a; a > join; b > join; join > end", ["a b"], "b"),
    ],
)
def test_starts_run_together_if_a_join_needs_them(suite_of, flows, expected, read_at):
    suite = suite_of(flows)
    assert (done(suite), hinted(suite)) == (expected, [("read-as", read_at)])
    assert_clean(suite)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ("start > a; a > b; ev > b; b > end", ["a ev b"]),
        ("start > a; a > join; ev > join; join > b; b > end", ["a ev b"]),
        ("start > a; a > xor; xor > done; xor > b; ev > b; b > end", ["a", "a ev b"]),
        ("start > a; a > b; ev > b; b > xor; xor > a; xor > end", ["a ev b a ev b"]),
        ("start > a; ev > a; a > end", ["a", "a"]),
        ("start > a; a > xor; ev > xor; xor > b; b > end", ["a b", "b"]),
    ],
)
def test_an_event_that_nothing_enters_is_awaited_or_is_another_start(suite_of, flows, expected):
    suite = suite_of(flows, EVENT)
    assert (done(suite), hinted(suite)) == (expected, [("read-as", "ev")])
    assert_clean(suite)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ("a > b; a > c [n > 1]; b > end; c > done", ["a c b"]),
        ("a > b; a > c [x]; a > d [y]; b > done; c > done2; d > done3", ["a b c", "a b d"]),
        (
            "a > b; a > c [n > 1]; a > d [else]; c > xor; d > xor; xor > join; b > join; "
            "join > end",
            ["a b c", "a b d"],
        ),
        ("a > b; a > c [n > 1]; c > b; b > end", ["a b", "a c b"]),
        ("a > b; a > c [n > 1]; b > end; c > end2", ["a b", "a c"]),
    ],
)
def test_a_plain_flow_beside_guarded_ones(suite_of, flows, expected):
    suite = suite_of("start > a; " + flows)
    assert (done(suite), hinted(suite)) == (expected, [("read-as", "a")])
    assert_clean(suite)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ("a > a; a > b; b > end", ["a a b"]),
        ("a > c; c > a; a > b; b > end", ["a c a b"]),
        ("a > a; a > b; a > c; b > join; c > join; join > end", ["a a b c"]),
    ],
)
def test_a_branch_that_only_comes_back_is_a_repeat(suite_of, flows, expected):
    suite = suite_of("start > a; " + flows)
    assert (done(suite), hinted(suite)) == (expected, [("read-as", "a")])
    assert_clean(suite)


@pytest.mark.parametrize("name", ["start", "and", "end"])
def test_a_stray_flow_from_a_control_node_to_itself_is_left_out(suite_of, name):
    suite = suite_of(f"start > and; and > a; a > end; {name} > {name}")
    assert (done(suite), warned(suite)) == (["a"], [("stray-flow", f"{name}_{name}")])


FORK = "start > and; and > use; and > make; use > join; make > join; join > end; "


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        (FORK + "make ~ use", ["make use"]),
        (FORK + "make ~ buffer; buffer ~ use", ["make use"]),
        (FORK + "make ~ store; store ~ use", ["use make"]),
        (
            "start > and; and > a; a > b; and > c; c > d; b > join; d > join; join > end; "
            "a ~ d; c ~ b",
            ["c a b d"],
        ),
        (
            "start > and; and > xor; xor > use; xor > xor2; use > xor2; xor2 > join; and > make; "
            "make > join; join > end; make ~ use",
            ["make", "make use"],
        ),
        ("start > xor; xor > use; xor > make; use > end; make > end; make ~ use", ["make", "use"]),
    ],
)
def test_an_action_waits_for_an_object_from_a_parallel_branch(suite_of, flows, expected):
    suite = suite_of(flows, node("buffer", "CentralBufferNode"))
    assert done(suite) == expected
    assert_clean(suite)


def test_an_optional_pin_does_not_block(suite_of):
    pin = node("pin", "InputPin", '<lowerValue xmi:type="uml:LiteralInteger"/>', tag="inputValue")
    assert done(suite_of(FORK + "make ~ pin", node("use", inside=pin))) == ["use make"]


def test_a_decision_comes_after_its_input(suite_of):
    flows = (
        "start > and; and > xor; xor > a; xor > b; a > done; b > done; and > make; make > done2; "
        "make ~ xor"
    )
    suite = suite_of(flows, node("xor", "DecisionNode", more='decisionInputFlow="make_xor"'))
    assert done(suite) == ["make a", "make b"]


def test_an_object_that_actions_only_update_is_no_loop(suite_of):
    inner = node("s", "StructuredActivityNode", actions("a b") + node("store", "DataStoreNode"))
    suite = suite_of("start > s; s > c; c > end; a ~ store; store ~ b; b ~ store", inner)
    assert done(suite) == ["a b c"]
    assert_clean(suite)


CLAUSES = (
    '<clause xmi:id="second" test="t2" body="b2" predecessorClause="first"/>'
    '<clause xmi:id="first" test="t1" body="b1"/>' + actions("t1 b1 t2 b2")
)
LOOP = 'setupPart="set" test="t" bodyPart="b"'


@pytest.mark.parametrize(
    ("kind", "inside", "more", "expected"),
    [
        ("SequenceNode", actions("b a", "executableNode"), "", ["b a"]),
        ("SequenceNode", actions("a b"), 'executableNode="b a"', ["b a"]),
        ("ConditionalNode", CLAUSES, 'isAssured="true"', ["t1 b1", "t1 t2 b2"]),
        ("ConditionalNode", CLAUSES, "", ["t1 b1", "t1 t2", "t1 t2 b2"]),
        ("LoopNode", actions("b t set"), LOOP + ' isTestedFirst="true"', ["set t b t"]),
        ("LoopNode", actions("b t set"), LOOP, ["set b t b t"]),
        ("LoopNode", actions("b c t"), 'test="t" bodyPart="b c"', ["b c t b c t"]),
        ("ExpansionRegion", actions("a"), 'mode="iterative"', ["a"]),
    ],
)
def test_the_parts_of_a_structured_node(suite_of, kind, inside, more, expected):
    suite = suite_of("start > s; s > end", node("s", kind, inside, more, "structuredNode"))
    assert (done(suite), hinted(suite)) == (expected, [])
    assert_clean(suite)


def specified(text):
    return node("join", "JoinNode", f'<joinSpec xmi:type="uml:LiteralString" value="{text}"/>')


BESIDE = "start > xor; xor > plain; plain > end2; xor > "
JOINED = "and; and > a; and > b; a > join; b > join; join > c; c > done"


@pytest.mark.parametrize(
    ("text", "times"), [("and", 1), ("x and y", 1), ("or", 2), ("{joinSpec = x OR y}", 2)]
)
def test_a_join_specification(suite_of, text, times):
    suite = suite_of("start > " + JOINED, specified(text))
    assert [run.count("join_c") for run in runs(suite)] == [times]


def weighted(weight):
    element = f'<weight xmi:type="uml:LiteralString" value="{weight}"/>'
    return lambda text: text.replace('target="odd" >', f'target="odd">{element}')


SETS = node(
    "callee",
    "Activity",
    '<ownedParameter xmi:id="o1" direction="out"/><ownedParameter xmi:id="o2" direction="out"/>'
    '<ownedParameterSet parameter="o1"/><ownedParameterSet parameter="o2"/>',
    tag="ownedBehavior",
)


@pytest.mark.parametrize(
    ("flows", "xml", "at"),
    [
        (JOINED, specified("x and y and total = price"), "join"),
        (JOINED, specified("x xor y"), "join"),
        ("odd; odd > end", "", "odd"),
        ("s; s > end", node("s", "LoopNode", actions("a b")), "s"),
        ("s; s > end; t1 > b2", node("s", "ConditionalNode", CLAUSES), "s"),
        ("c; c ~ a; c ~ b", SETS + node("c", "CallBehaviorAction", more='behavior="callee"'), "c"),
    ],
)
def test_no_test_passes_what_is_not_supported(suite_of, flows, xml, at):
    suite = suite_of(BESIDE + flows, xml, edit=weighted("3"))
    assert (done(suite), warned(suite)) == (["plain"], [])
    assert ("not-supported", at) in hinted(suite)
    assert {gap.reason.startswith("priopath does not follow") for gap in suite.uncovered} == {True}


@pytest.mark.parametrize("weight", ["1", "*", "0", "0.5"])
def test_a_weight_that_one_token_meets(suite_of, weight):
    assert done(suite_of("start > odd; odd > end", edit=weighted(weight))) == ["odd"]


HANDLER = '<handler xmi:id="h" handlerBody="mend"/>'


def test_a_handler_goes_on_by_all_the_flows_of_its_node(suite_of):
    flows = "start > a; a > b; a > c; b > join; c > join; join > end"
    suite = suite_of(flows, node("a", inside=HANDLER) + node("mend"))
    assert done(suite) == ["a b c", "h.event mend b c"]
    assert_clean(suite)


def test_a_handler_on_the_action_that_raises(suite_of):
    xml = node("a", "RaiseExceptionAction", HANDLER) + node("mend")
    suite = suite_of("start > a; a > b; b > end", xml)
    assert done(suite) == ["a mend b"]
    assert_clean(suite)


def test_an_exception_goes_to_the_handler_of_its_type(suite_of):
    types = node("Late", "Class") + node("Lost", "Class")
    types += node("Stolen", "Class", '<generalization general="Lost"/>')
    inside = (
        '<handler xmi:id="h1" handlerBody="remind" exceptionType="Late"/>'
        '<handler xmi:id="h2" handlerBody="replace" exceptionType="Lost"/>'
        + node("a")
        + node("raise", "RaiseExceptionAction", '<exception type="Stolen"/>')
    )
    xml = node("s", "StructuredActivityNode", inside) + actions("remind replace")
    suite = suite_of("start > s; s > end; a > raise", xml, after=types)
    assert [run for run in runs(suite) if "a_raise" in run] == ["start_s a_raise h2 s_end"]


def test_an_activity_needs_neither_an_initial_nor_a_final_node(suite_of):
    suite = suite_of("a > b")
    assert (done(suite), suite.process.diagnostics) == (["a b"], ())


def test_an_action_that_only_supplies_data_gets_no_warning(suite_of):
    suite = suite_of("start > a; a > end; value ~ a")
    assert (warned(suite), hinted(suite)) == ([], [("read-as", "value")])


def test_a_decision_needs_a_flow_out_of_it(suite_of):
    assert warned(suite_of("start > a; a > xor")) == [("dead-end", "xor")]


@pytest.fixture(params=SUFFIXES)
def suite_of_project(request, tmp_path):
    def generate(project):
        [process] = converters.read(project.save(tmp_path / f"m{request.param}"))
        return core.generate(process, tdl=1, ptl="low")

    return generate


@pytest.mark.parametrize(
    ("connector", "element"),
    [
        ("InterruptFlow", "ExceptionHandler"),
        ("InterruptFlow", "Action"),
        ("ControlFlow", "ExceptionHandler"),
    ],
)
def test_a_failure_path_in_enterprise_architect(suite_of_project, connector, element):
    project = Project()
    project.diagram("Model/D", "start_a a_b b_end a_mend mend_c c_end2")
    project.flow("a_mend", Connector_Type=connector)
    project.element("mend", Object_Type=element)
    suite = suite_of_project(project)
    paths = ["start_a a_b b_end", "start_a a_mend mend_c c_end2"]
    assert runs(suite) == sorted(" ".join(map(ea_id, path.split())) for path in paths)


def test_a_weight_and_a_join_specification_in_enterprise_architect(suite_of_project):
    project = Project()
    project.diagram("Model/D", "start_and1 and1_a and1_b a_and2 b_and2 and2_c c_end")
    custom = "@PROP=@NAME=joinSpec@ENDNAME;@TYPE=String@ENDTYPE;@VALU=or@ENDVALU;@ENDPROP;"
    project.refer("and2", custom, Name="CustomProperties")
    project.flow("and2_c", PDATA3="2")
    assert set(hinted(suite_of_project(project))) == {
        ("read-as", ea_id("and2")),
        ("not-supported", ea_id("c")),
    }


def test_concurrent_regions_of_uml_1_are_not_supported(tmp_path):
    def region(name):
        return (
            f'<CompositeState xmi.id="{name}"><Pseudostate xmi.id="{name}0" kind="initial"/>'
            f'<ActionState xmi.id="{name}1" name="{name}"/></CompositeState>'
            f'<Transition xmi.id="{name}2" source="{name}0" target="{name}1"/>'
        )

    (tmp_path / "old.xmi").write_text(
        '<XMI xmi.version="1.2"><XMI.content><ActivityGraph xmi.id="g" name="g">'
        '<Pseudostate xmi.id="start" kind="initial"/><FinalState xmi.id="end"/>'
        f'<CompositeState xmi.id="s" isConcurrent="true">{region("a")}{region("b")}'
        '</CompositeState><Transition xmi.id="in" source="start" target="s"/>'
        '<Transition xmi.id="out" source="s" target="end"/></ActivityGraph></XMI.content></XMI>'
    )
    suite = core.generate(converters.read(tmp_path / "old.xmi")[0], ptl="low")
    assert (suite.tests, warned(suite)) == ((), [])
    assert ("not-supported", "s") in hinted(suite)
