"""Measure priopath, and put the tables between the markers of docs/development/benchmarks.md."""

import argparse
import shutil
import tempfile
from pathlib import Path

import algorithms
import chart
import commands
import corpus
import edits
import engines
import graphwalker
import growth
import hard_cases
import misspellings
import mutants
import page
import projects
import systems
import wiring
import wordings

# By the name of its marker. Each part takes a folder: the real models if it is among ON_MODELS,
# and else an empty one for its files.
PARTS = {
    "release": commands.beside_0_2,
    "commands": commands.table,
    "growth": growth.table,
    "graphwalker": graphwalker.table,
    "hard_cases": hard_cases.table,
    "projects": projects.table,
    "algorithms": algorithms.table,
    "corpus": corpus.table,
    "mutants": mutants.table,
    "wordings": wordings.table,
    "edits": edits.table,
    "engines": engines.real_models,
    "wiring": wiring.table,
    "calls": systems.effort,
    "callees": systems.on_engines,
    "engine_speed": engines.speed,
    "misspellings": misspellings.table,
}
ON_MODELS = (
    "release",
    "commands",
    "corpus",
    "mutants",
    "wordings",
    "edits",
    "engines",
    "wiring",
    "calls",
    "callees",
    "misspellings",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--models", type=Path, metavar="FOLDER", help=f"for {', '.join(ON_MODELS)}")
    arguments = parser.parse_args()
    for name in PARTS:
        page.check_markers(name)
    names = _chosen(arguments.parts, arguments.models)
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            folder = arguments.models if name in ON_MODELS else Path(scratch)
            page.write_table(name, PARTS[name](folder))
    if set(names) & set(chart.TABLES):
        chart.draw()


def _chosen(named: list[str], models: Path | None) -> list[str]:
    """The named parts, which must all be able to run; with none named, all that are able."""
    if models and not models.is_dir():
        raise SystemExit(f"error: {models}: is not a folder. Name one in --models.")
    needs = {}
    if not shutil.which("java"):
        needs["graphwalker"] = "Java"
    if not shutil.which("mvn"):
        needs |= dict.fromkeys(("engines", "wiring", "callees", "engine_speed"), "Maven")
    if not models:
        needs |= dict.fromkeys(ON_MODELS, "--models FOLDER")
    elif not edits.found_in(models):
        needs["edits"] = "a folder in --models that has an `old` and a `new`"
    for name in named:
        if name not in PARTS:
            raise SystemExit(f'error: unknown part "{name}". The parts are {", ".join(PARTS)}.')
        if name in needs:
            raise SystemExit(f"error: {name} needs {needs[name]}.")
    if named:
        return named
    for name, need in needs.items():
        print(f"{name} needs {need}, so its table stays as it is.")
    return [name for name in PARTS if name not in needs]


if __name__ == "__main__":
    main()
