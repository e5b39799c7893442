"""Structure-aware mutation of every kind of file that priopath reads.

Run it for longer than the tests do with `python tests/support/fuzzing.py READER SECONDS [FILE...]`.
"""

import copy
import io
import itertools
import json
import random
import re
import sys
import tempfile
import time
import traceback
import zipfile
from functools import cache
from pathlib import Path

import drawings
import openpyxl
import random_plantuml
from ea_projects import loan_desk
from ea_use_cases import hire
from helpers import SAMPLES
from lxml import etree
from mermaid_charts import random_chart
from priopath import converters, core, exporters
from priopath.converters.json_model import read_suites
from priopath.converters.priority_sheet import read_sheet
from priopath.converters.run_results import read_results
from priopath.core.keep.restore import restore
from priopath.core.link.sheets import apply_sheet
from priopath.core.results import with_results
from priopath.exporters.csv_table import table
from priopath.exporters.priority_sheet import PRIORITY_SHEET, priority_rows

ODD = [
    "",
    " ",
    "true",
    "false",
    "-1",
    "0",
    "1e999",
    "nan",
    "else",
    "${x > 1}",
    "= x in [1..2]",
    "a#b",
    "é\n<",
    "high",
]
TAGS = (
    "task subProcess boundaryEvent endEvent startEvent parallelGateway inclusiveGateway "
    "callActivity lane"
).split()
TAGS += [
    f"{kind}EventDefinition" for kind in "error link terminate compensate escalation cancel".split()
]
TYPES = (
    "ForkNode DecisionNode ObjectFlow ControlFlow InputPin StructuredActivityNode "
    "AcceptEventAction Activity"
).split()


def mutated_xml(data, rng):
    root = etree.fromstring(data, etree.XMLParser(recover=True))
    elements = list(root.iter("{*}*"))[1:]
    values = [value for element in elements for value in element.attrib.values()]
    for _ in range(rng.randint(1, 6)):
        element, other = rng.choices(elements, k=2)
        action, keys = rng.randrange(8), list(element.attrib)
        if action < 3 and keys:
            key = rng.choice(keys)
            alike = [value for e in rng.choices(elements, k=30) if (value := e.get(key))]
            element.set(
                key,
                rng.choice(
                    [ODD, values, alike or ODD, [f"uml:{t}" for t in TYPES]][rng.randrange(4)]
                ),
            )
        elif action == 3 and keys:
            del element.attrib[rng.choice(keys)]
        elif action == 4 and element.getparent() is not None:
            element.getparent().remove(element)
        elif action == 5:
            other.append(copy.deepcopy(element))
        elif action == 6 and element not in (other, *other.iterancestors()):
            other.append(element)
        else:
            element.tag = etree.QName(etree.QName(element).namespace, rng.choice(TAGS)).text
    return etree.tostring(root)


def mutated_json(data, rng):
    documents = (
        [json.loads(line) for line in data.splitlines()]
        if data.startswith(b'{"meta')
        else [json.loads(data)]
    )

    def slots(value):
        for key in (
            list(value)
            if isinstance(value, dict)
            else range(len(value))
            if isinstance(value, list)
            else ()
        ):
            yield value, key
            yield from slots(value[key])

    for _ in range(rng.randint(1, 3)):
        found = list(slots(documents))
        (owner, key), (other, other_key) = rng.choices(found, k=2)
        alike = [o[k] for o, k in found if k == key]
        if rng.random() < 0.2 and owner is not documents:
            del owner[key]
        else:
            choices = [
                rng.choice(ODD),
                None,
                -1,
                10**6,
                True,
                1.5,
                [],
                {},
                other[other_key],
                *rng.choices(alike, k=6),
            ]
            owner[key] = copy.deepcopy(rng.choice(choices))
    return "\n".join(map(json.dumps, documents)).encode()


def mutated_text(data, rng):
    pieces = re.split(rb"(\W)", data)
    for _ in range(rng.randint(1, 5)):
        odd = [
            rng.choice(ODD).encode(),
            rng.choice(pieces),
            rng.randbytes(2),
            b'"',
            b"",
            b"\0",
            b"[",
            b";",
        ]
        pieces[rng.randrange(len(pieces))] = rng.choice(odd)
    return b"".join(pieces)[: rng.choice([None, None, None, rng.randrange(len(data))])]


