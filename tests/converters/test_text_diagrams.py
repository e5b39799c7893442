"""What Mermaid and PlantUML have in common."""

import pytest
from priopath import converters


def mermaid(step, title="", slip=""):
    front = f"---\ntitle: {title}\n---\n" if title else ""
    return f"```mermaid\n{front}graph TD\nStart --> {step} --> End\n{slip}\n```\n"


def plantuml(step, title="", slip=""):
    head = f"title {title}\n" if title else ""
    return f"@startuml\n{head}start\n:{step};\n{slip}\nstop\n@enduml\n"


@pytest.fixture
def read(tmp_path):
    def processes(language, *diagrams):
        path = tmp_path / ("all.md" if language is mermaid else "all.puml")
        path.write_text("".join(diagrams), "utf-8")
        return converters.read(path)

    return processes


@pytest.mark.parametrize("language", [mermaid, plantuml])
@pytest.mark.parametrize("titles", [("", ""), ("", "Two"), ("One", ""), ("One", "One")])
def test_a_slip_in_one_diagram_does_not_rename_another(read, language, titles):
    pay = language("Pay", titles[0])
    before, _ = read(language, pay, language("Ship", titles[1]))
    [after] = read(language, pay, language("Ship", titles[1], slip="(("))
    assert (after.id, after.title) == (before.id, before.title)
    [warning] = after.warnings
    assert f"a diagram was left out: line {warning.line}:" in warning.message


def test_each_broken_diagram_of_a_fence_is_reported(read):
    broken = plantuml("Ship", slip="endif")
    [process] = read(mermaid, mermaid("Pay"), f"```plantuml\n{broken}{broken}```\n")
    assert [warning.code for warning in process.warnings] == ["syntax-error"] * 2
