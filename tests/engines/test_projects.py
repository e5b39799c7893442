"""Which files a Maven project gets, and what the user is told. No Java is needed."""

import json
import re

import pytest
from executable import claim, executable, generate
from helpers import SAMPLES, bpmn_text, priopath, refusal
from shorthand import event, inside

TESTS = "src/test/java/priopath"


def classes(folder):
    return sorted(path.name for path in (folder / TESTS).glob("*Test.java") if "_" not in path.name)


def test_what_cannot_run_gets_a_note_and_stops_nothing_else(tmp_path):
    zeebe = claim("camunda7").replace("schema/1.0/bpmn", "schema/zeebe/1.0")
    models = dict.fromkeys(["a", "b"], claim("camunda7"))
    models |= {"drawing": bpmn_text("start > a > end"), "other": claim("flowable"), "cloud": zeebe}
    said = generate(tmp_path, models)
    assert classes(tmp_path) == ["ATest.java", "BTest.java"]
    assert 'drawing.bpmn: "p" gets no tests on Camunda 7: it is not executable.' in said
    assert "drawn for Flowable. Write its tests to another folder, with --engine flowable." in said
    assert "drawn for Camunda 8. Use --format cpt." in said


def test_a_model_that_needed_repair_is_said_to_fail(tmp_path):
    stray = '<sequenceFlow id="stray" sourceRef="a" targetRef="gone"/>'
    said = generate(tmp_path, {"m": executable("camunda7", "start > a > end", stray)})
    assert "was repaired (dangling-flow), but Camunda 7 gets the file as it is." in said


def test_a_condition_that_calls_a_bean_is_steered_and_the_default_beside_it_is_not(tmp_path):
    flows = "start > xor; xor > a [${bean.isFree(execution)}]; xor > b [else]; a > end; b > end"
    generate(tmp_path, {"m": executable("camunda7", flows)})
    java = (tmp_path / TESTS / "MTest.java").read_text()
    assert re.findall(r"run\.steer\((.*)\);", java) == ['flow("xor", "a")'] * 2


def handler(name, trigger, *nodes):
    return inside(name, event("start", f"{name}_in", trigger), *nodes, given=HANDLER)


def undone(task, handler):
    boundary = event("boundary", f"on_{task}", "compensate", attachedToRef=task)
    return f'{boundary}{handler}<association sourceRef="on_{task}" targetRef="un{task}"/>'


HANDLER, UNDOING = 'triggeredByEvent="true"', 'isForCompensation="true"'
FAIL = event("end", "fail", "error")
LATE = event("boundary", "late", "timer", attachedToRef="a")
BOTH = "camunda7 flowable"
QUIRKS = {  # by the words of the note: the engines, and what a process with a node "a" holds
    "at an end event": ("flowable", event("end", "end", "signal")),
    "never completes": ("flowable", inside("a", "b", handler("h", "message")) + LATE),
    "what it throws itself": ("flowable", handler("h", "error", FAIL)),
    "no escalation start": ("flowable", handler("h", "escalation")),
    "only at a cancel end": (BOTH, event("boundary", "c", "cancel", attachedToRef="a")),
    "what another throws": (BOTH, handler("h", "message", FAIL) + handler("k", "error")),
    "has one of its own": (
        BOTH,
        inside("a", "b", undone("b", f'<sendTask id="unb" {UNDOING}/>'))
        + undone("a", f'<sendTask id="una" {UNDOING}/>'),
    ),
    "no event sub-process in": (
        "camunda7",
        undone("a", inside("una", handler("h", "message"), given=UNDOING)),
    ),
}


@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_what_an_engine_runs_in_its_own_way_gets_a_note(engine, tmp_path):
    models = {
        f"m{number}": executable(engine, "start > a > end", xml)
        for number, (_, xml) in enumerate(QUIRKS.values())
    }
    said = generate(tmp_path, models | {"calm": claim(engine)}, "--engine", engine, "--verbose")
    noted = re.findall(r"(\w+)\.bpmn: .* may have failing tests at (.*)", said)
    expected = [(n, words) for n, words in enumerate(QUIRKS) if engine in QUIRKS[words][0]]
    assert [stem for stem, _ in noted] == [f"m{number}" for number, _ in expected]
    assert all(words in note for (_, words), (_, note) in zip(expected, noted, strict=True))


