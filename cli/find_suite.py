"""Which stored suite some results are for."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..converters import read_suites
from ..converters.run_results import read_results
from ..core.errors import PriopathError
from ..exporters.json_suite import SIGNATURE
from .output.files import head_of
from .output.names import KINDS


def suite_and_results(
    paths: Sequence[str], folders: Sequence[str], encoding: str
) -> tuple[str, list[str]]:
    """Split `[SUITE.json] RESULTS...`. Without a suite, take that of the first folder with one."""
    first, *others = paths
    if _is_suite(Path(first)) and not others:
        raise PriopathError(f"{first}: is a suite. Name the results of its tests after it.")
    if others and not _holds_results(first, encoding):
        return first, others
    for folder in folders:
        files = sorted(Path(folder).glob("*.json"))
        if suites := [path for path in files if _is_suite(path) and not path.stem.endswith(KINDS)]:
            return str(_widest(suites)), list(paths)
    raise PriopathError(
        f"{folders[-1]}: holds no suite. Run `priopath generate` first, or name the suite's JSON "
        "before the results."
    )


def _is_suite(path: Path) -> bool:
    return path.is_file() and SIGNATURE in head_of(path)


def _holds_results(path: str, encoding: str) -> bool:
    if os.path.isdir(path):
        return True
    try:
        return not _is_suite(Path(path)) and bool(read_results(path, encoding)[0])
    except PriopathError:
        return False


def _widest(suites: list[Path]) -> Path:
    """The file that has every process. A model that was once run alone is in a second file too."""
    if len(suites) == 1:
        return suites[0]
    held = {path: {(s.process.source, s.process.id) for s in read_suites(path)} for path in suites}
    everything = set().union(*held.values())
    for path, processes in held.items():
        if processes == everything:
            return path
    raise PriopathError(
        f"{suites[0].parent}: holds several suites ({', '.join(path.name for path in suites)}). "
        "Name the one that was run before the results."
    )
