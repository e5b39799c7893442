"""Notes and written data reach the tester. They are counted in the raw files, not by our readers.

One counts if it is tied to an element with a control flow. Run with -s to see the counts.
"""

import html
import re
import sqlite3
import zipfile
from contextlib import closing
from functools import cache

import pytest
from helpers import CORPUS, corpus_files, needs_corpus, read_real
from lxml import etree
from priopath import core, exporters
from priopath.converters.ea import jet
from priopath.converters.source import Source

pytestmark = [needs_corpus, pytest.mark.slow]
FORMATS = ("testrail", "testrail-text", "xray", "markdown", "html")
OBJECTS = ("CentralBufferNode", "DataStoreNode", "ActivityParameterNode", "ObjectNode", "Object")


def letters(text):
    text = re.sub(r"</?(?:br|b|i|u|p|ul|ol|li|font|span|div|sup)\b[^<>]*>", "", html.unescape(text))
    return re.sub(r"[\W_]", "", html.unescape(text)).casefold()


def tag(element):
    return re.split(r"[}.:]", element.tag)[-1]


def xmi(element, key):
    return next((v for k, v in element.items() if re.search(rf"[}}.:]{key}$", k)), "")


def refs(element, key):
    inner = [e for c in element.iterchildren("{*}*") if tag(c) == key for e in c.iter("{*}*")]
    found = [xmi(e, "idref") or (e.text or "").strip() for e in inner]
    return element.get(key, "").split() + [name for name in found if name]


def elements(path):
    documents = [path.read_bytes()]
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            names = [n for n in archive.namelist() if n.endswith((".xmi", "uml_model.model"))]
            documents = list(map(archive.read, names))
    roots = [etree.fromstring(each, etree.XMLParser(recover=True)) for each in documents]
    return [element for root in roots if root is not None for element in root.iter("{*}*")]


def in_bpmn(path):
    found = elements(path)
    by_id = {e.get("id"): e for e in found if e.get("id")}
    flows = [e for e in found if tag(e) == "sequenceFlow"]
    live = {f.get(key) for f in flows for key in ("id", "sourceRef", "targetRef")}
    for link in found:
        ends = [
            name.rpartition(":")[2] for k in ("sourceRef", "targetRef") for name in refs(link, k)
        ]
        for other in (by_id[name] for name in ends if name in by_id):
            if tag(link) == "association" and tag(other) == "textAnnotation" and live & set(ends):
                yield "notes", other.get("id"), other.findtext("{*}text") or ""
            writes = tag(link) == "dataOutputAssociation" and link.getparent().get("id") in live
            if writes and tag(other).startswith(("dataObject", "dataStore")):
                referred = by_id.get(other.get("dataObjectRef") or other.get("dataStoreRef"), other)
                yield "data", other.get("id"), other.get("name") or referred.get("name", "")


def in_xmi(path):
    found = elements(path)
    by_id = {xmi(e, "id"): e for e in reversed(found) if xmi(e, "id")}
    kinds = {name: xmi(e, "type").rpartition(":")[2] or tag(e) for name, e in by_id.items()}
    tags = {name: {} for name in by_id}
    for each in found:
        if tag(each) == "TaggedValue" and (owner := xmi(each.getparent().getparent(), "id")):
            tags[owner][each.get("tag")] = each.get("value", "")
    flows = {
        name: (*refs(e, "source"), *refs(e, "target"))
        for name, e in by_id.items()
        if tags[name].get("ea_type", kinds[name]) in ("ControlFlow", "ObjectFlow")
        or (
            tag(e) == "Transition"
            and any(tag(a) == "ActivityGraph" for a in e.iterancestors())
            and not tags[name]
        )
    }
    live = {end for name, ends in flows.items() for end in (name, *ends)}
    links = [(e.get("source"), e.get("target")) for e in found if tag(e) == "EANoteLink"]
    links += [(c, name) for name, e in by_id.items() for c in refs(e, "comment")]
    for name, each in by_id.items():
        if kinds[name] in ("Comment", "ownedComment"):
            targets = refs(each, "annotatedElement") or [xmi(each.getparent(), "id")]
            targets += [end for link in links if name in link for end in link]
            text = tags[name].get("documentation") or each.get("body") or each.findtext("{*}body")
            if live.intersection(targets) - {name}:
                yield "notes", name, text or each.get("name", "")
    for source, target in (ends for ends in flows.values() if len(ends) == 2):
        is_step = kinds.get(source, "").endswith(("Action", "ActionState", "Activity", "OutputPin"))
        if is_step and tags.get(target, {}).get("ea_stype", kinds.get(target)) in (
            *OBJECTS,
            "ObjectFlowState",
        ):
            yield "data", target, by_id[target].get("name", "")


def rows(path, table, columns):
    if path.suffix == ".qea":
        with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as database:
            return database.execute(f"select {', '.join(columns)} from {table}").fetchall()
    with jet.opened(Source(str(path))) as database:  # only to get at the rows
        return list(database.rows(table, columns, None))


def in_project(path):
    objects = {
        r[0]: r for r in rows(path, "t_object", ["object_id", "object_type", "name", "note"])
    }
    links = rows(path, "t_connector", ["connector_type", "start_object_id", "end_object_id"])
    live = {end for kind, *ends in links if kind in ("ControlFlow", "ObjectFlow") for end in ends}
    for kind, *ends in links:
        for name, role, title, note in (objects[end] for end in ends if end in objects):
            if kind == "NoteLink" and role == "Note" and live.intersection(ends):
                yield "notes", name, note or ""
            if kind == "ObjectFlow" and role in OBJECTS and name == ends[1]:
                yield "data", name, title or ""


@cache
def outputs(path):
    """Each format's letters, without the report's picture and its data for scripts."""
    suites = [core.generate(process) for process in read_real(path)]
    texts = ["".join(exporters.render(suite, name) for suite in suites) for name in FORMATS]
    texts[-1] = re.sub(r"(?s)<(svg|script)\b.*?</\1>", "", texts[-1])
    return [letters(re.sub(r"<br>|&lt;br&gt;", "", text)) for text in texts]


def is_shown(path, kind, text):
    if kind == "data":
        wanted = re.escape(letters(text.partition("[")[0])) + "iswritten"
    else:  # a list gains its numbers
        wanted = r"\d*".join(re.escape(letters(line)) for line in re.split(r"\n|<li>", text))
    return all(re.search(wanted, output) for output in outputs(path))


@pytest.mark.parametrize("kind", ["notes", "data"])
@pytest.mark.parametrize("notation", ["bpmn", "uml"])
def test_nine_in_ten_reach_every_manual_format_and_the_report(notation, kind):
    counted = [(path, in_bpmn) for path in corpus_files("bpmn")]
    if notation == "uml":
        counted = [(path, in_xmi) for path in corpus_files("xmi") if "archimate" not in path.name]
        counted += [(path, in_project) for path in sorted(CORPUS.glob("ea-projects/*.*ea*"))]
    facts = [
        (path, text)
        for path, count in counted
        for its_kind, _, text in dict.fromkeys(count(path))
        if its_kind == kind and letters(text)
    ]
    lost = [(path.name, text[:40]) for path, text in facts if not is_shown(path, kind, text)]
    print(f"{notation} {kind}: {len(facts) - len(lost)} of {len(facts)}; lost: {lost}")
    assert len(facts) >= 10
    assert len(lost) <= len(facts) / 10
