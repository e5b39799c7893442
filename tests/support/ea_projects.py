"""Build small Enterprise Architect projects, in each kind of database."""

import sqlite3
import uuid
from contextlib import closing

from jet_writer import BOOLEAN, LONG, MEMO, TEXT, jet_bytes

SUFFIXES = (".qea", ".eapx", ".eap")


def _columns(numbers, texts="", memos=""):
    found = dict.fromkeys(numbers.split(), LONG) | dict.fromkeys(texts.split(), TEXT)
    return found | dict.fromkeys(memos.split(), MEMO)


COLUMNS = {
    "t_package": _columns("Package_ID Parent_ID", "Name"),
    "t_object": _columns(
        "Object_ID NType ParentID Classifier Package_ID",
        "Object_Type Name Stereotype ea_guid PDATA1",
        "Note",
    ),
    "t_connector": _columns(
        "Connector_ID Start_Object_ID End_Object_ID",
        "Connector_Type ea_guid Name Stereotype PDATA1 PDATA3",
        "PDATA2",
    ),
    "t_diagram": _columns(
        "Diagram_ID Package_ID ParentID", "Diagram_Type Name ea_guid Swimlanes Stereotype"
    ),
    "t_diagramobjects": _columns(
        "Diagram_ID Object_ID RectLeft RectTop RectRight RectBottom", "ObjectStyle"
    ),
    "t_diagramlinks": {"Hidden": BOOLEAN} | _columns("DiagramID ConnectorID", "Style Path"),
    "t_objectproperties": _columns("PropertyID Object_ID", "Property Value", "Notes"),
    "t_connectortag": _columns("PropertyID ElementID", "Property VALUE", "NOTES"),
    "t_xref": _columns("", "XrefID Name Type Client Partition Requirement", "Description"),
    "t_objectscenarios": _columns("Object_ID", "Scenario ScenarioType ea_guid", "XMLContent"),
}
_KINDS = {
    "start": ("StateNode", 100),
    "end": ("StateNode", 101),
    "xor": ("Decision", 0),
    "and": ("Synchronization", 0),
}


def guid(key):
    return f"{{{str(uuid.uuid5(uuid.NAMESPACE_OID, key)).upper()}}}"


def ea_id(key):
    """The id that the element, flow (`a_b`) or diagram with this key has in an export."""
    return "EAID_" + guid(key).strip("{}").replace("-", "_")


class Project:
    """Elements are made when they are first named: an action, or what the key begins with."""

    def __init__(self):
        self.rows = {table: [] for table in COLUMNS}
        self.elements, self.flows, self._packages = {}, {}, {}

    def add(self, table, number="", **values):
        if number:
            values[number] = len(self.rows[table]) + 1
        self.rows[table].append(values)
        return values

    def element(self, key, **values):
        if key not in self.elements:
            kind, subtype = _KINDS.get(key.rstrip("0123456789"), ("Action", 0))
            self.elements[key] = self.add(
                "t_object",
                "Object_ID",
                Object_Type=kind,
                NType=subtype,
                Name=key,
                ea_guid=guid(key),
            )
        self.elements[key].update(values)
        return self.elements[key]["Object_ID"]

    def flow(self, key, **values):
        if key not in self.flows:
            source, target = map(self.element, key.split("_"))
            ends = {"Start_Object_ID": source, "End_Object_ID": target, "ea_guid": guid(key)}
            self.flows[key] = self.add(
                "t_connector", "Connector_ID", Connector_Type="ControlFlow", **ends
            )
        self.flows[key].update(values)
        return self.flows[key]["Connector_ID"]

    def package(self, path):
        if path and path not in self._packages:
            outer, _, name = path.rpartition("/")
            row = self.add("t_package", "Package_ID", Name=name, Parent_ID=self.package(outer))
            self._packages[path] = row["Package_ID"]
        return self._packages.get(path, 0)

    def diagram(self, path, flows, **values):
        """`diagram("Model/Sales/Order", "start_a a_end")` draws the nodes in a column."""
        package, _, name = path.rpartition("/")
        given = {"Name": name, "Package_ID": self.package(package), "ea_guid": guid(path)}
        row = self.add("t_diagram", "Diagram_ID", **{"Diagram_Type": "Activity"} | given | values)
        for key in flows.split():
            self.flow(key)
        for index, key in enumerate(dict.fromkeys(flows.replace("_", " ").split())):
            self.place(row["Diagram_ID"], key, 50, 40 + 80 * index, 100, 40)
        return row["Diagram_ID"]

    def place(self, diagram, key, x, y, width, height):
        sides = {"RectLeft": x, "RectTop": -y, "RectRight": x + width, "RectBottom": -y - height}
        self.add("t_diagramobjects", Diagram_ID=diagram, Object_ID=self.element(key), **sides)

    def tag(self, key, name, value, notes=None):
        if "_" in key:
            given = {"ElementID": self.flow(key), "VALUE": value, "NOTES": notes}
            self.add("t_connectortag", "PropertyID", Property=name, **given)
        else:
            given = {"Object_ID": self.element(key), "Value": value, "Notes": notes}
            self.add("t_objectproperties", "PropertyID", Property=name, **given)

    def refer(self, key, description, **values):
        own = guid(f"reference {len(self.rows['t_xref'])}")
        self.add("t_xref", XrefID=own, Client=guid(key), Description=description, **values)

    def save(self, path, **options):
        """The ending chooses the database. `options` are those of `jet_bytes`."""
        if path.suffix.startswith(".eap"):
            tables = {table: (COLUMNS[table], rows) for table, rows in self.rows.items()}
            path.write_bytes(jet_bytes(tables, 3 if path.suffix == ".eap" else 4, **options))
            return path
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("BEGIN")
            for table, rows in self.rows.items():
                columns = COLUMNS[table]
                typed = [f"[{n}] {'TEXT' if t > LONG else 'INTEGER'}" for n, t in columns.items()]
                database.execute(f"CREATE TABLE {table} ({', '.join(typed)})")
                database.executemany(
                    f"INSERT INTO {table} VALUES ({', '.join('?' * len(columns))})",
                    ([row.get(name) for name in columns] for row in rows),
                )
        return path


def loan_desk():
    """A choice and a fork, with a partition, a long note, marks and a bent line."""
    project = Project()
    flows = "start_scan scan_xor xor_refuse refuse_end xor_and1 and1_lend and1_log lend_and2"
    diagram = project.diagram("Model/Library/Lend a book", flows + " log_and2 and2_end")
    project.element("desk", Object_Type="ActivityPartition", Name="Librarian")
    project.place(diagram, "desk", 0, 100, 300, 80)
    project.element("scan", Name="Scan card", Note="Hold it still. " * 400)
    project.flow("xor_refuse", PDATA2="fees > 10", Stereotype="high")
    project.flow("xor_and1", PDATA2="else")
    project.tag("and1_log", "priority", "medium")
    project.tag("lend", "expected", "<memo>", "the loan is on the card, with its date of return")
    project.refer("log", "@STEREO;Name=automatic;FQName=Tests::automatic;@ENDSTEREO;")
    link = {"ConnectorID": project.flow("refuse_end"), "Style": "Mode=3;", "Path": "200:-300;"}
    project.add("t_diagramlinks", DiagramID=diagram, **link)
    return project