def mutated_pages(data, rng):
    """A database's bytes, mostly where it keeps counts, offsets and pointers."""
    mutant, size = bytearray(data), 2048 if data[4:12] == b"Standard" and not data[20] else 4096
    pages = [at for at in range(0, len(data), size) if data[at] and len(data) >= at + size]
    for _ in range(rng.choice([1, 2, 5, 20]) * (1 + len(data) // 500_000)):
        page, other = rng.choice([0, *pages]), rng.choice(pages)
        at = page + rng.choice([rng.randrange(24), rng.randrange(400), size - rng.randint(4, 400)])
        pointer = (other // size << 8 | rng.randrange(3)).to_bytes(4, "little")
        odd = [rng.randbytes(1), rng.randbytes(2), b"\0\0", b"\xff\xff", pointer, pointer[1:]]
        odd.append(bytes([mutant[at] ^ 1 << rng.randrange(8)]))
        piece = rng.choice(odd)
        if rng.random() < 0.05:
            at, piece = page, data[other : other + size]
        mutant[at : at + len(piece)] = piece
    return bytes(mutant[: rng.randrange(len(data)) if rng.random() < 0.03 else None])


def mutated_part(data, rng):
    """A Visio file, of which one part is changed. That is mostly a page."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "visio/" in name}
    name = rng.choice([*parts, *[name for name in parts if re.search(r"page\d+.xml$", name)] * 12])
    has_content = parts[name].count(b"<") > 3
    parts[name] = (mutated if has_content else mutated_text)(parts[name], rng)
    return drawings.zipped(parts)


def mutated(data, rng):
    if data.startswith(b"PK") and b"visio/pages/" in data and rng.random() < 0.95:
        return mutated_part(data, rng)
    if data.startswith((b"SQLite", b"\0\1\0\0Standard")):
        return mutated_pages(data, rng)
    if rng.random() < 0.15 or data[:1] not in b"<{[":
        return mutated_text(data, rng)
    return (mutated_xml if data.startswith(b"<") else mutated_json)(data, rng)


@cache
def order():
    return core.generate(converters.read(SAMPLES / "order-fulfilment.bpmn")[0], ptl="medium")


def use_model(path):
    for process in converters.read(path):
        suite = core.generate(process, ptl="low")
        for name in ("gherkin", "testrail", "json", "dot", "html"):
            exporters.render(suite, name).encode()


def use_suite(path):
    for suite in read_suites(str(path)):
        core.generate(order().process, keep=suite)
        for name in ("json", "html", "markdown"):
            exporters.render(with_results([restore(suite)], [])[0], name)


def use_guard(path):
    text = (SAMPLES / "refund-desk" / "refund.bpmn").read_bytes()
    path.write_bytes(text.replace(b"${amount &gt; 100}", b"<![CDATA[" + path.read_bytes() + b"]]>"))
    exporters.render(core.generate(converters.read(path)[0]), "gherkin")


def workbook(*rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def results():
    name, step = f"x ({order().tests[0].id})", {"result": {"status": "passed"}}
    messages = [
        {"meta": {}},
        {"pickle": {"id": "p", "name": name}},
        {"testCase": {"id": "c", "pickleId": "p"}},
        {"testCaseStarted": {"id": "s", "testCaseId": "c"}},
        {"testStepFinished": {"testCaseStartedId": "s", "testStepResult": {"status": "PASSED"}}},
        {"testCaseFinished": {"testCaseStartedId": "s", "willBeRetried": False}},
    ]
    return [
        (
            f'<testsuites><testsuite><testcase name="{name}"><failure/></testcase></testsuite>'
            "</testsuites>"
        ).encode(),
        json.dumps([{"name": "f", "elements": [{"name": name, "steps": [step]}]}]).encode(),
        "\n".join(map(json.dumps, messages)).encode(),
    ]


def manual_results():
    first, second = (test.id for test in order().tests)
    exported = (
        "ID,Title,References,Status,Comment,Tested On,Steps (Step),Steps (Status)\n"
        f'T1,One,{first},Failed,"<p>No mail</p>",3/4/2031 9:30 AM,Begin,Passed\n'
        ",,,,,,Pay,Failed\n"
        f'T2,Two,{second},Passed,,3/5/2031 1:05 PM,,"1. Passed 2. Passed"\n'
        ",,,Retest,,3/4/2031 8:00 AM,,\n"
    )
    typed = f"id;step;status;date\n{first};1;ok;2031-03-04\n{first};2;fail;2031-03-04T09:00Z\n"
    book = workbook(["id", "status"], [first, "passed"])
    return [exported.encode(), typed.encode(), f"{first},failed,late\n".encode(), book]


def use_results(path):
    [judged], _ = with_results([order()], read_results(str(path))[0])
    for name in ("json", "markdown"):
        exporters.render(judged, name).encode()


def files(*patterns):
    return lambda: [
        path.read_bytes() for pattern in patterns for path in sorted(SAMPLES.glob(pattern))
    ]


def stored():
    suites = [core.generate(converters.read(SAMPLES / "insurance-claim.bpmn")[0]), order()]
    return [exporters.render(suite, "json").encode() for suite in suites]


def projects(*suffixes):
    def build():
        with tempfile.TemporaryDirectory() as folder:
            return [loan_desk().save(Path(folder, f"m{end}")).read_bytes() for end in suffixes]

    return build


def use_cases():
    with tempfile.TemporaryDirectory() as folder:
        return [hire().save(Path(folder), form).read_bytes() for form in ("1.1", "2.1", ".qea")]


GUARDS = [
    b'${days > 1.5 && (b == "x" || !c) or not empty d}',
    b'= days in [1..50) and a b in ("a", 2, null)',
    b"0 < days <= 7 and s = on hold",
]
READERS = {
    "bpmn": (files("*.bpmn"), use_model),
    "xmi": (files("*.xmi", "*.uml"), use_model),
    "jet": (projects(".eap", ".eapx"), converters.read),
    "sqlite": (projects(".qea"), use_model),
    "scenarios": (use_cases, use_model),
    "mermaid": (lambda: [random_chart(seed).encode() for seed in range(40)], use_model),
    "markdown": (files("flowcharts/*.md"), lambda path: use_model(path.rename(f"{path}.md"))),
    "drawio": (drawings.drawio_samples, use_model),
    "visio": (lambda: [drawings.visio_sample()], use_model),
    "json": (stored, use_model),
    "plantuml": (random_plantuml.samples, use_model),
    "suite": (stored, use_suite),
    "guards": (lambda: GUARDS, use_guard),
    "sheet": (
        lambda: [
            table(PRIORITY_SHEET, priority_rows(order().process)).encode(),
            workbook(["id", "priority"], ["large", 1]),
        ],
        lambda path: apply_sheet(order().process, read_sheet(str(path))),
    ),
    "rules": (
        files("*.toml"),
        lambda path: core.generate(order().process, rules=converters.read_rules(path)),
    ),
    "results": (results, use_results),
    "manual": (manual_results, use_results),
}


def attempt(reader, seed, folder, samples):
    """Whether the mutant could be used. Any error but a PriopathError is a fault, and is raised."""
    rng = random.Random(seed)
    path = Path(folder, "mutant")
    path.write_bytes(mutated(rng.choice(samples), rng))
    try:
        READERS[reader][1](path)
    except core.PriopathError:
        return False
    return True


def main(reader, seconds, *more):
    samples = READERS[reader][0]() + [Path(name).read_bytes() for name in more]
    deadline, faults = time.monotonic() + float(seconds), set()
    with tempfile.TemporaryDirectory() as folder:
        for seed in itertools.count():
            if time.monotonic() > deadline:
                break
            try:
                attempt(reader, seed, folder, samples)
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1][:3]
                if place not in faults:
                    print(f"{reader}, seed {seed}: {error!r:.150} at {place}", flush=True)
                faults.add(place)
    print(f"{reader}: {seed} mutants, {len(faults)} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
