// Flows that lie on each other, of which a click reaches only the topmost.

const SAME_PLACE_PIXELS = 3; // lines that are this close cannot be told apart

// The flows that a click on a line may mean. The shortest is first, as a longer one can also be
// clicked elsewhere.
function flowsAt(diagram, { clientX, clientY }) {
  const point = diagram.view.inDiagram(clientX, clientY);
  const parts = document.elementsFromPoint(clientX, clientY).filter((part) => part.closest(".flow[data-id]"));
  const flows = [...new Set(parts.map(diagram.at))];
  const lineOf = (flow) => one(flow.shape, "polyline.line");
  const pixelsTo = (flow) => distanceToLine(point, [...lineOf(flow).points]) * diagram.view.scale();
  const nearest = Math.min(...flows.map(pixelsTo));
  return flows
    .filter((flow) => pixelsTo(flow) <= nearest + SAME_PLACE_PIXELS)
    .sort((a, b) => lineOf(a).getTotalLength() - lineOf(b).getTotalLength());
}

function distanceToLine(point, corners) {
  return Math.min(...corners.slice(1).map((to, index) => distanceToSegment(point, corners[index], to)));
}

function distanceToSegment(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(along, 1));
  return Math.hypot(from.x + share * dx - point.x, from.y + share * dy - point.y);
}
