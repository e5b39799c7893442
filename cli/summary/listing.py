"""How much of a list is printed, and where the rest can be seen."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..console import say
from ..output.rendering import Output

DETAILED, SHORT = 20, 5  # lines of a list, for one process and for several


class Listing(NamedTuple):
    limit: int | None  # None for all
    is_short: bool  # the run is summed up, not printed process by process
    page: str = ""  # the report or the index page, if one was written

    def print(
        self, lines: Sequence[str], colour: str | None = "yellow", is_on_page: bool = True
    ) -> None:
        for line in lines[: self.limit]:
            say(f"  {line}", colour)
        self.print_rest(len(lines), colour, is_on_page)

    def print_rest(self, total: int, colour: str | None, is_on_page: bool = True) -> None:
        if self.limit is not None and total > self.limit:
            say(f"  ... and {total - self.limit:,} more: {self.where(is_on_page)}", colour)

    def where(self, is_on_page: bool = True) -> str:
        return f"see {self.page}, or add --verbose" if self.page and is_on_page else "add --verbose"

    def up_to(self, limit: int) -> "Listing":
        return self if self.limit is None else self._replace(limit=limit)


def listing_for(output: Output, processes: int, is_verbose: bool) -> Listing:
    if is_verbose:
        return Listing(None, is_short=False)
    page = str(output.first) if output.first and output.first.suffix == ".html" else ""
    return Listing(SHORT if processes > 1 else DETAILED, processes > 1, page)


def print_files(output: Output, listing: Listing, written: Sequence[Path] | None = None) -> None:
    """How the summary of every run ends. `written` are those of its files that have changed."""
    notes = list(dict.fromkeys(output.notes))
    for note in notes[: listing.limit]:
        say(f"note: {note}", "yellow")
    listing.print_rest(len(notes), "yellow", is_on_page=False)
    if output.folder is None:
        return
    shown = [file.path for file in output.files if not file.path.name.startswith(".")]
    is_written = set(shown if written is None else written)
    changed = [path for path in shown if path in is_written]
    for verb, paths, where in (("Wrote", changed, "to"), ("Removed", output.removed, "from")):
        if listing.limit is not None and len(paths) > listing.limit:
            say(f"{verb} {len(paths):,} files {where} {output.folder}")
        else:
            for path in paths:
                say(f"{verb} {path}")
    if shown and not (changed or output.removed):
        say(f"Every file in {output.folder} is up to date.")
    if output.first and len(shown) > 1:
        say(f"Open {output.first} first.", bold=True)
