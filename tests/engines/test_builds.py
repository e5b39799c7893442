"""The tests fit a build that a team already has."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from engine import failures, outcomes
from executable import claim, edit, executable, fill_in, generate
from helpers import priopath

CAMUNDA = "org.camunda.bpm:camunda-engine"
APPLY = 'apply { from("priopath.gradle") }'


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")


def pom(artifact, more=""):
    group, name, version = artifact.split(":")
    tags = f"<groupId>{group}</groupId><artifactId>{name}</artifactId><version>{version}</version>"
    return f"<project>{more}<dependencies><dependency>{tags}</dependency></dependencies></project>"


def generate_in_app(folder, files, model=None, *options):
    write(folder, files)
    (folder / "app").mkdir(exist_ok=True)
    return generate(folder / "app", {"m": model or claim("camunda7")}, *options)


@pytest.mark.parametrize(
    "files",
    [
        {"app/build.gradle": ""},
        {"app/build.gradle.kts": ""},
        {"settings.gradle": "include 'lib',\n ':app'"},
        {"settings.gradle.kts": 'include("app")'},
    ],
)
def test_a_gradle_project_gets_no_pom_and_is_told_what_it_lacks(files, tmp_path):
    said = generate_in_app(tmp_path, files)
    assert not [*tmp_path.rglob("pom.xml"), *tmp_path.rglob(".mvn")]
    assert (tmp_path / "app/priopath.gradle").exists()
    assert f'testImplementation("{CAMUNDA}:7.24.0")' in said
    assert APPLY in said
    assert all((tmp_path / name).read_text() == text for name, text in files.items())


def test_a_folder_that_gradle_does_not_include_is_a_maven_project(tmp_path):
    generate_in_app(tmp_path, {"settings.gradle": "include 'lib' // 'app'", "build.gradle": ""})
    assert (tmp_path / "app/pom.xml").exists()
    assert not (tmp_path / "app/priopath.gradle").exists()


@pytest.mark.parametrize("script", ["build.gradle", "build.gradle.kts"])
def test_a_script_that_follows_the_note_gets_no_more(script, tmp_path):
    said = generate_in_app(tmp_path, {f"app/{script}": ""})
    [lines] = re.findall("does not have itself: (.*)", said)
    assert "note:" not in generate_in_app(tmp_path, {f"app/{script}": lines})


@pytest.mark.parametrize(
    ("folder", "is_needed"),
    [
        ("app/src/main/resources/bpmn", False),
        ("app/src/test/resources", False),
        ("app/src/main/resources-old", True),
        ("lib/src/main/resources", True),
    ],
)
def test_the_script_is_asked_for_only_if_a_model_is_no_resource(folder, is_needed, tmp_path):
    write(tmp_path, {"app/build.gradle": "", f"{folder}/claim.bpmn": claim("camunda7")})
    done = priopath("generate", tmp_path / folder, "--format", "junit", "--out", tmp_path / "app")
    assert "useJUnitPlatform" in done.stderr
    assert ("priopath.gradle" in done.stderr) == is_needed


STARTER = "org.camunda.bpm.springboot:camunda-bpm-spring-boot-starter-rest"
OLD_BUILDS = [
    {"app/pom.xml": pom(f"{CAMUNDA}:7.16.0")},
    {"app/pom.xml": pom(f"{STARTER}:${{e.v}}", "<properties><e.v>7.16.0</e.v></properties>")},
    {
        "app/pom.xml": pom(f"{CAMUNDA}:", "<parent></parent>"),
        "pom.xml": pom("org.camunda.bpm:camunda-bom:7.16.0"),
    },
    {"app/build.gradle": f"// api '{CAMUNDA}:7.24.0'\napi '{CAMUNDA}:7.16.0'"},
    {"app/build.gradle": "api group: 'org.camunda.bpm', name: 'camunda-bom', version: '7.16.0'"},
    {"app/build.gradle.kts": f'val v = "7.16.0"\napi("{STARTER}:$v")'},
    {"app/build.gradle.kts": f'extra["v"] = "7.16.0"\napi("{STARTER}:${{property("v")}}")'},
    {
        "settings.gradle": "include 'app'",
        "gradle.properties": "engineVersion=7.16.0",
        "app/build.gradle": f'api "{CAMUNDA}:${{engineVersion}}"',
    },
    {
        "settings.gradle": "include 'app'",
        "gradle/libs.versions.toml": '[versions]\nv = "7.16.0"\n[libraries]\n'
        f'unused = "{CAMUNDA}:7.24.0"\nthe-engine = {{ module = "{CAMUNDA}", version.ref = "v" }}',
        "app/build.gradle": "api libs.the.engine",
    },
]


@pytest.mark.parametrize("files", OLD_BUILDS)
def test_a_version_that_does_not_work_is_named(files, tmp_path):
    said = generate_in_app(tmp_path, files)
    assert "has version 7.16.0 of Camunda 7, on which the tests do not compile" in said


def test_the_engine_is_that_of_the_build_unless_another_is_asked_for(tmp_path):
    files = {"app/pom.xml": pom("org.cibseven.bpm:cibseven-engine:2.0.0")}
    driver = tmp_path / "app/src/test/java/priopath/driver/EngineDriver.java"
    assert "do not compile" not in generate_in_app(tmp_path, files)
    assert "import org.cibseven.bpm" in driver.read_text()
    assert f"{CAMUNDA}:7.24.0" in generate_in_app(tmp_path, files, None, "--engine", "camunda7")
    assert "import org.camunda.bpm" in driver.read_text()


@pytest.mark.parametrize(
    ("version", "cron", "is_refused"),
    [
        ("7.24.0", "0 0 9 ? * MON *", True),
        ("7.24.0", "0 0 9 ? * MON", False),
        ("7.23.0", "0 0 9 ? * MON *", False),
    ],
)
def test_a_cron_with_a_year_gets_a_note_where_it_is_refused(version, cron, is_refused, tmp_path):
    timer = f"<timerEventDefinition><timeCycle>{cron}</timeCycle></timerEventDefinition>"
    model = executable(
        "camunda7", "start > a > end", f'<startEvent id="start">{timer}</startEvent>'
    )
    said = generate_in_app(tmp_path, {"app/pom.xml": pom(f"{CAMUNDA}:{version}")}, model)
    assert (f"{version} of Camunda 7 refuses a cron of seven fields" in said) == is_refused


@pytest.mark.engine
def test_cib_seven_runs_camundas_models(tmp_path):
    generate(tmp_path, {"claim": claim("camunda7")}, "--engine", "cibseven")
    assert "cibseven-engine" in (tmp_path / "pom.xml").read_text()
    assert set(outcomes(tmp_path).values()) == {""}


def gradle_test(project):
    """Run `gradle test`. Gives its log, and the failures by class."""
    options = ["--build-cache", "--configuration-cache", "--console=plain"]
    # The daemon serves the next call, and then ends by itself.
    daemon = [
        "-Dorg.gradle.daemon.idletimeout=15000",
        "-Dorg.gradle.jvmargs=-XX:TieredStopAtLevel=1",
    ]
    command = ["gradle", *options, *daemon, "-p", project, "test"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    log = done.stdout + done.stderr
    assert done.returncode == 0 or "There were failing tests" in log, log
    failures = {}
    for report in project.glob("app/build/test-results/test/*.xml"):
        if messages := [each.get("message") for each in ElementTree.parse(report).iter("failure")]:
            failures[report.stem.removeprefix("TEST-priopath.")] = "\n".join(messages)
    return log, failures


@pytest.mark.engine
@pytest.mark.skipif(not shutil.which("gradle"), reason="Gradle is not installed")
def test_gradle_never_gives_an_old_result(tmp_path):
    project, app = tmp_path / "project", tmp_path / "project/app"
    inside, outside = app / "src/main/resources/inside.bpmn", tmp_path / "models/outside.bpmn"
    copy = app / "src/main/resources/outside.bpmn"  # it does not change with the model
    write(tmp_path, dict.fromkeys([outside, copy], claim("camunda7")))
    write(tmp_path, {inside: executable("camunda7", "start > a > end"), app / "rules.txt": ""})
    cache = 'buildCache { local { directory = file("cache") } }'
    script = 'plugins { id("java") }\nrepositories { mavenCentral() }\n'
    write(project, {"settings.gradle": f'include("app")\n{cache}', "app/build.gradle": script})
    said = priopath("generate", inside, outside, "--format", "junit", "--out", app).stderr
    [lines] = re.findall("does not have itself: (.*)", said)

    write(app, {"build.gradle": script + lines.replace(APPLY, "")})
    _, failures = gradle_test(project)
    assert set(failures) == {"OutsideTest", "Outside_WiringTest"}
    assert APPLY in failures["OutsideTest"]

    write(app, {"build.gradle": script + lines})
    assert gradle_test(project)[1] == {}
    assert ":app:test UP-TO-DATE" in gradle_test(project)[0]
    edit(outside, 'errorCode="DECLINED"', 'errorCode="REFUSED"')
    assert "DECLINED" in gradle_test(project)[1]["Outside_WiringTest"]

    fill_in(app, "Inside", 'setup.deploy("rules" + ".txt");')
    assert "its whole path as one string" in gradle_test(project)[1]["InsideTest"]


@pytest.mark.engine
def test_a_groovy_condition_runs_on_cib_seven_which_has_its_own_groovy(tmp_path):
    model = executable("camunda7", "start > xor; xor > end [n > 5]; xor > end2 [else]")
    script = '<conditionExpression xsi:type="tFormalExpression" language="groovy"'
    generate(tmp_path, {"m": model.replace("<conditionExpression", script)}, "--engine", "cibseven")
    assert "groovy" in (tmp_path / "pom.xml").read_text("utf-8")
    assert failures(tmp_path) == {}