@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_a_race_is_tagged_and_on_flowable_noted(engine, tmp_path):
    xml = '<endEvent id="stop"><terminateEventDefinition/></endEvent>'
    model = executable(engine, "start > and; and > stop; and > a > end", xml)
    said = generate(tmp_path, {"m": model, "calm": claim(engine)}, "--engine", engine)
    assert said.count("has a race in which no branch waits") == (engine == "flowable")
    assert '@Tag("race")' in (tmp_path / TESTS / "MTest.java").read_text()
    assert '@Tag("race")' not in (tmp_path / TESTS / "CalmTest.java").read_text()


@pytest.mark.parametrize("name", ["junit", "cpt"])
def test_standard_output_refuses_what_has_no_tests(name):
    done = priopath("generate", SAMPLES / "parcel-return.uml", "--format", name, "--out", "-")
    assert "an engine needs a BPMN file" in refusal(done)


def test_a_teams_pom_stays_and_is_told_what_it_lacks(tmp_path):
    pom = "<project><artifactId>camunda-engine</artifactId><artifactId>h2</artifactId></project>"
    (tmp_path / "pom.xml").write_text(pom)
    said = generate(tmp_path, {"claim": claim("camunda7")})
    assert (tmp_path / "pom.xml").read_text() == pom
    assert not (tmp_path / ".mvn").exists()
    assert "which it does not name itself: org.junit.jupiter:junit-jupiter:5" in said


def test_operaton_runs_camundas_models_with_its_own_packages(tmp_path):
    generate(tmp_path, {"old": claim("camunda7"), "new": claim("operaton")})
    assert classes(tmp_path) == ["NewTest.java", "OldTest.java"]
    sources = "".join(path.read_text() for path in (tmp_path / TESTS).rglob("*.java"))
    assert "import org.operaton.bpm" in sources
    assert "org.camunda" not in sources


def test_files_with_like_names_get_classes_of_their_own(tmp_path):
    generate(tmp_path, dict.fromkeys(["a-b", "a b", "ab", "订单", "7"], claim("camunda7")))
    assert len({name.lower() for name in classes(tmp_path)}) == 5


def test_the_changed_tests_share_the_hooks_of_the_suite(tmp_path):
    generate(tmp_path, {"m": executable("camunda7", "start > a > end")}, format="junit,json")
    edited = {"m": executable("camunda7", "start > a > b > end")}
    generate(tmp_path, edited, "--keep", tmp_path / "m.json", "--changed")
    assert [path.name for path in (tmp_path / TESTS).glob("*Hooks.java")] == ["MHooks.java"]
    assert "new MHooks()" in (tmp_path / TESTS / "MChangedTest.java").read_text()


# Flowable holds a token at `or1` while the other branch could still come round the loop.
ROUNDS = (
    "start > xor1 > and; and > or1; or1 > a [${p}]; or1 > b [${q}]; a > or2; b > or2; or2 > xor3; "
    "xor3 > xor1 [${redo}]; xor3 > end1 [else]; "
    "and > c > xor2; xor2 > xor1 [${again}]; xor2 > end2 [else]"
)


def waiting_after_start(folder):
    [suite] = json.loads((folder / "m.json").read_text("utf-8"))["processes"]
    return {name for test in suite["tests"] for name in test["script"][0]["waiting"]}


def test_the_engine_reaches_the_planning_and_is_remembered(tmp_path):
    model = executable("camunda7", ROUNDS)  # it uses no extension, so it has no vendor
    generate(tmp_path, {"m": model}, format="json")
    assert waiting_after_start(tmp_path) > {"c"}
    for options in (["--engine", "flowable"], []):
        generate(tmp_path, {}, *options, format="json")
        assert waiting_after_start(tmp_path) == {"c"}
