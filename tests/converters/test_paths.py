"""Paths in outputs are relative to the working directory."""

import json
import shutil
from contextlib import chdir

import pytest
from helpers import SAMPLES, generated, priopath
from priopath import converters
from priopath.converters.source import relative_path
from priopath.core.errors import PriopathError


def test_two_checkouts_write_the_same_bytes(tmp_path):
    outputs = []
    for checkout in (tmp_path / "one", tmp_path / "other/deeper"):
        (checkout / "models").mkdir(parents=True)
        model = shutil.copy(SAMPLES / "order-fulfilment.bpmn", checkout / "models")
        rules = shutil.copy(SAMPLES / "order-fulfilment.rules.toml", checkout)
        options = "--rules", rules, "--format", "json,html,markdown", "--out", checkout / "out"
        assert priopath("generate", model, *options, cwd=checkout).returncode == 0
        outputs.append({file.name: file.read_bytes() for file in (checkout / "out").iterdir()})
        with chdir(checkout):
            assert converters.read(model)[0].source == "models/order-fulfilment.bpmn"
            assert converters.read_rules(rules).source == "order-fulfilment.rules.toml"
    assert outputs[0] == outputs[1]


def test_a_relative_path_leads_to_the_same_file_through_links(tmp_path):
    (tmp_path / "real/inner").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "real/inner")
    with chdir(tmp_path):
        assert relative_path("./link/m.bpmn") == "link/m.bpmn"
        assert relative_path("link/../m.bpmn") == "real/m.bpmn"
    with chdir(tmp_path / "link"):
        assert relative_path(tmp_path / "link/m.bpmn") == "m.bpmn"


def test_a_stored_suite_loses_its_absolute_paths(tmp_path):
    [entry] = generated(SAMPLES / "running-example.bpmn")
    warning = {"code": "unknown-id", "element": "", "message": f"{tmp_path}/s.csv, row 2: no id."}
    entry |= {"source": f"{tmp_path}/m.bpmn", "warnings": [warning]}
    (tmp_path / "m.json").write_text(json.dumps({"processes": [entry]}), "utf-8")
    with chdir(tmp_path):
        [suite] = converters.read_suites("m.json")
    assert suite.process.source == "m.bpmn"
    assert [each.message for each in suite.process.warnings] == ["s.csv, row 2: no id."]


def test_an_error_names_the_file_as_it_was_typed(tmp_path):
    with pytest.raises(PriopathError) as raised:
        converters.read(tmp_path / "absent.bpmn")
    assert str(raised.value).startswith(str(tmp_path))
