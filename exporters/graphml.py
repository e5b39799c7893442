"""GraphML, for yEd, Gephi and graph libraries."""

from collections.abc import Sequence

from ..core.model.priorities import flow_priorities
from ..core.model.process import Process


def render_models(processes: Sequence[Process]) -> str:
    """One graph. With several processes, a node's id begins with its process's."""
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for process in processes:
        prefix = f"{process.id}/" if len(processes) > 1 else ""
        priority = flow_priorities(process)
        for node in process.nodes:
            details = {
                "parent": node.parent,
                "lane": node.lane,
                "attached_to": " ".join(node.attached_to),
            }
            graph.add_node(
                prefix + node.id,
                name=node.name,
                kind=node.kind.value,
                process=process.id,
                **details,
            )
        for flow in process.flows:
            details = {"name": flow.name, "guard": flow.guard, "priority": priority[flow.id].value}
            graph.add_edge(prefix + flow.source, prefix + flow.target, prefix + flow.id, **details)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(nx.generate_graphml(graph)) + "\n"
