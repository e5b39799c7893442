"""CSV that a spreadsheet cannot mistake for formulas."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

Row = Sequence[object]
_FORMULA = re.compile(r"'*[=+\-@]")


def table(header: Row, rows: Iterable[Row], separator: str = ",") -> str:
    """A cell that a spreadsheet would run as a formula gets a quote in front."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    for row in (header, *rows):
        writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


def as_text(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell
