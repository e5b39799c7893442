"""The tables of docs/development/benchmarks.md.

Each stands between `<!-- NAME -->` and `<!-- end -->`.
"""

from collections.abc import Sequence
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "development" / "benchmarks.md"
Rows = list[Sequence[object]]  # the first is the header


def _around(name: str) -> tuple[str, str, str]:
    """The page's text before a table, the table, and the text after it."""
    text, marker = PAGE.read_text("utf-8"), f"<!-- {name} -->\n"
    before, _, rest = text.partition(marker)
    table, next_marker, after = rest.partition("<!--")
    if text.count(marker) != 1 or not after.startswith(" end -->"):
        raise SystemExit(
            f"error: {PAGE}: the table of {name} has no place. "
            f"Put one line `{marker.strip()}` there, and below it a line `<!-- end -->`."
        )
    return before + marker, table, next_marker + after


def check_markers(name: str) -> None:
    _around(name)


def write_table(name: str, rows: Rows) -> None:
    header, *body = rows
    alignment = ["---", *["--:"] * (len(header) - 1)]
    table = "".join(f"| {' | '.join(map(str, row))} |\n" for row in (header, alignment, *body))
    print(table, flush=True)
    before, _, after = _around(name)
    PAGE.write_text(before + table + after, "utf-8")


def read_table(name: str) -> list[dict[str, str]]:
    """The rows below the header, each by column name."""
    lines = _around(name)[1].splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    return [dict(zip(rows[0], row, strict=True)) for row in rows[2:]]
