"""A sheet's rows with `match`, and minutes."""

from dataclasses import replace

import pytest
from helpers import bpmn_text, priopath
from priopath import converters, core
from priopath.exporters.csv_table import table
from priopath.exporters.priority_sheet import PRIORITY_SHEET, match_rows, priority_rows

XML = (
    '<laneSet><lane id="l" name="System"><flowNodeRef>b</flowNodeRef>'
    '<flowNodeRef>c</flowNodeRef></lane><lane id="k" name="Clerk">'
    "<flowNodeRef>a</flowNodeRef></lane></laneSet>"
    '<task id="a" name="Pay bill"/><task id="b" name="Pay tip"/><task id="c" name="Paid?"/>'
)


@pytest.fixture
def linked(tmp_path):
    (tmp_path / "m.bpmn").write_text(bpmn_text("start > a > b > c > end", XML))
    [process] = converters.read(tmp_path / "m.bpmn")
    nodes = [replace(n, traces=("REQ-7",)) if n.id == "c" else n for n in process.nodes]

    def link(text):
        (tmp_path / "s.csv").write_text(text)
        sheets = [converters.read_sheet(tmp_path / "s.csv")]
        run = core.generate_all([replace(process, nodes=tuple(nodes))], sheets=sheets)
        return run.suites[0].process

    return link


def test_a_row_matches_names_and_requirements_and_an_id_wins(linked):
    process = linked("id,match,priority\nb,,low\n,pay*,high\n,req-7,medium\n")
    assert [process.node[name].priority for name in "abc"] == ["high", "low", "medium"]
    assert not process.warnings


def test_a_row_that_matches_nothing_is_a_warning(linked):
    [warning] = linked("match,priority\nPaid?,high\nPay ti?,high\n").warnings
    assert 'row 3: "Pay ti?" matches no' in warning.message


def test_one_row_follows_the_hint_for_a_system_lane(linked):
    assert [hint.code for hint in linked("id,priority\n").hints] == ["system-lane"]
    process = linked("match,automatic\nSystem,yes\n")
    assert process.lane["l"].automatic
    assert not process.diagnostics


def test_minutes_reach_the_activities_of_a_lane(linked):
    process = linked("id;match;priority;minutes\n;System;;1,5\nc;;;10\n")
    assert [process.node[name].minutes for name in "abc"] == [None, 1.5, 10]


def test_a_teams_own_columns_of_those_names_raise_no_warning(linked):
    process = linked("id,priority,match,minutes\na,high,ok,a few\na_b,,,3\n,,,45\n")
    assert process.node["a"].priority == "high"
    assert not process.warnings


def test_the_reports_sheet_keeps_match_rows_and_copies_nothing_from_them(linked):
    process = linked("match,priority,minutes\nPay*,high,\nSystem,,4\n")
    text = table(PRIORITY_SHEET, [*priority_rows(process), *match_rows(process)])
    assert linked(text) == process
    changed = linked(text.replace(",4,", ",9,"))
    assert changed.node["b"].minutes == 9


def test_an_updated_sheet_keeps_match_rows(linked, tmp_path):
    linked("match,priority\nPay*,medium\n")
    for options in (["--out", "s.csv"], ["--priorities", "s.csv", "--out", "new.csv"]) * 2:
        assert priopath("priorities", "m.bpmn", *options, cwd=tmp_path).returncode == 0
        lines = (tmp_path / options[-1]).read_text().splitlines()
        assert sum("Pay*" in line for line in lines) == 1
        assert not any("medium" in line for line in lines if ",task," in line)


def test_a_row_can_give_the_requirement_that_another_matches(linked):
    process = linked("match,requirement,priority\nREQ-9,,high\nPay*,REQ-9,\nPaid?,REQ-8,\n")
    assert [process.node[name].priority for name in "abc"] == ["high", "high", None]
    assert process.node["c"].traces == ("REQ-7", "REQ-8")
    again = linked(table(PRIORITY_SHEET, [*priority_rows(process), *match_rows(process)]))
    assert again.nodes == process.nodes
