"""The tests of constructs that engines have only in part pass there all the same."""

import pytest
from engine import outcomes
from executable import executable, generate
from helpers import bpmn_text

AD_HOC = """<adHocSubProcess id="h" ordering="Sequential">
<userTask id="u"/><userTask id="v"/></adHocSubProcess>"""


@pytest.mark.engine
@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_they_pass(engine, tmp_path):
    stuck = "start > xor; xor > end [${ok}]; xor > b [${late}]; xor > c [else]"
    models = {"Stuck": executable(engine, stuck + "; b > and > end2; c > and")}
    if engine == "flowable":
        models["InTurn"] = executable(engine, "start > h > end", AD_HOC)
    generate(tmp_path, models, "--engine", engine)
    results = outcomes(tmp_path)
    assert len([name for _, name in results if name != "wiring"]) >= len(models)
    assert {name: failure for name, failure in results.items() if failure} == {}


def test_a_start_that_no_engine_has_is_said_to_fail(tmp_path):
    text = bpmn_text("start > a > end; r > a", '<receiveTask id="r" instantiate="true"/>')
    said = generate(tmp_path, {"m": text.replace('id="p"', 'id="p" isExecutable="true"')})
    assert "starts a process only at a start event" in said
