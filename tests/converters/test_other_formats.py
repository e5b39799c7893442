"""BPMN inside archives, and the formats that are known and refused."""

import io
import zipfile

import pytest
from helpers import priopath
from priopath import converters, core

DEFINITIONS = '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">{}</definitions>'


def model(name, task="work"):
    return DEFINITIONS.format(
        f'<process id="{name}" isExecutable="true"><startEvent id="s"/><userTask id="{task}"/>'
        f'<endEvent id="e"/><sequenceFlow id="in" sourceRef="s" targetRef="{task}"/>'
        f'<sequenceFlow id="out" sourceRef="{task}" targetRef="e"/></process>'
    )


def packed(entries):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return data.getvalue()


def written(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


CHOREOGRAPHY = DEFINITIONS.format('<choreography id="c"><choreographyTask id="t"/></choreography>')
OTHERS = {
    "a.mdj": ('{\n\t"_type": "Project", "ownedElements": []}', "StarUML", "XMI"),
    "b.bpmn": (CHOREOGRAPHY, "choreography", "process"),
    "c.bpmn": (
        DEFINITIONS.format('<collaboration><conversation id="c"/></collaboration><process/>'),
        "conversation",
        "process",
    ),
    "d.bpm": (packed({"1.diag": packed({"Diagram.xml": "<Package/>"})}), "Bizagi", "BPMN 2.0"),
    "e.proc": (
        '<xmi:XMI xmlns:xmi="http://www.omg.org/XMI" '
        'xmlns:p="http://www.bonitasoft.org/ns/studio/process"><p:MainProcess/></xmi:XMI>',
        "Bonita",
        "BPMN 2.0",
    ),
    "f.bos": (packed({"app/diagrams/Leave-1.0.proc": "<x/>"}), "Bonita", "BPMN 2.0"),
    "g.xpdl": ('<Package xmlns="http://www.wfmc.org/2009/XPDL2.2"/>', "XPDL", "BPMN 2.0"),
    "h.xml": ('<!DOCTYPE AML SYSTEM "ARIS-Export.dtd"><AML><Group/></AML>', "ARIS", "BPMN 2.0"),
    "i.xml": ('<Package name="P"><Table name="t_package"/></Package>', "native XML", "XMI 1.1"),
}


@pytest.mark.parametrize("name", OTHERS)
def test_a_refusal_names_the_format_and_the_export(tmp_path, name):
    content, what, export = OTHERS[name]
    with pytest.raises(core.PriopathError, match=f"this is .*{what}.*does not read.*{export}"):
        converters.read(written(tmp_path / "renamed", content))


def test_in_a_folder_they_get_a_note(tmp_path):
    for name, (content, _, _) in OTHERS.items():
        written(tmp_path / "m" / name, content)
    written(tmp_path / "m" / "z.bpmn", model("z"))
    result = priopath("generate", tmp_path / "m", "--out", tmp_path / "out", "--strict")
    assert result.returncode == 0
    assert result.stderr.count("which priopath does not read") == len(OTHERS)


@pytest.mark.parametrize("name", ["a.bar", "a.ZIP"])
def test_every_bpmn_file_of_an_archive_is_read(tmp_path, name):
    entries = {
        "a.bpmn20.xml": model("a"),
        "in/b.BPMN": model("b"),
        "in/c.xml": model("c"),
        "in/d.bpmn": model("a", "other"),
        "__MACOSX/in/._b.BPMN": b"\0\5\26\7",
        "pom.xml": "<project/>",
        "talk.bpmn": CHOREOGRAPHY,
    }
    processes = converters.read(written(tmp_path / name, packed(entries)))
    assert [process.id for process in processes] == ["a", "b", "c", "in/d.bpmn#a"]
    [hint] = processes[0].diagnostics
    assert "talk.bpmn: this is a BPMN choreography" in hint.message


def test_a_broken_file_in_an_archive_is_named(tmp_path):
    with pytest.raises(core.PriopathError, match=r"a\.bar: b\.bpmn: the XML is broken"):
        converters.read(written(tmp_path / "a.bar", packed({"b.bpmn": model("b")[:-30]})))


def test_an_archive_takes_nothing_from_the_models_beside_it(tmp_path):
    written(tmp_path / "m" / "loan.bpmn", model("loan"))
    priopath("generate", tmp_path / "m", "--out", tmp_path / "before")
    written(tmp_path / "m" / "loan.bar", packed({"1.bpmn": model("loan"), "2.bpmn": model("new")}))
    result = priopath("generate", tmp_path / "m", "--out", tmp_path / "after")
    assert 'passed over "loan"' in result.stderr
    before, after = (
        {path.name: path.read_bytes() for path in (tmp_path / name).glob("loan*")}
        for name in ("before", "after")
    )
    assert set(before) < set(after)
    assert before["loan.feature"] == after["loan.feature"]


def test_junit_says_why_it_needs_the_file(tmp_path):
    archive = written(tmp_path / "a.bar", packed({"a.bpmn": model("a")}))
    result = priopath("generate", archive, "--out", tmp_path / "out", "--format", "junit")
    assert "Unpack the archive" in result.stderr
    assert not list(tmp_path.rglob("*Test.java"))
