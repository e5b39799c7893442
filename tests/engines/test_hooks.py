"""What hooks give a run: a business key, and beans that some test must use."""

import pytest
from engine import failures, maven
from executable import edit, executable, fill_in, generate

pytestmark = pytest.mark.engine

CHOICE = "start > xor; xor > a [${big}]; xor > b [else]; a > end; b > end"
LOGS = """<serviceTask id="a" own:expression="${log.add('a')}"/>"""
LIST = "new java.util.ArrayList<String>()"


@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_hooks_give_a_business_key_and_no_bean_in_vain(engine, tmp_path):
    key = "processBusinessKey" if engine == "camunda7" else "processInstanceBusinessKey"
    code = f"execution.setVariable('k', execution.{key})"
    notes = f'<serviceTask id="a" own:expression="${{{code}}}"/>'
    models = dict.fromkeys(["used", "unused"], executable(engine, CHOICE, LOGS))
    generate(tmp_path, models | {"keyed": executable(engine, "start > a > end", notes)})
    check = 'assertEquals("K-7", run.variables().get("k"));'
    fill_in(tmp_path, "Keyed", 'setup.businessKey("K-7").runForReal("a");', after_test=check)
    fill_in(tmp_path, "Used", f'setup.bean("log", {LIST});')
    fill_in(tmp_path, "Unused", f'setup.bean("log", {LIST}).bean("lag", {LIST});')
    [((name, method), message)] = failures(tmp_path).items()
    assert name == "UnusedTest"
    assert 'No test uses the bean "lag", which setUp in UnusedHooks gives.' in message
    alone = maven(tmp_path, "test", f"-Dtest=UnusedTest#{method}")
    assert alone.returncode == 0
    assert "Tests run: 1," in alone.stdout


def test_a_bean_that_no_scenario_uses_fails_the_build(tmp_path):
    generate(tmp_path, {"m": executable("camunda7", CHOICE, LOGS)}, format="cucumber-jvm")
    fill_in(tmp_path, "M", f'setup.bean("lag", {LIST});')
    done = maven(tmp_path)
    assert done.returncode != 0
    assert 'No test uses the bean "lag"' in done.stdout
    edit(tmp_path / "src/test/java/priopath/MHooks.java", '"lag"', '"log"')
    assert not failures(tmp_path)


def test_the_driver_runs_on_the_oldest_camunda(tmp_path):
    said = generate(tmp_path, {"m": executable("camunda7", CHOICE, LOGS)})
    edit(tmp_path / "pom.xml", "7.24.0", "7.17.0")
    assert "do not compile" not in said + generate(tmp_path, {})
    assert not failures(tmp_path)
