"""UML activity diagrams, in each tool's dialect."""

import zipfile

import pytest
from helpers import SAMPLES, generated, priopath, refusal, runs, story, warned
from priopath import converters, core, exporters
from priopath.core.model.priorities import flow_priorities
from shorthand import activity

EA = (SAMPLES / "library-loan.xmi").read_text()


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "model.xmi").write_text(text, encoding="utf-8")
        return converters.read(tmp_path / "model.xmi")[0]

    return write_and_read


def test_the_same_process_as_bpmn_and_as_xmi_gives_the_same_scenarios(read, bpmn):
    flows = (
        "start > a; a > xor; xor > b [n = 1]; xor > and1 [else]; b > a; and1 > c; and1 > d; "
        "c > and2; d > and2; and2 > end"
    )
    as_uml, as_bpmn = (
        exporters.render(core.generate(p), "gherkin") for p in (read(activity(flows)), bpmn(flows))
    )
    assert as_uml == as_bpmn


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        ("start > a; a > b; a > c; b > d; c > d; d > end", ["start_a a_b a_c b_d c_d d_end"]),
        (
            "start > a; a > b (yes); a > c (no); b > d; c > d; d > end",
            ["start_a a_b b_d d_end", "start_a a_c c_d d_end"],
        ),
        (
            "start > a; a > b (ControlFlow1); a > c [true]; b > d; c > d; d > end",
            ["start_a a_b a_c b_d c_d d_end"],
        ),
        ("start > a; a > end1; a > b; b > end2", ["start_a a_b b_end2", "start_a a_end1"]),
        ("start > a; a ~ store; store ~ b; b > end", ["start_a a_store store_b b_end"]),
        ("start > a; a > b; b > end; a ~ b2; b2 ~ b", ["start_a a_b a_b2 b2_b b_end"]),
        (
            "start > a; a > b; b > end; a ~ store1; store1 ~ b; store2 ~ a; b ~ store3",
            ["start_a a_b b_end"],
        ),
        ("a > b; b > end; constant ~ b", ["a_b b_end"]),
    ],
)
def test_forks_choices_joins_and_object_flows(read, flows, expected):
    assert runs(core.generate(read(activity(flows)))) == expected


def test_a_priority_on_a_flow_of_data_is_not_dropped_silently(read):
    text = activity("start > a; a > end; a ~ store", after='<P:high base_ObjectFlow="a_store"/>')
    assert warned(read(text)) == [("not-a-step", "a_store")]


def test_structured_nodes_and_exception_handlers(read):
    xml = """<structuredNode xmi:id="sub" name="sub"><handler xmi:id="h" handlerBody="mend"/>
        <node xmi:type="uml:OpaqueAction" xmi:id="a" name="a"/>
        <node xmi:type="uml:OpaqueAction" xmi:id="b" name="b"/>
        </structuredNode>"""
    suite = core.generate(read(activity("start > sub; sub > end; a > b; mend > end2", xml)))
    assert runs(suite) == ["start_sub a_b sub_end", "start_sub mend_end2"]


def test_an_interrupt_ends_every_token_in_its_region(read):
    xml = (
        '<group xmi:type="uml:InterruptibleActivityRegion" xmi:id="r" node="a b stop" '
        'interruptingEdge="stop_c"/>'
    )
    xml += '<node xmi:type="uml:AcceptEventAction" xmi:id="stop" name="stop"/>'
    flows = "start > and1; and1 > a; and1 > b; a > and2; b > and2; and2 > end; stop > c; c > end2"
    assert "start_and1 and1_a and1_b stop_c c_end2" in runs(
        core.generate(read(activity(flows, xml)))
    )


def test_the_samples_priorities():
    marked = {
        edge: level
        for name in ("library-loan.xmi", "parcel-return.uml")
        for edge, level in flow_priorities(converters.read(SAMPLES / name)[0]).items()
        if level != "low"
    }
    assert marked == {
        **dict.fromkeys(["EAID_BLOCKED_EXPLAIN", "EAID_FEES_PAY", "intact"], "high"),
        **dict.fromkeys(["EAID_RECORD_JOIN", "damaged", "to_close"], "medium"),
    }


@pytest.mark.parametrize(
    ("application", "expected"),
    [
        ('<P:Step base_Element="a_end"><priority>high</priority></P:Step>', "high"),
        ('<P:Priority base_ActivityEdge="a_end" level="P2"/>', "medium"),
        ('<P:priority_high base_Action="a"/>', "high"),
        ('<P:_1 base_ControlFlow="a_end" __EAStereoName="1"/>', "low"),
    ],
)
def test_stereotype_applications(read, application, expected):
    assert (
        flow_priorities(read(activity("start > a; a > end", after=application)))["a_end"]
        == expected
    )


@pytest.mark.parametrize(
    ("tool", "extension"),
    [
        ("StarUML", '<tag priority="high"/>'),
        ("StarUML", '<stereotype value="priority%20high"/>'),
        (
            "Visual Paradigm",
            '<properties><property name="taggedValues"><modelRef value="t"/></property>'
            "</properties>",
        ),
    ],
)
def test_priorities_in_a_tools_extension(read, tool, extension):
    xml = (
        '<node xmi:type="uml:OpaqueAction" xmi:id="a">'
        f"<xmi:Extension>{extension}</xmi:Extension></node>"
    )
    xml += '<ownedMember xmi:type="uml:TaggedValue" xmi:id="t" tag="priority" value="high"/>'
    process = read(
        activity("start > a; a > end", xml, head=f'<xmi:Documentation exporter="{tool}"/>')
    )
    assert flow_priorities(process)["a_end"] == "high"


