"""Secrets stay in the model. Each one here has "zebra" in it."""

import json
from unittest import mock
from xml.sax.saxutils import escape, quoteattr

import pytest
from helpers import bpmn_text, priopath
from priopath import converters, core
from priopath.converters.secrets.texts import Redactor

FORMATS = "json,html,gherkin,markdown,testrail,xray,dot,svg,junit,cucumber-jvm"

TEXTS = {
    "https://bob:zebra@crm.example/a": "https://***@crm.example/a",
    "amqp://bob:ze@bra@host:5672": "amqp://***@host:5672",
    "ftp://bob:ze/bra@host": "ftp://***@host",
    "https://${user}:zebra@host": "https://${user}***@host",
    "https://h/?a=1&access_token=zebra&b=2": "https://h/?a=1&access_token=***&b=2",
    "https://h/?sig=zebra": "https://h/?sig=***",
    "jdbc:sqlserver://h;user=sa;Password=zebra;x=1": "jdbc:sqlserver://h;user=sa;Password=***;x=1",
    "jdbc:oracle:thin:bob/zebra@h:1521": "jdbc:oracle:thin:***@h:1521",
    "Server=h;Pwd={ze;bra}": "Server=h;Pwd=***",
    "curl -u bob:zebra h": "curl -u *** h",
    "Send Bearer zebra123 along": "Send Bearer *** along",
    "Authorization: Basic zebra": "Authorization: Basic ***",
    "User: bob\nPassword: zebra": "User: bob\nPassword: ***",
    "The password is zebra42.": "The password is ***.",
    "Use the API key: zebra-42 here": "Use the API key: *** here",
    '{"a": {"clientSecret": "zebra"}, "b": "c"}': '{"a": {"clientSecret": "***"}, "b": "c"}',
    '[{"name": "X-Api-Key", "value": "zebra"}]': '[{"name": "X-Api-Key", "value": "***"}]',
    "<a><password>zebra</password></a>": "<a><password>***</password></a>",
    '={token: "ze" + "bra", user: "bob"}': '={token: "***" + "***", user: "bob"}',
    '={Authorization: "Bearer " + "zebra"}': '={Authorization: "Bearer " + "***"}',
    r'="{\"password\": \"zebra\"}"': r'="{\"password\": \"***\"}"',
    '="https://h/?token=zebra&id=" + id': '="https://h/?token=***&id=" + id',
    '="https://h/?token=" + "zebra"': '="https://h/?token=" + "***"',
    "${execution.setVariable('pwd', 'zebra')}": "${execution.setVariable('pwd', '***')}",
    "${crm.login(user, 'zebra')}": "${crm.login(user, '***')}",
    "${a.b(crm.login('zebra'))}": "${a.b(crm.login('***'))}",
    "${'zebra'.equals(token)}": "${'***'.equals(token)}",
    "${user.token.equals('zebra')}": "${user.token.equals('***')}",
    "${passcode == 471108}": '${passcode == "***"}',
    '=token in ("zebra", "zebra2")': '=token in ("***", "***")',
}
HARMLESS = [
    "Reset password",
    "Reset password: send a mail",
    "Password is wrong",
    "Token: expired",
    "Basic training for Bearer bonds",
    "https://${user}:${password}@host/?token=${token}",
    "https://bob:{{secrets.PW}}@host",
    "https://host:8080/users/bob@example.org?key=PROJ-1",
    "Authorization: Bearer {{secrets.X}}",
    '={password: password, token: login.token, key: "a", correlationKey: "b"}',
    '={Authorization: "Bearer " + token}',
    '="https://h/?token=" + token + "&a=b"',
    '{"tokenCount": "many", "secretary": "Ann", "maxTokens": 5000, "bypass": "left"}',
    "${authorization == 'granted' && token != null && token != '' && password == stored}",
    "${execution.getVariable('token')}",
]


@pytest.mark.parametrize(("text", "hidden"), TEXTS.items())
def test_a_secret_in_a_text_is_hidden_once(text, hidden):
    assert Redactor().text(text) == hidden
    assert Redactor().text(hidden) == hidden


