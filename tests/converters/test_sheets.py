"""Priority sheets as spreadsheets save them."""

import csv
import io

import openpyxl
import pytest
from helpers import SAMPLES, generated, hostile_model, priopath, refusal

MODEL = SAMPLES / "running-example.bpmn"
ROWS = [
    ["Priorités, été"],
    [],
    ["Step ", " PRIORITY", "ID"],
    ['Prüfe; "A",\nbitte', "H", " e1 "],
    ["", "", ""],
    ["", 3, "e11"],
]


def applied(path, *options):
    [process] = generated(MODEL, "--priorities", path, *options)
    edges = {edge["id"]: edge for edge in process["edges"]}
    return (
        edges["e1"]["priority"],
        edges["e1"].get("step"),
        edges["e11"]["priority"],
        [w["code"] for w in process["warnings"]],
    )


@pytest.mark.parametrize(
    ("separator", "encoding", "line_end"),
    [
        (",", "utf-8-sig", "\r\n"),
        (";", "cp1252", "\r\n"),
        ("\t", "utf-16", "\r\n"),
        (",", "utf-8", "\r"),
    ],
)
def test_any_separator_encoding_and_order(tmp_path, separator, encoding, line_end):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(ROWS)
    (tmp_path / "p.csv").write_bytes(text.getvalue().encode(encoding))
    options = ["--encoding", encoding] if encoding == "cp1252" else []
    assert applied(tmp_path / "p.csv", *options) == ("high", ROWS[3][0], "low", [])


def test_a_workbook_whose_table_is_on_a_later_sheet(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet()
    for row in ROWS:
        sheet.append(row)
    book.save(tmp_path / "p.xlsx")
    assert applied(tmp_path / "p.xlsx") == ("high", ROWS[3][0], "low", [])


def test_our_own_sheet_reads_back_even_with_a_guarded_id(tmp_path):
    model, sheet = tmp_path / "m.bpmn", tmp_path / "p.csv"
    model.write_text(hostile_model(), encoding="utf-8")
    priopath("priorities", model, "--out", sheet)
    [with_sheet] = generated(model, "--priorities", sheet)
    del with_sheet["inputs"]
    assert [with_sheet] == generated(model)
    sheet.write_bytes(sheet.read_bytes().replace(b"'=id,,", b"'=id,high,"))
    assert [
        e["id"]
        for e in generated(model, "--priorities", sheet)[0]["edges"]
        if e["priority"] == "high"
    ] == ["=id"]
    priopath("priorities", model, "--priorities", sheet, "--out", tmp_path / "again.csv")
    assert b"'=id,high," in (tmp_path / "again.csv").read_bytes()


def test_faults_are_reported_with_their_rows(tmp_path):
    (tmp_path / "p.csv").write_text("id,priority\ne1,high\ne99,high\n\ne1,low\ne2,urgent\n")
    warnings = generated(MODEL, "--priorities", tmp_path / "p.csv")[0]["warnings"]
    assert {(w["code"], w["message"].split("p.csv, ")[1][:5]) for w in warnings} == {
        ("unknown-id", "row 3"),
        ("conflicting-rows", "row 5"),
        ("unknown-priority", "row 6"),
    }


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"flow,importance\ne1,high\n", 'the columns "id" and "priority"'),
        (b"id,priority,Priority\ne1,high,low\n", "two columns"),
        (b'id,priority,step\ne1,high,"open\ne2,low,x\n', "never closed"),
        (b"\xd0\xcf\x11\xe0 old", "old or locked Excel"),
    ],
)
def test_an_ambiguous_sheet_is_refused_with_the_cause(tmp_path, content, expected):
    (tmp_path / "p.csv").write_bytes(content)
    assert expected in refusal(priopath("check", MODEL, "--priorities", tmp_path / "p.csv"))


def test_a_row_that_names_its_process_leaves_another_with_the_same_ids_alone(tmp_path, bpmn_file):
    first, second = bpmn_file("start > end"), bpmn_file("start > end")
    second.write_text(second.read_text().replace('id="p"', 'id="q"'))
    (tmp_path / "p.csv").write_text("id,priority,process\nstart_end,high,q\n")
    processes = generated(first, second, "--priorities", tmp_path / "p.csv")
    assert [process["edges"][0]["priority"] for process in processes] == ["low", "high"]
    assert ".csv" in refusal(priopath("priorities", first, "--out", tmp_path / "p.xlsx"))
