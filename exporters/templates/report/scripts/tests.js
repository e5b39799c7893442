// The list of tests, of which one may be open.

function testList(panel, data, diagram) {
  const pool = [...one(panel, "template.pool").content.children];
  const steps = stepsOnDiagram(panel, diagram);
  const share = linkBox(one(panel, "template.share").content.firstElementChild);
  const tests = all(panel, ".test").map((item) => {
    const { id, reference } = item.dataset;
    let elements;
    return {
      id,
      reference,
      item,
      row: one(item, ".row"),
      steps: data.tests[id].steps.map((position) => pool[position]),
      failedStep: Number(one(item, ".failure")?.dataset.step ?? 0),
      elements: () => (elements ??= diagram.elementsOn(data.tests[id].path)),
    };
  });
  let opened = null;

  function expand(test, isOpen) {
    test.row.setAttribute("aria-expanded", isOpen);
    one(test.item, ".detail").hidden = !isOpen;
  }

  // With nothing, it closes the one that is open.
  function open(test) {
    if (opened) expand(opened, false);
    opened = test;
    if (!test) return steps.show(null);
    diagram.reveal([...test.elements()]);
    steps.show(test);
    expand(test, true);
    one(test.item, ".detail").prepend(share(test.reference));
    diagram.light([...test.elements()]);
    // As much of it as fits, from its title on.
    test.item.scrollIntoView({ block: "nearest" });
    test.row.scrollIntoView({ block: "nearest" });
    if (test.failedStep) steps.choose(test.failedStep);
  }

  // Gives how many tests are left.
  function filter(isShown) {
    for (const test of tests) test.item.hidden = !isShown(test);
    return tests.filter((test) => !test.item.hidden).length;
  }

  return { all: tests, open, filter, opened: () => opened };
}

// Gives a function that points the box at a test.
function linkBox(box) {
  const [link, field, button] = box.children;
  const caption = button.textContent;
  onClick(button, async () => {
    try {
      await navigator.clipboard.writeText(field.value);
      button.textContent = "Copied";
    } catch {
      // A page that is served without HTTPS has no clipboard.
      field.hidden = false;
      field.select();
      button.textContent = "Press Ctrl+C";
    }
  });
  return (reference) => {
    const { href, hash } = new URL(`#${reference}`, location);
    Object.assign(link, { href, textContent: hash });
    Object.assign(field, { value: href, hidden: true });
    button.textContent = caption;
    return box;
  };
}