def test_ea_gives_the_diagram_its_name_layout_and_lanes(read):
    process = read(EA)
    assert (process.name, process.node["EAID_SCAN"].box) == ("Lend a book", (90, 130, 120, 44))
    assert 'Member does "Scan card":' in story(core.generate(process))[0]


def test_ea_leaves_out_a_flow_that_is_on_no_diagram(read):
    process = read(EA.replace('<element subject="EAID_FEES_MERGE"', '<element subject="other"'))
    assert "EAID_FEES_MERGE" not in process.flow
    assert warned(process) == [("undrawn-flow", "EAID_FEES_MERGE")]


def test_ea_without_diagrams_falls_back_on_containers(read):
    process = read(EA[: EA.index("<diagrams>")] + "</xmi:Extension></xmi:XMI>")
    assert (len(process.flows), warned(process)) == (14, [("no-diagram", "")])


def first_generation(nodes, flows, content=""):
    def tags(**given):
        found = "".join(
            f'<UML:TaggedValue tag="{key}" value="{value}"/>' for key, value in given.items()
        )
        return f"<UML:ModelElement.taggedValue>{found}</UML:ModelElement.taggedValue>"

    states = "".join(
        f'<UML:ActionState xmi.id="{n}" name="{n}">{tags(**own)}</UML:ActionState>'
        for n, own in nodes.items()
    )
    lines = "".join(
        f'<UML:Transition xmi.id="{name}" source="{name[0]}" '
        f'target="{name[1]}">{tags(ea_type="ControlFlow", **own)}</UML:Transition>'
        for name, own in flows.items()
    )
    drawn = "".join(f'<UML:DiagramElement subject="{name}"/>' for name in (*nodes, *flows))
    return (
        '<XMI xmi.version="1.1" xmlns:UML="omg.org/UML1.3"><XMI.header>'
        "<XMI.exporter>Enterprise Architect</XMI.exporter></XMI.header>"
        f'<XMI.content><UML:ActivityModel xmi.id="m">{lines}{states}</UML:ActivityModel>{content}'
        f'<UML:Diagram xmi.id="d" name="D" diagramType="ActivityDiagram">{drawn}</UML:Diagram>'
        "</XMI.content></XMI>"
    )


def test_ea_xmi_1_1_tags_guards_and_bookkeeping(read):
    nodes = {
        "s": {"ea_stype": "StateNode", "ea_ntype": 100},
        "a": {"ea_stype": "Activity", "priority": "High"},
        "b": {"ea_stype": "Action"},
        "e": {"ea_stype": "StateNode", "ea_ntype": 101},
    }
    flows = {"sa": {"stereotype": "high"}, "ab": {"privatedata2": "n = 1"}, "ae": {}, "be": {}}
    tag = '<UML:TaggedValue xmi.id="t" modelElement="b" tag="priority" value="medium#NOTES#why"/>'
    process = read(first_generation(nodes, flows, tag))
    assert flow_priorities(process) == {"sa": "high", "ab": "low", "ae": "low", "be": "medium"}
    assert runs(core.generate(process, ptl="low")) == ["sa ab be", "sa ae"]


def test_bpmn_drawn_in_ea(read):
    kinds = {"s": "StartEvent", "g": "Gateway", "a": "Activity", "e": "EndEvent", "f": "EndEvent"}
    nodes = {name: {"ea_stype": "Event", "stereotype": kind} for name, kind in kinds.items()}
    nodes["t"] = {"ea_stype": "ObjectNode", "stereotype": "IntermediateEvent", "owner": "a"}
    tags = [("g", "gatewayType", "Parallel"), ("t", "eventDefinition", "Timer")]
    content = "".join(
        f'<UML:TaggedValue xmi.id="{k}" modelElement="{n}" tag="{k}" value="{v}"/>'
        for n, k, v in tags
    )
    suite = core.generate(
        read(
            first_generation(nodes, {name: {} for name in ("sg", "ga", "ge", "af", "tf")}, content)
        )
    )
    assert runs(suite) == ["sg ga ge af", "sg ga ge tf"]


def test_a_call_into_another_file(tmp_path):
    xml = (
        '<node xmi:type="uml:CallBehaviorAction" xmi:id="call">'
        '<behavior href="other.uml#p"/></node>'
    )
    (tmp_path / "main.uml").write_text(activity("start > call; call > end", xml))
    assert warned(converters.read(tmp_path / "main.uml")[0]) == [("missing-file", "call")]
    (tmp_path / "other.uml").write_text(activity("start > end"))
    main = generated(tmp_path, "--expand-calls")[0]
    assert (main["tests"][0]["edges"], main["warnings"]) == (
        ["start_call", "call/start_end", "call_end"],
        [],
    )


def test_an_mdzip(tmp_path):
    with zipfile.ZipFile(tmp_path / "m.mdzip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("com.nomagic.magicdraw.uml_model.model", activity("start > end"))
    assert list(converters.read(tmp_path / "m.mdzip")[0].flow) == ["start_end"]


def test_what_holds_no_activity_says_what_it_is(tmp_path):
    (tmp_path / "m.uml").write_text(activity("a > b").replace("uml:ControlFlow", "uml:Class"))
    assert "classes (1)" in refusal(priopath("check", tmp_path / "m.uml"))
