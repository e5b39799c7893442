// The numbers of a test's steps, each beside the element that the step acts on.

const DISC = 22; // the room that one number takes
const OVERVIEW_SCALE = 0.4; // below this no name can be read, so the numbers grow over them

function stepNumbers({ canvas, view }, onChoose) {
  const layer = one(canvas, ".numbers");
  const moveCurrent = classMover("current");
  const enlargement = () => (view.scale() < OVERVIEW_SCALE ? Math.min(Math.round(0.7 / view.scale()), 5) : 1);
  let steps = []; // each with its number, its element and its disc
  let enlarged; // as the discs now are
  let obstacles; // measured on first use, as only the browser knows how wide a name is

  // `actedOn` has an element for each step, or nothing where a step has no place.
  function show(actedOn, failedStep) {
    steps = actedOn.flatMap((element, index) => (element ? [{ number: index + 1, element, disc: disc(index + 1) }] : []));
    discOf(failedStep)?.classList.add("failing");
    arrange();
    layer.replaceChildren(...steps.map((step) => step.disc));
  }

  const discOf = (number) => steps.find((step) => step.number === number)?.disc;

  function arrange() {
    enlarged = enlargement();
    if (!steps.length) return;
    obstacles ??= measureObstacles(canvas);
    // All are measured before any is moved, or the browser would lay the diagram out each time.
    const centres = placesAt(steps.map((step) => step.element), DISC * enlarged, obstacles);
    centres.forEach(({ x, y }, index) => steps[index].disc.setAttribute("transform", `translate(${x} ${y}) scale(${enlarged})`));
  }

  onClick(layer, (event) => {
    event.stopPropagation();
    if (!view.wasDragged()) onChoose(Number(event.target.closest(".disc").textContent));
  });
  canvas.addEventListener("zoomed", () => enlarged === enlargement() || arrange());
  return { show, mark: (number) => moveCurrent([discOf(number)]) };
}

function disc(number) {
  const group = createSvg("g", { class: "disc" });
  const text = createSvg("text", { "font-size": number < 100 ? 13 : 9 });
  text.textContent = number;
  group.append(createSvg("circle", { r: DISC / 2 - 0.5 }), text);
  return group;
}
