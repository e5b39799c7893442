// One process's page: what is chosen, and how its parts and the address follow.

function report(page) {
  const data = JSON.parse(one(page, "script").textContent);
  const panel = one(page, '[data-panel="tests"]');
  const tabs = all(page, "[data-tab]");
  const diagram = diagramOf(one(page, ".canvas"), data);
  const tests = testList(panel, data, diagram);
  const search = searchIn(panel, tests, diagram, { onType: () => choose(null), onChoose: chooseHit });
  const priorities = priorityEditor(page, data, diagram, () => describe());
  const moveRow = classMover("on");
  let tab = "tests";
  let chosen = null; // a node or a flow
  let overlapping = []; // the flows that lay under the last click

  // The address names the open test, or else the tab. It is replaced, so that Back leaves the page.
  function remember() {
    const name = tab === "tests" ? tests.opened()?.reference : tab;
    const url = name ? new URL(`#${name}`, location).href : location.href.split("#")[0];
    one(panel, ".stale").hidden = true;
    if (url !== location.href) history.replaceState(null, "", url);
  }

  function follow() {
    const name = location.hash.slice(1);
    const testId = name.split(".")[0]; // a link may have the revision too
    const test = tests.all.find(({ id }) => id === testId);
    openTab(tabs.some(({ dataset }) => dataset.tab === name) ? name : "tests");
    if (test?.item.hidden) {
      search.clear();
      chosen = null;
    }
    showChoice();
    if (test) openTest(test);
    const isStale = /^t[0-9a-f]{7}$/.test(testId) && !one(document, `.test[data-id="${testId}"]`);
    one(panel, ".stale").hidden = !isStale;
    one(panel, ".stale code").textContent = name;
  }

  function openTab(name) {
    tab = name;
    for (const button of tabs) {
      button.setAttribute("aria-selected", button.dataset.tab === name);
      button.tabIndex = button.dataset.tab === name ? 0 : -1;
    }
    for (const section of all(page, "[data-panel]")) section.hidden = section.dataset.panel !== name;
  }

  function openTest(test) {
    moveRow([test.row]);
    tests.open(test);
    search.markLines(test);
  }

  // With no row open, the list and the diagram show the chosen element, or else the search.
  function showChoice() {
    moveRow([]);
    tests.open(null);
    search.run();
    if (chosen) {
      tests.filter((test) => test.elements().has(chosen));
      diagram.light(diagram.withEnds(chosen));
      diagram.point(chosen);
    }
    if (tab === "priorities") diagram.light([]); // all colours must show
    describe();
  }

  function describe() {
    const card = one(page, ".chosen");
    card.hidden = !chosen || !["tests", "priorities"].includes(tab);
    diagram.canvas.classList.toggle("offering", overlapping.length > 1);
    if (!chosen) return;
    const count = tests.all.filter((test) => !test.item.hidden).length;
    const badges = chosen.parts.filter((part) => part.matches(".badge"));
    one(card, ".what").textContent = chosen.title;
    one(card, ".how-many span").textContent = count ? `In ${count} of ${counted(tests.all.length, "test")}` : "In no test";
    one(card, ".remarks").textContent = badges.map((badge) => badge.textContent).join("\n");
    offerOverlapping(one(card, ".overlap"));
    one(card, ".setter").hidden = !chosen.isFlow;
    for (const button of all(card, "[data-priority]")) {
      button.setAttribute("aria-pressed", button.dataset.priority === priorities.levelOf(chosen));
    }
  }

  function offerOverlapping(box) {
    const [caption, list] = box.children;
    box.hidden = overlapping.length < 2;
    caption.textContent = `${counted(overlapping.length, "flow")} lie here. Which do you mean?`;
    list.replaceChildren(...overlapping.map((flow, index) => {
      const button = elementButton(flow, () => {
        choose(flow);
        list.children[index].focus(); // the buttons are new
      });
      return Object.assign(button, { ariaPressed: flow === chosen });
    }));
  }

  function choose(element) {
    chosen = element;
    if (!overlapping.includes(element)) overlapping = [];
    if (element) search.clear();
    if (element && tab !== "priorities") openTab("tests");
    showChoice();
    remember();
    one(page, ".chosen").scrollIntoView({ block: "nearest" }); // on a phone, it scrolls with the list
  }

  function chooseHit(element) {
    choose(element);
    diagram.reveal([element]);
    search.field.focus(); // the button that had the focus is gone
  }

  function chooseTab(name) {
    openTab(name);
    showChoice();
    remember();
  }

  function press(element) {
    if (element?.isFlow && tab === "priorities") priorities.cycle(element);
    choose(element);
  }

  // Where flows lie on each other, the first click only offers them, and changes no priority.
  function clickDiagram(event) {
    const flows = event.target.closest(".flow") ? flowsAt(diagram, event) : [];
    const wasOffered = overlapping.length > 1 && flows.includes(chosen);
    overlapping = flows;
    if (flows.length < 2) press(flows[0] ?? diagram.at(event.target));
    else if (wasOffered) press(chosen);
    else choose(flows[0]);
    if (flows.length) chosen.shape.focus({ preventScroll: true }); // the keys act on it
  }

  function setPriority(flow, level) {
    priorities.set(flow, level);
    choose(flow);
  }

  // A click opens a row, and another closes it.
  function onRow(row, open) {
    onClick(row, () => {
      if (row.classList.contains("on")) showChoice();
      else open();
      remember();
    });
  }

  function showRow(row, elements, box) {
    moveRow([row]);
    diagram.point(null);
    diagram.light(elements);
    diagram.reveal(elements);
    if (box) diagram.outline(box, one(row, ".title").textContent);
  }

  for (const test of tests.all) onRow(test.row, () => openTest(test));
  all(page, ".gap").forEach((row, index) => onRow(row, () => showRow(row, [...diagram.elementsOn(data.gaps[index])])));
  for (const row of all(page, ".finding")) {
    const { elements, box } = JSON.parse(row.dataset.place);
    onRow(row, () => showRow(row, elements.map(diagram.find).flatMap(diagram.withEnds), box));
  }
  for (const button of tabs) onClick(button, () => chooseTab(button.dataset.tab));
  for (const button of all(page, "[data-priority]")) onClick(button, () => setPriority(chosen, button.dataset.priority));
  for (const button of all(page, "[data-zoom]")) onClick(button, () => diagram.view.zoom(Number(button.dataset.zoom)));
  onClick(one(page, ".fit"), diagram.view.fit);
  onClick(one(page, ".theme"), switchTheme);
  onClick(one(page, ".clear"), () => choose(null));
  onClick(diagram.canvas, (event) => diagram.view.wasDragged() || clickDiagram(event));

  timeBox(panel, tests);
  preparePrint(page, diagram, tests);
  diagramKeys(diagram, { chosen: () => chosen, press, setPriority });
  listKeys(page);
  pageKeys(page, {
    clear() {
      search.clear();
      choose(null);
    },
    search() {
      if (tab !== "tests") chooseTab("tests");
      search.field.select();
    },
  });
  addEventListener("hashchange", follow);
  follow();
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

// A link within the page leaves no entry in the history either.
function followInPlace(event) {
  const link = event.target.closest("a[href]");
  if (!link?.hash || link.pathname !== location.pathname || !isPlainKey(event) || event.shiftKey) return;
  event.preventDefault();
  location.replace(link.href);
}

all(document, ".page").forEach(report);
onClick(document, followInPlace);
