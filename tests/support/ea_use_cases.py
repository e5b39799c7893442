"""Write use cases with structured scenarios, as each kind of export and project holds them."""

from dataclasses import dataclass, field
from xml.sax.saxutils import quoteattr

from ea_projects import SUFFIXES, Project, ea_id, guid

FORMS = ("1.1", "2.1", *SUFFIXES)


def step(name, *branches, system=False, link="", **more):
    """A step's GUID comes from its name. A branch is a scenario and the step that it joins."""
    given = {"name": name, "guid": guid(name), "trigger": "0" if system else "1"}
    given |= {"link": link and guid(link)} | more
    inside = "".join(
        f'<extension guid="{guid(scenario)}" join="{join if join in ("", "End") else guid(join)}"/>'
        for scenario, join in branches
    )
    return f"<step {' '.join(f'{k}={quoteattr(v)}' for k, v in given.items())}>{inside}</step>"


@dataclass
class UseCase:
    name: str
    scenarios: dict  # the steps, by name. One whose name begins with "Basic" is a basic path
    actors: tuple = ()
    tags: dict = field(default_factory=dict)
    stereotype: str = ""

    def rows(self):
        for name, steps in self.scenarios.items():
            kind = "Basic Path" if name.startswith("Basic") else "Alternate"
            yield name, kind, f"<path>{''.join(steps)}</path>" if steps else ""

    def exported(self, key):
        found = "".join(
            f'<EAScenario name="{name}" type="{kind}" subject="{ea_id(self.name)}" '
            f'{key}="{ea_id(name)}"><EAScenarioContent>{path}</EAScenarioContent></EAScenario>'
            for name, kind, path in self.rows()
        )
        return f"<EAModel.scenario>{found}</EAModel.scenario>"


def _tagged(**values):
    tags = "".join(f'<UML:TaggedValue tag="{k}" value="{v}"/>' for k, v in values.items())
    return f"<UML:ModelElement.taggedValue>{tags}</UML:ModelElement.taggedValue>"


class Model(list):
    def save(self, folder, form):
        if form in SUFFIXES:
            return self.project().save(folder / f"model{form}")
        path = folder / f"model-{form}.xml"
        path.write_text(self._first() if form == "1.1" else self._second(), "utf-8")
        return path

    def project(self):
        project = Project()
        for case in self:
            own = {"Stereotype": case.stereotype, "Package_ID": project.package("Shop")}
            owner = project.element(case.name, Object_Type="UseCase", **own)
            for name, kind, path in reversed(list(case.rows())):
                row = {"Scenario": name, "ScenarioType": kind, "ea_guid": guid(name)}
                project.add("t_objectscenarios", Object_ID=owner, XMLContent=path, **row)
            for actor in case.actors:
                project.element(actor, Object_Type="Actor")
                project.flow(f"{actor}_{case.name}", Connector_Type="Association")
            for tag in case.tags.items():
                project.tag(case.name, *tag)
        return project

    def _first(self):
        owned = apart = ""
        for case in self:
            name = ea_id(case.name)
            own = _tagged(package="P", priority="Medium", stereotype=case.stereotype)
            owned += f'<UML:UseCase xmi.id="{name}" name="{case.name}">{own}</UML:UseCase>'
            for actor in case.actors:
                owned += (
                    f"<UML:Association>{_tagged(ea_sourceType='Actor', ea_sourceName=actor)}"
                    f'<UML:Association.connection><UML:AssociationEnd type="{ea_id(actor)}"/>'
                    f'<UML:AssociationEnd type="{name}"/></UML:Association.connection>'
                    "</UML:Association>"
                )
            for key, value in case.tags.items():
                apart += f'<UML:TaggedValue tag="{key}" value="{value}" modelElement="{name}"/>'
        return (
            '<XMI xmi.version="1.1" xmlns:UML="omg.org/UML1.3"><XMI.header><XMI.exporter>'
            "Enterprise Architect</XMI.exporter></XMI.header><XMI.content>"
            f'<UML:Package xmi.id="P" name="Shop">{owned}</UML:Package>{apart}</XMI.content>'
            f"<XMI.extensions>{''.join(c.exported('xmi.id') for c in self)}</XMI.extensions></XMI>"
        )

    def _second(self):
        elements = connectors = ""
        for case in self:
            name = ea_id(case.name)
            tags = "".join(f'<tag name="{k}" value="{v}"/>' for k, v in case.tags.items())
            elements += (
                f'<element xmi:idref="{name}" name="{case.name}"><model package="P"/>'
                f'<properties sType="UseCase" stereotype="{case.stereotype}"/><tags>{tags}</tags>'
                f"{case.exported('xmi:id')}</element>"
            )
            for actor in case.actors:
                connectors += (
                    f'<connector><source xmi:idref="{ea_id(actor)}"><model type="Actor" '
                    f'name="{actor}"/></source><target xmi:idref="{name}"><model type="UseCase"/>'
                    '</target><properties ea_type="Association"/></connector>'
                )
        return (
            '<xmi:XMI xmi:version="2.1" xmlns:xmi="http://schema.omg.org/spec/XMI/2.1" '
            'xmlns:uml="http://schema.omg.org/spec/UML/2.1"><uml:Model><packagedElement '
            'xmi:type="uml:Package" xmi:id="P" name="Shop"/></uml:Model>'
            f'<xmi:Extension extender="Enterprise Architect"><elements>{elements}</elements>'
            f"<connectors>{connectors}</connectors></xmi:Extension></xmi:XMI>"
        )


def hire():
    """Branches that go back, go on and end, one inside another, and a link."""
    scenarios = {
        "Basic Path": [
            step("Choose a canoe", ("None is free", "End")),
            step("Show the price", ("Voucher", "Print the ticket"), system=True, result="12 euros"),
            step("Settle up", link="Pay"),
            step("Print the ticket", system=True, uses="Ticket", state="Hired"),
        ],
        "None is free": [step("Offer another day", system=True)],
        "Voucher": [step("Enter the code", ("Code has expired", "Show the price"))],
        "Code has expired": [step("Refuse the code", system=True)],
    }
    pay = {"Basic payment": [step("Tap the card"), step("Book the sum", system=True)]}
    return Model(
        [UseCase("Hire a canoe", scenarios, ("Guest",), {"priority": "high"}), UseCase("Pay", pay)]
    )
