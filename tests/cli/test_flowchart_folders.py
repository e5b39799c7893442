"""Flowcharts in a repository's folder, through the command."""

import json
import shutil
import socket

import pytest
from helpers import SAMPLES, generated, priopath, refusal

PAY = "```mermaid\ngraph TD\nA[Check] --> Q{Ok?} -->|yes| B[Pay]\nQ -->|no| C[Refuse]\n```\n"
SHIP = "```mermaid\ngraph TD\nStart --> P[Pick] --> S[Send]\n```\n"
SKETCH = "```mermaid\ngraph TD\nWeb & App --> Api --> Db\n```\n"
BROKEN = SHIP.replace("[Send]", "[Send(it)]")


@pytest.fixture
def docs(tmp_path):
    def write(**pages):
        (tmp_path / "docs").mkdir(exist_ok=True)
        for name, text in pages.items():
            (tmp_path / "docs" / name.replace("_", ".")).write_text(text)
        return tmp_path / "docs"

    return write


def names(*args):
    return sorted(process["name"] for process in generated(*args))


def test_only_processes_get_tests_and_other_files_cause_no_noise(docs):
    folder = docs(
        pay_md=f"<p align=center>\n\n{SKETCH}\n# Pay\n{PAY}",
        pay_md_bak=f"# Old\n{SHIP}",
        same_md=f"# Pay again\n{PAY}",
        talk_md="<br>\n\n```mermaid\nsequenceDiagram\nA->>B: hi\n```",
        readme_md="<h1 align=center>Uses mermaid",
        index_html="<!doctype html><p>a<br>b",
        empty_py="",
        net_dot="graph {\n a -- b }",
    )
    result = priopath("check", folder, "--strict")
    assert result.returncode == 0, result.stderr
    assert "passed over 2 diagrams" in result.stderr
    assert "warning:" not in result.stderr
    assert names(folder) == ["Pay"]


def test_a_named_sketch_gets_tests_beside_its_folder(docs):
    folder = docs(pay_md=PAY, sketch_md=SKETCH)
    assert names(folder, folder / "sketch.md") == ["pay", "sketch"]
    assert names(folder / "sketch.md", folder) == ["pay", "sketch"]


def test_a_model_hides_the_flowcharts_of_its_folder_but_other_xml_does_not(docs):
    folder = docs(pay_md=PAY, notes_xml="<a><b></a>")
    assert "pay.md: process" in priopath("check", folder).stdout
    shutil.copy(SAMPLES / "running-example.bpmn", folder)
    assert "pay.md: process" not in priopath("check", folder).stdout


def test_one_heading_in_two_pages_is_no_fault(docs):
    folder = docs(a_md=f"# Flow\n{PAY}", b_md=f"# Flow\n{SHIP}")
    assert priopath("check", folder, "--strict").returncode == 0


@pytest.mark.parametrize(
    "pages",
    [
        {"a_md": f"# Pay\n{PAY}# Ship\n{SHIP}"},
        {"a_md": f"# Both\n{SHIP}{PAY}"},
        {"a_md": f"{SKETCH}# Ship\n{SHIP}# Pay\n{PAY}"},
        {"a_md": PAY, "b_md": SHIP},
        {"a_md": PAY, "b_md": f"{SKETCH}# Ship\n{SHIP}"},
    ],
)
@pytest.mark.parametrize("broken", [BROKEN, SHIP.replace("graph", "grahp")])
def test_a_broken_chart_keeps_its_tests_and_fails_a_strict_run(docs, tmp_path, pages, broken):
    def run(*command):
        return priopath(*command, "docs", "--strict", cwd=tmp_path)

    def files(pattern):
        return {path.name: path.read_bytes() for path in tmp_path.glob(f"priopath-out/{pattern}")}

    docs(**pages)
    assert run("generate").returncode == 0
    features, everything = files("*.feature"), files("*")
    docs(**{name: text.replace(SHIP, broken) for name, text in pages.items()})
    result = run("generate")
    assert result.returncode == 1
    assert "cannot go on with" in result.stderr
    assert files("*.feature") == features
    checked = run("check", "--format", "json")
    [warning] = json.loads(checked.stdout)["warnings"]
    assert (checked.returncode, warning["code"]) == (1, "syntax-error")
    assert f"line {warning['line']}:" in warning["message"]
    docs(**pages)
    assert "3 kept, 0 added, 0 dropped" in run("generate").stderr
    assert files("*.feature") == features
    assert files("*").keys() == everything.keys()


def test_a_chart_that_is_added_or_removed_leaves_no_stale_file(docs, tmp_path):
    for text, expected in [
        (f"# Pay\n{PAY}", ["a"]),
        (f"# Ship\n{SHIP}# Pay\n{PAY}", ["a-Pay", "a-Ship"]),
        (f"# Pay\n{PAY}{SKETCH}", ["a"]),
    ]:
        priopath("generate", docs(a_md=text), "--out", tmp_path / "out")
        assert sorted(path.stem for path in tmp_path.glob("out/*.feature")) == expected


def test_nothing_is_fetched(docs, monkeypatch):
    monkeypatch.setattr(socket, "socket", lambda *_, **__: pytest.fail("a socket was opened"))
    links = 'click A "https://example.com"\nB@{ img: "https://example.com/b.png" }\nA --> B\n'
    folder = docs(pay_md=PAY.replace("TD\n", f"TD\n{links}"))
    result = priopath("generate", folder, "--out", folder / "out")
    assert result.returncode == 0
    assert not any("example.com" in path.read_text() for path in folder.glob("out/*"))


def test_the_other_commands(docs, tmp_path):
    folder = docs(returns_md=(SAMPLES / "flowcharts" / "returns.md").read_text())
    out = tmp_path / "out"
    [process] = generated(folder)
    priopath("convert", folder, "--to", "json", "--out", tmp_path / "model.json")
    assert generated(tmp_path / "model.json")[0]["tests"] == process["tests"]
    assert "Late>Refuse,medium" in priopath("priorities", folder, "--out", "-").stdout
    assert priopath("compare", folder).returncode == 0

    priopath("generate", folder, "--out", out)
    rows = "".join(f"{test['id']},passed\n" for test in process["tests"])
    (tmp_path / "run.csv").write_text(f"id,status\n{rows}")
    result = priopath("coverage", tmp_path / "run.csv", "--out", out)
    assert (result.returncode, "3 passed" in result.stderr) == (0, True)


def test_what_needs_bpmn_says_so(docs, tmp_path):
    page = docs(pay_md=f"<p align=center>\n\n{PAY}") / "pay.md"
    assert "needs a BPMN file" in refusal(priopath("convert", page, "--to", "bpmn"))
    for name in "junit", "cucumber-jvm", "cpt":
        result = priopath("generate", page, "--format", name, "--out", tmp_path / name)
        assert "an engine needs a BPMN file" in result.stderr
