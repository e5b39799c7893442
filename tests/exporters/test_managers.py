"""The loop with a test manager. trcli is only ever called as a library, without a host."""

import csv
import json
import re
from dataclasses import replace

import bdd
import engine
import pytest
from executable import edit
from helpers import HOSTILE, ROOT, priopath
from priopath import converters, core, exporters
from trcli.api.case_matcher import CaseMatcherFactory
from trcli.cli import Environment
from trcli.data_providers.api_data_provider import ApiDataProvider
from trcli.readers.junit_xml import JunitParser

REFUND = ROOT / "samples" / "refund-desk" / "refund.bpmn"
PASSED, FAILED = 1, 5  # TestRail's ids


def generate(model, folder, format, *options):
    done = priopath("generate", model, "--format", format, "--out", folder, *options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def model(tmp_path):
    """The sample, with service tasks that an engine will deploy."""
    path = tmp_path / "refund.bpmn"
    task = "<bpmn:serviceTask "
    text = REFUND.read_text("utf-8").replace(task, task + 'camunda:delegateExpression="${desk}" ')
    path.write_text(text, "utf-8")
    return path


def mend(model):
    """Mends two of the three tests, and changes their titles."""
    [name] = re.findall('name="(?:Money refunded|1. Rückgabe[^"]*)"', model.read_text("utf-8"))
    edit(model, name, 'name="Paid to C3 [1, 2]"')


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=";" if ".xray" in path.name else ","))


def imported(path, settings):
    """The cases that TestRail makes of a CSV by our settings, in the form of its API."""
    fields = [key.removeprefix("cases:") for key in json.loads(settings.read_text())["columns"]]
    rows = [row for row in rows_of(path) if row["Title"]]
    return [dict(zip(fields, row.values(), strict=True)) for row in rows]


def uploaded(report, cases):
    """The results that trcli would send, by their case's reference, and whether one has no case."""
    environment = Environment(cmd="parse_junit")
    environment.file, environment.case_matcher, environment.silent = report, "auto", True
    [suite] = JunitParser(environment).parse_file()
    provider = ApiDataProvider(suite)
    known = [case | {"id": number, "section_id": 1} for number, case in enumerate(cases, 1)]
    matcher = CaseMatcherFactory.create_matcher("auto", environment, provider)
    is_missing, error = matcher.check_missing_cases(1, 1, suite, lambda *_: (known, ""), None)
    assert not error
    results = [each for body in provider.add_results_for_cases(50) for each in body["results"]]
    found = {cases[each["case_id"] - 1]["refs"]: each for each in results}
    assert len(found) == len(results)
    return found, is_missing


def report_of(folder, *results):
    out = folder.parent / "out"
    done = priopath("coverage", folder / "refund.json", *results, "--format", "trcli", "--out", out)
    assert done.returncode in (0, 1), done.stderr
    return out / "refund.coverage.trcli.xml"


def run(runner, model, folder, language):
    """Run the tests for real, and give each file or folder of results."""
    if runner in bdd.RUNNERS:
        bdd.replay(folder, converters.read_suites(str(folder / "refund.json")), language)
        done = bdd.run(runner, folder)
        assert done.code == 0, done.output
        return done.results
    assert not engine.failures(folder)
    return [folder / "target" / "surefire-reports"]


@pytest.mark.parametrize(
    "runner",
    [pytest.param(name, marks=pytest.mark.slow) for name in bdd.RUNNERS]
    + [pytest.param(name, marks=pytest.mark.engine) for name in ("junit", "cucumber-jvm")],
)
@pytest.mark.parametrize("language", ["en", "de"])
def test_each_result_finds_its_case_also_after_a_test_was_mended(runner, language, model, tmp_path):
    folder = tmp_path / "features"
    settings = folder / "refund.testrail.cfg"
    if language == "de":
        edit(model, 'name="Money refunded"', 'name="1. Rückgabe &quot;groß&quot; &amp; it\'s 退"')
        text = re.sub(
            '(<bpmn:process [^>]*name=")', r"\1Büro v1.2, &quot;A&quot; ", model.read_text("utf-8")
        )
        model.write_text(text, "utf-8")

    def check(cases, references):
        results = run(runner, model, folder, language)
        files = [path for each in results for path in (each, *each.glob("TEST-*"))]
        own = [path for path in files if path.suffix == ".xml" and "Wiring" not in path.name]
        assert own
        for reports in (own, *([report_of(folder, each)] for each in results)):
            statuses = {}
            for report in reports:
                found, is_missing = uploaded(report, cases)
                assert not is_missing, re.findall("<testcase.*", report.read_text("utf-8"))
                statuses |= {name: result["status_id"] for name, result in found.items()}
            assert statuses == dict.fromkeys(references, PASSED)

    generate(model, folder, f"{runner},testrail,json", "--language", language)
    cases = imported(folder / "refund.testrail.csv", settings)
    check(cases, [case["refs"] for case in cases])

    mend(model)
    assert "automation ids" not in generate(model, folder, "testrail").stderr
    mended = imported(folder / "refund.mended.testrail.csv", settings)
    assert [case["refs"][-2:] for case in mended] == [".2", ".2"]
    assert all("Paid to C3" in case["title"] for case in mended)
    today = [case["refs"] for case in imported(folder / "refund.testrail.csv", settings)]
    check(mended + cases, today)  # even if the outdated cases are still there


