"""A real engine judges the tests of random models: nothing is steered, and nothing held back.

`python tests/support/judge.py FOLDER --models 2000` is the long run. The tests keep a quick share.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from engine import outcomes
from executable import ENGINES
from priopath import converters, core
from priopath.exporters.engines import junit
from priopath.exporters.engines.steering import steered
from priopath.exporters.narrated_suite import NarratedSuite
from priopath.exporters.settings import Engine, Settings
from random_bpmn import BLOCKS, random_bpmn

BATCH = 250  # models in one JVM


def write_models(folder, engine, seeds, largest=6, blocks=tuple(BLOCKS)):
    folder.mkdir(parents=True)
    for seed in seeds:
        text = random_bpmn(seed, 1 + seed % largest, ENGINES[engine], blocks)
        (folder / f"seed{seed}.bpmn").write_text(text, "utf-8")


def judge(folder, engine):
    """The outcome of each test of a folder's models, by file and test id: a failure, or "".

    A test that would have to steer a condition proves nothing. It is not run, and has None.
    """
    project, suites, found = folder / "tests", {}, {}
    for model in sorted(folder.glob("*.bpmn")):
        try:
            suite = core.generate(converters.read(model)[0])
        except Exception as error:  # a crash is a finding too, and must not hide the others
            found[model, "generate"] = repr(error)
            continue
        own = tuple(test for test in suite.tests if not steered(suite.process, test))
        suites[model.stem] = replace(suite, tests=own)
        found |= {(model, test.id): None for test in suite.tests if test not in own}
    narrated = {stem: NarratedSuite(suite) for stem, suite in suites.items()}
    for part in junit.render_parts(narrated, Settings(folder=project, engine=Engine(engine))):
        (project / part.path).parent.mkdir(parents=True, exist_ok=True)
        (project / part.path).write_text(part.text, "utf-8")
    for (name, test), failure in outcomes(project).items():
        model = folder / f"{name.removesuffix('Test').lower()}.bpmn"
        if test != "wiring" or failure:  # it is no path, so a pass does not count
            found[model, test.partition("_")[0]] = failure
    return found


def is_broken(model):
    """Whether priopath warns of a fault on which an engine hangs, so that a test should fail.

    That is a join that never gets all its tokens, or a sub-process that never comes to its end.
    """
    process = core.generate(converters.read(model)[0]).process
    exits = {flow.id for flow in process.flows if flow.source in process.children}
    return any(
        each.code == "join-never-fires" or (each.code == "never-taken" and each.element in exits)
        for each in process.warnings
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new one, for the models and their tests")
    parser.add_argument("--engine", choices=ENGINES, default="camunda7")
    parser.add_argument("--models", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--largest", type=int, default=6, help="blocks in a model")
    parser.add_argument("--without", nargs="*", choices=BLOCKS, default=[], help="kinds of block")
    options = parser.parse_args()
    blocks = tuple(block for block in BLOCKS if block not in options.without)
    seeds = range(options.first, options.first + options.models)
    found = {}
    for at in range(0, len(seeds), BATCH):
        batch = seeds[at : at + BATCH]
        folder = options.folder / str(batch[0])
        write_models(folder, options.engine, batch, options.largest, blocks)
        found |= judge(folder, options.engine)
    failed = {key: failure for key, failure in found.items() if failure}
    models = {model for model, _ in failed}
    crashed = {model for model, test in failed if test == "generate"}
    broken = set(filter(is_broken, models - crashed))
    for (model, test), failure in failed.items():
        print(model, test, failure, "(a broken model)" * (model in broken))
    print(f"{len(failed)} of {len(found)} tests fail, in {len(models)} of {len(seeds)} models")
    print(f"{list(found.values()).count(None)} tests need steering, and were not run")
    print(f"priopath warns that {len(broken)} of these models are broken")
    raise SystemExit(bool(models - broken))


if __name__ == "__main__":
    main()
