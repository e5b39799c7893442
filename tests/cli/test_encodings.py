"""Text comes out as it was written, or its file is refused and stays as it is."""

import json
from pathlib import Path

import pytest
from helpers import bpmn_text
from priopath import converters, core

CZECH = "Uzavřít účet"


def model(name="Close", encoding="utf-8", declared="", path="m.bpmn"):
    head = f'<?xml version="1.0" encoding="{declared}"?>' if declared else ""
    text = head + bpmn_text("start > a > end", f'<task id="a" name="{name}"/>')
    return saved(path, text, encoding)


def sheet(step, encoding):
    return saved("p.csv", f"id;priority;step\r\na;high;{step}\r\n", encoding)


def saved(path, text, encoding):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_bytes(text.encode(encoding))
    return text.encode(encoding)


@pytest.mark.parametrize(
    ("step", "encoding", "named"),
    [
        (CZECH, "cp1250", "cp1250"),
        ("Ці", "cp1251", "cp1251"),  # valid UTF-8 by chance
        (CZECH, "utf-8", "cp1250"),
        (CZECH, "utf-16", "cp1250"),
        ("Закрыть счёт", "utf-8", "cp1250"),
        ("Pay → ship", "utf-8", "cp1250"),
    ],
)
def test_one_option_serves_a_run_and_leaves_unicode_alone(command, step, encoding, named):
    model("Não")
    sheet(step, encoding)
    run = command(f"convert m.bpmn --to json --priorities p.csv --encoding {named}")
    [task] = [n for n in json.loads(run.out)["processes"][0]["nodes"] if n["id"] == "a"]
    assert (task["name"], task["step"]) == ("Não", step)


@pytest.mark.parametrize(
    "line",
    [
        "check m.bpmn --priorities p.csv",
        "priorities m.bpmn --out p.csv",
        "convert m.bpmn --to bpmn --priorities p.csv --out m.bpmn",
    ],
)
def test_a_sheet_in_an_unnamed_code_page_is_refused_with_both_cures(command, line):
    before = model(), sheet(CZECH, "cp1250")
    run = command(line)
    [said] = run.said.splitlines()
    assert run.code == 2
    assert "p.csv: line 2: the byte 0xF8 is not valid in UTF-8" in said
    assert "UTF-8 or as a workbook" in said
    assert "--encoding" in said
    assert (Path("m.bpmn").read_bytes(), Path("p.csv").read_bytes()) == before


def test_a_sheet_in_a_code_page_is_not_overwritten(command):
    model()
    sheet(CZECH, "cp1250")
    assert "is a priority sheet" in command("convert m.bpmn --to dot --out p.csv").said


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16", "utf-8"])
def test_an_updated_sheet_keeps_its_text_and_a_copy_if_it_is_recoded(command, encoding):
    model()
    before = sheet(CZECH, encoding)
    command("priorities m.bpmn --out p.csv --encoding cp1250")
    assert CZECH in Path("p.csv").read_text("utf-8-sig")
    assert [copy.read_bytes() for copy in Path().glob("*.bak")] == [before] * (encoding != "utf-8")


@pytest.mark.parametrize(
    ("encoding", "declared", "option"),
    [
        ("cp1250", "", "--encoding cp1250"),
        ("cp1250", "windows-1252", "--encoding cp1250"),
        ("cp1250", "windows-1250", ""),
        ("utf-16", "UTF-16", ""),
        ("utf-8", "UTF-8", "--encoding cp1250"),
    ],
)
def test_a_model_saved_in_place_keeps_a_copy_if_it_is_recoded(command, encoding, declared, option):
    before = model(CZECH, encoding, declared)
    command(f"convert m.bpmn --to bpmn --out m.bpmn {option}")
    assert CZECH in Path("m.bpmn").read_text("utf-8")
    assert [copy.read_bytes() for copy in Path().glob("*.bak")] == [before] * (encoding != "utf-8")


@pytest.mark.parametrize(
    ("content", "encoding"), [(b"\xef\xbb\xbf\n\n\xf8", "UTF-8"), (b"\n\n\x81", "CP1250")]
)
def test_bytes_that_do_not_fit_are_never_replaced(tmp_path, content, encoding):
    mark, _, byte = content.partition(b"\n\n")
    text = bpmn_text("start > a > end", '<task id="a" name="@"/>').replace("\n", " ")
    (tmp_path / "m.bpmn").write_bytes(mark + b"\n\n" + text.encode().replace(b"@", byte))
    with pytest.raises(core.PriopathError, match=f"line 3: .* not valid in {encoding}"):
        converters.read(tmp_path / "m.bpmn", "cp1250")


def test_rules_and_results_take_the_option(command):
    model(CZECH)
    saved("r.toml", f'[[scenario]]\nname = "{CZECH}"\nthrough = ["a"]', "cp1250")
    generate = "generate m.bpmn --rules r.toml --format json --out ."
    assert "r.toml: line 2" in command(generate).said
    assert command(f"{generate} --encoding cp1250").code == 0
    [test] = json.loads(Path("m.json").read_text("utf-8"))["processes"][0]["tests"]
    saved("runs/run.csv", f"id,status,comment\n{test['id']},failed,Chybí účet", "cp1250")
    saved("runs/notes.txt", CZECH, "cp1250")
    coverage = "coverage m.json runs --format markdown --out -"
    refused = command(coverage)
    assert (refused.code, refused.said.count("--encoding")) == (2, 1)
    assert "run.csv: line 2" in refused.said
    assert "Chybí účet" in command(f"{coverage} --encoding cp1250").out


def test_in_a_folder_only_a_model_is_blamed_for_its_encoding(command):
    model(path="all/m.bpmn")
    others = {"a.txt": CZECH, "b.xml": f"<účet>{CZECH}</účet>", "c.json": f'{{"a": "{CZECH}"}}'}
    for name, text in others.items():
        saved(f"all/{name}", text, "cp1250")
    Path("all/d.png").write_bytes(b"\x89PNG" + bytes(range(256)))
    run = command("check all")
    assert (run.code, "passed over 4" in run.said) == (0, True)
    model(CZECH, "cp1250", path="all/old.xml")
    run = command("check all")
    assert (run.code, "old.xml: line" in run.said) == (2, True)


def test_a_stored_suite_opens_with_a_warning_code_that_is_gone(command):
    model()
    suite = json.loads(command("generate m.bpmn --format json --out -").out)
    warning = {"code": "encoding-guessed", "element": "", "message": "m.bpmn was read as cp1250."}
    suite["processes"][0]["warnings"].append(warning)
    saved("old.json", json.dumps(suite), "utf-8")
    assert command("generate m.bpmn --keep old.json").code == 0
