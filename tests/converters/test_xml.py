"""XML that is not well-formed."""

import pytest
from helpers import bpmn_text, warned
from priopath import converters, core
from priopath.converters import xml


@pytest.fixture(params=["utf-8", "utf-16"])
def read(request, tmp_path):
    def with_line_4(element, doctype=""):
        text = bpmn_text("start > end", "@").replace("\n", " ").replace("@", f"\n{element}")
        path = tmp_path / "m.bpmn"
        path.write_bytes(f'\n\n <?xml version="1.0"?>{doctype}{text}'.encode(request.param))
        return converters.read(path)[0]

    return with_line_4


@pytest.mark.parametrize("attribute", ['xmlns:odd="a b"', 'odd:y="1"'])
def test_a_fault_of_a_namespace_is_a_warning(read, attribute):
    process = read(f'<task id="a" name="Pay" {attribute}/>')
    assert (process.node["a"].name, warned(process)[0]) == ("Pay", ("xml-repaired", ""))


@pytest.mark.parametrize("before", ["", '<documentation odd:y="1"/>' * 200], ids=["alone", "late"])
@pytest.mark.parametrize(
    "element",
    ['<task id="a" name="\x0b"/>', '<task id="a" name="&#1;"/>', '<odd:task id="a"/>', "<task>"],
)
def test_any_other_fault_is_an_error_with_its_line(read, before, element):
    with pytest.raises(core.PriopathError, match="line 4: "):
        read(before + element)


def test_entities_and_too_many_elements_are_refused(read, monkeypatch):
    with pytest.raises(core.PriopathError, match="entities"):
        read('<task id="a" name="&e;"/>', '<!DOCTYPE d [<!ENTITY e "Pay">]>')
    monkeypatch.setattr(xml, "MAX_TAGS", 50)
    with pytest.raises(core.PriopathError, match="more than 50 elements"):
        read("<documentation/>" * 50)
