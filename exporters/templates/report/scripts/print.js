// What a printout needs beyond print.css: every step, and the whole diagram on top.

function preparePrint(page, diagram, tests) {
  const [side, figure] = [one(page, "aside"), one(page, "figure")];
  addEventListener("beforeprint", () => {
    tests.all.forEach(fillSteps);
    diagram.view.showWhole();
    side.before(figure); // on the screen it comes last, for the keyboard
  });
  addEventListener("afterprint", () => {
    side.after(figure);
    diagram.view.restore();
  });
}
