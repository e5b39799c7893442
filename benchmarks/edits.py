"""What real edits do to a suite: each is a folder with a model's `old` and `new` in it."""

import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from measure import generated
from page import Rows

HEADER = ["suite", "edits", "earlier tests", "keep their id", "mended", "length", "above afresh"]


def found_in(models: Path) -> list[Path]:
    return sorted(old.parent for old in models.rglob("old") if old.with_name("new").exists())


def table(models: Path) -> Rows:
    folders = found_in(models)
    afresh, kept = Counter[str](), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        stored = Path(scratch, "stored.json")
        for folder in folders:
            run, before = generated(folder / "old", repeats=1)
            stored.write_text(run.output, "utf-8")
            afresh += _counts(before, generated(folder / "new", repeats=1)[1])
            kept += _counts(before, generated(folder / "new", "--keep", stored, repeats=1)[1])
    rows = [
        [
            name,
            len(folders),
            counts["earlier"],
            f"{counts['same'] / counts['earlier']:.1%}",
            counts["mended"],
            f"{counts['steps']:,}",
            f"{counts['steps'] / afresh['steps'] - 1:.1%}",
        ]
        for name, counts in (("afresh", afresh), ("`--keep`", kept))
    ]
    return [HEADER, *rows]


def _counts(before: list[Any], after: list[Any]) -> Counter[str]:
    earlier = [test["id"] for process in before for test in process["tests"]]
    now = {test["id"] for process in after for test in process["tests"]}
    return Counter(
        earlier=len(earlier),
        same=sum(name in now for name in earlier),
        mended=sum(len(process.get("changes", {}).get("repaired", ())) for process in after),
        steps=sum(process["metrics"]["steps"] for process in after),
    )
