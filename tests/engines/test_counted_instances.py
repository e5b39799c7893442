"""An activity with a fixed number of instances runs them all on the engine, one in each step."""

import pytest
from engine import outcomes
from executable import edit, executable, generate

pytestmark = pytest.mark.engine

KINDS = {"userTask": "", "callActivity": 'calledElement="signing"', "receiveTask": "", "task": ""}
EVENTS = """
<boundaryEvent id="late" attachedToRef="m">
  <timerEventDefinition><timeDuration>PT2H</timeDuration></timerEventDefinition></boundaryEvent>
<boundaryEvent id="nudge" attachedToRef="m" cancelActivity="false">
  <timerEventDefinition><timeDuration>PT1H</timeDuration></timerEventDefinition></boundaryEvent>
"""
AGAIN = "start > m > xor; xor > end [${ok}]; xor > m [else]; late > end2; nudge > end3"
TWICE = "start > and; and > a > m; and > b > m; m > end"


def activity(kind, sequential, count):
    loop = "multiInstanceLoopCharacteristics"
    marker = f'<{loop} isSequential="{sequential}"><loopCardinality>{count}</loopCardinality>'
    return f'<{kind} id="m" name="Sign" {KINDS[kind]}>{marker}</{loop}></{kind}>'


@pytest.mark.parametrize("format", ["junit", "cucumber-jvm"])
@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_each_instance_is_a_step_and_another_number_fails(engine, format, tmp_path):
    models = {}
    for sequential in ("true", "false"):
        for kind in KINDS:
            again = executable(engine, AGAIN, activity(kind, sequential, "3") + EVENTS)
            models[f"Again{kind}{sequential}"] = again
            twice = executable(engine, TWICE, activity(kind, sequential, "${2}"))
            models[f"Twice{kind}{sequential}"] = twice
    for name, count in (("Many", "50"), ("More", "3"), ("Fewer", "3")):
        models[name] = executable(engine, "start > m > end", activity("userTask", "true", count))
    titled = {n: text.replace('id="p"', f'id="p" name="{n}"') for n, text in models.items()}
    generate(tmp_path, titled, format=format)
    edit(tmp_path / "models/More.bpmn", ">3<", ">4<")
    edit(tmp_path / "models/Fewer.bpmn", ">3<", ">2<")

    failed = {}
    for (owner, name), failure in outcomes(tmp_path).items():
        if failure and name != "wiring":
            model = owner.removesuffix("Test") if format == "junit" else name.partition(" - ")[0]
            failed[model] = failure
    assert failed.keys() == {"More", "Fewer"}, failed