def ids_in(folder):
    """The CSV's automation ids, once the file of `coverage` has found each of its cases."""
    cases = imported(folder / "refund.testrail.csv", folder / "refund.testrail.cfg")
    statuses = {case["refs"]: "passed" for case in cases}
    assert uploaded(judged(folder, statuses), cases)[0].keys() == statuses.keys()
    return [case["custom_case_automation_id"] for case in cases]


def test_the_ids_follow_the_folders_runners_and_a_note_tells_each_change(model, tmp_path):
    folder = tmp_path / "features"
    assert "automation ids" not in generate(model, folder, "testrail,json").stderr
    own = ids_in(folder)
    assert "new automation ids for 3 tests" in generate(model, folder, "pytest-bdd").stderr
    assert all(each.startswith("features.test_scenarios.test_") for each in ids_in(folder))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "automation ids" not in generate(model, folder, "testrail").stderr
    assert before == {path: path.read_bytes() for path in folder.iterdir()}
    said = generate(model, folder, "behave").stderr
    assert "several runners" in said
    assert "new automation ids" in said
    assert ids_in(folder) == own


@pytest.mark.parametrize("start", ["x" * 240, "=", "&amp;lt;"])
def test_a_name_that_cannot_be_imported_gives_way_to_our_id(start, model, tmp_path):
    text = re.sub('(<bpmn:process [^>]*name=")', rf"\g<1>{start}", model.read_text("utf-8"))
    model.write_text(text, "utf-8")
    folder = tmp_path / "features"
    assert "--format trcli" in generate(model, folder, "cucumber-js,testrail,json").stderr
    assert all(re.fullmatch(r"\w+\.t\w{7}", each) for each in ids_in(folder))


@pytest.mark.parametrize("runner", ["junit", "cucumber-jvm"])
def test_a_runners_ids_raise_no_revision_where_the_json_is_lost(runner, model, tmp_path):
    folder = tmp_path / "features"
    generate(model, folder, f"{runner},testrail,json")
    before = ids_in(folder)
    (folder / "refund.json").unlink()
    generate(model, folder, f"{runner},testrail,json")
    assert ids_in(folder) == before


def judged(folder, statuses, comment=""):
    with open(folder.parent / "results.csv", "w", encoding="utf-8", newline="") as file:
        rows = [(name, status, comment) for name, status in statuses.items()]
        csv.writer(file).writerows([("id", "status", "comment"), *rows])
    return report_of(folder, file.name)


@pytest.mark.parametrize("format", ["testrail", "testrail-text"])
def test_a_failure_has_its_message_and_what_has_not_run_is_not_sent(format, model, tmp_path):
    folder = tmp_path / "features"
    generate(model, folder, f"{format},json")
    cases = imported(folder / f"refund.{format}.csv", folder / f"refund.{format}.cfg")
    first, second, third = (case["refs"] for case in cases)
    report = judged(folder, {first: "failed", second: "passed", third: "blocked"}, "a <b> \x07& c")
    found, is_missing = uploaded(report, cases)
    assert not is_missing
    assert {name: each["status_id"] for name, each in found.items()} == {
        first: FAILED,
        second: PASSED,
    }
    assert re.search("a <b> +& c", found[first]["comment"])


def test_no_result_lands_on_a_case_with_outdated_steps(model, tmp_path):
    folder = tmp_path / "features"
    files = folder / "refund.testrail.csv", folder / "refund.testrail.cfg"
    generate(model, folder, "testrail,json")
    old = imported(*files)
    mend(model)
    generate(model, folder, "testrail,json")
    today = [case["refs"] for case in imported(*files)]
    found, is_missing = uploaded(judged(folder, dict.fromkeys(today, "passed")), old)
    assert is_missing
    assert list(found) == [name for name in today if "." not in name]


