"""What users stored with a release must open in every later one. Add files here; change none."""

import json

import pytest
from helpers import ROOT, priopath


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "stored").glob("suite-*.json")), ids=lambda path: path.name
)
def test_a_stored_suite_serves_as_a_model_for_keep_and_for_coverage(path, tmp_path):
    [old] = json.loads(path.read_text("utf-8"))["processes"]
    [new] = json.loads(
        priopath("generate", path, "--keep", path, "--format", "json", "--out", "-").stdout
    )["processes"]
    assert new["edges"] == old["edges"]
    assert sorted(new["changes"]["kept"]) == sorted(test["id"] for test in old["tests"])
    cases = "".join(f'<testcase name="{test["id"]}"/>' for test in old["tests"])
    (tmp_path / "r.xml").write_text(f"<testsuite>{cases}</testsuite>")
    assert (
        priopath(
            "coverage", path, tmp_path / "r.xml", "--fail-under", "100", "--out", tmp_path
        ).returncode
        == 0
    )
