// Reads a JSON list of diagrams from standard input, and prints what Mermaid makes of each.
import { readFileSync } from "node:fs";
import mermaid from "mermaid";

const verdicts = [];
for (const text of JSON.parse(readFileSync(0, "utf8"))) {
  try {
    await mermaid.parse(text);
    const { diagramType, parse } = await mermaid.prepare(text);
    const { vertices = [], edges = [], subgraphs = [] } = parse.model;
    const isFlowchart = /^(flowchart|swimlane)/.test(diagramType);
    verdicts.push(isFlowchart ? { nodes: [...vertices.values()], edges, subgraphs } : { other: true });
  } catch (error) {
    verdicts.push({ error: String(error.message) });
  }
}
console.log(JSON.stringify(verdicts));
