// Zoom by changing the viewBox, and pan by moving the sheet, which needs no new layout.

const LEGIBLE_SCALE = 0.6;
const LEAST_SCALE = 0.1; // at which a shape can still be made out
const MARGIN_PIXELS = 24; // round what is revealed, for the numbers of its steps

function viewport(canvas) {
  const { x, y, width, height } = canvas.viewBox.baseVal;
  const whole = { x, y, width, height };
  const sheet = one(canvas, ".sheet");
  let view = whole;
  let size = canvas.getBoundingClientRect(); // kept, as to ask again would force a layout

  const scaleFor = (box) => Math.min(size.width / box.width, size.height / box.height);
  const scale = () => scaleFor(view);

  function show(box) {
    view = box;
    canvas.setAttribute("viewBox", `0 0 ${box.width} ${box.height}`);
    pan(0, 0);
    canvas.dispatchEvent(new Event("zoomed"));
  }

  function pan(dx, dy) {
    view = { ...view, x: view.x + dx / scale(), y: view.y + dy / scale() };
    sheet.setAttribute("transform", `translate(${-view.x} ${-view.y})`);
  }

  function zoom(factor, at = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
    const isAtLimit = factor > 1 ? scale() > 5 : view.width > 4 * Math.max(whole.width, 1000);
    if (isAtLimit) return;
    show({
      x: at.x - (at.x - view.x) / factor,
      y: at.y - (at.y - view.y) / factor,
      width: view.width / factor,
      height: view.height / factor,
    });
  }

  // Small drawings are not blown up, and a lone element is shown with its surroundings.
  function frame(box) {
    const width = Math.max(box.width, size.width / 1.25);
    const height = Math.max(box.height, size.height / 1.25);
    show({ x: box.x - (width - box.width) / 2, y: box.y - (height - box.height) / 2, width, height });
  }

  // The view moves only for what is outside it, or too small to read. Of shapes that lie too far
  // apart to be seen together, it shows the first.
  function reveal(shapes) {
    if (!shapes.length) return;
    const boxes = shapes.map((shape) => shape.getBBox());
    const tight = scaleFor(enclosing(boxes)) < LEAST_SCALE ? boxes[0] : enclosing(boxes);
    const box = grown(tight, Math.max(40, MARGIN_PIXELS / scaleFor(tight)));
    const { left, top, right, bottom } = canvas.getBoundingClientRect();
    const [from, to] = [inDiagram(left, top), inDiagram(right, bottom)];
    const isInside = from.x <= box.x && from.y <= box.y && box.x + box.width <= to.x && box.y + box.height <= to.y;
    if (!isInside || scale() < LEGIBLE_SCALE) frame(box);
  }

  // For paper, whose size is not the canvas's. The reader's view is kept, to be restored.
  function showWhole() {
    canvas.setAttribute("viewBox", `0 0 ${whole.width} ${whole.height}`);
    sheet.setAttribute("transform", `translate(${-whole.x} ${-whole.y})`);
  }

  function inDiagram(clientX, clientY) {
    return new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM().inverse());
  }

  new ResizeObserver(([{ contentRect }]) => (size = contentRect)).observe(canvas);
  frame(whole);
  const wasDragged = gestures(canvas, { pan, zoom: (factor, x, y) => zoom(factor, inDiagram(x, y)) });
  return { scale, pan, zoom, reveal, inDiagram, showWhole, wasDragged, restore: () => show(view), fit: () => frame(whole) };
}

function enclosing(boxes) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of boxes) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function grown({ x, y, width = 0, height = 0 }, margin) {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}
