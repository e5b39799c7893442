// The diagram's elements, which are its nodes and flows, and how they are lit.

function diagramOf(canvas, data) {
  const view = viewport(canvas);
  const area = one(canvas, ".area");
  const nodes = new Map(data.nodes.map(([id, name, parent]) => [id, { id, name, parent, leaving: [] }]));
  const flows = new Map(data.flows.map(([id, name, source, target, priority]) => {
    return [id, { id, name, source, target, priority, isFlow: true }];
  }));
  const find = (id) => flows.get(id) ?? nodes.get(id);
  const [moveLit, movePointed] = [classMover("lit"), classMover("pointed")];

  // A node and a flow may have the same id.
  const elementOf = (part) => (part.matches(".node") ? nodes.get(part.dataset.id) : find(part.dataset.id));

  for (const shape of all(canvas, ".node, .flow")) asButton(elementOf(shape), shape);
  for (const part of all(canvas, ".label, .badge")) elementOf(part).parts.push(part);
  for (const flow of flows.values()) nodes.get(flow.source).leaving.push(flow);

  // A path has its flows with their ends, its other nodes, and the sub-processes round them.
  function elementsOn(path) {
    const taken = path.flows.map((id) => flows.get(id));
    const found = new Set(taken);
    for (const id of [...path.nodes, ...taken.flatMap((flow) => [flow.source, flow.target])]) {
      for (let node = nodes.get(id); node; node = nodes.get(node.parent)) found.add(node);
    }
    return found;
  }

  function light(elements) {
    moveLit(elements.flatMap((element) => element.parts));
    canvas.classList.toggle("dimmed", elements.length > 0);
    area.replaceChildren();
  }

  // Shows what is no element, such as a shape that was left out, until something else is lit.
  function outline([x, y, width, height], name) {
    const caption = createSvg("text", { x: x + width / 2, y: y + height / 2 });
    caption.textContent = name;
    area.replaceChildren(createSvg("rect", { x, y, width, height, rx: 9 }), caption);
    canvas.classList.add("dimmed");
    view.reveal([area]);
  }

  return {
    canvas,
    view,
    flows,
    elements: [...nodes.values()].flatMap((node) => [node, ...node.leaving]),
    find,
    elementsOn,
    light,
    outline,
    withEnds: (element) => (element.isFlow ? [element, nodes.get(element.source), nodes.get(element.target)] : [element]),
    point: (element) => movePointed([element?.shape]),
    reveal: (elements) => view.reveal(elements.map((element) => element.shape)),
    at(target) {
      const part = target.closest("[data-id]");
      return part && elementOf(part);
    },
  };
}

// A button that stands for an element, outside the diagram.
function elementButton(element, onChoose) {
  const button = create("button", { className: "plain", textContent: element.title, title: element.title });
  onClick(button, () => onChoose(element));
  return button;
}

// The markup is that of the SVG file, so what a click or a key needs is added here.
function asButton(element, shape) {
  const title = (!element.isFlow && element.name) || shape.firstElementChild.textContent;
  Object.assign(element, { shape, parts: [shape], title });
  shape.setAttribute("role", "button");
  shape.setAttribute("tabindex", -1);
  if (element.isFlow) {
    const line = one(shape, ".line");
    line.before(createSvg("polyline", { class: "glow", points: line.getAttribute("points") }));
  }
}
