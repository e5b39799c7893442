"""Notes, conditions, data and messages in the steps."""

import json

import pytest
from helpers import bpmn_text, priopath
from priopath import converters, core, exporters
from priopath.converters.rich_text import plain_text

FORMATS = ["testrail", "testrail-text", "xray", "markdown", "html", "gherkin"]
POST = bpmn_text(
    "start > weigh > stamp > xor; xor > weigh; xor > end",
    """<task id="weigh" name="Weigh"><documentation>&lt;p&gt;Tare &lt;b&gt;first&lt;/b&gt;&lt;/p&gt;
        </documentation><dataInputAssociation><sourceRef>form</sourceRef></dataInputAssociation>
        <dataOutputAssociation><targetRef>slip</targetRef></dataOutputAssociation></task>
    <task id="stamp" name="Stamp">
        <dataInputAssociation><sourceRef>slip</sourceRef></dataInputAssociation></task>
    <dataObject id="form" name="Form"/><dataObject id="slip" name="Slip [signed]"/>
    <textAnnotation id="n1"><text>Two kilos at most</text></textAnnotation>
    <association sourceRef="n1" targetRef="xor"/>
    <textAnnotation id="n2"><text>Scale login: password=hunter2x</text></textAnnotation>
    <association sourceRef="stamp" targetRef="n2"/>
    <textAnnotation id="n3"><text>Closed on Sundays</text></textAnnotation>""",
)


def rendered(text, tmp_path, name, suffix=".bpmn"):
    (path := tmp_path / f"model{suffix}").write_text(text, "utf-8")
    return exporters.render(core.generate(converters.read(path)[0]), name)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_has_the_notes_and_the_data_but_no_secret(name, tmp_path):
    text = rendered(POST, tmp_path, name)
    for words in ("Tare first", "Two kilos at most", "is written, in the state", "Scale login"):
        assert words in text
    assert text.count("Closed on Sundays") == 1
    assert "hunter2x" not in text


def test_a_loop_repeats_its_results_but_no_note_and_only_unwritten_data_is_prepared(tmp_path):
    tests = rendered(POST, tmp_path, "markdown").split("\n## ")[1:]
    test = max(tests, key=len)
    assert test.count('"Slip" is written') == test.count('"Weigh" is done') > 1
    assert test.count("Tare first") == test.count("Two kilos") == test.count('Have "Form"') == 1
    assert 'Have "Slip"' not in test


def test_json_holds_all_that_the_steps_show(tmp_path):
    stored = rendered(POST, tmp_path, "json")
    assert rendered(stored, tmp_path, "xray", ".json") == rendered(POST, tmp_path, "xray")


@pytest.mark.parametrize("is_asked", [False, True])
def test_a_request_comes_before_its_reply(is_asked, tmp_path):
    first, second = ("out", "in") if is_asked else ("in", "out")
    top = """<collaboration><participant id="b" name="Bank" processRef="q"/>
        <messageFlow sourceRef="a" targetRef="in" name="ours"/>
        <messageFlow sourceRef="out" targetRef="a"/></collaboration>"""
    other = f"""<process id="q"><task id="in"/><task id="out" name="Write"/>
        <sequenceFlow id="f" sourceRef="{first}" targetRef="{second}"/></process></definitions>"""
    model = bpmn_text("start > a > end", top=top).replace("</definitions>", other)
    text = rendered(model, tmp_path, "gherkin")
    assert (text.index('from Bank, sent by "Write"') < text.index('sends "ours"')) == is_asked


def test_a_uml_action_has_its_comment_conditions_data_and_flow_label(tmp_path):
    model = """<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="urn:uml">
    <uml:Model xmi:id="m"><packagedElement xmi:type="uml:Activity" xmi:id="p" name="Post">
    <ownedComment xmi:id="c" annotatedElement="a" body="Use the big scale"/>
    <node xmi:type="uml:InitialNode" xmi:id="s"/><node xmi:type="uml:ActivityFinalNode" xmi:id="e"/>
    <node xmi:type="uml:DataStoreNode" xmi:id="d" name="Ledger"/>
    <node xmi:type="uml:OpaqueAction" xmi:id="a" name="Weigh">
      <localPrecondition xmi:id="r1" name="It is wrapped"/>
      <localPostcondition xmi:id="r2"><specification body="It has a label"/></localPostcondition>
    </node>
    <edge xmi:type="uml:ControlFlow" xmi:id="sa" source="s" target="a" name="queue up"/>
    <edge xmi:type="uml:ControlFlow" xmi:id="ae" source="a" target="e"/>
    <edge xmi:type="uml:ObjectFlow" xmi:id="ad" source="a" target="d"/>
    </packagedElement></uml:Model></xmi:XMI>"""
    text = rendered(model, tmp_path, "markdown", ".uml")
    assert "- For step 2: It is wrapped" in text
    assert 'On the way to "Weigh": queue up' in text
    assert 'Use the big scale | "Ledger" is written.<br>It has a label<br>The process ends' in text


@pytest.mark.parametrize(
    ("old", "new", "revision"),
    [("Two kilos", "Six kilos", 2), ("[signed]", "[paid]", 2), ("Sundays", "Mondays", 1)],
)
def test_an_edit_mends_the_tests_that_show_it(old, new, revision, tmp_path):
    for text in (POST, POST.replace(old, new)):
        (tmp_path / "post.bpmn").write_text(text, "utf-8")
        priopath("generate", "post.bpmn", "--format", "json", "--out", "out", cwd=tmp_path)
    [suite] = json.loads(next(tmp_path.glob("out/*.json")).read_text("utf-8"))["processes"]
    assert {test["revision"] for test in suite["tests"]} == {revision}


def test_a_suite_of_an_earlier_release_gets_no_new_revision(tmp_path):
    document = json.loads(rendered(POST, tmp_path, "json"))
    [stored] = document["processes"]
    del stored["criteria"]["ptl_given"]
    for node in stored["nodes"]:
        for key in ("notes", "reads", "writes"):
            node.pop(key, None)
        if "documentation" in node:
            node["documentation"] = "<p>Tare <b>first</b></p>"
    (tmp_path / "old.json").write_text(json.dumps(document), "utf-8")
    options = "--keep", "old.json", "--format", "json", "--out", "-"
    [suite] = json.loads(priopath("generate", "model.bpmn", *options, cwd=tmp_path).stdout)[
        "processes"
    ]
    assert suite["changes"]["kept"] == [test["id"] for test in stored["tests"]]


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("<p>Use\n<b>440&nbsp;Hz</b>.</p><p>Then rest</p>", "Use 440 Hz.\nThen rest"),
        ("<ol><li><p>a</p><ul><li>b</li></ul></li><li>c</li></ol>", "1. a\n  • b\n2. c"),
        ("<b>Bring</b>\n<ul>\n\t<li>a pen</li>\n</ul>\nand ink", "Bring\n• a pen\nand ink"),
        (
            '<a href="https://x.example/?a=1&copy=2">form</a>',
            "form (https://x.example/?a=1&copy=2)",
        ),
        ("Dear <name>, if a<b and c>d", "Dear <name>, if a<b and c>d"),
        ("<i>Dear</i> <name> &lt;b&gt;", "Dear <name> <b>"),
    ],
)
def test_markup_becomes_plain_text(markup, text):
    assert plain_text(markup) == text
