"""From end to end, the engine runs the real callees with the model's mappings."""

import pytest
from engine import outcomes
from executable import edit, fill_in, generate
from systems import random_system, shop

pytestmark = pytest.mark.engine


def shop_called(name, engine):
    """The shop, with processes of its own."""
    models = {}
    for stem, text in shop(engine).items():
        for own in ("order", "payment", "checking"):
            text = text.replace(f'"{own}"', f'"{name}{own.title()}"')
        models[f"{name}{stem.title()}"] = text
    return models


@pytest.mark.parametrize("format", ["junit", "cucumber-jvm"])
@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_real_callees_pass_until_a_call_breaks(engine, format, tmp_path):
    models = {}
    for name in ("Intact", "Renamed", "Silent"):
        models |= shop_called(name, engine)
    for seed in range(12):
        models |= random_system(seed, engine)
    generate(tmp_path, models, "--end-to-end", format=format)
    edit(tmp_path / "models/RenamedPayment.bpmn", 'id="RenamedPayment"', 'id="Other"')
    edit(tmp_path / "models/SilentPayment.bpmn", '<own:out source="fine" target="fine"/>', "")
    callers_own = 'assertEquals("ours", run.variables().get("mark"));'
    fill_in(tmp_path, "IntactOrder", 'setup.variable("mark", "ours");', after_test=callers_own)

    failed = {}
    for (owner, name), failure in outcomes(tmp_path).items():
        if failure and name != "wiring":
            model = owner.removesuffix("Test") if format == "junit" else name.partition(" - ")[0]
            failed[model] = failure
    assert failed.keys() == {"RenamedOrder", "RenamedPayment", "SilentOrder", "SilentPayment"}, (
        failed
    )
    assert "no executable process with the id RenamedPayment" in failed["RenamedOrder"]
