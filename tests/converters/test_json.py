"""priopath's own JSON, as scripts write it."""

import json

import pytest
from helpers import SAMPLES
from priopath import converters, core, exporters
from priopath.converters.json_model import read_suites
from priopath.core.errors import ForeignFileError
from priopath.core.model.process import Loop, Notation

EDGES = [{"id": "f", "source": "a", "target": "b"}]


def saved(tmp_path, document):
    path = tmp_path / "m.json"
    path.write_text(json.dumps(document))
    return str(path)


def with_node(**keys):
    return {"nodes": [{"id": "a", **keys}, {"id": "b"}], "edges": EDGES}


def test_loose_json_reads_as_clean_json_does(tmp_path):
    clean = {
        "notation": "uml",
        "aliases": ["7", "x y"],
        "package": ["p"],
        "nodes": [{"id": "1", "name": "A b", "marker": "loop", "priority": "high"}, {"id": "2"}],
        "edges": [{"id": "3", "source": "1", "target": "2"}],
    }
    first = {"id": 1, "name": " A\ud83db ", "kind": "Task", "marker": "LOOP", "priority": 1}
    second = {"id": 2, "hosts": None, "interrupting": None, "task": {"type": None}, "ours": [{}]}
    loose = {
        "notation": "UML",
        "aliases": [7, "x\0y"],
        "package": [" p "],
        "nodes": [first, second],
        "edges": [{"id": 3, "source": 1, "target": 2, "guard": None}],
        "lanes": None,
        "warnings": "none",
    }
    [process] = converters.read(saved(tmp_path, {"generator": {}, "processes": [loose]}))
    assert [process] == converters.read(saved(tmp_path, clean))
    assert process.notation is Notation.UML
    assert process.node["1"].loop is Loop.LOOP


@pytest.mark.parametrize(
    ("process", "told"),
    [
        (with_node(marker="held"), ".nodes[0].marker`. It must be one of loop, parallel, seq"),
        (with_node() | {"notation": "epc"}, ".notation`. It must be one of bpmn, uml, flow"),
        (with_node(id=" "), ".nodes[0].id`. Correct it"),
        (with_node(hosts="b"), ".nodes[0].hosts`. Correct it"),
        (with_node(box=[0, 0, float("nan"), 1]), ".nodes[0].box[2]`. Correct it"),
        (with_node(box=[10**400, 0, 1, 1]), ".nodes[0].box[0]`. Correct it"),
        (with_node() | {"figures": [{"kind": "pool"}]}, ".figures[0]`. Correct it"),
    ],
)
def test_a_wrong_value_is_refused_with_its_file_place_and_cure(tmp_path, process, told):
    for document, root in ((process, "$"), ({"processes": [process]}, "$.processes[0]")):
        path = saved(tmp_path, document)
        with pytest.raises(core.PriopathError) as error:
            converters.read(path)
        assert str(error.value).startswith(f"{path}: ")
        assert root + told in str(error.value)


def test_what_is_no_suite_is_named(tmp_path):
    for model in (with_node(), {"processes": [with_node()]}):
        with pytest.raises(core.PriopathError, match='no "tests"'):
            read_suites(saved(tmp_path, model))
    for other in ([1], {"name": "a package"}):
        with pytest.raises(ForeignFileError):
            read_suites(saved(tmp_path, other))


def test_a_tests_data_keeps_its_nulls_and_numbers_and_a_bad_date_is_placed(tmp_path):
    suite = core.generate(converters.read(SAMPLES / "order-fulfilment.bpmn")[0])
    document = json.loads(exporters.render(suite, "json"))
    step = document["processes"][0]["tests"][1]["script"][0]
    step["data"] = {"id": 7, "name": None, "kind": " Task"}
    assert read_suites(saved(tmp_path, document))[0].tests[1].script[0].data == step["data"]
    step["dates"] = ["kind"]
    with pytest.raises(core.PriopathError, match=r"ISO 8601.*\.tests\[1\]\.script\[0\]`"):
        read_suites(saved(tmp_path, document))
