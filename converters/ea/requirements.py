"""The requirements of a project, under the same ids as its export has."""

from ..requirements import OWNER_TYPES, Traceability, ea_requirement
from .project_model import described_elements
from .tables import Tables


def stored_requirements(tables: Tables) -> Traceability:
    if not tables.requirements:
        return Traceability({}, (), {})
    rows = {row.id: row for row in (*tables.elements, *tables.requirements)}
    described = described_elements(tables._replace(elements=list(rows.values())))
    ids = {number: name for number, (name, _, _) in described.items()}
    return Traceability(
        {ids[r.id]: ea_requirement(r.name, described[r.id][1]) for r in tables.requirements},
        [(ids.get(row.source, ""), ids.get(row.target, "")) for row in tables.requirement_links],
        {
            ids[row.id]: ids[row.parent]
            for row in tables.elements
            if row.parent in rows and rows[row.parent].type in OWNER_TYPES
        },
    )
