"""How a run names what an edit has changed, removed or deleted."""

import json
import re
from pathlib import Path

import pytest
from helpers import bpmn_text

TWO_DECISIONS = "start > a > xor1 > b > end1; xor1 > xor2 > c > end2; xor2 > d > end3"


def edit(command, before, after):
    for text in (before, after):
        Path("m.bpmn").write_text(text)
        run = command("generate m.bpmn --out out")
    return run, json.loads(Path("out/m.json").read_text("utf-8"))["processes"][0]["changes"]


def unnamed(flows):
    return re.sub(r' name="xor\d"', "", bpmn_text(flows))


def test_a_removed_gateway_is_not_named_like_one_that_stays(command):
    after = "start > a > xor1 > b > end1; xor1 > d > end3"
    run, changes = edit(command, unnamed(TWO_DECISIONS), unnamed(after))
    removed = 'the decision after "a" (before "c")'
    assert removed in changes["removed_names"]
    assert f"no longer chooses at {removed}" in run.said
    [dropped] = changes["dropped"]
    # The test's second step, which completes "a", takes its third flow.
    assert (
        f'at step 2, the flow from the decision after "a" (before "b") to {removed}'
        in dropped["reason"]
    )


def test_a_removed_task_is_told_from_its_namesake(command):
    def model(flows):
        return re.sub(r'name="check\d"', 'name="Check"', bpmn_text(flows))

    before, after = "start > a > check1 > b > check2 > end", "start > a > check1 > b > end"
    _, changes = edit(command, model(before), model(after))
    assert list(changes["repairs"].values()) == [['leaves out "Check" (after "b")']]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("100", "5000", ["xor_a", "guard", "${n == 100}", "${n == 5000}"]),
        ('name="Pack"', 'name="Wrap"', ["a", "name", "Pack", "Wrap"]),
        ("userTask", "manualTask", ["a", "task type", "user", "manual"]),
        ("PT1H", "PT2H", ["t", "event timer", "duration PT1H", "duration PT2H"]),
        ('targetRef="end2"', 'targetRef="a"', ["t_end2", "target", '"end2"', '"Pack"']),
    ],
)
def test_the_json_has_the_old_and_the_new_value(command, old, new, expected):
    xml = """<userTask id="a" name="Pack"/><intermediateCatchEvent id="t"><timerEventDefinition>
        <timeDuration>PT1H</timeDuration></timerEventDefinition></intermediateCatchEvent>"""
    text = bpmn_text("start > xor > a [${n == 100}]; a > end1; xor > t [else]; t > end2", xml)
    _, changes = edit(command, text, text.replace(old, new))
    assert [list(value.values()) for value in changes["changed_values"]] == [expected]
    assert changes["edit"]["changed"] == expected[:1]


@pytest.fixture
def three(command):
    Path("models").mkdir()
    for name in "abc":
        text = bpmn_text(f"start > Do{name} > end").replace('id="p"', f'id="p{name}"')
        Path(f"models/{name}.bpmn").write_text(text)
    command("generate models --out out")
    return json.loads(Path("out/suite.json").read_text("utf-8"))["processes"][2]["tests"][0]["id"]


@pytest.mark.parametrize("options", ["", "--keep out/suite.json"])
@pytest.mark.parametrize("deleted", ["c", "bc"])
def test_the_tests_of_a_deleted_model_are_dropped(command, three, options, deleted):
    for name in deleted:
        Path(f"models/{name}.bpmn").unlink()
    said = command(f"generate models --out out {options}").said
    assert len(re.findall(f"dropped {three} .*: its process is gone", said)) == 1
    assert ('href="index.html"' in Path("out/a.html").read_text("utf-8")) == (deleted == "c")


def test_a_model_that_is_only_not_named_drops_nothing(command, three):
    run = command("generate models/a.bpmn models/b.bpmn --keep out/suite.json --out other")
    assert three not in run.said + Path("other/index.html").read_text("utf-8")
