"""A folder that holds less than today's release would store, or holds it under another name."""

import re
import shutil
from pathlib import Path

import pytest
from helpers import SAMPLES


def references(feature):
    return re.findall(r"\((t[\da-f.]+)\)", feature.read_text())


@pytest.mark.parametrize(
    ("pattern", "earlier", "is_revised"),
    [
        (r"(?m)^    #.*\n", "", False),
        (r"Scenario: .* \(", "Scenario: An earlier title (", False),
        (r"the process starts with \"", 'the process starts with "Other ', True),
    ],
)
def test_without_a_stored_suite_only_other_steps_raise_a_revision(
    command, pattern, earlier, is_revised
):
    shutil.copy(SAMPLES / "parcel-return.uml", "m.uml")
    command("generate m.uml --format gherkin --out new")
    text, count = re.subn(pattern, earlier, Path("new/m.feature").read_text())
    assert count
    Path("old").mkdir()
    Path("old/m.feature").write_text(text)

    assert command("generate m.uml --format gherkin --out old").code == 0

    suffix = ".2" if is_revised else ""
    expected = [name + suffix for name in references(Path("new/m.feature"))]
    assert references(Path("old/m.feature")) == expected


def test_coverage_names_its_files_after_the_model_whichever_json_it_reads(command):
    shutil.copy(SAMPLES / "parcel-return.uml", "m.uml")
    command("generate m.uml --format gherkin --out tests")
    rows = [f"{name},passed\n" for name in references(Path("tests/m.feature"))]
    Path("results.csv").write_text("id,status\n" + "".join(rows))

    for suite, out in [("tests/.priopath-m.json", "a"), ("a/m.coverage.json", "b")]:
        assert command(f"coverage {suite} results.csv --format json,status --out {out}").code == 0
        names = {path.name for path in Path(out).glob("[!.]*")}
        assert names == {"m.coverage.json", "m.coverage.status.md"}
