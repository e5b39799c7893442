"""Tell which engine a BPMN file was drawn for."""

from collections import Counter
from functools import lru_cache
from itertools import chain
from operator import attrgetter

from ...core.model.execution import Vendor
from ..xml import Element, local, namespace
from .elements import settings

# By a part of the modeller's `executionPlatform`, in lower case.
_PLATFORMS = {
    "camunda cloud": Vendor.CAMUNDA_8,
    "camunda platform": Vendor.CAMUNDA_7,
    "cib": Vendor.CAMUNDA_7,
    "operaton": Vendor.OPERATON,
}
# By a part of the namespace.
_NAMESPACES = {
    "camunda.org/schema/zeebe": Vendor.CAMUNDA_8,
    "camunda.org/schema/1.0/bpmn": Vendor.CAMUNDA_7,
    "cibseven.org": Vendor.CAMUNDA_7,
    "operaton.org/schema/1.0/bpmn": Vendor.OPERATON,
    "flowable.org/bpmn": Vendor.FLOWABLE,
    "flowable.org/design": Vendor.FLOWABLE,
    "activiti.org/bpmn": Vendor.FLOWABLE,
    "jboss.org/drools": Vendor.JBPM,
}
# No engine acts on these, and `priopath convert` adds Camunda's properties to any file.
_INERT = ("properties", "property", "diagramRelationId")


def read_vendor(root: Element) -> Vendor:
    """The platform that the file names, else the engine whose extensions it uses most."""
    used: Counter[Vendor] = Counter()
    for name, count in _names_in_use(root).items():
        uri = "" if local(name) in _INERT else namespace(name)
        vendor = _look_up(uri, _NAMESPACES)
        if vendor is Vendor.FLOWABLE and root.nsmap.get("camunda") == uri:
            vendor = Vendor.CAMUNDA_7  # its first versions kept Activiti's namespace
        if vendor:
            used[vendor] += count
    named = _look_up(settings(root).get("executionPlatform", "").lower(), _PLATFORMS)
    vendor = named or max(used, key=lambda each: used[each], default=Vendor.NONE)
    # Operaton reads Camunda 7's extensions beside its own, but not the other way round.
    return Vendor.OPERATON if vendor is Vendor.CAMUNDA_7 and used[Vendor.OPERATON] else vendor


@lru_cache(1024)
def engine_of(name: object) -> Vendor:
    """The engine in whose namespace a tag or an attribute is."""
    return _look_up(namespace(name), _NAMESPACES)


def _look_up(text: str, vendors: dict[str, Vendor]) -> Vendor:
    return next((vendor for part, vendor in vendors.items() if part in text), Vendor.NONE)


def _names_in_use(root: Element) -> Counter[object]:
    """Of tags and attributes."""
    names: Counter[object] = Counter()
    for part in root.iterchildren("{*}process", "{*}message"):
        names.update(map(attrgetter("tag"), part.iter("{*}*")))
        names.update(chain.from_iterable(map(Element.keys, part.iter("{*}*"))))
    return names
