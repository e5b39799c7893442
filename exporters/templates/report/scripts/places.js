// Where a step's number stands: on its element's outline, at the spot where it covers least.

const WRITING_WEIGHT = 100; // to hide a name is far worse than to stand near another node
const MAX_SPOTS = 64; // that are tried round one element

// The centre of a disc for each of the elements, which may repeat. No two discs overlap.
function placesAt(elements, size, obstacles) {
  const squareAt = (centre) => grown(centre, size / 2);
  const ranked = new Map(); // for each element, the centres that it has not yet tried
  const taken = [];

  // The best first. Only an element with more numbers than fit round it gets further rings.
  function* centresOf(element) {
    const spots = (element.spots ??= spotsOn(element));
    const reach = grown(enclosing(spots), size);
    const near = obstacles.filter((obstacle) => obstacle.node !== element.shape && overlap(obstacle, reach));
    const covered = (centre) => near.reduce((sum, obstacle) => sum + obstacle.weight * overlap(obstacle, squareAt(centre)), 0);
    const ring = (distance) => spots.map(({ x, y, outX, outY }) => ({ x: x + outX * distance, y: y + outY * distance }));
    const touching = [size / 2 - 3, size / 6].flatMap(ring).map((centre) => ({ ...centre, cost: covered(centre) }));
    yield* touching.sort((a, b) => a.cost - b.cost);
    for (let distance = size; ; distance += size / 2) yield* ring(distance);
  }

  return elements.map((element) => {
    if (!ranked.has(element)) ranked.set(element, centresOf(element));
    for (;;) {
      const centre = ranked.get(element).next().value;
      if (taken.some((other) => Math.abs(other.x - centre.x) < size && Math.abs(other.y - centre.y) < size)) continue;
      taken.push(centre);
      return centre;
    }
  });
}

// Points of an outline, each with the direction that leads away from it: round a node clockwise
// from its top left corner, and along a flow from its middle.
function spotsOn({ shape, isFlow }) {
  const outline = one(shape, isFlow ? "polyline.line" : ".shape, .ink");
  const length = outline.getTotalLength();
  const count = Math.max(8, Math.min(Math.ceil(length / 4), MAX_SPOTS));
  const points = Array.from({ length: count + 1 }, (_, index) => outline.getPointAtLength((length * index) / count));
  const spots = points.slice(1).map((to, index) => {
    const { x, y } = points[index];
    const angle = Math.atan2(to.y - y, to.x - x);
    return { x, y, outX: Math.sin(angle), outY: -Math.cos(angle), fromMiddle: Math.abs(index - count / 2) };
  });
  if (isFlow) return spots.sort((a, b) => a.fromMiddle - b.fromMiddle);
  const { x, y, width, height } = outline.getBBox();
  const turn = (spot) => Math.atan2((spot.y - y) / height - 0.5, (spot.x - x) / width - 0.5);
  const fromCorner = (spot) => (turn(spot) + 2.78 * Math.PI) % (2 * Math.PI);
  return spots.sort((a, b) => fromCorner(a) - fromCorner(b));
}

function measureObstacles(canvas) {
  const toDiagram = one(canvas, ".sheet").getScreenCTM().inverse();

  // A lane's name is turned, and an icon or a badge is moved, which its own box does not show.
  function boxOf(part) {
    const box = part.getBBox();
    if (!part.hasAttribute("transform")) return box;
    const matrix = toDiagram.multiply(part.getScreenCTM());
    const corners = [new DOMPoint(box.x, box.y), new DOMPoint(box.x + box.width, box.y + box.height)];
    return enclosing(corners.map((corner) => corner.matrixTransform(matrix)));
  }

  const writing = all(canvas, "text:not(.halo), .icon, .badge");
  const outlines = all(canvas, ".node > .shape:not(.open)");
  return [
    ...writing.map((part) => ({ ...grown(boxOf(part), 0), weight: WRITING_WEIGHT })),
    ...outlines.map((part) => ({ ...grown(boxOf(part), DISC / 2), weight: 1, node: part.parentElement })),
  ];
}

function overlap(box, other) {
  const width = Math.min(box.x + box.width, other.x + other.width) - Math.max(box.x, other.x);
  const height = Math.min(box.y + box.height, other.y + other.height) - Math.max(box.y, other.y);
  return width > 0 && height > 0 ? width * height : 0;
}
