"""The rows of a project that bear on its flows. All the rest of a large project stays unread."""

from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple, TypeVar

from ...core.errors import ForeignFileError, TooLargeError
from ..normalise import MAX_FLOWS, MAX_NESTING
from ..requirements import LINK_TYPES
from ..source import MAX_BYTES
from .database import Among, DamagedError, Database, Key, Value
from .elements import FLOW_TYPES

MAX_ROWS = 8 * MAX_FLOWS


class Connector(NamedTuple):
    id: int
    type: str
    source: int
    target: int
    guid: str
    name: str
    stereotype: str
    trigger: str
    guard: str
    weight: str
    note: str


class Element(NamedTuple):
    id: int
    type: str
    guid: str
    name: str
    subtype: int
    stereotype: str
    note: str
    parent: int
    classifier: int
    diagram: int  # the one that it opens, if it is composite
    package: int
    links: str  # of a note: the connectors that it is attached to


class Diagram(NamedTuple):
    id: int
    guid: str
    name: str
    type: str
    package: int
    parent: int
    swimlanes: str
    note: str
    stereotype: str


class Placing(NamedTuple):
    """An element on a diagram."""

    diagram: int
    element: int
    left: int
    top: int
    right: int
    bottom: int


class Link(NamedTuple):
    """A connector on a diagram."""

    diagram: int
    connector: int
    hidden: int
    path: str
    style: str


class Package(NamedTuple):
    id: int
    name: str
    parent: int


class Tag(NamedTuple):
    owner: int
    id: int
    name: str
    value: str
    notes: str


class Reference(NamedTuple):
    """What EA has no column for, such as further stereotypes and the kind of an action."""

    owner: str  # a GUID
    type: str
    position: int
    guid: str
    name: str
    settings: str
    description: str


class ScenarioRow(NamedTuple):
    owner: int
    name: str
    type: str
    guid: str
    content: str  # its steps, as XML


class ConstraintRow(NamedTuple):
    owner: int
    name: str
    type: str
    description: str


class Tables(NamedTuple):
    connectors: list[Connector]
    elements: list[Element]
    diagrams: list[Diagram]
    placings: list[Placing]
    links: list[Link]
    packages: list[Package]
    element_tags: list[Tag]
    connector_tags: list[Tag]
    references: list[Reference]
    scenarios: list[ScenarioRow]
    associations: list[Connector]  # of the elements that have scenarios
    note_links: list[Connector]
    constraints: list[ConstraintRow]
    requirements: list[Element]
    requirement_links: list[Connector]


# The column for each field of a row. Those after the bar may be missing, as in old versions of EA.
_COLUMNS = {
    "t_connector": (
        "connector_id connector_type start_object_id end_object_id"
        " | ea_guid name stereotype pdata1 pdata2 pdata3 notes"
    ),
    "t_object": (
        "object_id object_type | ea_guid name ntype stereotype note parentid classifier pdata1"
        " package_id pdata4"
    ),
    "t_diagram": (
        "diagram_id | ea_guid name diagram_type package_id parentid swimlanes notes stereotype"
    ),
    "t_diagramobjects": "diagram_id object_id | rectleft recttop rectright rectbottom",
    "t_diagramlinks": "| diagramid connectorid hidden path style",
    "t_package": "| package_id name parent_id",
    "t_objectproperties": "| object_id propertyid property value notes",
    "t_connectortag": "| elementid propertyid property value notes",
    "t_xref": "| client type partition xrefid name requirement description",
    "t_objectscenarios": "| object_id scenario scenariotype ea_guid xmlcontent",
    "t_objectconstraint": "| object_id constraint constrainttype notes",
}

Row = TypeVar(
    "Row",
    Connector,
    Element,
    Diagram,
    Placing,
    Link,
    Package,
    Tag,
    Reference,
    ScenarioRow,
    ConstraintRow,
)


