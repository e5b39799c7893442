"""A workbook is read as its user sees it, whether it holds results or priorities."""

import openpyxl
import pytest
from priopath.converters.priority_sheet import read_sheet
from priopath.converters.run_results import read_results
from priopath.core.errors import PriopathError
from priopath.core.link.sheets import apply_sheet, sheet_warnings

A, B = "t00000aa", "t00000bb"


@pytest.fixture
def workbook(tmp_path):
    def save(merged="", **tabs):
        book = openpyxl.Workbook()
        for name, text in tabs.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "hidden" else "visible"
            for row in text.split():
                sheet.append([cell or None for cell in row.split(",")])
            if merged:
                sheet.merge_cells(merged)
        book.save(tmp_path / "book.xlsx")
        return str(tmp_path / "book.xlsx")

    return save


def results(path):
    return [(each.name, each.verdict) for each in read_results(path)[0]]


def priorities(path):
    return [(row.id, row.marks.get("priority")) for row in read_sheet(path).rows]


def test_every_visible_tab_counts(workbook):
    path = workbook(
        hidden=f"id,status {B},failed",
        totals="status,count failed,1",
        ios=f"id,status {A},passed",
        android=f"status,id failed,{A}",
    )
    assert results(path) == [(A, "passed"), (A, "failed")]
    path = workbook(hidden="id,priority a,low", one="id,priority b,high", two="id,priority c,low")
    assert priorities(path) == [("b", "high"), ("c", "low")]
    with pytest.raises(PriopathError, match='on the hidden tab "hidden"'):
        results(workbook(hidden=f"id,status {A},passed"))


def test_a_merged_cell_counts_for_each_of_its_rows(workbook):
    assert results(workbook("B2:B3", t=f"id,status {A},fail {B},")) == [
        (A, "failed"),
        (B, "failed"),
    ]
    path = workbook("B2:B3", t="id,priority a,high b, c,")
    assert priorities(path) == [("a", "high"), ("b", "high"), ("c", None)]


def test_a_formula_without_a_value_is_refused_where_it_matters(workbook):
    with pytest.raises(PriopathError, match="the cell B3 has a formula but no value"):
        priorities(workbook(t="id,priority a,high b,=B2"))
    with pytest.raises(PriopathError, match="the cell C2 has a formula but no value"):
        results(workbook(t=f"id,status,result {A},passed,=D2"))
    assert priorities(workbook(t="id,priority,cost a,high,=1+1")) == [("a", "high")]


def test_a_warning_names_the_tab(workbook, bpmn):
    sheet = read_sheet(workbook(one="id,priority start,high", two="id,priority gone,high"))
    [warning] = sheet_warnings(sheet, [bpmn("start > end")])
    assert 'tab "two", row 2' in warning.message


def test_a_row_is_only_for_the_process_that_it_names(workbook, bpmn):
    process = bpmn("start > end")
    for name, applies in [(process.id.upper(), True), ("", True), ("Payroll", False)]:
        sheet = read_sheet(workbook(t=f"id,priority,process start_end,high,{name}"))
        assert (apply_sheet(process, sheet).flows[0].priority == "high") == applies
        assert len(sheet_warnings(sheet, [process])) == (not applies)