@pytest.mark.parametrize("text", HARMLESS)
def test_references_and_other_words_stay(text):
    assert Redactor().text(text) == text


def parameters(kind, **values):
    tag = f"camunda:{kind}Parameter"
    return "".join(f'<{tag} name="{n}">{escape(text)}</{tag}>' for n, text in values.items())


def model(folder):
    inputs = parameters(
        "input",
        url="https://bob:zebra1@h",
        apiKey="zebra2",
        auth="${signer.make('zebra3')}",
        password="${password}",
        tokenCount="12345",
    )
    outputs = parameters("output", token="zebra4", copy="${token}")
    xml = f"""<userTask id="a" name="Reset password">
      <documentation>Log in at https://bob:zebra5@h</documentation><extensionElements>
      <camunda:inputOutput>{inputs}{outputs}</camunda:inputOutput>
      <camunda:executionListener event="end" expression={quoteattr("${safe.open('zebra6')}")}/>
      <camunda:properties><camunda:property name="step" value="I type password=zebra7"/>
      </camunda:properties></extensionElements></userTask>"""
    flows = (
        "start > a > xor; xor > b [${secret == 'zebra8' && n > 5}]; xor > end [else]; b > xor2;"
        "xor2 > end2 [${copy == 'zebra4'}]; xor2 > end3 [else]"
    )
    text = bpmn_text(flows, xml).replace('<process id="p"', '<process id="p" isExecutable="true"')
    (folder / "m.bpmn").write_text(text, "utf-8")
    return folder / "m.bpmn"


def generate(folder, *options):
    done = priopath("generate", "m.bpmn", "--out", "out", *options, cwd=folder)
    assert done.returncode == 0, done.stderr
    return done


def test_no_output_has_a_secret(tmp_path):
    path = model(tmp_path)
    runs = [generate(tmp_path, "--format", FORMATS), priopath("check", path)]
    runs += [priopath("convert", path, "--to", to, "--out", "-") for to in ("json", "graphml")]
    runs.append(priopath("priorities", path, "--out", "-"))
    assert [run.returncode for run in runs] == [0] * 5
    texts = [run.stdout + run.stderr for run in runs]
    texts += [file.read_text("utf-8") for file in (tmp_path / "out").rglob("*") if file.is_file()]
    [process] = converters.read(path)
    assert not [text for text in [*texts, repr(core.generate(process))] if "zebra" in text]
    sources = {each.target: each.source for each in process.node["a"].mappings}
    assert (sources["password"], sources["tokenCount"]) == ("${password}", "12345")


def test_a_comparison_with_a_secret_gets_no_data_but_a_precondition(tmp_path):
    [process] = converters.read(model(tmp_path))
    suite = core.generate(process)
    assert {edge for test in suite.tests for edge in test.edges} == set(process.flow)
    needs = {need.what for test in suite.tests for need in test.needs}
    assert {"${secret == '***' && n > 5}", "${copy == '***'}"} <= needs


def test_a_suite_that_was_stored_with_secrets_loses_them_and_keeps_its_tests(tmp_path):
    model(tmp_path)
    with mock.patch.object(Redactor, "_value", lambda _, value: value):
        generate(tmp_path, "--format", "json")
    stored = (tmp_path / "out/m.json").rename(tmp_path / "stored.json")
    document = json.loads(stored.read_text("utf-8"))
    [before] = document["processes"]
    del before["criteria"]["ptl_given"]  # as release 0.2 left it
    stored.write_text(json.dumps(document), "utf-8")
    assert "zebra8" in json.dumps(before["tests"])
    assert "zebra" not in repr([converters.read_suites(stored), converters.read(stored)]).lower()

    done = generate(tmp_path, "--format", "json,html", "--keep", "stored.json")
    text = (tmp_path / "out/m.json").read_text("utf-8")
    assert "zebra" not in (text + done.stderr).lower()
    [after] = json.loads(text)["processes"]
    assert {test["id"] for test in before["tests"]} <= {test["id"] for test in after["tests"]}
    assert not any(after["changes"]["edit"].values())
    steered = {test["id"] for test in after["tests"] if "***" in str(test.get("needs"))}
    assert set(after["changes"]["repaired"]) <= steered  # a value has become a precondition