def read_tables(database: Database, path: str) -> Tables:
    """From the flows to the diagrams that show their ends, and on to all that those show."""
    _check_columns(database, path)
    selector = _Selector(database, path)
    select = selector.select
    connectors = select(Connector, "t_connector", "connector_type", FLOW_TYPES)
    ends = {end for row in connectors for end in (row.source, row.target)}
    shown = {row.diagram for row in select(Placing, "t_diagramobjects", "object_id", ends)}
    diagrams = select(Diagram, "t_diagram", "diagram_id", shown)
    placings = select(Placing, "t_diagramobjects", "diagram_id", shown)
    scenarios = select(ScenarioRow, "t_objectscenarios")
    use_cases = {row.owner for row in scenarios}
    associations = _connectors_at(use_cases, ("Association", "UseCase"), selector)

    elements: list[Element] = []
    asked = {0}
    wanted = ends | {row.element for row in placings} | {row.parent for row in diagrams}
    wanted |= use_cases | {end for row in associations for end in (row.source, row.target)}
    for _ in range(MAX_NESTING):
        found = select(Element, "t_object", "object_id", wanted - asked)
        elements += found
        asked |= wanted
        wanted = {other for row in found for other in (row.parent, row.classifier)}
    if wanted - asked:
        raise TooLargeError(f"{path}: is nested more than {MAX_NESTING} deep. Flatten it.")

    requirements = select(Element, "t_object", "object_type", ["Requirement"])
    requirements += select(Element, "t_object", "stereotype", ["Requirement", "requirement"])
    required = {row.id for row in requirements}

    element_ids = {row.id for row in elements}
    guids = {row.guid for rows in (connectors, elements, diagrams) for row in rows}
    return Tables(
        connectors,
        sorted(elements),
        diagrams,
        placings,
        select(Link, "t_diagramlinks", "diagramid", shown),
        select(Package, "t_package"),
        select(Tag, "t_objectproperties", "object_id", element_ids | required),
        select(Tag, "t_connectortag", "elementid", {row.id for row in connectors}),
        select(Reference, "t_xref", "client", guids),
        scenarios,
        associations,
        select(Connector, "t_connector", "connector_type", ["NoteLink"]),
        select(ConstraintRow, "t_objectconstraint", "object_id", element_ids),
        requirements,
        _connectors_at(required, LINK_TYPES, selector),
    )


def _check_columns(database: Database, path: str) -> None:
    if not database.columns("t_object") and not database.columns("t_connector"):
        raise ForeignFileError(
            f"{path}: this database is no Enterprise Architect project: it has no table t_object. "
            "Name a project or another model."
        )
    for table, columns in _COLUMNS.items():
        stored = database.columns(table)
        for column in columns.partition("|")[0].split():
            if column not in stored:
                raise DamagedError(f"it has no table {table} with a column {column}")


class _Selector:
    """Counts all that it reads, so that memory is bounded."""

    def __init__(self, database: Database, path: str) -> None:
        self._database = database
        self._path = path
        self._rows = self._letters = 0

    def select(
        self, kind: type[Row], table: str, key: str = "", values: Collection[Key] = ()
    ) -> list[Row]:
        """The rows whose key has one of the values, in an order that no database can change."""
        if key and not values:
            return []
        columns = _COLUMNS[table].replace("|", "").split()
        stored = self._database.columns(table)
        if (key or columns[0]) not in stored:
            return []
        present = [column for column in columns if column in stored]
        parsers = [_whole if type_ is int else _text for type_ in kind.__annotations__.values()]
        found = []
        for row in self._database.rows(table, present, Among(key, values) if key else None):
            self._count(row)
            given = dict(zip(present, row, strict=True))
            fields = zip(parsers, map(given.get, columns), strict=True)
            found.append(kind._make(parse(value) for parse, value in fields))
        return sorted(found)

    def _count(self, row: Collection[Value]) -> None:
        self._rows += 1
        self._letters += sum(len(value) for value in row if isinstance(value, str))
        if self._rows > MAX_ROWS or self._letters > MAX_BYTES:
            raise TooLargeError(
                f"{self._path}: its diagrams with flows have more than {MAX_ROWS:,} rows or "
                f"{MAX_BYTES // 10**6} MB of text. Export one package as XMI."
            )


def _connectors_at(
    elements: Collection[int], types: Collection[str], selector: _Selector
) -> list[Connector]:
    """Those of some types that begin or end at some elements."""
    return [
        row
        for end in ("start_object_id", "end_object_id")
        for row in selector.select(Connector, "t_connector", end, elements)
        if row.type in types
    ]


def _whole(value: Value) -> int:
    """SQLite lets any column hold any value, and EA keeps some numbers as text."""
    try:
        number = int(value or 0)
    except (ValueError, OverflowError):
        return 0
    return number if abs(number) < 2**63 else 0


def _text(value: Value) -> str:
    return "" if value is None else str(value)


def texts_of(tables: Tables) -> Iterator[str]:
    all_rows: tuple[list[Any], ...] = tables
    for rows in all_rows:
        for row in rows:
            yield from (value for value in row if isinstance(value, str))


def with_texts(tables: Tables, change: Callable[[str], str]) -> Tables:
    def changed(row: Any) -> Any:
        return row._make(change(value) if isinstance(value, str) else value for value in row)

    all_rows: tuple[list[Any], ...] = tables
    return Tables._make([changed(row) for row in rows] for rows in all_rows)
