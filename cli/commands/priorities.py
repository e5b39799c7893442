"""priopath priorities"""

import os

from ...converters.encodings import UTF8, EncodingError, checked_encoding
from ...converters.priority_sheet import read_table, read_tables
from ...converters.table import Table
from ...core.errors import PriopathError
from .. import options
from ..inputs import load_one
from ..output.files import RECODED, is_same_file, refuse_inputs, write_one
from ..sheet_update import updated_sheet


def priorities(
    model: options.Model,
    out: options.File = "-",
    process: options.ProcessOption = None,
    priorities: options.Priorities = None,
    expand_calls: options.ExpandCalls = False,
    encoding: options.Encoding = None,
) -> None:
    """Write a priority sheet to fill in. One in --out or --priorities keeps all that it holds."""
    if out.lower().endswith((".xlsx", ".xls")):
        raise PriopathError(
            f"{out}: the sheet is written as CSV, which Excel opens. Name a .csv file."
        )
    refuse_inputs(out, [model])
    code_page = checked_encoding(encoding)
    existing = _existing_sheet(out, code_page)
    # priopath.toml may name the sheet before it has been written.
    named = [path for path in priorities or () if os.path.abspath(path) != os.path.abspath(out)]
    earlier = [path for path in named if not is_same_file(path, out)]
    sheets = [*earlier, out] if existing else earlier
    loaded = load_one(model, process, sheets, expand_calls, encoding)
    # The sheets decide what is in force, but their own cells are carried over as they are spelt.
    tables = [table for path in earlier for table in read_tables(path, code_page)]
    text = updated_sheet(loaded.items, tables, existing)
    is_recoded = existing is not None and existing.encoding != UTF8
    write_one(out, text, for_excel=True, why_copy=RECODED if is_recoded else "")


def _existing_sheet(out: str, code_page: str) -> Table | None:
    if out == "-" or not os.path.isfile(out) or not os.path.getsize(out):
        return None
    try:
        return read_table(out, code_page)
    except EncodingError:
        raise
    except PriopathError as error:
        cause = str(error).removeprefix(f"{out}: ").partition(". ")[0]
        raise PriopathError(
            f"{out}: cannot be brought up to date as a priority sheet ({cause}), so it stays. "
            "Choose another --out."
        ) from None
