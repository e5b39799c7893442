"""The reader of Jet databases, beside mdbtools."""

import csv
import io
import os
import random
import shutil
import struct
import subprocess
from collections import Counter

import pytest
from ea_projects import ea_id, loan_desk
from helpers import CORPUS, needs_corpus, tool, warned
from jet_writer import BOOLEAN, LONG, MEMO, TEXT, jet_bytes
from priopath import converters, core
from priopath.converters.ea import jet
from priopath.converters.source import Source


def mdbtools(command, *arguments):
    program = tool(shutil.which(command), "mdbtools")
    settings = os.environ | {"MDB_JET3_CHARSET": "ISO-8859-1", "LC_ALL": "C.UTF-8"}
    done = subprocess.run([program, *arguments], capture_output=True, check=True, env=settings)
    return done.stdout.decode()


def as_text(value):
    """As mdbtools shows it. Jet 3's bytes are taken as Latin-1 on both sides."""
    text = "" if value is None else str(value)
    return text.translate({0xDC00 + byte: byte for byte in range(128, 256)})


def compared_with_mdbtools(path):
    """The number of rows, after asserting that all numbers and texts of all tables agree."""
    csv.field_size_limit(10**8)
    source, total = Source(str(path)), 0
    with jet.opened(source) as database:
        for table in mdbtools("mdb-tables", "-1", "-S", path).splitlines():
            columns = sorted(database.columns(table.lower()))
            text = mdbtools("mdb-export", "-b", "strip", path, table)
            header, *rows = csv.reader(io.StringIO(text, newline=""))
            places = [[name.lower() for name in header].index(column) for column in columns]
            ours = [tuple(map(as_text, row)) for row in database.rows(table.lower(), columns, None)]
            theirs = [tuple((row or [""])[place] for place in places) for row in rows]
            assert columns, table
            assert Counter(ours) == Counter(theirs), table
            total += len(ours)
    assert source.warnings == []
    return total


@pytest.mark.slow
@needs_corpus
@pytest.mark.parametrize("path", sorted(CORPUS.glob("ea-projects/*.eap*")), ids=lambda p: p.name)
def test_every_table_of_a_real_project(path):
    assert compared_with_mdbtools(path) > 1000


def random_table(rng, letters):
    kinds = [LONG, BOOLEAN, TEXT, *rng.choices([BOOLEAN, LONG, TEXT, MEMO], k=rng.choice([2, 9]))]
    kinds += [BOOLEAN] * rng.choice([0, 150])  # so that the definition needs several pages
    columns = {f"column{index}": kind for index, kind in enumerate(kinds)}

    def value(kind):
        if kind <= LONG:
            return rng.randrange(2) if kind == BOOLEAN else rng.randrange(-(2**31), 2**31)
        longest = 150 if kind == TEXT else rng.choice([10, 900, 9000])
        return "".join(rng.choices(letters, k=rng.randint(1, longest)))

    def row():
        given = [name for name, kind in columns.items() if kind == BOOLEAN or rng.random() < 0.8]
        return {name: value(columns[name]) for name in given}

    return columns, [row() for _ in range(40)]


@pytest.mark.slow
@pytest.mark.parametrize(("version", "letters"), [(3, "abc é\n"), (4, "abc é\nżшę審")])
@pytest.mark.parametrize("first_page", [3, 600])
def test_long_rows_memos_moved_rows_and_compressed_text(tmp_path, version, letters, first_page):
    rng = random.Random(first_page)
    tables = {f"t{index}": random_table(rng, letters) for index in range(6)}
    path = tmp_path / "random.mdb"
    path.write_bytes(jet_bytes(tables, version, first_page=first_page))
    with jet.opened(Source(str(path))) as database:
        for name, (columns, rows) in tables.items():
            found = [list(map(as_text, row)) for row in database.rows(name, list(columns), None)]
            assert found == [[as_text(row.get(column)) for column in columns] for row in rows]
    assert compared_with_mdbtools(path) == 6 * 40 + 7


def test_every_length_of_a_row_round_the_jumps_of_jet_3(tmp_path):
    columns = {"id": LONG, "a": TEXT, "b": TEXT, "c": TEXT}
    rows = [
        {"id": n, "a": "a" * (n // 2), "b": "b" * (n - n // 2), "c": "cc"} for n in range(2, 511)
    ]
    path = tmp_path / "jumps.mdb"
    path.write_bytes(jet_bytes({"t": (columns, rows)}, 3))
    with jet.opened(Source(str(path))) as database:
        assert list(database.rows("t", list(columns), None)) == [list(row.values()) for row in rows]
    assert compared_with_mdbtools(path) == len(rows) + 2


def test_a_large_file_is_read_only_where_its_tables_are(tmp_path):
    path = loan_desk().save(tmp_path / "large.eap", first_page=17_000)  # in a map's second page
    os.truncate(path, 10**9)
    assert len(converters.read(path)[0].flows) == 10


@pytest.fixture(params=[".eap", ".eapx"])
def edited(request, tmp_path):
    """Read a project after an edit of its list of pages."""

    def read(edit):
        path = loan_desk().save(tmp_path / f"m{request.param}")
        data, size = path.read_bytes(), 2048 if request.param == ".eap" else 4096
        pages = [bytearray(data[at : at + size]) for at in range(0, len(data), size)]
        edit(pages)
        path.write_bytes(b"".join(pages))
        return converters.read(path)[0]

    return read


def holding(pages, text):
    return [page for page in pages if text.encode() in page.replace(b"\0", b"")]


def test_a_memo_that_cannot_be_read_is_left_out_with_a_warning(edited):
    def loop(pages):
        for page in holding(pages, "Hold it still"):
            start = struct.unpack_from("<H", page, 10 if len(page) == 2048 else 14)[0]
            struct.pack_into("<I", page, start, pages.index(page) << 8)

    process = edited(loop)
    assert (process.node[ea_id("scan")].documentation, len(process.flows)) == ("", 10)
    assert warned(process) == [("project-damaged", "")]
    assert "t_object.note" in process.warnings[0].message


def test_a_lost_page_is_an_error(edited):
    def wipe(pages):
        page = holding(pages, "ControlFlow")[-2]  # the last is one that the table gave up
        page[:] = bytes(len(page))

    with pytest.raises(core.PriopathError, match=r"page \d+ has lost its rows of t_connector"):
        edited(wipe)


def test_a_table_with_fewer_rows_than_it_says_is_warned_of(edited):
    def miscount(pages):
        [page] = holding(pages, "Start_Object_ID")
        page[12 if len(page) == 2048 else 16] += 1

    assert "t_connector should have 11 rows, but has 10" in edited(miscount).warnings[0].message


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda pages: pages.pop(), "is damaged: it ends before page"),
        (lambda pages: struct.pack_into("<I", pages[0], 0x3E, 1234), "is encrypted"),
    ],
)
def test_a_cut_or_encrypted_file_is_refused(edited, edit, expected):
    with pytest.raises(core.PriopathError, match=expected):
        edited(edit)
