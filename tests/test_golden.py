"""A small model for each construct, with the files that it must give.

`scripts/golden` writes the expected files afresh. Read its diff before you commit it.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from priopath import converters, core, exporters

GOLDEN = Path(__file__).parent / "golden"
MODELS = sorted(path for path in GOLDEN.glob("*/model.*"))
FILES = {
    "gherkin": "expected.feature",
    "testrail": "expected.testrail.csv",
    "xray": "expected.xray.csv",
    "json": "expected.json",
    "dot": "expected.dot",
}


def suite_of(model):
    [process] = converters.read(model)
    return core.generate(replace(process, source=model.name), ptl="low")


def java(model):
    """The tests for an engine, which need the model to be marked as executable."""
    text = model.read_text("utf-8").replace("<process ", '<process isExecutable="true" ')
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, model.name).write_text(text, "utf-8")
        suite = suite_of(Path(folder, model.name))
    files = {"expected.junit.java": exporters.render(suite, "junit")}
    if model.parent.name == "steering":  # the glue differs only by steps in a modeller's words
        files["expected.cucumber.java"] = exporters.render(suite, "cucumber-jvm")
    return files


def outputs(model):
    suite = suite_of(model)
    files = {name: exporters.render(suite, format) for format, name in FILES.items()}
    # An engine never gets past the join that is repaired in a drawing.
    if model.suffix == ".bpmn" and model.parent.name != "repairs":
        files |= java(model)
    return {name: text.encode() for name, text in files.items()}


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.parent.name)
def test_a_construct_gives_its_expected_files(model):
    for name, content in outputs(model).items():
        assert content.decode() == (model.parent / name).read_bytes().decode(), name


if __name__ == "__main__":
    for model in MODELS:
        for name, content in outputs(model).items():
            (model.parent / name).write_bytes(content)