def test_the_file_for_trcli_is_no_result_of_a_later_run(model, tmp_path):
    folder = tmp_path / "features"
    generate(model, folder, "testrail,json")
    name = rows_of(folder / "refund.testrail.csv")[0]["References"]
    report = judged(folder, {name: "failed"})
    done = priopath("coverage", folder / "refund.json", report, "--out", "-")
    assert "these are not test results" in done.stderr


def test_generate_says_that_it_has_no_results_for_trcli(model, tmp_path):
    assert "no results yet" in generate(model, tmp_path / "out", "trcli").stderr


def suite_with(**changes):
    return core.generate(replace(converters.read(REFUND)[0], **changes))


@pytest.mark.parametrize("name", [*HOSTILE, "-", "a.b", "x" * 300])
def test_an_automation_id_is_plain_and_short_enough(name):
    text = exporters.render(suite_with(id=name), "testrail-text")
    ids = [row["Automation ID"] for row in csv.DictReader(text.splitlines(keepends=True))]
    assert len(set(ids)) == 3
    assert all(re.fullmatch(r"\w{1,200}\.t[0-9a-f]{7}", each) for each in ids)


@pytest.mark.parametrize("format", ["testrail", "testrail-text", "xray"])
def test_coverage_reads_a_filled_in_copy(format, model, tmp_path):
    folder = tmp_path / "features"
    generate(model, folder, f"{format},json")
    mend(model)
    generate(model, folder, f"{format},json")
    rows = [row | {"Status": "Passed"} for row in rows_of(folder / f"refund.{format}.csv")]
    if format == "xray":
        rows = [row | {"Issue key": f"SHOP-{row['Issue Id']}"} for row in rows]
    with open(tmp_path / "done.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    options = "--fail-under", "100", "--out", "-"
    done = priopath("coverage", folder / "refund.json", file.name, *options)
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr


@pytest.mark.parametrize("format", ["testrail", "testrail-text", "xray"])
def test_a_file_without_the_last_column_is_ours_and_raises_no_revision(format, model, tmp_path):
    """So release 0.2 wrote it, which also gave Xray's type only once."""
    path = tmp_path / "new" / f"refund.{format}.csv"
    generate(model, path.parent, format)
    rows = rows_of(path)
    for row in rows:
        row.popitem()
        if row.get("Test Summary") == "":
            row["Test type"] = ""
    old = tmp_path / "old" / path.name
    old.parent.mkdir()
    with open(old, "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if format == "xray" else ",")
        writer.writerows([rows[0].keys(), *(row.values() for row in rows)])
    generate(model, old.parent, format)
    assert old.read_bytes() == path.read_bytes()


def test_xrays_configuration_maps_each_column_and_goes_with_its_csv(model, tmp_path):
    folder = tmp_path / "out"
    generate(model, folder, "xray")
    settings = json.loads((folder / "refund.xray.json").read_text())
    rows = rows_of(folder / "refund.xray.csv")
    mappings = settings["config.field.mappings"]
    fields = {list(rows[0])[each["column.index"]]: each["jira.field"]["id"] for each in mappings}
    assert list(fields) == list(rows[0])
    assert (fields["Test Summary"], fields["Result"]) == ("summary", "__xray_step_result")
    assert {row["Test type"] for row in rows} == {"Manual"}
    generate(model.rename(tmp_path / "returns.bpmn"), folder, "xray")
    assert [path.name for path in folder.glob("*.xray.json")] == ["returns.xray.json"]


def test_xray_gets_a_folder_name_that_it_takes():
    text = exporters.render(suite_with(name="Buyer's a/b \\ c*", title=""), "xray")
    first = next(csv.DictReader(text.splitlines(keepends=True), delimiter=";"))
    assert first["Test Repo"] == "Buyer’s a-b - c-"


def test_a_scenario_is_named_as_its_test_in_xray_also_after_it_was_mended(model, tmp_path):
    """Xray's import of a feature finds a test by its summary."""
    folder = tmp_path / "out"
    generate(model, folder, "xray,gherkin")
    mend(model)
    generate(model, folder, "xray,gherkin")
    names = re.findall("Scenario: (.+)", (folder / "refund.feature").read_text("utf-8"))
    summaries = [row["Test Summary"] for row in rows_of(folder / "refund.xray.csv")]
    assert len(names) == 3
    assert list(filter(None, summaries)) == names
