"""CSV that a spreadsheet cannot mistake for formulas."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from types import SimpleNamespace

Row = Sequence[object]
_FORMULA = re.compile(r"'*[=+\-@]")


def table(header: Row, rows: Iterable[Row], separator: str = ",") -> str:
    """A cell that a spreadsheet would run as a formula gets a quote in front."""
    writer = csv.writer(SimpleNamespace(write=str), delimiter=separator)  # it returns each line

    @lru_cache(maxsize=None, typed=True)  # tests share most of their steps, and so their rows
    def line(*row: object) -> str:
        cells = [as_text(cell) if cell and isinstance(cell, str) else cell for cell in row]
        return str(writer.writerow(cells))

    return "".join([line(*row) for row in (header, *rows)])


def as_text(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell
