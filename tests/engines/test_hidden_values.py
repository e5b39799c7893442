"""The engine runs the model with its secrets, and the tests do without them."""

import pytest
from engine import outcomes
from executable import executable, generate

pytestmark = pytest.mark.engine

MAPPED = """<userTask id="a"><extensionElements><own:inputOutput>
  <own:inputParameter name="url">https://${user}:zebra@host</own:inputParameter>
  <own:outputParameter name="token">zebra</own:outputParameter>
  <own:outputParameter name="copy">${token}</own:outputParameter>
</own:inputOutput></extensionElements></userTask>"""
GUARDS = [
    "token == 'zebra'",
    "token != null",
    "token == given",
    "token.length() > 4",
    "copy == 'zebra'",
    "password == 'zebra'",
    "n > 5 && password != 'zebra'",
    "password == 'zebra' || n > 5",
    "passcode == 471108",
]


def test_they_pass_where_a_value_is_hidden(tmp_path):
    flows = "start > a > xor; xor > end [${%s}]; xor > end2 [else]"
    models = {f"m{n}": executable("camunda7", flows % g, MAPPED) for n, g in enumerate(GUARDS)}
    models = {
        n: m.replace('<process id="p"', f'<process id="p" name="{n}"') for n, m in models.items()
    }
    generate(tmp_path, models, format="junit,cucumber-jvm")
    for file in (tmp_path / "src").rglob("*.*"):
        assert "zebra" not in file.read_text("utf-8")
    found = outcomes(tmp_path)
    paths = [name for _, name in found if name != "wiring"]
    assert len(paths) == 2 * (2 * len(GUARDS) - 1)  # the token is never null
    assert not {name: failure for name, failure in found.items() if failure}
